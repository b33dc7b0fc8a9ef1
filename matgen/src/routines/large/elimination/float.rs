//! What the vector forms of elimination need of `f32` and `f64`.

use crate::routines::Primitive;
use crate::simd::SimdScalar;

/// The most rows that go in vectors.
pub const MAX_SIZE: usize = 32;

/// The functions are those of the scalar form.
pub trait Pivoting: SimdScalar {
    /// Every bit is set but in the middle entry, so a window on these masks any one row.
    const HOLES: &[Self; 2 * MAX_SIZE];

    fn determinant<const N: usize>(m: &[[Self; N]; N]) -> Self;
    fn solve<const N: usize, const C: usize>(m: &[[Self; N]; N], b: &[[Self; C]; N]) -> [[Self; C]; N];
    fn invert<const N: usize>(m: &[[Self; N]; N], inverse: &mut [[Self; N]; N]) -> Self;
}

macro_rules! floats {
    ($($T:ty),+) => {$(
        impl Pivoting for $T {
            const HOLES: &[Self; 2 * MAX_SIZE] = &{
                let mut holes = [<$T>::from_bits(!0); 2 * MAX_SIZE];
                holes[MAX_SIZE] = 0.0;
                holes
            };

            fn determinant<const N: usize>(m: &[[Self; N]; N]) -> Self {
                Primitive::<Self>::determinant(m)
            }

            fn solve<const N: usize, const C: usize>(m: &[[Self; N]; N], b: &[[Self; C]; N]) -> [[Self; C]; N] {
                Primitive::<Self>::solve_columns(m, b)
            }

            fn invert<const N: usize>(m: &[[Self; N]; N], inverse: &mut [[Self; N]; N]) -> Self {
                Primitive::<Self>::invert(m, inverse)
            }
        }
    )+};
}

floats!(f32, f64);
