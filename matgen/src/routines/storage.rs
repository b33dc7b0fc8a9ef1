//! Reads fields whose types the derive cannot see into.

use core::array;

/// An array, nested or flat, behind a type alias.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a nested or flat array of `{T}`",
    note = "write the field's type out, like `[[f32; 3]; 3]` or `[Vec3; 3]`"
)]
pub trait Entries<T> {
    fn to_lines<const N: usize>(&self) -> [[T; N]; N];
    fn from_lines<const N: usize>(lines: &[[T; N]; N]) -> Self;
}

impl<T: Clone, const K: usize> Entries<T> for [T; K] {
    #[inline(always)]
    fn to_lines<const N: usize>(&self) -> [[T; N]; N] {
        const { assert!(K == N * N, "`size` does not match the array's length") };
        super::Generic::from_flat(self)
    }

    #[inline(always)]
    fn from_lines<const N: usize>(lines: &[[T; N]; N]) -> Self {
        super::Generic::to_flat(lines)
    }
}

impl<T: Clone, const K: usize> Entries<T> for [[T; K]; K] {
    #[inline(always)]
    fn to_lines<const N: usize>(&self) -> [[T; N]; N] {
        const { assert!(K == N, "`size` does not match the array's length") };
        super::Generic::resize(self)
    }

    #[inline(always)]
    fn from_lines<const N: usize>(lines: &[[T; N]; N]) -> Self {
        super::Generic::resize(lines)
    }
}

#[inline(always)]
pub fn from_vectors<T, V: Clone + Into<[T; N]>, const N: usize>(vectors: &[V; N]) -> [[T; N]; N] {
    array::from_fn(|i| vectors[i].clone().into())
}
