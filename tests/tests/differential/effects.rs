//! Programs with effects give the same results, leave the same state, and make the same calls in the same
//! order. build/effects.rs writes them.

use crate::world::{Log, Pair, take_log};
use fastrand::Rng;
use std::array;

/// More than the widest vectors hold, and no multiple of that.
const ITEMS: usize = 19;

#[derive(Clone, Copy)]
struct Input {
    id: f64,
    bits: u32,
    a: f64,
    v: [f64; 3],
    out: [f64; 3],
    q: Pair,
}

/// With the parameter that they share.
fn inputs(seed: u64) -> ([Input; ITEMS], f64) {
    let rng = &mut Rng::with_seed(seed);
    let mut number = || rng.f64() * 3.0 - 1.5;
    let b = number();
    let input = |item: usize| {
        let (a, q) = (number(), Pair { x: number(), y: number() });
        Input { id: item as f64 + 1.0, bits: item as u32 % 7, a, v: array::from_fn(|_| number()), out: [0.5, a, b], q }
    };
    (array::from_fn(input), b)
}

/// Debug text tells the two zeros apart, and no two NaNs.
fn require_same(seed: u64, source: &str, [kernel, plain]: [&dyn Fn() -> String; 2]) {
    let run = |side: &dyn Fn() -> String| -> (String, Log) { (side(), take_log()) };
    let ((found, our_log), (expected, their_log)) = (run(kernel), run(plain));
    for (id, events) in &their_log {
        assert_eq!(our_log.get(id), Some(events), "seed {seed}\n{source}");
    }
    assert_eq!((found, our_log.len()), (expected, their_log.len()), "seed {seed}\n{source}");
}

/// Calls that name no variable log under item 0, so these two forms have just that one.
macro_rules! each_input {
    ($seed:expr, $source:expr, |$side:ident, $input:pat_param, $b:ident| $run:block) => {{
        let (inputs, $b) = $crate::effects::inputs($seed);
        for $input in inputs.map(|input| $crate::effects::Input { id: 0.0, ..input }) {
            $crate::effects::require_same(
                $seed,
                $source,
                [
                    &|| {
                        use kernel as $side;
                        $run
                    },
                    &|| {
                        use plain as $side;
                        $run
                    },
                ],
            );
        }
    }};
}

macro_rules! function {
    ($seed:expr, $source:expr) => {
        each_input!($seed, $source, |side, it, b| {
            let (mut out, mut c, mut w) = (it.out, $crate::world::Counter::new(0.0, it.q.x), it.v);
            let result = side::run(0.0, it.bits, it.a, b, it.v, &mut out, &mut c, &mut w, glam::DVec2::new(it.q.y, b));
            format!("{result:?} {out:?} {c:?} {w:?}")
        })
    };
}

macro_rules! module {
    ($seed:expr, $source:expr) => {
        each_input!($seed, $source, |side, it, b| {
            let counter = $crate::world::Counter::new(0.0, it.q.x);
            let mut state = side::State { x: it.q.y, v: [b, it.a], head: 2, items: it.out.into(), counter };
            format!("{:?} {state:?}", state.run(0.0, it.bits, it.a, b, it.v))
        })
    };
}

macro_rules! batch {
    ($seed:expr, $source:expr) => {{
        let (all, b) = $crate::effects::inputs($seed);
        let batch = || {
            let (mut out, mut results) = (all.map(|it| it.out), all.map(|_| None));
            let (id, bits, a) = (all.map(|it| it.id), all.map(|it| it.bits), all.map(|it| it.a));
            kernel::run_batch(&id, &bits, &a, b, &all.map(|it| it.v), &mut out, &all.map(|it| it.q), &mut results);
            format!("{results:?} {out:?}")
        };
        let one_by_one = || {
            let mut all = all;
            let results = all.each_mut().map(|it| plain::run(it.id, it.bits, it.a, b, it.v, &mut it.out, &it.q));
            format!("{results:?} {:?}", all.map(|it| it.out))
        };
        $crate::effects::require_same($seed, $source, [&batch, &one_by_one]);
    }};
}

#[allow(unused, dropping_copy_types, clippy::all, reason = "the programs are random")]
mod random {
    use crate::world::*;
    use glam::DVec2;

    include!(concat!(env!("OUT_DIR"), "/effects.rs"));
}

#[test]
fn programs_with_effects() {
    let failures = random::PROGRAMS
        .iter()
        .filter(|program| std::panic::catch_unwind(program).inspect_err(|_| _ = take_log()).is_err());
    assert_eq!(failures.count(), 0);
}
