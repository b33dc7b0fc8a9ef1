//! Every way to reach the checked inverse, behind one signature.

use crate::contract::Format;
use crate::{Rows, to_array};
use matgen::{Matrix, kernel};
use std::array;

/// `try_inverse`, row after row.
pub type TryInverse = fn(&Rows<f64>) -> Option<Vec<f64>>;

/// `try_solve`.
pub type TrySolve = fn(&Rows<f64>, &[f64]) -> Option<Vec<f64>>;

/// One type or kernel at one size.
pub struct Subject {
    /// For messages.
    pub name: &'static str,
    /// The number of rows.
    pub size: usize,
    /// The scalar.
    pub format: Format,
    /// A structure's name, or "dense".
    pub structure: &'static str,
    /// Its checked inverse.
    pub try_inverse: TryInverse,
    /// Its checked solve.
    pub try_solve: TrySolve,
}

#[derive(Matrix)]
struct Square<T, const N: usize>([[T; N]; N]);

/// Widens an array's entries, row after row.
pub fn flatten<T: Copy + Into<f64>, const N: usize>(rows: [[T; N]; N]) -> Vec<f64> {
    rows.as_flattened().iter().map(|&entry| entry.into()).collect()
}

macro_rules! subject {
    ($name:expr, $T:ident, $n:literal, $structure:expr, |$m:ident, $b:ident| $inverse:expr, $solve:expr) => {
        Subject {
            name: $name,
            size: $n,
            format: if size_of::<$T>() == 4 { Format::F32 } else { Format::F64 },
            structure: $structure,
            try_inverse: |rows| {
                let $m: [[$T; $n]; $n] = to_array(rows, |&entry| entry as $T);
                $inverse.map(flatten)
            },
            try_solve: |rows, b| {
                let ($m, $b): ([[$T; $n]; $n], _) =
                    (to_array(rows, |&entry| entry as $T), array::from_fn(|i| b[i] as $T));
                $solve.map(|x: [$T; $n]| x.map(f64::from).to_vec())
            },
        }
    };
}

macro_rules! derived {
    ($all:ident, $T:ident, $($structure:ident)?; $n:literal) => {{
        #[derive(Matrix)]
        #[matrix(only(try_inverse, try_solve) $(, $structure)?)]
        struct M([[$T; $n]; $n]);
        let structure = [$(stringify!($structure),)? "dense"][0];
        $all.push(subject!("derive", $T, $n, structure, |m, b| M(m).try_inverse().map(|m| m.0), M(m).try_solve(&b)));
    }};
}

macro_rules! subjects {
    ($all:ident, $T:ident, $Mat4:ident) => {
        subjects!(@dense $all, $T, 1 2 3 4 5 6 7 8 12 16);
        subjects!(@structured $all, $T, 2 3 4 5 6 8);
        subjects!(@kernel $all, $T, 3 8);
        $all.push(subject!("4x4 type", $T, 4, "dense",
            |m, b| matgen::$Mat4::from_rows(m).try_inverse().map(|m| m.to_rows()),
            matgen::$Mat4::from_rows(m).try_solve(&b)));
    };
    (@dense $all:ident, $T:ident, $($n:literal)+) => {$(
        derived!($all, $T, ; $n);
        $all.push(subject!("generic", $T, $n, "dense", |m, b| Square(m).try_inverse().map(|m| m.0), Square(m).try_solve(&b)));
    )+};
    (@structured $all:ident, $T:ident, $($n:literal)+) => {$(
        derived!($all, $T, symmetric; $n);
        derived!($all, $T, affine; $n);
        derived!($all, $T, upper_triangular; $n);
        derived!($all, $T, lower_triangular; $n);
    )+};
    (@kernel $all:ident, $T:ident, $($n:literal)+) => {$({
        #[kernel]
        fn invert(m: [[$T; $n]; $n]) -> Option<[[$T; $n]; $n]> {
            Some(try_inverse(m)?)
        }
        #[kernel]
        fn solve_for(m: &[[$T; $n]; $n], b: [$T; $n]) -> Option<[$T; $n]> {
            try_solve(m, b)
        }
        #[kernel]
        fn invert_symmetric<T>(m: &[[T; $n]; $n]) -> Option<[[T; $n]; $n]> {
            try_inverse(symmetric(m))
        }
        #[kernel]
        fn solve_symmetric<T>(m: &[[T; $n]; $n], b: &[T; $n]) -> Option<[T; $n]> {
            try_solve(symmetric(m), b)
        }
        $all.push(subject!("kernel", $T, $n, "dense", |m, b| invert(m), solve_for(&m, b)));
        $all.push(subject!("generic kernel", $T, $n, "symmetric", |m, b| invert_symmetric(&m), solve_symmetric(&m, &b)));
    })+};
}

/// All of them. The first of each size and format is the plain derive.
pub fn all() -> Vec<Subject> {
    let mut all = Vec::new();
    subjects!(all, f32, Mat4);
    subjects!(all, f64, DMat4);
    all
}
