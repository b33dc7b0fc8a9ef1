//! Square roots, which `core` lacks.

/// The square root that `cholesky` asks of a scalar.
///
/// matgen implements it for `f32` and `f64`, correctly rounded with any features or none.
pub trait SquareRoot {
    /// The root of a positive number.
    #[must_use]
    fn square_root(self) -> Self;
}

macro_rules! floats {
    ($($T:ty),+) => {$(
        impl SquareRoot for $T {
            #[inline]
            fn square_root(self) -> Self {
                #[cfg(feature = "std")]
                return self.sqrt();
                #[cfg(all(feature = "mat4", not(feature = "std")))]
                return libm::Libm::<Self>::sqrt(self);
                // An `f64` has enough digits that rounding twice does no harm.
                #[cfg(not(any(feature = "mat4", feature = "std")))]
                return by_integers(self.into()) as Self;
            }
        }
    )+};
}

floats!(f32, f64);

#[cfg(any(test, not(any(feature = "mat4", feature = "std"))))]
fn by_integers(value: f64) -> f64 {
    if !(value > 0.0 && value.is_finite()) {
        return if value < 0.0 { f64::NAN } else { value };
    }
    let (digits, exponent, _) = num_traits::float::FloatCore::integer_decode(value);
    // The root gets at least 57 bits, and the last of them records whether anything was dropped.
    let shift = digits.leading_zeros() as i32 + 52;
    let shift = shift + (i32::from(exponent) - shift) % 2;
    let square = u128::from(digits) << shift;
    let root = square.isqrt();
    (root | u128::from(root * root != square)) as f64 * super::float::power_of_two((i32::from(exponent) - shift) / 2)
}

#[cfg(test)]
mod tests {
    extern crate std;

    #[test]
    fn the_root_without_libm_has_the_hardware_s_bits() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let double = f64::from_bits(rng.u64(..f64::MAX.to_bits()) >> (rng.u32(..64) * rng.u32(..2)));
            let single = f32::from_bits(rng.u32(..f32::MAX.to_bits()));
            assert_eq!(super::by_integers(double), double.sqrt());
            assert_eq!(super::by_integers(single.into()) as f32, single.sqrt());
        }
    }
}
