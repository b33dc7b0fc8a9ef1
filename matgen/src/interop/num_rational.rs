use crate::{Arithmetic, Scalar};
use core::ops::{Neg, Sub};
use num_rational::Ratio;
use num_traits::{Inv, One, Zero};

impl<T> Scalar for Ratio<T>
where
    Self: Clone + Zero + One + Sub<Output = Self> + Neg<Output = Self> + Inv<Output = Self>,
{
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::exact_field();
}
