//! `sizes`, and the aliases in `shapes`.

use crate::event;
use nalgebra::{Isometry2, Matrix2, Matrix3, Point2, SMatrix, SVector, Vector2, Vector3};

type Real = f32;
type Pose = Isometry2<Real>;
type Point<T> = Point2<T>;
type Vector<T> = Vector2<T>;
type Pair = [Real; 2];

fn count<const N: usize>() -> f32 {
    event(N)
}

agree! {
    each_size_has_its_own_code(sizes(N = [2, 3], M = [1, 2])): fn f<const N: usize, const M: usize>(m: &mut [[f32; M]; N], x: f32) -> Option<[f32; N]> {
        if x < 0.0 { return None; }
        for i in 0..N { m[i][M - 1] += x * count::<N>(); }
        Some(std::array::from_fn(|i| m[N - 1 - i].iter().sum()))
    } => { let (mut a, mut b) = ([[1.0]; 2], [[1.0, 2.0]; 3]); (f(&mut a, 2.0), f(&mut b, 3.0), f(&mut b, -1.0), a, b) };
    a_sized_kernel_may_be_generic(nalgebra, sizes(N = [1, 3])): fn f<'a, T: nalgebra::RealField + Copy, const N: usize>(m: &'a SMatrix<T, N, N>, v: SVector<T, N>) -> T {
        (m * v).sum()
    } => (f(&Matrix3::repeat(2.0), Vector3::repeat(3.0)), f(&[[2.0f32]].into(), [3.0].into()));
    a_modules_sizes_go_to_its_methods(nalgebra, sizes(N = [2, 3])): mod m {
        use super::{SMatrix, SVector, Vector2};
        #[derive(Debug)]
        pub struct Filter<const N: usize> { pub x: SVector<f32, N>, pub p: SMatrix<f32, N, N> }
        fn spread<const N: usize>(x: SVector<f32, N>) -> SMatrix<f32, N, N> { x * x.transpose() }
        impl<const N: usize> Filter<N> {
            pub fn new(x: SVector<f32, N>) -> Self { Self { x, p: spread(x) } }
            pub fn predict(&mut self, f: &SMatrix<f32, N, N>) { self.x = f * self.x; self.p += spread(self.x); }
        }
        pub fn plain(v: Vector2<f32>) -> f32 { Filter::<2>::new(v).p.trace() + spread(v).sum() }
    } => {
        let (mut a, mut b) = (m::Filter::new(Vector2::new(1.0, 2.0)), m::Filter::new(Vector3::repeat(1.0)));
        a.predict(&Matrix2::new(1.0, 2.0, 3.0, 4.0));
        b.predict(&Matrix3::repeat(0.5));
        (a, b, m::plain(Vector2::new(3.0, 1.0)))
    };
    callbacks_and_references_have_sizes(sizes(N = [2, 3])):
    fn f<'a, const N: usize, G>(v: [f64; N], rows: &[&[f64; N]], extra: Option<&'a [f64; N]>, mut step: impl FnMut([f64; N]) -> [f64; N], size: G, show: &dyn Fn(&[f64; N])) -> f64
    where G: Fn(&[f64; N], f64) -> f64 {
        let once: [f64; N] = step(v);
        let twice: [f64; N] = step(once);
        show(&twice);
        size(&twice, rows[0][N - 1]) + if let Some(extra) = extra { extra[0] } else { 0.0 }
    } => f([1.0, 2.0, 3.0], &[&[4.0; 3]], Some(&[8.0; 3]), |v| v.map(|x| x * f64::from(crate::event(x))), |v, k| v[2] * k, &|v| _ = crate::event(v));
    a_literal_has_the_sizes_of_self(nalgebra, sizes(N = [2, 3])): mod m {
        use nalgebra::SVector;
        #[derive(Debug)]
        pub struct State<const N: usize> { pub x: SVector<f32, N> }
        impl<const N: usize> std::ops::Add for State<N> {
            type Output = Self;
            fn add(self, other: Self) -> Self::Output { let sum = State { x: self.x + other.x }; sum }
        }
    } => m::State { x: Vector2::new(1.0, 2.0) } + m::State { x: Vector2::new(4.0, 8.0) };
    a_generic_alias_has_its_constructors(nalgebra, shapes(Real = f32, Vector<Real> = Vector2<Real>)): mod m {
        use crate::sizes::{Real, Vector, Vector2};
        type Own<T> = Vector2<T>;
        pub fn f(v: Vector<Real>) -> Vector<Real> { v + Vector::y() + Vector::<Real>::x() * 2.0 + Own::new(v.y, 1.0) * 4.0 }
    } => m::f(Vector2::new(1.0, 2.0));
    an_alias_is_its_type(nalgebra, shapes(Real = f32, Pose = Isometry2<Real>, Point<Real> = Point2<Real>, Pair = [Real; 2])):
    fn f(pose: &Pose, [x, y]: Pair, n: u8) -> Point<Real> {
        pose * Pose::translation(Real::sqrt(x), n as Real) * Point::new(x, y + Real::EPSILON)
    } => f(&Pose::translation(1.0, 2.0), [4.0, 1.0], 3);
}

#[test]
fn a_batch_takes_aliases_and_sizes() {
    #[matgen::kernel(batch(v), sizes(N = [2, 5]), shapes(Real = f32))]
    fn slopes<const N: usize>(v: [Real; N], k: Real) -> [Real; N] {
        gradient(|v| Real::sqrt(dot(v, v) + k), v)
    }
    let (mut short, mut long) = ([[0.0; 2]; 20], [[0.0; 5]; 20]);
    slopes_batch(&[[3.0, 0.0]; 20], 7.0, &mut short);
    slopes_batch(&[[1.0; 5]; 20], 11.0, &mut long);
    assert_eq!((short, long), ([[0.75, 0.0]; 20], [[0.25; 5]; 20]));
}

#[test]
fn a_module_differentiates_through_a_sized_function() {
    #[matgen::kernel]
    mod m {
        #[kernel(sizes(N = [2, 3]))]
        fn energy<const N: usize>(v: [f64; N]) -> f64 {
            dot(v, v) / N as f64
        }

        pub fn slopes(v: [f64; 2]) -> [f64; 2] {
            gradient(|v| energy(v) + 3 * energy(concat(v, 1)), v)
        }
    }
    assert_eq!(m::slopes([1.0, 2.0]), [3.0, 6.0]);
}
