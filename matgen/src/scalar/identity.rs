//! Lets generic code find that its scalar is a primitive, and so use that primitive's routines.

#[allow(non_camel_case_types, reason = "one word names the variant and its type")]
pub enum Identity<T> {
    Other,
    f32(Same<T, f32>),
    f64(Same<T, f64>),
    i8(Same<T, i8>),
    i16(Same<T, i16>),
    i32(Same<T, i32>),
    i64(Same<T, i64>),
    i128(Same<T, i128>),
    isize(Same<T, isize>),
}

/// Proof that `T` is `P`, which lends arrays of the one as arrays of the other.
pub struct Same<T, P> {
    pub slice: fn(&[T]) -> &[P],
    pub slice_mut: fn(&mut [T]) -> &mut [P],
}

impl<T> Same<T, T> {
    pub const NEW: Self = Self { slice: |slice| slice, slice_mut: |slice| slice };
}

const SAME_LENGTH: &str = "a slice keeps its length";

impl<T, P> Same<T, P> {
    #[inline(always)]
    pub fn line<'a, const N: usize>(&self, line: &'a [T; N]) -> &'a [P; N] {
        (self.slice)(line).first_chunk().expect(SAME_LENGTH)
    }

    #[inline(always)]
    pub fn line_mut<'a, const N: usize>(&self, line: &'a mut [T; N]) -> &'a mut [P; N] {
        (self.slice_mut)(line).first_chunk_mut().expect(SAME_LENGTH)
    }

    #[inline(always)]
    pub fn grid<'a, const R: usize, const C: usize>(&self, m: &'a [[T; C]; R]) -> &'a [[P; C]; R] {
        (self.slice)(m.as_flattened()).as_chunks().0.first_chunk().expect(SAME_LENGTH)
    }

    #[inline(always)]
    pub fn grid_mut<'a, const R: usize, const C: usize>(&self, m: &'a mut [[T; C]; R]) -> &'a mut [[P; C]; R] {
        (self.slice_mut)(m.as_flattened_mut()).as_chunks_mut().0.first_chunk_mut().expect(SAME_LENGTH)
    }
}

/// If `T` is one of the listed primitives, returns `$result`, in which `P` names it. An empty
/// matrix has no rows to lend, so `N` must be above zero.
macro_rules! if_primitive {
    (floats, |$same:ident| $result:expr) => {
        if_primitive!([f32 f64], |$same| $result)
    };
    (all, |$same:ident| $result:expr) => {
        if_primitive!([f32 f64 i8 i16 i32 i64 i128 isize], |$same| $result)
    };
    ([$($primitive:ident)+], |$same:ident| $result:expr) => {$(
        if const { N > 0 && matches!(T::ARITHMETIC.identity, $crate::scalar::identity::Identity::$primitive(_)) }
            && let $crate::scalar::identity::Identity::$primitive($same) = T::ARITHMETIC.identity
        {
            type P = $primitive;
            return $result;
        }
    )+};
}
