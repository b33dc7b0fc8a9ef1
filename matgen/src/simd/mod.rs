//! Vectors: a fixed one for 4x4 formulas, and the widest one that the processor has.

mod level;
mod native;
mod pair;
#[cfg(unoptimised)]
mod plain;
pub mod tile;
pub mod transpose;
pub mod unit;
mod vector;

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub use level::current_level;
pub use level::{Task, at_each_level};
pub use pair::Pair;
pub use vector::{MAX_LANES, Vector};

use crate::scalar::float::Float;
use fearless_simd::Level;
use fearless_simd::prelude::*;
use vector::Wide;

pub trait SimdScalar: Float + SimdFloatElement + 'static {
    /// Four lanes, for a column of a 4x4 matrix.
    type Quad: tile::Quad<Entry = Self>;
    /// 128 bits, which every instruction set has.
    type Narrow: Vector<Scalar = Self, Level = Baseline>;
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    type Avx2: Vector<Scalar = Self, Level = fearless_simd::Avx2>;
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    type Avx512: Vector<Scalar = Self, Level = fearless_simd::Avx512>;
}

macro_rules! vectors {
    ($T:ty: $Quad:ident, $Narrow:ident, $Avx2:ident, $Avx512:ident) => {
        impl SimdScalar for $T {
            #[cfg(not(unoptimised))]
            type Quad = fearless_simd::$Quad<Baseline>;
            #[cfg(unoptimised)]
            type Quad = plain::Plain<$T>;
            type Narrow = Wide<fearless_simd::$Narrow<Baseline>>;
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            type Avx2 = Wide<fearless_simd::$Avx2<fearless_simd::Avx2>>;
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            type Avx512 = Wide<fearless_simd::$Avx512<fearless_simd::Avx512>>;
        }
    };
}

vectors!(f32: f32x4, f32x4, f32x8, f32x16);
vectors!(f64: f64x4, f64x2, f64x4, f64x8);

/// Names the instruction set that the build flags promise, for each target in turn. A single
/// matrix is too little work to pay for a choice at run time.
macro_rules! baseline {
    ($condition:meta => $token:ty, $proof:expr; $($rest:tt)*) => {
        #[cfg($condition)]
        baseline!($token, $proof);
        #[cfg(not($condition))]
        baseline!($($rest)*);
    };
    ($token:ty, $proof:expr) => {
        pub type Baseline = $token;

        #[inline(always)]
        pub fn baseline() -> Baseline {
            $proof(Level::baseline()).expect("the build flags enable this instruction set")
        }
    };
}

baseline! {
    all(
        target_feature = "avx2", target_feature = "bmi1", target_feature = "bmi2",
        target_feature = "cmpxchg16b", target_feature = "f16c", target_feature = "fma",
        target_feature = "fxsr", target_feature = "lzcnt", target_feature = "movbe",
        target_feature = "popcnt", target_feature = "xsave"
    ) => fearless_simd::Avx2, |level: Level| level.as_avx2();
    all(target_feature = "sse2", target_feature = "fxsr") => fearless_simd::Sse2, |level: Level| level.as_sse2();
    all(target_arch = "aarch64", target_feature = "neon") => fearless_simd::Neon, |level: Level| level.as_neon();
    all(target_arch = "wasm32", target_feature = "simd128") => fearless_simd::WasmSimd128, |level: Level| level.as_wasm_simd128();
    fearless_simd::Fallback, |_| Some(fearless_simd::Fallback::new())
}
