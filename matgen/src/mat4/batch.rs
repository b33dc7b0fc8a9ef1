//! The unchecked slice functions. The derive's own would not have the packed formulas' bits, as
//! `simd` would take `const` from `solve`.

use super::inverses::{Inverses, Stored};
use super::products::Products;
use super::{Columns, DMat4, Mat4};
use crate::batch::{require_one_length, require_room};
use crate::kernel;
use crate::simd::Task;

macro_rules! batches {
    ($M:ident, $T:ident, $module:ident, $transforms:ident) => {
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

        #[allow(dead_code, reason = "only the batch is called")]
        #[kernel(crate = crate)]
        mod $transforms {
            use super::$M;

            #[kernel(batch(points), shapes(P = [$T; 3]))]
            pub fn moved<P: Copy + Into<[$T; 3]> + From<[$T; 3]>>(m: &$M, points: P) -> P {
                (m * concat(points, 1)).xyz()
            }
        }

        impl Stored<$T> for $M {
            #[inline(always)]
            fn columns(&self) -> &Columns<$T> {
                &self.columns
            }

            #[inline(always)]
            fn columns_mut(&mut self) -> &mut Columns<$T> {
                &mut self.columns
            }
        }

        /// Each slice form has the bits of the single call, and panics before it writes anything if its slices differ in length.
        impl $M {
            /// Writes `left[i] * right[i]`.
            #[doc = example!($M,
                "let (parents, locals) = ([M::from_scale([2.0; 3]); 2], [M::IDENTITY, M::from_translation([1.0; 3])]);"
                "let mut worlds = [M::ZERO; 2];"
                "M::mul_batch(&parents, &locals, &mut worlds);"
                "assert_eq!(worlds[1], parents[1] * locals[1]);"
            )]
            #[inline]
            #[track_caller]
            pub fn mul_batch(left: &[Self], right: &[Self], output: &mut [Self]) {
                require_one_length([("left", left.len()), ("right", right.len()), ("output", output.len())]);
                Products(left.iter().zip(right).zip(output).map(|((a, b), c)| (&a.columns, &b.columns, &mut c.columns))).dispatch();
            }

            /// Writes `self * right[i]`.
            #[doc = example!($M,
                "let (camera, mut on_screen) = (M::perspective(1.0, 1.0, 0.1, 10.0), [M::ZERO; 2]);"
                "camera.mul_each(&[M::IDENTITY, M::from_scale([2.0; 3])], &mut on_screen);"
                "assert_eq!(on_screen, [camera, camera.scale([2.0; 3])]);"
            )]
            #[inline]
            #[track_caller]
            pub fn mul_each(&self, right: &[Self], output: &mut [Self]) {
                require_room(right.len(), output.len());
                Products(right.iter().zip(output).map(|(b, c)| (&self.columns, &b.columns, &mut c.columns))).dispatch();
            }

            /// Writes [`transform_point`](Self::transform_point) of each point. A point is an array, or
            /// anything that converts both ways, such as glam's vectors.
            #[doc = example!($M,
                "let mut moved = [[0.0; 3]; 2];"
                "M::from_translation([1.0; 3]).transform_point_batch(&[[0.0; 3], [1.0, 2.0, 3.0]], &mut moved);"
                "assert_eq!(moved, [[1.0; 3], [2.0, 3.0, 4.0]]);"
            )]
            #[inline]
            #[track_caller]
            pub fn transform_point_batch<P: Copy + Into<[$T; 3]> + From<[$T; 3]>>(&self, points: &[P], output: &mut [P]) {
                $transforms::moved_batch(self, points, output);
            }

            batches!(determinant, determinant_batch, $module::determinant_of_batch, $T);
            batches!(inverse, inverse_batch, |input: &[Self], output: &mut [Self]| {
                let done = Inverses(input, output).dispatch();
                $module::inverse_of_batch(&input[done..], &mut output[done..])
            }, Self);
        }
    };
    ($single:ident, $name:ident, $batch:expr, $Output:ty) => {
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

batches!(Mat4, f32, single, single_transforms);
batches!(DMat4, f64, double, double_transforms);
