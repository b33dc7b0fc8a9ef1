//! A rotation from an axis of any length and an angle.

use super::kernels;
use crate::scalar::float::{Float, power_of_two};

/// What `core` lacks. With the `libm` feature these are the same on every platform.
pub trait Transcendental: Float {
    fn sin_cos(self) -> (Self, Self);
}

macro_rules! transcendental {
    ($($T:ty),+) => {$(
        impl Transcendental for $T {
            #[inline(always)]
            fn sin_cos(self) -> (Self, Self) {
                #[cfg(any(feature = "libm", not(feature = "std")))]
                return libm::Libm::<Self>::sincos(self);
                #[cfg(all(feature = "std", not(feature = "libm")))]
                self.sin_cos()
            }
        }
    )+};
}

transcendental!(f32, f64);

/// The rows of the rotation, or `None` for a zero axis.
#[inline(always)]
pub fn rotation<T: Transcendental>(axis: [T; 3], angle: T) -> Option<[[T; 3]; 3]> {
    let (sin, cos) = angle.sin_cos();
    Some(kernels::rodrigues(direction(axis)?, sin, cos))
}

/// A squared length is safe between this and its reciprocal.
pub const fn largest_square<T: Float>() -> f64 {
    power_of_two(T::PRECISION.range / 2)
}

/// Whether a squared length has neither overflowed nor lost digits.
#[inline(always)]
fn is_ordinary<T: Float>(square: T) -> bool {
    let limit = largest_square::<T>();
    (T::from_f64(1.0 / limit) <= square) & (square < T::from_f64(limit))
}

/// The unit vector, or `None` for zero.
#[inline(always)]
fn direction<T: Float>(v: [T; 3]) -> Option<[T; 3]> {
    if is_ordinary(squared_length(v)) { Some(normalised(v)) } else { normalised_extreme(v[0], v[1], v[2]) }
}

#[inline(always)]
fn squared_length<T: Float>([x, y, z]: [T; 3]) -> T {
    x * x + y * y + z * z
}

/// A quotient is exactly 1 along a coordinate axis, where a product with the reciprocal may not be.
#[inline(always)]
fn normalised<T: Float>(v: [T; 3]) -> [T; 3] {
    let length = squared_length(v).square_root();
    [v[0] / length, v[1] / length, v[2] / length]
}

#[cold]
fn normalised_extreme<T: Float>(x: T, y: T, z: T) -> Option<[T; 3]> {
    let (v, size) = ([x, y, z], largest([x, y, z]));
    (v != [T::zero(); 3]).then(|| normalised(v.map(|entry| entry / size)))
}

pub fn largest<T: Float>(v: [T; 3]) -> T {
    v.map(T::abs).into_iter().fold(T::zero(), |a, b| if b > a { b } else { a })
}
