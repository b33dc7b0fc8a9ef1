//! Views and projections. All are right-handed, and look down -z.

use super::rotation::{Transcendental, largest_square};
use super::{DMat4, Mat4};
use crate::kernel;
use crate::scalar::float::Float;

/// Each gives rows. A depth is the two entries that take z to it.
#[kernel(crate = crate)]
mod formulas {
    use crate::scalar::float::Float;

    /// In this form the result is not finite, and never just wrong, if the square overflows or loses its digits.
    fn direction<T: Float>(v: [T; 3], square: T) -> [T; 3] {
        v * (square.square_root() * (1 / square))
    }

    #[inline(always)]
    pub fn view<T: Float>(eye: [T; 3], target: [T; 3], up: [T; 3], epsilon: T) -> [[T; 4]; 4] {
        let back = direction(eye - target, dot(eye - target, eye - target));
        let (side, terms) = (cross(up, back), [up.y * back.z, up.z * back.x, up.x * back.y]);
        // If the terms cancel, what is left is only their rounding.
        let is_known = dot(side, side) > 64 * epsilon * epsilon * dot(terms, terms);
        let right = direction(side, if is_known { dot(side, side) } else { 0 });
        let turn = [right, cross(back, right), back];
        blocks([[turn, -(turn * eye)], [0, 1]])
    }

    #[inline(always)]
    pub fn perspective<T>((sin, cos): (T, T), aspect: T, depth: [T; 2]) -> [[T; 4]; 4] {
        let focal = cos / sin;
        [[focal / aspect, 0, 0, 0], [0, focal, 0, 0], [0, 0, depth[0], depth[1]], [0, 0, -1, 0]]
    }

    #[inline(always)]
    pub fn depth_from_zero<T>(near: T, far: T) -> [T; 2] {
        far / (near - far) * [1, near]
    }

    #[inline(always)]
    pub fn depth_from_minus_one<T>(near: T, far: T) -> [T; 2] {
        let scale = 1 / (near - far);
        [(near + far) * scale, far * scale * (near + near)]
    }

    #[inline(always)]
    pub fn orthographic<T>([left, right, bottom, top, near, far]: [T; 6], is_from_zero: bool) -> [[T; 4]; 4] {
        let (x, y, z) = (1 / (right - left), 1 / (top - bottom), 1 / (near - far));
        let depth = if is_from_zero { [z, near * z] } else { [z + z, (near + far) * z] };
        [[x + x, 0, 0, -(right + left) * x], [0, y + y, 0, -(top + bottom) * y], concat([0, 0], depth), [0, 0, 0, 1]]
    }
}

#[inline(always)]
fn depth<T: Float>(near: T, far: T, is_from_zero: bool) -> [T; 2] {
    if (near - far).abs() > T::from_f64(largest_square::<T>()) {
        return distant_depth(near, far, is_from_zero);
    }
    if is_from_zero { formulas::depth_from_zero(near, far) } else { formulas::depth_from_minus_one(near, far) }
}

/// The depth between planes of which one is huge or infinite.
#[cold]
#[inline(never)]
fn distant_depth<T: Float>(near: T, far: T, is_from_zero: bool) -> [T; 2] {
    let half = T::from_f64(0.5);
    let share =
        |plane: T, limit| if plane.to_f64().is_infinite() { limit } else { plane * half / (near * half - far * half) };
    let (of_near, of_far) = (share(near, T::one()), share(far, -T::one()));
    // The closer plane's share may have underflowed.
    let offset = if near.abs() > far.abs() { far * of_near } else { near * of_far };
    if is_from_zero { [of_far, offset] } else { [of_near + of_far, offset + offset] }
}

