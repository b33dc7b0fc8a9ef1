//! Random polynomials, which the build script writes.

use crate::exact::Exact;
use crate::{Tally, cases, disturb};
use fastrand::Rng;
use matgen_tests::contract::Format;
use matgen_tests::families::unit;
use std::cmp::Ordering;

const INPUTS: usize = 6;

/// `p(x) - p(y)`, and `p` itself in exact arithmetic.
type Case = (Format, fn([[f64; INPUTS]; 2]) -> Option<Ordering>, fn(&dyn Fn(usize) -> Exact) -> Exact);

macro_rules! case {
    ($T:ident, |$x:ident| $kernel:expr, |$at:ident| $exact:expr) => {{
        #[matgen::kernel]
        fn difference(first: [$T; 6], second: [$T; 6]) -> Option<Ordering> {
            let p = |$x: [$T; 6]| $kernel;
            exact_sign(p(first) - p(second))
        }
        let format = if size_of::<$T>() == 4 { Format::F32 } else { Format::F64 };
        (format, |[x, y]| difference(x.map(|it| it as $T), y.map(|it| it as $T)), |$at| $exact)
    }};
}

#[allow(unused_parens, reason = "the script brackets every operation")]
const CASES: &[Case] = &include!(concat!(env!("OUT_DIR"), "/polynomials.rs"));

#[test]
fn each_has_the_sign_of_exact_arithmetic() {
    let mut tally = Tally::default();
    for seed in 0..cases(5) {
        let (rng, (format, kernel, exact)) = (&mut Rng::with_seed(seed), CASES[seed as usize % CASES.len()]);
        let mut inputs = [std::array::from_fn(|_| unit(rng) / 3.0); 2];
        disturb(rng, &mut inputs[0], format);
        inputs[1] = inputs[0];
        for _ in 0..rng.usize(..4) {
            let x = &mut inputs[rng.usize(..2)][rng.usize(..INPUTS)];
            *x = format.round(*x * (1.0 - format.epsilon) - format.least).max(-format.max);
        }
        let [first, second] = inputs.map(|x| exact(&|index| x[index].into()));
        tally.check(kernel(inputs), (first - second).sign(), inputs.as_flattened());
    }
    tally.require_each();
}
