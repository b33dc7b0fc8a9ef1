//! The functions of a float that `core` lacks, under the names that `std` gives them.

#[cfg(not(all(feature = "mat4", not(feature = "std"))))]
pub type Float<T> = T;

#[cfg(all(feature = "mat4", not(feature = "std")))]
pub use by_libm::Float;

#[cfg(all(feature = "mat4", not(feature = "std")))]
mod by_libm {
    use libm::Libm;

    pub struct Float<T>(T);

    macro_rules! functions {
        ($T:ty: $($name:ident $libm:ident($($x:ident)+) $Result:ty;)+) => {$(
            #[inline]
            pub fn $name($($x: $T),+) -> $Result {
                Libm::<$T>::$libm($($x),+)
            }
        )+};
    }

    macro_rules! floats {
        ($($T:ty),+) => {$(
            impl Float<$T> {
                functions! { $T:
                    sqrt sqrt(x) $T; hypot hypot(x y) $T; mul_add fma(x y z) $T; powf pow(x y) $T;
                    exp exp(x) $T; exp2 exp2(x) $T; ln log(x) $T; log2 log2(x) $T;
                    sin sin(x) $T; cos cos(x) $T; sin_cos sincos(x) ($T, $T);
                    asin asin(x) $T; acos acos(x) $T; atan2 atan2(y x) $T;
                    floor floor(x) $T; ceil ceil(x) $T; round round(x) $T; trunc trunc(x) $T;
                }

                pub fn div_euclid(x: $T, y: $T) -> $T {
                    Self::trunc(x / y) - if x % y < 0.0 { y.signum() } else { 0.0 }
                }

                pub fn rem_euclid(x: $T, y: $T) -> $T {
                    if x % y < 0.0 { x % y + y.abs() } else { x % y }
                }
            }
        )+};
    }

    floats!(f32, f64);
}