macro_rules! cameras {
    ($M:ident, $T:ident) => {
        /// Cameras are right-handed and look down -z, with x to the right and y up. Their arguments
        /// are not checked, and none makes them panic; [`is_finite`](Self::is_finite) finds most that are degenerate.
        impl $M {
            /// The view of a camera at `eye` that faces `target`. `up` need not have unit length, or be square to the view.
            ///
            /// Some entry is not finite if `eye` is `target`, or `up` is zero or, to within rounding, along the line of sight.
            /// So it is if the square of that distance or of `up` is out of range: in `f32`, for lengths outside about 1e-19 to 1e19.
            #[doc = example!($M,
                        "let view = M::look_at([4.0, 0.0, 0.0], [0.0; 3], [0.0, 1.0, 0.0]);"
                        "assert_eq!(view.transform_point([0.0, 1.0, 0.0]), [0.0, 1.0, -4.0]);"
                    )]
            #[inline]
            #[must_use]
            pub fn look_at(eye: impl Into<[$T; 3]>, target: impl Into<[$T; 3]>, up: impl Into<[$T; 3]>) -> Self {
                Self::from_rows(formulas::view(eye.into(), target.into(), up.into(), $T::EPSILON))
            }

            /// The projection with depth from 0 at `near` to 1 at `far`, as in wgpu, Direct3D and Metal.
            /// `fov_y` is the whole vertical angle, and `aspect` is width over height.
            ///
            /// Swapping `near` and `far` reverses depth. Either may be huge or infinite, which gives the limit.
            ///
            /// Some entry is not finite if `fov_y` or `aspect` is zero, or `near` equals `far`. If `near` or
            /// `far` is zero the matrix is singular.
            #[doc = example!($M,
                        "let m = M::perspective(1.0, 16.0 / 9.0, 1.0, 5.0);"
                        "assert_eq!([-1.0, -5.0].map(|z| m.project_point([0.0, 0.0, z])[2]), [0.0, 1.0]);"
                        "assert_eq!(M::perspective(1.0, 16.0 / 9.0, 0.5, 1.0 / 0.0).row(2), [0.0, 0.0, -1.0, -0.5]);"
                    )]
            #[inline]
            #[must_use]
            pub fn perspective(fov_y: $T, aspect: $T, near: $T, far: $T) -> Self {
                Self::with_depth(fov_y, aspect, depth(near, far, true))
            }

            /// As [`perspective`](Self::perspective), with depth from -1 to 1, as in OpenGL.
            #[doc = example!($M,
                        "let m = M::perspective_gl(1.0, 16.0 / 9.0, 1.0, 5.0);"
                        "assert_eq!([-1.0, -5.0].map(|z| m.project_point([0.0, 0.0, z])[2]), [-1.0, 1.0]);"
                    )]
            #[inline]
            #[must_use]
            pub fn perspective_gl(fov_y: $T, aspect: $T, near: $T, far: $T) -> Self {
                Self::with_depth(fov_y, aspect, depth(near, far, false))
            }

            /// As [`perspective`](Self::perspective), with depth from 1 at `near` to 0 at infinity, which
            /// suits a floating-point depth buffer.
            #[doc = example!($M,
                        "let m = M::perspective_infinite_reverse(1.0, 16.0 / 9.0, 0.5);"
                        "assert_eq!([-0.5, -512.0].map(|z| m.project_point([0.0, 0.0, z])[2]), [1.0, 1.0 / 1024.0]);"
                    )]
            #[inline]
            #[must_use]
            pub fn perspective_infinite_reverse(fov_y: $T, aspect: $T, near: $T) -> Self {
                Self::with_depth(fov_y, aspect, [0.0, near])
            }

            #[inline(always)]
            fn with_depth(fov_y: $T, aspect: $T, depth: [$T; 2]) -> Self {
                Self::from_rows(formulas::perspective(Transcendental::sin_cos(fov_y / 2.0), aspect, depth))
            }

            /// The projection of this box onto -1 to 1 in x and y, with depth from 0 at `near` to 1 at `far`.
            ///
            /// Some entry is not finite if two opposite sides are equal. Swapping them flips that axis.
            #[doc = example!($M,
                        "let m = M::orthographic(0.0, 8.0, 0.0, 4.0, 1.0, 3.0);"
                        "assert_eq!(m.transform_point([8.0, 0.0, -1.0]), [1.0, -1.0, 0.0]);"
                    )]
            #[inline]
            #[must_use]
            pub fn orthographic(left: $T, right: $T, bottom: $T, top: $T, near: $T, far: $T) -> Self {
                Self::from_rows(formulas::orthographic([left, right, bottom, top, near, far], true))
            }

            /// As [`orthographic`](Self::orthographic), with depth from -1 to 1, as in OpenGL.
            #[doc = example!($M,
                        "let m = M::orthographic_gl(0.0, 8.0, 0.0, 4.0, 1.0, 3.0);"
                        "assert_eq!(m.transform_point([8.0, 0.0, -1.0]), [1.0, -1.0, -1.0]);"
                    )]
            #[inline]
            #[must_use]
            pub fn orthographic_gl(left: $T, right: $T, bottom: $T, top: $T, near: $T, far: $T) -> Self {
                Self::from_rows(formulas::orthographic([left, right, bottom, top, near, far], false))
            }
        }
    };
}

cameras!(Mat4, f32);
cameras!(DMat4, f64);
