//! `Mat4` and `DMat4`, from one definition.

/// Documents a method with an example on the type that is being defined.
macro_rules! example {
    ($M:ident, $($line:literal)+) => {
        concat!("\n```\n# use matgen::", stringify!($M), " as M;\n", $($line, "\n",)+ "```")
    };
}

mod batch;
mod camera;
mod display;
mod entries;
mod inverses;
mod kernels;
mod model;
mod operators;
mod packed;
mod products;
mod rotation;

use crate::Matrix;
use crate::checked;
use crate::routines::{Primitive, four_by_four};
use crate::simd::SimdScalar;
use rotation::rotation;

type Columns<T> = [[T; 4]; 4];
type Quad<T> = <T as SimdScalar>::Quad;

// A debug build does not inline the long methods, so that optimising only dependencies reaches them.
macro_rules! mat4 {
    ($M:ident, $T:ident) => {
        #[doc = concat!("A 4x4 matrix of `", stringify!($T), "`.")]
        ///
        /// It acts on column vectors, rotations are right-handed, and angles are in radians. In
        /// memory it is sixteen numbers, column after column, aligned to 16 bytes. Vector
        /// arguments are anything that converts to an array, such as a tuple or glam's vectors.
        /// In the examples `M` is this type.
        #[doc = example!($M,
                            "let model = M::from_translation([1.0, 2.0, 3.0]).scale([2.0, 2.0, 2.0]);"
                            "let world = model.transform_point([1.0, 1.0, 1.0]);"
                            "assert_eq!(world, [3.0, 4.0, 5.0]);"
                            "assert_eq!(model.inverse().transform_point(world), [1.0, 1.0, 1.0]);"
                            ""
                            "let mut inverses = [None; 2];"
                            "M::try_inverse_batch(&[model, M::ZERO], &mut inverses);"
                            "assert_eq!(inverses, [Some(model.inverse()), None]);"
                        )]
        ///
        /// The operators take values or references, and a format applies to each entry.
        #[doc = example!($M,
                            "let steps = [M::from_scale([2.0; 3]), M::from_translation([1.0; 3])];"
                            "let mut m: M = steps.iter().product();"
                            "assert_eq!(m, &steps[0] * &steps[1]);"
                            "m -= steps.iter().sum::<M>();"
                            "m *= -M::IDENTITY / 2.0;"
                            "assert!(format!(\"{m:+.1e}\").starts_with(\"[+5.0e-1\"));"
                        )]
        #[derive(Clone, Copy, Debug, PartialEq, Matrix)]
        #[matrix(crate = crate, column_major)]
        #[matrix(only(solve, try_solve, try_inverse_batch, determinant_sign))]
        #[repr(C, align(16))]
        pub struct $M {
            columns: [[$T; 4]; 4],
        }

        impl $M {
            /// Ones on the diagonal: the transform that changes nothing.
            pub const IDENTITY: Self = Self::from_cols([
                [1.0, 0.0, 0.0, 0.0],
                [0.0, 1.0, 0.0, 0.0],
                [0.0, 0.0, 1.0, 0.0],
                [0.0, 0.0, 0.0, 1.0],
            ]);

            /// All zeros.
            pub const ZERO: Self = Self::from_cols([[0.0; 4]; 4]);

            /// The matrix with these rows, as it is written on paper.
            #[doc = example!($M,
                                "let m = M::from_rows([[1.0, 2.0, 3.0, 4.0], [0.0; 4], [0.0; 4], [0.0; 4]]);"
                                "assert_eq!(m[(0, 3)], 4.0);"
                                "assert_eq!(m.to_cols()[3], [4.0, 0.0, 0.0, 0.0]);"
                            )]
            #[inline]
            #[must_use]
            pub const fn from_rows(rows: [[$T; 4]; 4]) -> Self {
                Self::from_cols(Primitive::<$T>::transpose(&rows))
            }

            /// The matrix with these columns, as it is laid out in memory.
            #[inline]
            #[must_use]
            pub const fn from_cols(columns: [[$T; 4]; 4]) -> Self {
                Self { columns }
            }

            /// The rows.
            #[inline]
            #[must_use]
            pub const fn to_rows(&self) -> [[$T; 4]; 4] {
                Primitive::<$T>::transpose(&self.columns)
            }

            /// The columns.
            #[inline]
            #[must_use]
            pub const fn to_cols(&self) -> [[$T; 4]; 4] {
                self.columns
            }

            /// The transform that moves points by `offset`.
            #[inline]
            #[must_use]
            pub fn from_translation(offset: impl Into<[$T; 3]>) -> Self {
                let ([x, y, z], mut m) = (offset.into(), Self::IDENTITY);
                m.columns[3] = [x, y, z, 1.0];
                m
            }

            /// The transform that stretches each axis by its factor.
            #[inline]
            #[must_use]
            pub fn from_scale(factors: impl Into<[$T; 3]>) -> Self {
                let [x, y, z] = factors.into();
                Self::from_linear([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]])
            }

            /// The rotation by `angle` about `axis`, which may have any finite length. A zero axis
            /// gives the identity, and a coordinate axis is kept exactly.
            #[doc = example!($M,
                                "let quarter = M::from_axis_angle([0.0, 0.0, 5.0], 1.570_796_3);"
                                "let [x, y, _] = quarter.transform_vector([1.0, 0.0, 0.0]);"
                                "assert!(x.abs() < 1e-6 && (y - 1.0).abs() < 1e-6);"
                            )]
            #[inline]
            #[must_use]
            pub fn from_axis_angle(axis: impl Into<[$T; 3]>, angle: $T) -> Self {
                rotation(axis.into(), angle).map_or(Self::IDENTITY, Self::from_linear)
            }

            #[inline]
            fn from_linear([[a, b, c], [d, e, f], [g, h, i]]: [[$T; 3]; 3]) -> Self {
                Self::from_rows([[a, b, c, 0.0], [d, e, f, 0.0], [g, h, i, 0.0], [0.0, 0.0, 0.0, 1.0]])
            }

            /// `self * Self::from_translation(offset)`, in 12 products and 12 sums.
            #[doc = example!($M,
                                "let m = M::from_scale([2.0, 2.0, 2.0]).translate([1.0, 0.0, 0.0]);"
                                "assert_eq!(m.transform_point([0.0; 3]), [2.0, 0.0, 0.0]); // moved, then scaled"
                            )]
            #[inline]
            #[must_use]
            pub fn translate(&self, offset: impl Into<[$T; 3]>) -> Self {
                Self::from_cols(packed::translate(&self.columns, offset.into()))
            }

            /// `self * Self::from_scale(factors)`, in 12 products.
            #[inline]
            #[must_use]
            pub fn scale(&self, factors: impl Into<[$T; 3]>) -> Self {
                Self::from_cols(packed::scale(&self.columns, factors.into()))
            }

            /// `self * Self::from_axis_angle(axis, angle)`, in 36 products and 24 sums once the
            /// rotation is known.
            #[inline]
            #[must_use]
            pub fn rotate(&self, axis: impl Into<[$T; 3]>, angle: $T) -> Self {
                match rotation(axis.into(), angle) {
                    Some(rows) => Self::from_cols(packed::rotate(&self.columns, rows)),
                    None => *self,
                }
            }

            /// The first three entries of `self * [x, y, z, 1]`. Under a projection, use
            /// [`project_point`](Self::project_point).
            #[inline]
            #[must_use]
            pub fn transform_point(&self, point: impl Into<[$T; 3]>) -> [$T; 3] {
                let [x, y, z, _] = self.translate(point).columns[3];
                [x, y, z]
            }

            /// The first three entries of `self * [x, y, z, 0]`: a direction, which no translation moves.
            #[inline]
            #[must_use]
            pub fn transform_vector(&self, vector: impl Into<[$T; 3]>) -> [$T; 3] {
                let [x, y, z, _] = packed::apply_to_vector(&self.columns, vector.into());
                [x, y, z]
            }

            /// The first three entries of `self * [x, y, z, 1]`, divided by the fourth.
            #[doc = example!($M,
                                "let mut m = M::IDENTITY;"
                                "m[(3, 3)] = 2.0;"
                                "assert_eq!(m.project_point([2.0, 4.0, 6.0]), [1.0, 2.0, 3.0]);"
                            )]
            #[inline]
            #[must_use]
            pub fn project_point(&self, point: impl Into<[$T; 3]>) -> [$T; 3] {
                let [x, y, z, _] = packed::divide_by_last(self.translate(point).columns[3]);
                [x, y, z]
            }

            /// As [`project_point`](Self::project_point), or `None` where that is not finite, as it is for a
            /// point in the camera's own plane. A point behind the camera has a finite image.
            #[doc = example!($M,
                "let camera = M::perspective(1.0, 1.5, 0.1, 100.0);"
                "assert!(camera.try_project_point([1.0, 2.0, -3.0]).is_some());"
                "assert_eq!(camera.try_project_point([1.0, 2.0, 0.0]), None);"
            )]
            #[inline]
            #[must_use]
            pub fn try_project_point(&self, point: impl Into<[$T; 3]>) -> Option<[$T; 3]> {
                let [x, y, z] = self.project_point(point);
                packed::are_finite(&[[x, y, z, z]]).then_some([x, y, z])
            }

            /// The determinant, unchecked: it can overflow or underflow, and rounding can hide a
            /// zero. [`try_inverse`](Self::try_inverse) is the reliable test of whether a matrix is singular.
            #[cfg_attr(not(debug_assertions), inline)]
            #[must_use]
            pub fn determinant(&self) -> $T {
                four_by_four::determinant::<Quad<$T>>(&self.columns)
            }

            /// The matrix of cofactors, which a singular matrix has too.
            #[inline]
            #[must_use]
            pub fn cofactors(&self) -> Self {
                self.adjugate().transpose()
            }

            /// The transpose of the cofactor matrix.
            #[doc = example!($M,
                                "let m = M::from_scale([2.0, 3.0, 4.0]).translate([1.0, 2.0, 3.0]);"
                                "assert_eq!(m * m.adjugate(), M::IDENTITY * m.determinant());"
                            )]
            #[inline]
            #[must_use]
            pub fn adjugate(&self) -> Self {
                Self::from_cols(four_by_four::adjugate::<Quad<$T>>(&self.columns))
            }

            /// The transpose.
            #[inline]
            #[must_use]
            pub fn transpose(&self) -> Self {
                Self::from_cols(four_by_four::transpose::<Quad<$T>>(&self.columns))
            }

            /// The inverse, unchecked: a singular, nearly singular or badly scaled matrix gives
            /// meaningless numbers. [`try_inverse`](Self::try_inverse) is the checked form.
            #[cfg_attr(not(debug_assertions), inline)]
            #[must_use]
            pub fn inverse(&self) -> Self {
                Self::from_cols(four_by_four::inverse::<Quad<$T>>(&self.columns))
            }

            /// The inverse, finite and accurate, or `None` if the matrix is singular to working
            /// precision, holds a NaN or an infinity, or has an inverse that overflows.
            #[doc = example!($M,
                                "assert!(M::from_scale([1e-20, 1e-20, 1e-20]).try_inverse().is_some());"
                                "assert!(M::from_scale([1.0, 0.0, 1.0]).try_inverse().is_none());"
                            )]
            #[cfg_attr(not(debug_assertions), inline)]
            #[must_use]
            pub fn try_inverse(&self) -> Option<Self> {
                checked::packed::try_inverse(&self.columns).map(Self::from_cols)
            }

            /// The inverse of a matrix whose last row is 0, 0, 0, 1. That row is not read, and the
            /// result has it exactly. Unchecked: [`try_inverse`](Self::try_inverse) is the checked form.
            #[doc = example!($M,
                                "let m = M::from_translation([1.0, 2.0, 3.0]);"
                                "assert_eq!(m.affine_inverse(), M::from_translation([-1.0, -2.0, -3.0]));"
                            )]
            #[inline]
            #[must_use]
            pub fn affine_inverse(&self) -> Self {
                Self::from_cols(kernels::affine_inverse(&self.columns))
            }

            /// The transform for surface normals: the inverse transpose of the top left 3x3, with
            /// no translation. Unchecked: [`try_inverse`](Self::try_inverse) is the checked inverse.
            #[doc = example!($M,
                                "let normals = M::from_scale([2.0, 1.0, 1.0]).normal_matrix();"
                                "assert_eq!(normals.transform_vector([1.0, 1.0, 0.0]), [0.5, 1.0, 0.0]);"
                            )]
            #[inline]
            #[must_use]
            pub fn normal_matrix(&self) -> Self {
                Self::from_cols(kernels::normal_matrix(&self.columns))
            }
        }
    };
}

mat4!(Mat4, f32);
mat4!(DMat4, f64);
