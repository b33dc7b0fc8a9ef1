//! Reads and writes other crates' vectors and matrices, through something that states their order.
//!
//! Generated code calls glam's methods by name. A type that has them uses its own, whatever the
//! version of glam, and any other falls to `AnyLayout`.

use core::array;
use core::iter::Sum;
use core::ops::IndexMut;

/// The type says what its rows are: it is an array, a derived struct or one of matgen's own.
pub struct Own;

/// The type is indexed by row and column, as nalgebra's are.
pub struct Indexed;

#[diagnostic::on_unimplemented(
    message = "a kernel cannot read `{Self}` as a matrix",
    label = "nothing says what its rows are, or its shape or scalar is not the stated one",
    note = "a kernel reads arrays, structs with `#[derive(Matrix)]`, and the matrices of glam and nalgebra"
)]
pub trait Shaped<T, const R: usize, const C: usize, Via> {
    fn to_columns(&self) -> [[T; R]; C];
    fn from_columns(columns: &[[T; R]; C]) -> Self;
}

#[inline(always)]
fn transposed<T: Clone, const R: usize, const C: usize>(m: &[[T; C]; R]) -> [[T; R]; C] {
    array::from_fn(
        #[inline(always)]
        |j| {
            array::from_fn(
                #[inline(always)]
                |i| m[i][j].clone(),
            )
        },
    )
}

#[diagnostic::do_not_recommend]
impl<T: Clone, const R: usize, const C: usize> Shaped<T, R, C, Own> for [[T; C]; R] {
    #[inline(always)]
    fn to_columns(&self) -> [[T; R]; C] {
        transposed(self)
    }

    #[inline(always)]
    fn from_columns(columns: &[[T; R]; C]) -> Self {
        transposed(columns)
    }
}

/// The conversions only prove the shape: each entry goes by its index. `Sum` keeps a derived
/// struct that has both from matching twice.
#[diagnostic::do_not_recommend]
impl<M, T: Clone, const R: usize, const C: usize> Shaped<T, R, C, Indexed> for M
where
    M: IndexMut<(usize, usize), Output = T> + From<[[T; R]; C]> + Into<[[T; R]; C]> + Clone + Sum,
{
    #[inline(always)]
    fn to_columns(&self) -> [[T; R]; C] {
        let mut columns: [[T; R]; C] = self.clone().into();
        for j in 0..C {
            for i in 0..R {
                columns[j][i] = self[(i, j)].clone();
            }
        }
        columns
    }

    #[inline(always)]
    fn from_columns(columns: &[[T; R]; C]) -> Self {
        let mut m = Self::from(columns.clone());
        for j in 0..C {
            for i in 0..R {
                m[(i, j)] = columns[j][i].clone();
            }
        }
        m
    }
}

/// A vector has only one order, so its conversions are enough.
#[diagnostic::on_unimplemented(
    message = "a kernel cannot read `{Self}` as a vector of {N} `{T}`",
    note = "a vector converts to and from an array, or has glam's `to_array` and `from_array`"
)]
pub trait Vector<T, const N: usize>: Clone + Into<[T; N]> + From<[T; N]> {}

#[diagnostic::do_not_recommend]
impl<V: Clone + Into<[T; N]> + From<[T; N]>, T, const N: usize> Vector<T, N> for V {}

pub trait AnyLayout: Sized {
    #[inline(always)]
    fn to_cols_array_2d<T, const R: usize, const C: usize, Via>(&self) -> [[T; R]; C]
    where
        Self: Shaped<T, R, C, Via>,
    {
        self.to_columns()
    }

    #[inline(always)]
    fn from_cols_array_2d<T, const R: usize, const C: usize, Via>(columns: &[[T; R]; C]) -> Self
    where
        Self: Shaped<T, R, C, Via>,
    {
        Self::from_columns(columns)
    }

    #[inline(always)]
    fn to_array<T, const N: usize>(&self) -> [T; N]
    where
        Self: Vector<T, N>,
    {
        self.clone().into()
    }

    #[inline(always)]
    fn from_array<T, const N: usize>(entries: [T; N]) -> Self
    where
        Self: Vector<T, N>,
    {
        entries.into()
    }
}

impl<M> AnyLayout for M {}
