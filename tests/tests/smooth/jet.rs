//! Wide numbers that carry their first and second derivatives, and have a float's methods.
//!
//! A tie goes the way that it would a step further on, in the direction of the thread's `Run`.

use crate::wide::Wide;
use astro_float::BigFloat;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::rc::Rc;

/// The variables that a derivative is taken in: none, one, or two in order.
pub type Key = [Option<usize>; 2];

pub const VALUE: Key = [None; 2];

/// A derivative that is absent is zero all around the point.
pub type Parts = BTreeMap<Key, Wide>;

#[derive(Default)]
pub struct Run {
    pub direction: Vec<f64>,
    pub has_tie: bool,
    /// The size of each step of the function, and of each of that step's derivatives.
    pub sizes: Vec<(Key, f64)>,
    numbers: Vec<Rc<Parts>>,
}

thread_local!(pub static RUN: RefCell<Run> = RefCell::default());

/// It is an index, so that formulas can copy it as they do floats.
#[derive(Clone, Copy)]
pub struct Jet(usize);

fn wide(value: f64) -> Wide {
    value.into()
}

fn add_to(parts: &mut Parts, key: Key, term: Wide) {
    let sum = parts.get(&key).map_or(term.clone(), |sum| sum + &term);
    parts.insert(key, sum);
}

fn product(a: &Parts, b: &Parts) -> Parts {
    let mut parts = Parts::new();
    for ((&first, a), (&second, b)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
        match (first, second) {
            (VALUE, key) | (key, VALUE) => add_to(&mut parts, key, a * b),
            ([i, None], [j, None]) if i == j => add_to(&mut parts, [i, j], &(a * b) * &wide(2.0)),
            ([i, None], [j, None]) => add_to(&mut parts, [i.min(j), i.max(j)], a * b),
            _ => {}
        }
    }
    parts
}

impl From<f64> for Jet {
    fn from(value: f64) -> Self {
        Self::new((value != 0.0).then(|| (VALUE, wide(value))).into_iter().collect())
    }
}

impl Jet {
    fn new(parts: Parts) -> Self {
        RUN.with_borrow_mut(|run| {
            run.sizes.extend(parts.iter().filter(|(_, it)| !it.is_zero()).map(|(&key, it)| (key, it.size())));
            run.numbers.push(Rc::new(parts));
            Self(run.numbers.len() - 1)
        })
    }

    /// Unlike a literal, it is never known to be zero.
    pub fn parameter(value: f64) -> Self {
        Self::new([(VALUE, wide(value))].into())
    }

    pub fn variable(value: f64, index: usize) -> Self {
        Self::new([(VALUE, wide(value)), ([Some(index), None], wide(1.0))].into())
    }

    pub fn parts(self) -> Rc<Parts> {
        RUN.with_borrow(|run| run.numbers[self.0].clone())
    }

    fn value(self) -> Wide {
        self.parts().get(&VALUE).cloned().unwrap_or(wide(0.0))
    }

    /// A function with this value, and these two derivatives.
    fn through(self, value: Wide, slopes: impl FnOnce(&Wide, &Wide) -> [Wide; 2]) -> Self {
        let mut change = (*self.parts()).clone();
        change.remove(&VALUE);
        if change.is_empty() {
            return Self::new(
                (!value.is_zero() || !self.parts().is_empty()).then_some((VALUE, value)).into_iter().collect(),
            );
        }
        let [first, second] = slopes(&self.value(), &value);
        let mut parts = product(&change, &[(VALUE, first)].into());
        let curved = product(&product(&change, &change), &[(VALUE, &second / &wide(2.0))].into());
        curved.into_iter().chain([(VALUE, value)]).for_each(|(key, term)| add_to(&mut parts, key, term));
        Self::new(parts)
    }

    pub fn recip(self) -> Self {
        self.through(&wide(1.0) / &self.value(), |_, y| [-&(y * y), &(&(y * y) * y) * &wide(2.0)])
    }

