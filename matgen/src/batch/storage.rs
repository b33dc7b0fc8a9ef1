//! How a batch reaches the entries of a user's struct.

use super::Square;
use crate::scalar::float::Float;
use core::{ptr, slice};

pub trait Storage<M, T, const N: usize> {
    fn read(&self, m: &M) -> Square<T, N>;
    fn write(&self, rows: Square<T, N>) -> M;

    /// The entries in order if they are one array field, and otherwise none.
    fn field<'a>(&self, m: &'a M) -> &'a [T];
    fn field_mut<'a>(&self, m: &'a mut M) -> &'a mut [T];
}

/// An item inside a method cannot name `Self`, so generated code gives closures instead of an impl.
pub fn storage<M, T, const N: usize>(
    read: impl Fn(&M) -> Square<T, N>,
    write: impl Fn(Square<T, N>) -> M,
    field: impl Fn(&M) -> &[T],
    field_mut: impl Fn(&mut M) -> &mut [T],
) -> impl Storage<M, T, N> {
    (read, write, field, field_mut)
}

impl<M, T, Read, Write, Field, FieldMut, const N: usize> Storage<M, T, N> for (Read, Write, Field, FieldMut)
where
    Read: Fn(&M) -> Square<T, N>,
    Write: Fn(Square<T, N>) -> M,
    Field: Fn(&M) -> &[T],
    FieldMut: Fn(&mut M) -> &mut [T],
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

    #[inline(always)]
    fn field_mut<'a>(&self, m: &'a mut M) -> &'a mut [T] {
        self.3(m)
    }
}

/// Whether the N² `entries` are the whole of `m`. For a field it folds to a constant.
#[inline(always)]
fn is_whole<M, T, const N: usize>(m: *const M, entries: &[T]) -> bool {
    entries.len() == N * N && size_of::<M>() == size_of_val(entries) && ptr::addr_eq(entries, m)
}

/// The slice as plain arrays, if it is that and is not empty.
#[allow(unsafe_code, reason = "safe code cannot load one vector from two structs; see docs/architecture.md")]
#[inline(always)]
pub fn in_place<M, T: Float, const N: usize>(matrices: &[M], field: impl Fn(&M) -> &[T]) -> Option<&[Square<T, N>]> {
    let is_plain = !matrices.is_empty() && matrices.iter().all(|m| is_whole::<M, T, N>(m, field(m)));
    // SAFETY: `field` lent each `M`, whole, as aligned floats for as long as the slice is borrowed.
    // This only joins those borrows.
    is_plain.then(|| unsafe { slice::from_raw_parts(matrices.as_ptr().cast(), matrices.len()) })
}

#[allow(unsafe_code, reason = "as for `in_place`")]
#[inline(always)]
pub fn in_place_mut<M, T: Float, const N: usize>(
    matrices: &mut [M],
    field: impl Fn(&mut M) -> &mut [T],
) -> Option<&mut [Square<T, N>]> {
    let is_plain = !matrices.is_empty() && matrices.iter_mut().all(|m| is_whole::<M, T, N>(m, field(m)));
    // SAFETY: as in `in_place`. Those borrows were mutable, so safe code could write any floats too.
    is_plain.then(|| unsafe { slice::from_raw_parts_mut(matrices.as_mut_ptr().cast(), matrices.len()) })
}
