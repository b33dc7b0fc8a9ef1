//! Rotations about the axes, quaternions, and a model's scale, rotation and translation.

use super::rotation::{Transcendental, largest, largest_square};
use super::{Columns, DMat4, Mat4, packed};
use crate::kernel;
use crate::routines::four_by_four::{half_transposed, load};
use crate::scalar::float::power_of_two;
use crate::simd::SimdScalar;
use crate::simd::tile::{Quad, Tile};

/// A scale, a quaternion and a translation.
type Parts<T> = ([T; 3], [T; 4], [T; 3]);

#[kernel(crate = crate)]
mod formulas {
    use crate::scalar::float::Float;

    /// The columns.
    #[inline(always)]
    pub fn model<T>(scale: [T; 3], [x, y, z, w]: [T; 4], translation: [T; 3]) -> [[T; 4]; 4] {
        let [x2, y2, z2] = [x + x, y + y, z + z];
        let columns = [
            [1 - (y * y2 + z * z2), x * y2 + w * z2, x * z2 - w * y2],
            [x * y2 - w * z2, 1 - (x * x2 + z * z2), y * z2 + w * x2],
            [x * z2 + w * y2, y * z2 - w * x2, 1 - (x * x2 + y * y2)],
        ];
        blocks([[diagonal(scale) * columns, 0], [transpose(translation), 1]])
    }

    /// Each side is the quaternion times four of its own entries, one that is not small.
    #[inline(always)]
    pub fn quaternion<T: Float>(rows: [[T; 3]; 3]) -> [T; 4] {
        let [a, b, c] = transpose(rows);
        let (v, size) = if c.z <= 0 {
            if b.y <= a.x {
                let size = 1 - c.z + (a.x - b.y);
                ([size, a.y + b.x, a.z + c.x, b.z - c.y], size)
            } else {
                let size = 1 - c.z - (a.x - b.y);
                ([a.y + b.x, size, b.z + c.y, c.x - a.z], size)
            }
        } else if a.x + b.y <= 0 {
            let size = 1 + c.z - (a.x + b.y);
            ([a.z + c.x, b.z + c.y, size, a.y - b.x], size)
        } else {
            let size = 1 + c.z + (a.x + b.y);
            ([b.z - c.y, c.x - a.z, a.y - b.x, size], size)
        };
        v * (0.5 / size.square_root())
    }

    pub fn unit<T: Float>(quaternion: [T; 4]) -> [T; 4] {
        quaternion / dot(quaternion, quaternion).square_root()
    }

    #[inline(always)]
    pub fn inner<V>(a: [V; 3], b: [V; 3]) -> V {
        dot(a, b)
    }

    #[inline(always)]
    pub fn volume<V>(rows: [[V; 3]; 3]) -> V {
        det(rows)
    }
}

/// Far above the rounding of a long chain of transforms in `f32`, which is where a `DMat4`'s data has often been.
const TOLERANCE: f64 = power_of_two(-15);

/// The angle by which rounding to six decimals can turn an axis whose largest entry is `size`. That is
/// half a unit in each of three entries. An axis that would keep under three digits is taken as exact.
fn decimal_slack(size: f64) -> f64 {
    if size >= 5e-4 { 1e-6 / size } else { 0.0 }
}

/// The three axes are measured together, one in each lane. It is `None` too if a squared scale is out of range.
///
/// `strictness` is the reciprocal of the largest cosine between each axis and the next. The quaternion's
/// length may be off by that cosine.
#[inline(always)]
fn ordinary_parts<T: SimdScalar>(&[a, b, c, [x, y, z, last]]: &Columns<T>, strictness: T::Quad) -> Option<Parts<T>> {
    let constant = |value| packed::splat(T::from_f64(value));
    let origin = T::Quad::of([T::zero(), T::zero(), T::zero(), T::one()]);
    let [xs, ys, zs, perspective] = half_transposed(half_transposed(load::<T::Quad>(&[a, b, c, a])));
    let squares = formulas::inner([xs, ys, zs], [xs, ys, zs]);
    let overlaps = formulas::inner([xs, ys, zs], [next(xs), next(ys), next(zs)]) * strictness;
    // This is NaN if the translation is not finite.
    let ending = T::Quad::of([x, y, z, last]) * origin - origin;
    if !((overlaps * overlaps).is_at_most(squares * next(squares))
        && squares.is_at_most(constant(largest_square::<T>()))
        && constant(1.0 / largest_square::<T>()).is_at_most(squares)
        && perspective.magnitudes().is_at_most(constant(0.0))
        && ending.magnitudes().is_at_most(constant(TOLERANCE)))
    {
        return None;
    }
    let mut lengths = squares.square_roots();
    if formulas::volume([three(xs), three(ys), three(zs)]) < T::zero() {
        lengths = lengths * T::Quad::of([-T::one(), T::one(), T::one(), T::one()]);
    }
    let shrink = constant(1.0) / lengths;
    let turn = [three(xs * shrink), three(ys * shrink), three(zs * shrink)];
    Some((three(lengths), formulas::quaternion(turn), [x, y, z]))
}

#[inline(always)]
fn three<Q: Tile>(axes: Q) -> [Q::Entry; 3] {
    let [a, b, c, _] = axes.entries();
    [a, b, c]
}

/// Puts each axis in the lane of the one before. The last lane then pairs the first axis with the second again.
#[inline(always)]
fn next<Q: Tile>(axes: Q) -> Q {
    let [a, b, c] = three(axes);
    Q::of([b, c, a, b])
}

