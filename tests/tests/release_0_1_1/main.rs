//! A program written against release 0.1.1, on what that release added. Every later release has to
//! compile and pass it.
//!
//! **Never edit this folder.** If it fails, the library broke its promise. A later release gets a
//! folder of its own. It shares no code with the other tests, so that they can change freely.

// A later release may warn of something here, or suggest a neater way, without breaking it.
#![allow(warnings, clippy::all)]

mod batches;
mod derivatives;
mod derive;
mod four_by_four;
mod functions;
mod growth;
mod modules;
mod passing;
mod signs;
mod statements;
mod types;

/// The last bits of a float may change between releases.
#[track_caller]
fn assert_close(found: impl Numbers, expected: impl Numbers) {
    let (found, expected) = (found.numbers(), expected.numbers());
    assert_eq!(found.len(), expected.len(), "{found:?} is not {expected:?}");
    let is_close = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 1e-4 * b.abs().max(1.0));
    assert!(is_close, "{found:?} is not {expected:?}");
}

/// A value's numbers in order. A matrix goes row after row.
trait Numbers {
    fn numbers(&self) -> Vec<f64>;
}

macro_rules! numbers {
    ($($Type:ty),+ => |$it:ident| $numbers:expr) => {$(
        impl Numbers for $Type {
            fn numbers(&self) -> Vec<f64> {
                let $it = self;
                $numbers
            }
        }
    )+};
}

numbers!(f32, f64, i32 => |x| vec![f64::from(*x)]);
numbers!(glam::Vec2, glam::Vec3, glam::Vec3A, glam::Vec4, glam::Quat => |v| v.to_array().numbers());
numbers!(glam::DVec2, glam::DVec3, glam::DVec4 => |v| v.to_array().numbers());
numbers!(glam::Mat2, glam::Mat3, glam::Mat3A, glam::Mat4 => |m| m.transpose().to_cols_array().numbers());
numbers!(glam::DMat2, glam::DMat3, glam::DMat4 => |m| m.transpose().to_cols_array().numbers());
numbers!(matgen::Mat4, matgen::DMat4 => |m| m.to_rows().numbers());

impl<T: Numbers, const R: usize, const C: usize> Numbers for nalgebra::SMatrix<T, R, C> {
    fn numbers(&self) -> Vec<f64> {
        (0..R * C).flat_map(|k| self[(k / C, k % C)].numbers()).collect()
    }
}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers> Numbers for Vec<T> {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

/// A count, and then any contents.
impl<T: Numbers> Numbers for Option<T> {
    fn numbers(&self) -> Vec<f64> {
        self.as_ref().map_or(vec![0.0], |contents| [vec![1.0], contents.numbers()].concat())
    }
}

macro_rules! tuples {
    ($(($($T:ident $index:tt)+))+) => {$(
        impl<$($T: Numbers),+> Numbers for ($($T),+) {
            fn numbers(&self) -> Vec<f64> {
                [$(self.$index.numbers()),+].concat()
            }
        }
    )+};
}

tuples!((A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3));

/// Positive definite, with no zeros.
fn dominant<const N: usize>() -> [[f64; N]; N] {
    core::array::from_fn(|i| core::array::from_fn(|j| if i == j { 4.0 } else { 1.0 / (1 + i + j) as f64 }))
}

/// nalgebra's matrix with these rows, which is the judge of many results.
fn peer<const R: usize, const C: usize>(rows: [[f64; C]; R]) -> nalgebra::SMatrix<f64, R, C> {
    nalgebra::SMatrix::from_fn(|i, j| rows[i][j])
}