    pub fn sqrt(self) -> Self {
        self.through(self.value().sqrt(), |x, y| [&wide(0.5) / y, &wide(-0.25) / &(x * y)])
    }

    pub fn exp(self) -> Self {
        // Far past any float's range, the crate takes long.
        let x = self.value();
        let y = if x.size() < 12.0 { x.apply(BigFloat::exp, |y| y) } else { wide(f64::NAN) };
        self.through(y, |_, y| [y.clone(), y.clone()])
    }

    pub fn ln(self) -> Self {
        let x = self.value();
        self.through(x.apply(BigFloat::ln, |_| -x.size()), |x, _| [&wide(1.0) / x, &wide(-1.0) / &(x * x)])
    }

    pub fn sin(self) -> Self {
        let x = if self.value().size() < 12.0 { self.value() } else { wide(f64::NAN) };
        self.through(x.apply(BigFloat::sin, |_| 0.0), |_, y| [x.apply(BigFloat::cos, |_| 0.0), -y])
    }

    pub fn tanh(self) -> Self {
        let x = if self.value().size() < 12.0 { self.value() } else { wide(f64::NAN) };
        let cosh = x.apply(BigFloat::cosh, |y| y);
        let slope = &wide(1.0) / &(&cosh * &cosh);
        self.through(x.apply(BigFloat::tanh, |_| slope.size()), |_, y| [slope.clone(), &(&slope * y) * &wide(-2.0)])
    }

    pub fn atan(self) -> Self {
        let x = self.value();
        let slope = &wide(1.0) / &(&wide(1.0) + &(&x * &x));
        self.through(x.apply(BigFloat::atan, |_| slope.size()), |x, _| {
            [slope.clone(), &(&(&slope * &slope) * x) * &wide(-2.0)]
        })
    }

    pub fn acos(self) -> Self {
        let x = self.value();
        let slope = &wide(-1.0) / &(&(&wide(1.0) - &x) * &(&wide(1.0) + &x)).sqrt();
        let y = x.apply(BigFloat::acos, |_| slope.size().min(1e9));
        self.through(y, |x, _| [slope.clone(), &(&(&slope * &slope) * &slope) * x])
    }

    /// What a library does in one call has no steps that could leave the range.
    fn in_one_step(compute: impl FnOnce() -> Self) -> Self {
        let before = RUN.with_borrow(|run| run.sizes.len());
        let result = compute();
        RUN.with_borrow_mut(|run| run.sizes.truncate(before));
        Self::new((*result.parts()).clone())
    }

    pub fn powf(self, exponent: impl Into<Self>) -> Self {
        if self.parts().is_empty() { self } else { Self::in_one_step(|| (self.ln() * exponent).exp()) }
    }

    pub fn powi(self, exponent: i32) -> Self {
        let base = if exponent < 0 { self.recip() } else { self };
        (0..exponent.abs()).fold(1.0.into(), |power: Self, _| power * base)
    }

    pub fn hypot(self, other: Self) -> Self {
        Self::in_one_step(|| (self * self + other * other).sqrt())
    }

    /// For a positive `x`.
    pub fn atan2(self, x: Self) -> Self {
        Self::in_one_step(|| (self / x).atan())
    }

    pub fn abs(self) -> Self {
        if self < 0.0 { -self } else { self }
    }

    pub fn signum(self) -> Self {
        Self::from(if self < 0.0 { -1.0 } else { 1.0 })
    }

    pub fn min(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        if other < self { other } else { self }
    }

    pub fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        if self < other { other } else { self }
    }

    pub fn clamp(self, low: f64, high: f64) -> Self {
        self.max(low).min(high)
    }
}