/// For scales whose squares overflow or lose digits, and axes that are square only to a coarser precision.
#[cold]
#[inline(never)]
fn unusual_parts<T: SimdScalar>(columns: &Columns<T>) -> Option<Parts<T>> {
    let (mut columns, sizes) = (*columns, columns.map(|[x, y, z, _]| largest([x, y, z])));
    for (column, size) in columns.iter_mut().zip(&sizes[..3]) {
        *column = (T::Quad::of(*column) / T::Quad::of([*size, *size, *size, T::one()])).entries();
    }
    let slack = sizes.map(|size| decimal_slack(size.to_f64()));
    let strictness = [0, 1, 2, 0].map(|axis| T::from_f64(1.0 / (TOLERANCE + slack[axis] + slack[(axis + 1) % 3])));
    let (scale, rotation, translation) = ordinary_parts(&columns, T::Quad::of(strictness))?;
    let scale = [0, 1, 2].map(|axis| scale[axis] * sizes[axis]);
    scale.iter().all(|factor| factor.to_f64().is_finite()).then_some((scale, formulas::unit(rotation), translation))
}

macro_rules! axis {
    ($M:ident, $T:ident, $name:ident, $axis:literal, $from:literal, $to:literal, |$sin:ident, $cos:ident| $rows:expr) => {
        #[doc = concat!("The rotation by `angle` about the ", $axis, " axis, which it keeps exactly.")]
        #[doc = concat!(
                            "\n```\n# use matgen::", stringify!($M), " as M;\n",
                            "let turned = M::", stringify!($name), "(1.570_796_3).transform_vector(", $from, ");\n",
                            "assert_eq!(turned.map(|entry| entry.round()), ", $to, ");\n```"
                        )]
        #[inline]
        #[must_use]
        pub fn $name(angle: $T) -> Self {
            let ($sin, $cos) = Transcendental::sin_cos(angle);
            Self::from_linear($rows)
        }
    };
}

macro_rules! models {
    ($M:ident, $T:ident) => {
        /// A quaternion is `[x, y, z, w]`, or anything that converts to that, such as glam's.
        impl $M {
            axis!($M, $T, from_rotation_x, "x", "[0.0, 1.0, 0.0]", "[0.0, 0.0, 1.0]", |s, c| [[1.0, 0.0, 0.0], [0.0, c, -s], [0.0, s, c]]);
            axis!($M, $T, from_rotation_y, "y", "[0.0, 0.0, 1.0]", "[1.0, 0.0, 0.0]", |s, c| [[c, 0.0, s], [0.0, 1.0, 0.0], [-s, 0.0, c]]);
            axis!($M, $T, from_rotation_z, "z", "[1.0, 0.0, 0.0]", "[0.0, 1.0, 0.0]", |s, c| [[c, -s, 0.0], [s, c, 0.0], [0.0, 0.0, 1.0]]);

            /// The rotation of a quaternion, which must have unit length. Any other also stretches the result.
            #[doc = example!($M,
                "let third = M::from_quat([0.5, 0.5, 0.5, 0.5]);"
                "assert_eq!(third.transform_vector([1.0, 2.0, 3.0]), [3.0, 1.0, 2.0]);"
            )]
            #[inline]
            #[must_use]
            pub fn from_quat(rotation: impl Into<[$T; 4]>) -> Self {
                Self::from_scale_rotation_translation([1.0; 3], rotation, [0.0; 3])
            }

            /// The transform that scales, then rotates by a unit quaternion, and then translates.
            #[doc = example!($M,
                "let m = M::from_scale_rotation_translation([2.0; 3], [0.0, 0.0, 1.0, 0.0], [10.0, 0.0, 0.0]);"
                "assert_eq!(m.transform_point([1.0, 1.0, 1.0]), [8.0, -2.0, 2.0]);"
            )]
            #[inline]
            #[must_use]
            pub fn from_scale_rotation_translation(
                scale: impl Into<[$T; 3]>,
                rotation: impl Into<[$T; 4]>,
                translation: impl Into<[$T; 3]>,
            ) -> Self {
                Self::from_cols(formulas::model(scale.into(), rotation.into(), translation.into()))
            }

            /// The scale, rotation and translation that make this matrix. A mirror has a negative scale in x. The
            /// quaternion's length is 1 to within 40 times this type's `EPSILON`, however coarse the data is.
            ///
            /// It is `None` for a zero scale, a shear, a projection, or an entry that is not finite.
            ///
            /// Data that was once `f32` is accepted at any scale, and data of six decimals at scales from 0.001 up. To
            /// that end the cosine between two axes, and the last entry's distance from 1, may be up to 3e-5. Each
            /// of the two axes adds 1e-6 over its largest entry to that cosine, unless that entry is below 5e-4.
            #[doc = example!($M,
                "let mirror = M::from_translation([1.0, 2.0, 3.0]).scale([-2.0, 3.0, 4.0]);"
                "let parts = ([-2.0, 3.0, 4.0], [0.0, 0.0, 0.0, 1.0], [1.0, 2.0, 3.0]);"
                "assert_eq!(mirror.to_scale_rotation_translation(), Some(parts));"
                "assert_eq!(mirror.rotate([0.0, 0.0, 1.0], 0.5).to_scale_rotation_translation(), None); // a shear"
            )]
            #[inline(always)]
            #[must_use]
            pub fn to_scale_rotation_translation(&self) -> Option<([$T; 3], [$T; 4], [$T; 3])> {
                let strictness = packed::splat(1.0 / (32.0 * $T::EPSILON));
                ordinary_parts(&self.columns, strictness).or_else(|| unusual_parts(&self.columns))
            }
        }
    };
}

models!(Mat4, f32);
models!(DMat4, f64);
