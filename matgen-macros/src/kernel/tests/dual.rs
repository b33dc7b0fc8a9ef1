//! Exact numbers that carry their slopes in two directions, and the second slope across the two.

use num_rational::BigRational;
use num_traits::Zero;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The value, the two slopes, and the second slope. It is compared by its value.
#[derive(Clone, Debug)]
pub struct Dual(pub [BigRational; 4]);

impl From<BigRational> for Dual {
    fn from(value: BigRational) -> Self {
        Self([value, Zero::zero(), Zero::zero(), Zero::zero()])
    }
}

impl Dual {
    pub fn is_zero(&self) -> bool {
        self.0[0].is_zero()
    }

    fn sum(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|k| if other.0[k].is_zero() { self.0[k].clone() } else { &self.0[k] + &other.0[k] }))
    }

    /// Each bit of a part's index is one of the two directions, whose squares are zero.
    fn product(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|k| {
            let pairs = (0..4).filter(|i| i & k == *i).map(|i| (&self.0[i], &other.0[k ^ i]));
            pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b).sum()
        }))
    }

    pub fn recip(&self) -> Self {
        let [value, first, second, across] = &self.0;
        let (r, both) = (value.recip(), first * second);
        let slope = -&r * &r;
        Self([r.clone(), first * &slope, second * &slope, (across - (&both + &both) * r) * slope])
    }
}

macro_rules! operators {
    ($($Trait:ident::$name:ident = |$a:ident, $b:ident| $result:expr;)+) => {$(
        operators!(@one $Trait $name $a $b $result, Dual, Dual);
        operators!(@one $Trait $name $a $b $result, Dual, &Dual);
        operators!(@one $Trait $name $a $b $result, &Dual, Dual);
        operators!(@one $Trait $name $a $b $result, &Dual, &Dual);
    )+};
    (@one $Trait:ident $name:ident $a:ident $b:ident $result:expr, $A:ty, $B:ty) => {
        impl $Trait<$B> for $A {
            type Output = Dual;

            fn $name(self, other: $B) -> Dual {
                let ($a, $b): (&Dual, &Dual) = (&self, &other);
                $result
            }
        }
    };
}

operators! {
    Add::add = |a, b| a.sum(b);
    Sub::sub = |a, b| a.sum(&b.neg());
    Mul::mul = |a, b| a.product(b);
    Div::div = |a, b| a.product(&b.recip());
}

impl Neg for &Dual {
    type Output = Dual;

    fn neg(self) -> Dual {
        Dual(self.0.each_ref().map(|part| -part))
    }
}

impl Neg for Dual {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl std::iter::Sum for Dual {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(BigRational::zero().into(), Add::add)
    }
}

impl PartialEq for Dual {
    fn eq(&self, other: &Self) -> bool {
        self.0[0] == other.0[0]
    }
}

impl PartialOrd for Dual {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0[0].partial_cmp(&other.0[0])
    }
}