impl<Other: Into<Jet> + Copy> PartialEq<Other> for Jet {
    fn eq(&self, other: &Other) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<Other: Into<Jet> + Copy> PartialOrd<Other> for Jet {
    fn partial_cmp(&self, other: &Other) -> Option<Ordering> {
        let difference = *self - *other;
        let (sign, parts) = (difference.value().sign(), difference.parts());
        Some(RUN.with_borrow_mut(|run| {
            // Closer than this, a float's rounding may have gone either way.
            let is_close = parts.get(&VALUE).is_some_and(|it| it.size() < it.error - 16.0);
            run.has_tie |= sign.is_eq() || is_close;
            let along = |order: usize| {
                let terms = parts.iter().filter(|(key, _)| key.iter().flatten().count() == order);
                let step = |key: &Key| wide(key.iter().flatten().map(|&k| run.direction[k]).product());
                terms.fold(wide(0.0), |sum, (key, part)| &sum + &(part * &step(key))).sign()
            };
            if sign.is_eq() || is_close { along(1).then_with(|| along(2)).then(sign) } else { sign }
        }))
    }
}

impl Neg for Jet {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(self.parts().iter().map(|(&key, part)| (key, -part)).collect())
    }
}

macro_rules! operators {
    ($($Trait:ident::$name:ident = |$a:ident, $b:ident| $result:expr;)+) => {$(
        impl<Other: Into<Jet>> $Trait<Other> for Jet {
            type Output = Self;

            fn $name(self, other: Other) -> Self {
                let ($a, $b): (Self, Self) = (self, other.into());
                $result
            }
        }

        impl $Trait<Jet> for f64 {
            type Output = Jet;

            fn $name(self, other: Jet) -> Jet {
                Jet::from(self).$name(other)
            }
        }
    )+};
}

fn sum(a: Jet, b: Jet) -> Jet {
    let mut parts = (*a.parts()).clone();
    b.parts().iter().for_each(|(&key, term)| add_to(&mut parts, key, term.clone()));
    Jet::new(parts)
}

operators! {
    Add::add = |a, b| sum(a, b);
    Sub::sub = |a, b| sum(a, Neg::neg(b));
    Mul::mul = |a, b| Jet::new(product(&a.parts(), &b.parts()));
    Div::div = |a, b| Jet::new(product(&a.parts(), &b.recip().parts()));
}

pub fn dot<const N: usize>(a: [Jet; N], b: [Jet; N]) -> Jet {
    (0..N).fold(0.0.into(), |sum: Jet, k| sum + a[k] * b[k])
}

pub fn norm<const N: usize>(v: [Jet; N]) -> Jet {
    dot(v, v).sqrt()
}

pub fn normalize<const N: usize>(v: [Jet; N]) -> [Jet; N] {
    let length = norm(v);
    v.map(|entry| entry / length)
}

pub fn cross(a: [Jet; 3], b: [Jet; 3]) -> [Jet; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(j, k)| a[j] * b[k] - a[k] * b[j])
}

/// By elimination, for a matrix with a dominant diagonal.
fn eliminate<const N: usize>(mut m: [[Jet; N]; N], mut b: [Jet; N]) -> ([Jet; N], Jet) {
    for (pivot, row) in (0..N).flat_map(|pivot| (0..N).map(move |row| (pivot, row))).filter(|(a, b)| a != b) {
        let factor = m[row][pivot] / m[pivot][pivot];
        (pivot + 1..N).for_each(|j| m[row][j] = m[row][j] - factor * m[pivot][j]);
        b[row] = b[row] - factor * b[pivot];
    }
    (std::array::from_fn(|k| b[k] / m[k][k]), (0..N).fold(1.0.into(), |product: Jet, k| product * m[k][k]))
}

pub fn det<const N: usize>(m: [[Jet; N]; N]) -> Jet {
    eliminate(m, [0.0.into(); N]).1
}

pub fn solve<const N: usize>(m: [[Jet; N]; N], b: [Jet; N]) -> [Jet; N] {
    eliminate(m, b).0
}

pub fn inverse<const N: usize>(m: [[Jet; N]; N]) -> [[Jet; N]; N] {
    let columns: [_; N] = std::array::from_fn(|j| solve(m, std::array::from_fn(|i| f64::from(i == j).into())));
    std::array::from_fn(|i| columns.map(|column| column[i]))
}

pub fn positive_definite<const N: usize>(m: [[Jet; N]; N]) -> [[Jet; N]; N] {
    m
}
