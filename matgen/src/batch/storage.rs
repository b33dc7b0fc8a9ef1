//! How a batch reaches the entries of a user's struct.

use super::Square;
use crate::float::Float;
use core::{mem, ptr, slice};

pub trait Storage<M, T, const N: usize> {
    fn read(&self, m: &M) -> Square<T, N>;
    fn write(&self, rows: Square<T, N>) -> M;

    /// The entries in order if they are one array field, and otherwise none.
    fn field<'a>(&self, m: &'a M) -> &'a [T];
}

/// An item inside a method cannot name `Self`, so generated code gives closures instead of an impl.
pub fn storage<M, T, const N: usize>(
    read: impl Fn(&M) -> Square<T, N>,
    write: impl Fn(Square<T, N>) -> M,
    field: impl Fn(&M) -> &[T],
) -> impl Storage<M, T, N> {
    (read, write, field)
}

impl<M, T, Read, Write, Field, const N: usize> Storage<M, T, N> for (Read, Write, Field)
where
    Read: Fn(&M) -> Square<T, N>,
    Write: Fn(Square<T, N>) -> M,
    Field: Fn(&M) -> &[T],
{
    #[inline(always)]
    fn read(&self, m: &M) -> Square<T, N> {
        self.0(m)
    }

    #[inline(always)]
    fn write(&self, rows: Square<T, N>) -> M {
        self.1(rows)
    }

    #[inline(always)]
    fn field<'a>(&self, m: &'a M) -> &'a [T] {
        self.2(m)
    }
}

/// Whether an `M` is the N² entries of `field` and nothing else. It folds to a constant.
#[inline(always)]
fn is_plain<M, T: Float, const N: usize>(matrices: &[M], field: impl Fn(&M) -> &[T]) -> bool {
    matrices.first().is_some_and(|sample| {
        let entries = field(sample);
        entries.len() == N * N
            && size_of::<M>() == size_of_val(entries)
            && align_of::<M>() >= align_of::<T>()
            && ptr::addr_eq(entries, sample)
            && !mem::needs_drop::<M>()
    })
}

/// The slice as plain arrays, if it is that and is not empty.
#[allow(unsafe_code, reason = "safe code cannot load one vector from two structs; see docs/architecture.md")]
#[inline(always)]
pub fn in_place<M, T: Float, const N: usize>(matrices: &[M], field: impl Fn(&M) -> &[T]) -> Option<&[Square<T, N>]> {
    is_plain::<M, T, N>(matrices, field).then(|| {
        // SAFETY: `field` found N² floats, outside any cell, at the address of an `M` and filling
        // it. So each `M` has the size and validity of that array, and at least its alignment.
        unsafe { slice::from_raw_parts(matrices.as_ptr().cast(), matrices.len()) }
    })
}

#[allow(unsafe_code, reason = "as for `in_place`")]
#[inline(always)]
pub fn in_place_mut<M, T: Float, const N: usize>(
    matrices: &mut [M],
    field: impl Fn(&M) -> &[T],
) -> Option<&mut [Square<T, N>]> {
    is_plain::<M, T, N>(matrices, field).then(|| {
        // SAFETY: as in `in_place`. The borrow is exclusive, and overwriting skips no destructor.
        unsafe { slice::from_raw_parts_mut(matrices.as_mut_ptr().cast(), matrices.len()) }
    })
}
