//! The scalars under test, and 2x2 matrices whose operators are plain Rust.

use fastrand::Rng;
use std::array;
use std::fmt::Debug;
use std::num::Wrapping;
use std::ops::{Add, Div, Mul, Neg, Sub};

pub trait Number: Copy + Debug + PartialEq {
    fn of(value: i32) -> Self;

    /// The values at which identities fail.
    fn edges() -> Vec<Self>;

    fn small(rng: &mut Rng) -> Self {
        Self::of(rng.i32(-3..=3))
    }

    fn sample(rng: &mut Rng) -> Self {
        if rng.u8(..4) == 0 { rng.choice(Self::edges()).unwrap() } else { Self::small(rng) }
    }
}

pub fn number<T: Number>(value: i32) -> T {
    T::of(value)
}

macro_rules! numbers {
    ($($T:ty: $of:expr, $edges:expr;)+) => {$(
        impl Number for $T {
            fn of(value: i32) -> Self {
                $of(value)
            }

            fn edges() -> Vec<Self> {
                $edges.into()
            }
        }

        impl Mul<Plain<$T>> for $T {
            type Output = Plain<$T>;
            fn mul(self, m: Plain<$T>) -> Plain<$T> {
                Plain::build(|i, j| self * m.0[i][j])
            }
        }
    )+};
}

numbers! {
    f32: |value| value as f32, [-0.0, 0.1, 1e-30, 3e30, f32::INFINITY];
    f64: f64::from, [-0.0, 0.1, 1e-300, 3e300, f64::NEG_INFINITY];
    i8: |value| value as i8, [i8::MIN, i8::MAX, 64, -64];
    i32: |value| value, [i32::MIN, i32::MAX, 1 << 30, -1 << 30];
    Wrapping<u32>: |value| Wrapping(value as u32), [7, 1 << 31].map(Wrapping);
    Wrapping<i8>: |value| Wrapping(value as i8), [i8::MIN, 64].map(Wrapping);
    Skewed: |value: i32| Skewed([value, value * value + 1, 5 - value].map(|entry| Wrapping(entry as u32))), [Skewed::of(77)];
}

/// The triangle with rows (a, b) and (0, c), so that products do not commute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Skewed(pub [Wrapping<u32>; 3]);

#[derive(Clone, Copy)]
pub struct Plain<T>(pub [[T; 2]; 2]);

impl<T> Plain<T> {
    fn build(entry: impl Fn(usize, usize) -> T) -> Self {
        Self(array::from_fn(|i| array::from_fn(|j| entry(i, j))))
    }
}

pub fn transpose<T: Copy>(m: Plain<T>) -> Plain<T> {
    Plain::build(|i, j| m.0[j][i])
}

macro_rules! operators {
    ($([$($generics:tt)*] $Trait:ident::$method:ident($a:ident: $A:ty $(, $b:ident: $B:ty)?) = $result:expr;)+) => {$(
        impl<$($generics)*> $Trait $(<$B>)? for $A {
            type Output = Self;
            fn $method(self $(, $b: $B)?) -> Self {
                let $a = self;
                $result
            }
        }
    )+};
}

operators! {
    [] Add::add(a: Skewed, b: Skewed) = Self(array::from_fn(|i| a.0[i] + b.0[i]));
    [] Sub::sub(a: Skewed, b: Skewed) = Self(array::from_fn(|i| a.0[i] - b.0[i]));
    [] Mul::mul(a: Skewed, b: Skewed) = Self([a.0[0] * b.0[0], a.0[0] * b.0[1] + a.0[1] * b.0[2], a.0[2] * b.0[2]]);
    [] Div::div(a: Skewed, b: Skewed) = Self(array::from_fn(|i| a.0[i] / (b.0[i] | Wrapping(2))));
    [] Neg::neg(a: Skewed) = Self(a.0.map(Neg::neg));
    [T: Copy + Add<Output = T>] Add::add(a: Plain<T>, b: Plain<T>) = Self::build(|i, j| a.0[i][j] + b.0[i][j]);
    [T: Copy + Sub<Output = T>] Sub::sub(a: Plain<T>, b: Plain<T>) = Self::build(|i, j| a.0[i][j] - b.0[i][j]);
    [T: Copy + Mul<Output = T>] Mul::mul(a: Plain<T>, x: T) = Self::build(|i, j| a.0[i][j] * x);
    [T: Copy + Div<Output = T>] Div::div(a: Plain<T>, x: T) = Self::build(|i, j| a.0[i][j] / x);
    [T: Copy + Neg<Output = T>] Neg::neg(a: Plain<T>) = Self::build(|i, j| -a.0[i][j]);
    [T: Copy + Add<Output = T> + Mul<Output = T>] Mul::mul(a: Plain<T>, b: Plain<T>) =
        Self::build(|i, j| a.0[i][0] * b.0[0][j] + a.0[i][1] * b.0[1][j]);
}
