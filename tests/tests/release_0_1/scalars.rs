//! `Scalar`, `Arithmetic`, and the scalars of the optional features.

use crate::assert_close;
use core::num::Wrapping;
use core::ops::{Add, Mul, Neg, Sub};
use matgen::{Arithmetic, Matrix, Scalar};
use num_complex::Complex;
use num_rational::{BigRational, Ratio};
use num_traits::{Inv, One, Zero};

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

fn twos<T: Scalar, const N: usize>() -> Square<T, N> {
    Square(core::array::from_fn(|i| core::array::from_fn(|j| if i == j { T::one() + T::one() } else { T::zero() })))
}

/// What `Scalar` implies.
fn operators<T: Scalar>(a: T) -> T {
    -(a.clone() * a.clone() - T::one()) + T::zero()
}

macro_rules! own_scalars {
    ($($name:ident: $arithmetic:expr;)+) => {$(
        #[test]
        fn $name() {
            /// It borrows, and is not `Copy`.
            #[derive(Clone)]
            struct Own<'a>(f64, core::marker::PhantomData<&'a ()>);

            fn own<'a>(value: f64) -> Own<'a> {
                Own(value, core::marker::PhantomData)
            }

            impl Scalar for Own<'_> { const ARITHMETIC: Arithmetic<Self> = $arithmetic; }
            impl Add for Own<'_> { type Output = Self; fn add(self, b: Self) -> Self { own(self.0 + b.0) } }
            impl Sub for Own<'_> { type Output = Self; fn sub(self, b: Self) -> Self { own(self.0 - b.0) } }
            impl Mul for Own<'_> { type Output = Self; fn mul(self, b: Self) -> Self { own(self.0 * b.0) } }
            impl Neg for Own<'_> { type Output = Self; fn neg(self) -> Self { own(-self.0) } }
            impl Inv for Own<'_> { type Output = Self; fn inv(self) -> Self { own(1.0 / self.0) } }
            impl One for Own<'_> { fn one() -> Self { own(1.0) } }
            impl Zero for Own<'_> { fn zero() -> Self { own(0.0) } fn is_zero(&self) -> bool { self.0 == 0.0 } }

            fn results<'a, const N: usize>(_: &'a ()) -> [f64; 5] {
                let (m, b) = (twos::<Own<'a>, N>(), core::array::from_fn(|_| own(3.0)));
                let (inverse, x) = (m.try_inverse().unwrap(), m.try_solve(&b).unwrap());
                [m.determinant().0, m.inverse().0[0][0].0, m.solve(&b)[0].0, inverse.0[0][0].0, x[0].0]
            }
            assert_close(&results::<3>(&()), &[8.0, 0.5, 1.5, 0.5, 1.5]);
            assert_close(&results::<8>(&()), &[256.0, 0.5, 1.5, 0.5, 1.5]);
            assert!(!format!("{:?}", Own::ARITHMETIC).is_empty());
        }
    )+};
}

own_scalars! {
    ring: Arithmetic::ring();
    exact_field: Arithmetic::exact_field();
    like_f32: Arithmetic::like_f32(|x| x.0.abs());
    like_f64: Arithmetic::like_f64(|x| x.0.abs());
}

fn is_ring<T: Scalar + PartialEq>() -> bool {
    let two = T::one() + T::one();
    let sixty_four = (0..6).fold(T::one(), |power, _| power * two.clone());
    twos::<T, 6>().determinant() == sixty_four
}

fn is_field<T: Scalar + PartialEq + Inv<Output = T>>() -> bool {
    is_ring::<T>() && twos::<T, 8>().try_inverse().unwrap().0[7][7] == (T::one() + T::one()).inv()
}

#[test]
fn provided_scalars() {
    assert!(is_ring::<i8>() && is_ring::<i16>() && is_ring::<i32>() && is_ring::<i64>());
    assert!(is_ring::<i128>() && is_ring::<isize>() && is_ring::<Wrapping<u8>>() && is_ring::<Wrapping<i64>>());
    assert!(is_ring::<num_bigint::BigInt>() && is_ring::<num_bigint_05::BigInt>() && is_ring::<Complex<i32>>());
    assert!(is_field::<f32>() && is_field::<f64>() && is_field::<Complex<f32>>() && is_field::<Complex<f64>>());
    assert!(is_field::<BigRational>() && is_field::<Ratio<i64>>() && is_field::<Complex<BigRational>>());
}

#[test]
fn gaussian_integers_invert_where_the_determinant_is_a_unit() {
    let z = Complex::<i32>::new;
    let m = Square([[z(0, 1), z(2, 0)], [z(0, 0), z(1, 0)]]);
    let expected = [[z(0, -1), z(0, 2)], [z(0, 0), z(1, 0)]];
    assert_eq!([m.inverse().0, m.try_inverse().unwrap().0], [expected; 2]);
}
