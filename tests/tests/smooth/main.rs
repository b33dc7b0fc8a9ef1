//! Derivatives in floats are accurate wherever the function is smooth: at ties, at zeros, in clamped regions,
//! and at any scale. The oracle is the same formula on wide numbers. `MATGEN_DRAWS` sets the draws for each.

/// A test for each formula in the variables `x` and the parameters `p`. `k(0.0)` is a constant of the scalar's type.
macro_rules! smooth {
    ($domain:ident: $($name:ident[$N:literal, $P:literal]: |$x:ident, $p:ident, $k:ident| $formula:expr;)+) => {$(
        #[test]
        #[allow(unused)]
        fn $name() {
            #[matgen::kernel(batch)]
            fn single($x: [f32; $N], $p: [f32; $P]) -> (f32, [f32; $N], [[f32; $N]; $N]) {
                let $k = |constant: f32| constant;
                let f = |$x: [f32; $N]| $formula;
                (f($x), gradient(f, $x), hessian(f, $x))
            }
            #[matgen::kernel]
            fn double($x: [f64; $N], $p: [f64; $P]) -> (f64, [f64; $N], [[f64; $N]; $N]) {
                let $k = |constant: f64| constant;
                let f = |$x: [f64; $N]| $formula;
                (f($x), gradient(f, $x), hessian(f, $x))
            }
            fn oracle($x: [$crate::jet::Jet; $N], $p: [$crate::jet::Jet; $P], $k: &dyn Fn(f64) -> $crate::jet::Jet) -> $crate::jet::Jet {
                use $crate::jet::*;
                $formula
            }
            let formula = $crate::Formula { text: stringify!($formula), domain: $crate::Domain::$domain, oracle };
            formula.check_batch(single, single_batch);
            formula.check(double);
        }
    )+};
}

mod formulas;
mod jet;
#[allow(clippy::double_parens, reason = "generated formulas bracket every part")]
mod random {
    include!(concat!(env!("OUT_DIR"), "/smooth.rs"));
}
mod rotations;
mod wide;

use fastrand::Rng;
use jet::{Jet, Key, Parts, RUN, Run, VALUE};
use num_traits::Float;
use std::array;
use std::fmt::Debug;
use wide::{Wide, log_sum};

/// A result is accurate within this power of two times the first-order bound on the written formula's rounding.
const SLACK: f64 = 6.0;

/// A number is well inside the range if it is this many binary orders from either end.
const MARGIN: f64 = 20.0;

type Found<T, const N: usize> = (T, [T; N], [[T; N]; N]);
type Oracle<const N: usize, const P: usize> = fn([Jet; N], [Jet; P], &dyn Fn(f64) -> Jet) -> Jet;
type Batch<const N: usize, const P: usize> = fn(&[[f32; N]], &[[f32; P]], &mut [Found<f32, N>]);

/// Where a formula is checked.
#[derive(PartialEq)]
enum Domain {
    /// Wherever its steps are in range.
    OfValues,
    /// Wherever their derivatives are too, even with a variable in place of each constant that a condition chooses.
    OfSlopes,
}

struct Formula<const N: usize, const P: usize> {
    domain: Domain,
    text: &'static str,
    oracle: Oracle<N, P>,
}

fn largest_size<T: Float>() -> f64 {
    T::max_value().to_f64().unwrap().log2()
}

/// Eighths make ties and zeros likely. The variables, the parameters or both are then scaled.
fn draw<T: Float, const N: usize, const P: usize>(rng: &mut Rng) -> ([T; N], [T; P]) {
    let (is_coarse, mut last) = (rng.bool(), 1.0);
    let mut numbers = Vec::from_iter((0..N + P).map(|_| {
        last = match rng.usize(..if is_coarse { 8 } else { 1 }) {
            0 => f64::from(rng.f32() * 4.0 - 2.0),
            1 | 2 => 0.0,
            3 => last,
            _ => f64::from(rng.i32(-16..=16)) / 8.0,
        };
        last
    }));
    let power = (rng.f64() * 2.0 - 1.0) * largest_size::<T>() / f64::from(rng.u32(1..=4));
    let scaled = [0..0, 0..0, 0..N, 0..N + P, 0..N + P, N..N + P][rng.usize(..6)].clone();
    numbers[scaled].iter_mut().for_each(|number| *number *= power.round().exp2());
    let number = |k: usize| T::from(numbers[k]).unwrap();
    (array::from_fn(number), array::from_fn(|k| number(N + k)))
}

fn is_accurate<T: Float>(found: &Wide, right: &Wide, error: f64) -> bool {
    let least = T::min_positive_value().to_f64().unwrap().log2() + MARGIN;
    (found - right).size() <= (error + T::epsilon().to_f64().unwrap().log2() + SLACK).max(least)
}

