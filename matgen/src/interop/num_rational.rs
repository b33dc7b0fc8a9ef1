use crate::operators::{Mended, fitting};
use crate::{Arithmetic, Scalar};
use core::ops::{Neg, Sub};
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, CheckedSub, Inv, One, Zero};

impl<T> Scalar for Ratio<T>
where
    Self: Clone + Zero + One + Sub<Output = Self> + Neg<Output = Self> + Inv<Output = Self>,
{
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::exact_field();
}

macro_rules! mend {
    ($($Integer:ty)+) => {$(
        impl Mended for Ratio<$Integer> {
            fn add(self, other: Self) -> Self {
                fitting(self.checked_add(&other))
            }

            fn sub(self, other: Self) -> Self {
                fitting(self.checked_sub(&other))
            }

            fn mul(self, other: Self) -> Self {
                fitting(self.checked_mul(&other))
            }

            fn div(self, other: Self) -> Self {
                Mended::mul(self, fitting(other.try_inv()))
            }

            fn neg(self) -> Self {
                Mended::sub(Self::zero(), self)
            }

            /// The sign moves to the numerator, which `recip` does unchecked.
            fn try_inv(self) -> Option<Self> {
                let size = <$Integer>::try_from(self.numer().abs_diff(0)).ok();
                Some(fitting(size.map(|_| self.recip())))
            }
        }
    )+};
}

mend!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
