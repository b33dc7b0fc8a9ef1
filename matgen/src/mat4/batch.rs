//! The unchecked slice functions. The derive's own would not have the packed formulas' bits, as
//! `simd` would take `const` from `solve`.

use super::{DMat4, Mat4};
use crate::batch::require_room;
use crate::kernel;

macro_rules! batches {
    ($M:ident, $T:ident, $module:ident) => {
        #[allow(dead_code, reason = "only the batches are called")]
        #[kernel(crate = crate, simd)]
        mod $module {
            use super::$M;

            #[kernel(batch)]
            pub fn determinant_of(m: &$M) -> $T {
                det(m)
            }

            #[kernel(batch)]
            pub fn inverse_of(m: &$M) -> $M {
                inverse(m)
            }
        }

        impl $M {
            batches!(determinant, determinant_batch, $module::determinant_of_batch, $T);
            batches!(inverse, inverse_batch, $module::inverse_of_batch, Self);
        }
    };
    ($single:ident, $name:ident, $batch:path, $Output:ty) => {
        #[doc = concat!("Writes each matrix's [`", stringify!($single), "`](Self::", stringify!($single), "), with the same")]
        /// bits, on the widest vectors that the processor has. It is unchecked:
        /// [`try_inverse_batch`](Self::try_inverse_batch) is the checked inverse.
        ///
        /// # Panics
        ///
        /// If the two lengths differ, before anything is written.
        #[inline]
        #[track_caller]
        pub fn $name(input: &[Self], output: &mut [$Output]) {
            require_room(input.len(), output.len());
            $batch(input, output);
        }
    };
}

batches!(Mat4, f32, single);
batches!(DMat4, f64, double);