impl<const N: usize, const P: usize> Formula<N, P> {
    fn inputs<T: Float>(&self) -> Vec<([T; N], [T; P])> {
        let (rng, count) = (&mut Rng::with_seed(self.text.len() as u64), std::env::var("MATGEN_DRAWS"));
        (0..count.map_or(100, |count| count.parse().unwrap())).map(|_| draw(rng)).collect()
    }

    /// The true value and derivatives, with ties broken towards `lean`. `None` outside the domain.
    fn truth<T: Float>(&self, (x, p): ([T; N], [T; P]), lean: [f64; N]) -> Option<(Parts, bool)> {
        RUN.set(Run::default());
        RUN.with_borrow_mut(|run| run.direction = lean.into());
        let number = |it: T| it.to_f64().unwrap();
        let (x, p) = (array::from_fn(|k| Jet::variable(number(x[k]), k)), p.map(number).map(Jet::parameter));
        let result = (self.oracle)(x, p, &Jet::from);
        if self.domain == Domain::OfSlopes {
            (self.oracle)(x, p, &|constant| x[0] + constant);
        }
        let (parts, run) = ((*result.parts()).clone(), RUN.take());
        let mut sizes = run.sizes.iter().filter(|(key, _)| *key == VALUE || self.domain == Domain::OfSlopes);
        sizes.all(|(_, size)| size.abs() < largest_size::<T>() - 4.0).then_some((parts, run.has_tie))
    }

    /// Returns how many orders of derivative it has checked.
    fn check_at<T: Float + Debug>(&self, input: ([T; N], [T; P]), (value, gradient, hessian): Found<T, N>) -> usize {
        let Some((own, has_tie)) = self.truth(input, [0.0; N]) else { return 0 };
        let lean =
            |signs: usize| array::from_fn(|k| (k as f64 + 1.0).sqrt() * if signs >> k & 1 == 0 { 1.0 } else { -1.0 });
        let around = (0..usize::from(has_tie) << N).map(|signs| Some(self.truth(input, lean(signs))?.0));
        let Some(around) = around.collect::<Option<Vec<Parts>>>() else { return 0 };
        let right = around.first().unwrap_or(&own);
        let second = |k: usize| ([Some((k / N).min(k % N)), Some((k / N).max(k % N))], hessian[k / N][k % N]);
        let orders: [Vec<(Key, T)>; 3] = [
            vec![(VALUE, value)],
            (0..N).map(|k| ([Some(k), None], gradient[k])).collect(),
            (0..N * N).map(second).collect(),
        ];
        let part = |parts: &Parts, key: &Key| parts.get(key).cloned().unwrap_or(0.0.into());
        for (order, entries) in orders.iter().enumerate() {
            let error = |key: &Key| around.iter().map(|it| part(it, key).error).fold(part(right, key).error, log_sum);
            let is_smooth = |(key, _): &(Key, T)| {
                [part(right, key).size(), part(&own, key).size(), error(key)]
                    .iter()
                    .all(|&size| size < largest_size::<T>() - MARGIN)
                    && around.iter().all(|other| is_accurate::<f64>(&part(other, key), &part(right, key), error(key)))
            };
            if !entries.iter().all(is_smooth) {
                return order.saturating_sub(1);
            }
            for (key, found) in entries {
                let right = part(right, key);
                let is_right = is_accurate::<T>(&found.to_f64().unwrap().into(), &right, error(key));
                if order == 0 && !is_right {
                    return 0;
                }
                let (sign, size, text) = (right.sign(), right.size(), self.text.replace('\n', " "));
                assert!(is_right, "{text}\nat {input:?}, {key:?} is {found:?}, and not {sign:?} of 2^{size:.2}");
            }
        }
        2
    }

    fn check<T: Float + Debug>(&self, kernel: fn([T; N], [T; P]) -> Found<T, N>) {
        let inputs = self.inputs();
        let checked: usize = inputs.iter().map(|&(x, p)| self.check_at((x, p), kernel(x, p))).sum();
        assert!(checked >= inputs.len() / 4, "{} is checked only {checked} times", self.text);
    }

    fn check_batch(&self, single: fn([f32; N], [f32; P]) -> Found<f32, N>, batch: Batch<N, P>) {
        self.check(single);
        let (x, p): (Vec<_>, Vec<_>) = self.inputs().into_iter().unzip();
        let singles: Vec<_> = x.iter().zip(&p).map(|(&x, &p)| single(x, p)).collect();
        let mut found = vec![(0.0, [0.0; N], [[0.0; N]; N]); x.len()];
        batch(&x, &p, &mut found);
        assert_eq!(format!("{found:?}"), format!("{singles:?}"), "{}", self.text);
    }
}
