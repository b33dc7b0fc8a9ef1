//! The rationals that floats are, as a whole number times a power of two.

use num_bigint::BigInt;
use num_traits::{Float, Zero};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone)]
pub struct Exact(BigInt, i64);

impl From<f64> for Exact {
    fn from(value: f64) -> Self {
        let (digits, exponent, sign) = value.integer_decode();
        Self(BigInt::from(digits) * sign, if digits == 0 { 0 } else { exponent.into() })
    }
}

impl Exact {
    pub fn sign(&self) -> Ordering {
        self.0.cmp(&BigInt::zero())
    }
}

impl Add for Exact {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let least = self.1.min(other.1);
        Self((self.0 << (self.1 - least)) + (other.0 << (other.1 - least)), least)
    }
}

impl Neg for Exact {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0, self.1)
    }
}

impl Sub for Exact {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Exact {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 + other.1)
    }
}

/// By elimination, which matgen's signs do not use.
pub fn determinant_sign(rows: &[Vec<Exact>]) -> Ordering {
    let whole = |row: &Vec<Exact>| {
        let least = row.iter().map(|entry| entry.1).min().unwrap();
        row.iter().map(|entry| &entry.0 << (entry.1 - least)).collect()
    };
    matgen_tests::oracle::determinant(&rows.iter().map(whole).collect()).cmp(&BigInt::zero())
}
