use crate::operators::{self, Mended, fitting};
use crate::scalar::{Rounding, magnitude};
use crate::{Arithmetic, Scalar};
use num_complex::Complex;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, Num};

/// A ring, an exact field or a rounded one, as `T` is.
impl<T: Scalar + Num> Scalar for Complex<T> {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic {
        reciprocal: if T::ARITHMETIC.reciprocal.is_some() { Some(reciprocal) } else { None },
        rounding: match T::ARITHMETIC.rounding {
            Some(Rounding { precision, measures_all, .. }) => {
                Some(Rounding { magnitude: |z| magnitude(&z.re) + magnitude(&z.im), precision, measures_all })
            }
            None => None,
        },
        ..Arithmetic::ring()
    };
}

fn reciprocal<T: Scalar + Num>(z: Complex<T>) -> Complex<T> {
    if T::ARITHMETIC.rounding.is_none() {
        return operators::inv(z);
    }
    // Dividing by the larger part first keeps the squared norm in range.
    let larger = if magnitude(&z.re) >= magnitude(&z.im) { z.re.clone() } else { z.im.clone() };
    (z / larger.clone()).inv() / larger
}

macro_rules! mend_floats {
    (@own $($name:ident $operator:tt),+) => {$(
        #[inline]
        fn $name(self, other: Self) -> Self {
            self $operator other
        }
    )+};
    ($($T:ty)+) => {$(
        impl Mended for Complex<$T> {
            mend_floats!(@own add +, sub -, mul *, div /);

            #[inline]
            fn neg(self) -> Self {
                -self
            }

            #[inline]
            fn try_inv(self) -> Option<Self> {
                Some(reciprocal(self))
            }
        }
    )+};
}

mend_floats!(f32 f64);

/// An exact type for the parts. It has no lifetime parameter.
trait Part: Scalar + Num + CheckedAdd + CheckedSub + CheckedMul + CheckedDiv + 'static {
    /// `a * b + c * d`, or with `subtract` their difference.
    fn combine([a, b, c, d]: [&Self; 4], subtract: bool) -> Self {
        let (first, second) = (fitting(a.checked_mul(b)), fitting(c.checked_mul(d)));
        fitting(if subtract { first.checked_sub(&second) } else { first.checked_add(&second) })
    }
}

macro_rules! parts {
    ($($Integer:ty)+) => {$(
        impl Part for $Integer {}
        #[cfg(feature = "num-rational")]
        impl Part for num_rational::Ratio<$Integer> {}
    )+};
}

parts!(i8 i16 i32 i64 i128 isize);
#[cfg(feature = "num-bigint")]
impl Part for num_bigint::BigInt {}
#[cfg(feature = "num-bigint")]
impl Part for num_bigint_04::BigInt {}

impl<T: Part> Mended for Complex<T> {
    fn add(self, other: Self) -> Self {
        Self::new(fitting(self.re.checked_add(&other.re)), fitting(self.im.checked_add(&other.im)))
    }

    fn sub(self, other: Self) -> Self {
        Self::new(fitting(self.re.checked_sub(&other.re)), fitting(self.im.checked_sub(&other.im)))
    }

    fn mul(self, other: Self) -> Self {
        let (Self { re: a, im: b }, Self { re: c, im: d }) = (&self, &other);
        Self::new(T::combine([a, c, b, d], true), T::combine([a, d, b, c], false))
    }

    fn div(self, other: Self) -> Self {
        let (Self { re: a, im: b }, Self { re: c, im: d }) = (&self, &other);
        let norm = T::combine([c, c, d, d], false);
        let [re, im] = [T::combine([a, c, b, d], false), T::combine([b, c, a, d], true)];
        Self::new(fitting(re.checked_div(&norm)), fitting(im.checked_div(&norm)))
    }

    fn neg(self) -> Self {
        Mended::sub(Self::from(T::zero()), self)
    }

    /// Among integers only ±1 and ±i have one.
    fn try_inv(self) -> Option<Self> {
        let is_unit = |a: &T, b: &T| (a.is_one() || *a == -T::one()) && b.is_zero();
        let exists = T::ARITHMETIC.reciprocal.is_some() || is_unit(&self.re, &self.im) || is_unit(&self.im, &self.re);
        exists.then(|| Mended::div(Self::from(T::one()), self))
    }
}
