use crate::{DMat4, Mat4};
use approx::{AbsDiffEq, RelativeEq, UlpsEq};

macro_rules! compare_entries {
    ($M:ty, $T:ty) => {
        impl AbsDiffEq for $M {
            type Epsilon = $T;

            fn default_epsilon() -> $T {
                <$T>::default_epsilon()
            }

            fn abs_diff_eq(&self, other: &Self, epsilon: $T) -> bool {
                self.to_cols().as_flattened().abs_diff_eq(other.to_cols().as_flattened(), epsilon)
            }
        }

        impl RelativeEq for $M {
            fn default_max_relative() -> $T {
                <$T>::default_max_relative()
            }

            fn relative_eq(&self, other: &Self, epsilon: $T, max_relative: $T) -> bool {
                self.to_cols().as_flattened().relative_eq(other.to_cols().as_flattened(), epsilon, max_relative)
            }
        }

        impl UlpsEq for $M {
            fn default_max_ulps() -> u32 {
                <$T>::default_max_ulps()
            }

            fn ulps_eq(&self, other: &Self, epsilon: $T, max_ulps: u32) -> bool {
                self.to_cols().as_flattened().ulps_eq(other.to_cols().as_flattened(), epsilon, max_ulps)
            }
        }
    };
}

compare_entries!(Mat4, f32);
compare_entries!(DMat4, f64);
