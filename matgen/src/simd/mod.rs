//! The vector types that the 4x4 code and the batches run on.

use crate::scalar::float::Float;
use core::ops::{Add, Div, Mul, Neg, Sub};
use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x4, f64x2, f64x4};

pub trait SimdScalar: Float + SimdFloatElement {
    /// Four lanes, for a column of a 4x4 matrix.
    type Quad: SimdFloat<Baseline, Element = Self, Array = [Self; 4]>;
    /// 128 bits, which every instruction set has.
    type Narrowest: SimdFloat<Baseline, Element = Self>;
    type Widest<S: Simd>: SimdFloat<S, Element = Self>;
}

impl SimdScalar for f32 {
    type Quad = f32x4<Baseline>;
    type Narrowest = f32x4<Baseline>;
    type Widest<S: Simd> = S::f32s;
}

impl SimdScalar for f64 {
    type Quad = f64x4<Baseline>;
    type Narrowest = f64x2<Baseline>;
    type Widest<S: Simd> = S::f64s;
}

/// What generated code needs of a vector on the instruction set `S`.
pub trait Lanes<S>:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    /// `value` in every lane. `self` only proves the instruction set.
    fn filled(self, value: f64) -> Self;

    /// Lane `i` takes lane `i ^ MASK`.
    fn swap_lanes<const MASK: usize>(self) -> Self;
}

impl<S: Simd, V: SimdFloat<S, Element: Float>> Lanes<S> for V {
    #[inline(always)]
    fn filled(self, value: f64) -> Self {
        V::splat(self.token(), Float::from_f64(value))
    }

    #[inline(always)]
    fn swap_lanes<const MASK: usize>(self) -> Self {
        V::from_fn(
            self.token(),
            #[inline(always)]
            |lane| self[lane ^ MASK],
        )
    }
}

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
