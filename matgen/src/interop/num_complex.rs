use crate::routines::Generic;
use crate::scalar::Rounding;
use crate::{Arithmetic, Scalar};
use num_complex::Complex;
use num_traits::Num;

/// A ring, an exact field or a rounded one, as `T` is.
impl<T: Scalar + Num> Scalar for Complex<T> {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic {
        reciprocal: if T::ARITHMETIC.reciprocal.is_some() { Some(reciprocal) } else { None },
        rounding: match T::ARITHMETIC.rounding {
            Some(Rounding { precision, .. }) => {
                Some(Rounding { magnitude: |z| Generic::magnitude(&z.re) + Generic::magnitude(&z.im), precision })
            }
            None => None,
        },
    };
}

/// Divides by the larger part first, because the squared norm overflows long before the result.
fn reciprocal<T: Scalar + Num>(z: Complex<T>) -> Complex<T> {
    let larger = if Generic::magnitude(&z.re) >= Generic::magnitude(&z.im) { z.re.clone() } else { z.im.clone() };
    (z / larger.clone()).inv() / larger
}
