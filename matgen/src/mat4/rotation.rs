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
    let limit = power_of_two(T::PRECISION.range / 2);
    let is_ordinary = (T::from_f64(1.0 / limit)..T::from_f64(limit)).contains(&squared_length(axis));
    let unit = if is_ordinary { normalised(axis) } else { normalised_extreme(axis[0], axis[1], axis[2])? };
    Some(kernels::rodrigues(unit, sin, cos))
}

#[inline(always)]
fn squared_length<T: Float>([x, y, z]: [T; 3]) -> T {
    x * x + y * y + z * z
}

#[inline(always)]
fn normalised<T: Float>(v: [T; 3]) -> [T; 3] {
    let scale = T::one() / squared_length(v).square_root();
    [v[0] * scale, v[1] * scale, v[2] * scale]
}

/// For an axis whose squared length would overflow or lose digits.
#[cold]
fn normalised_extreme<T: Float>(x: T, y: T, z: T) -> Option<[T; 3]> {
    let axis = [x, y, z];
    let largest = axis.map(T::abs).into_iter().fold(T::zero(), |a, b| if b > a { b } else { a });
    (axis != [T::zero(); 3]).then(|| normalised(axis.map(|entry| entry / largest)))
}
