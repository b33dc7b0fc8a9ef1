//! The same tokens compiled as a kernel and as plain Rust give the same value. build/formulas.rs
//! writes them.

mod effects;
mod numbers;
mod reported;
mod statements;
mod world;

use fastrand::Rng;
use numbers::{Number, Plain};
use std::array;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

const INPUTS: usize = 300;

type Function<T, M> = fn([T; 3], M, M) -> ([T; 2], M);

/// `None` if it panics, which plain Rust does on overflow and on division by zero.
fn quietly<R>(run: impl FnOnce() -> R) -> Option<R> {
    thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                report(info)
            }
        }));
    });
    IS_QUIET.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(run)).ok();
    IS_QUIET.set(false);
    result
}

/// Returns the number of inputs on which plain Rust has a value.
fn compare<T: Number>(kernel: Function<T, [[T; 2]; 2]>, plain: Function<T, Plain<T>>, source: &str) -> usize {
    let rng = &mut Rng::with_seed(source.len() as u64);
    let agrees = |_: &usize| {
        let scalars = array::from_fn(|_| T::sample(rng));
        let [p, q] = array::from_fn(|_| array::from_fn(|_| array::from_fn(|_| T::small(rng))));
        let Some((expected, Plain(matrix))) = quietly(|| plain(scalars, Plain(p), Plain(q))) else {
            return false;
        };
        let found = quietly(|| kernel(scalars, p, q));
        // Debug text tells the two zeros apart, and no two NaNs. A matrix product may give either zero.
        let is_same = |(a, b): (&T, &T)| a == b || format!("{a:?}") == format!("{b:?}");
        let is_right = found.is_some_and(|(found, entries)| {
            format!("{found:?}") == format!("{expected:?}")
                && entries.as_flattened().iter().zip(matrix.as_flattened()).all(is_same)
        });
        assert!(is_right, "{source}\nat {scalars:?}, {p:?}, {q:?}\ngives {found:?}, not {expected:?}, {matrix:?}");
        true
    };
    (0..INPUTS).filter(agrees).count()
}

fn require_enough(compared: usize, cases: usize) {
    assert!(compared * 10 > cases * INPUTS, "only {compared} inputs have a value");
}

#[allow(deprecated, reason = "`transpose` is the kernel's on one side, and the imported one on the other")]
#[allow(unused, arithmetic_overflow, unconditional_panic, clippy::all, reason = "the formulas are random")]
mod random {
    use super::numbers::{Plain, Skewed, number, transpose};
    use super::{compare, require_enough};
    use std::num::Wrapping;
    use std::ops::{Add, Div, Mul, Neg, Sub};

    include!(concat!(env!("OUT_DIR"), "/formulas.rs"));
}
