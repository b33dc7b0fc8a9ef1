//! One file for each optional dependency.

/// `From` both ways between a 4x4 type and another crate's, through the arrays that `$to` and
/// `$from` exchange.
#[cfg(any(feature = "glam-033", feature = "glam-034", feature = "mint", feature = "nalgebra"))]
macro_rules! convert {
    ($Ours:ty: $to:ident, $from:ident; $Theirs:ty: $build:expr, $take:expr) => {
        impl From<$Ours> for $Theirs {
            #[inline]
            fn from(m: $Ours) -> Self {
                $build(m.$to())
            }
        }

        impl From<$Theirs> for $Ours {
            #[inline]
            fn from(m: $Theirs) -> Self {
                Self::$from($take(m))
            }
        }
    };
}

#[cfg(feature = "approx")]
mod approx;
#[cfg(feature = "bytemuck")]
mod bytemuck;
#[cfg(any(feature = "glam-033", feature = "glam-034"))]
mod glam;
#[cfg(feature = "mint")]
mod mint;
#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "num-bigint")]
mod num_bigint;
#[cfg(feature = "num-complex")]
mod num_complex;
#[cfg(feature = "num-rational")]
mod num_rational;
#[cfg(feature = "serde")]
mod serde;
