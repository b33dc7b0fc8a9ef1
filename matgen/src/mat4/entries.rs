//! The entries as a flat array, by rows and columns, and in the other precision.

use super::{Columns, DMat4, Mat4, packed};
use crate::routines::Primitive;
use crate::scalar::float::{Float, map};

macro_rules! entries {
    ($M:ident, $T:ident) => {
        impl $M {
            /// The matrix with these entries, column after column.
            #[doc = example!($M,
                                                        "let m = M::from_cols_array(&core::array::from_fn(|k| k as _));"
                                                        "assert_eq!(m[(1, 3)], 13.0);"
                                                    )]
            #[inline]
            #[must_use]
            pub const fn from_cols_array(entries: &[$T; 16]) -> Self {
                Self::from_cols(Primitive::<$T>::from_flat(entries))
            }

            /// The entries, column after column. `as_ref` lends the same array.
            #[doc = example!($M,
                                                        "let m = M::from_translation([5.0, 6.0, 7.0]);"
                                                        "assert_eq!(m.to_cols_array()[12..], [5.0, 6.0, 7.0, 1.0]);"
                                                        "assert_eq!(m.as_ref(), &m.to_cols_array());"
                                                    )]
            #[inline]
            #[must_use]
            pub const fn to_cols_array(&self) -> [$T; 16] {
                *self.columns.as_flattened().first_chunk().expect(SIXTEEN)
            }

            /// One row. Panics if `index` is above 3.
            #[doc = example!($M, "assert_eq!(M::from_translation([5.0, 6.0, 7.0]).row(1), [0.0, 1.0, 0.0, 6.0]);")]
            #[inline]
            #[must_use]
            pub fn row(&self, index: usize) -> [$T; 4] {
                self.transpose().col(index)
            }

            /// One column. Panics if `index` is above 3.
            #[doc = example!($M, "assert_eq!(M::from_translation([5.0, 6.0, 7.0]).col(3), [5.0, 6.0, 7.0, 1.0]);")]
            #[inline]
            #[must_use]
            pub const fn col(&self, index: usize) -> [$T; 4] {
                self.columns[index]
            }

            /// The sum of the diagonal.
            #[doc = example!($M, "assert_eq!(M::from_scale([2.0, 3.0, 4.0]).trace(), 10.0);")]
            #[inline]
            #[must_use]
            pub const fn trace(&self) -> $T {
                let [a, b, c, d] = &self.columns;
                (a[0] + c[2]) + (b[1] + d[3])
            }

            /// Whether no entry is NaN or infinite.
            #[doc = example!($M, "assert!(M::IDENTITY.is_finite() && !M::ZERO.inverse().is_finite());")]
            #[inline]
            #[must_use]
            pub fn is_finite(&self) -> bool {
                packed::are_finite(&self.columns)
            }
        }

        /// Column after column.
        impl AsRef<[$T; 16]> for $M {
            #[inline]
            fn as_ref(&self) -> &[$T; 16] {
                self.columns.as_flattened().first_chunk().expect(SIXTEEN)
            }
        }

        impl AsMut<[$T; 16]> for $M {
            #[inline]
            fn as_mut(&mut self) -> &mut [$T; 16] {
                self.columns.as_flattened_mut().first_chunk_mut().expect(SIXTEEN)
            }
        }
    };
}

const SIXTEEN: &str = "four columns of four are sixteen";

entries!(Mat4, f32);
entries!(DMat4, f64);

#[inline(always)]
fn converted<T: Copy, U: Float>(columns: &Columns<T>, convert: impl Fn(T) -> U) -> Columns<U> {
    matgen_macros::if_it_gathers!(core::hint::black_box(()););
    map(columns, |&entry| convert(entry))
}

impl Mat4 {
    /// The same matrix in `f64`, exactly. `DMat4::from` does this too.
    #[doc = example!(Mat4, "assert_eq!(M::IDENTITY.as_dmat4(), matgen::DMat4::IDENTITY);")]
    #[inline]
    #[must_use]
    pub fn as_dmat4(&self) -> DMat4 {
        DMat4::from_cols(converted(&self.columns, f64::from))
    }
}

impl DMat4 {
    /// The matrix with each entry rounded to `f32`. One that is too large becomes infinite.
    #[doc = example!(DMat4, "assert_eq!(M::from_scale([0.1; 3]).as_mat4()[(0, 0)], 0.1f32);")]
    #[inline]
    #[must_use]
    pub fn as_mat4(&self) -> Mat4 {
        Mat4::from_cols(converted(&self.columns, |entry| entry as f32))
    }
}

impl From<Mat4> for DMat4 {
    #[inline]
    fn from(m: Mat4) -> Self {
        m.as_dmat4()
    }
}
