//! Each statement and condition, where a kernel could plausibly differ from plain Rust.

use crate::numbers::Number;
use crate::quietly;
use fastrand::Rng;
use std::array;
use std::fmt::Debug;

type Function<T, R> = fn([T; 4], bool, &mut [T; 2]) -> R;

/// `out` is compared too. A kernel panics on no input that plain Rust accepts.
fn compare<T: Number, R: Debug>([kernel, plain]: [Function<T, R>; 2]) {
    let rng = &mut Rng::with_seed(0);
    let agrees = |_: &usize| {
        let (v, flag, before) = (array::from_fn(|_| T::sample(rng)), rng.bool(), [T::of(5), T::of(7)]);
        let run = |function: Function<T, R>| {
            let mut out = before;
            quietly(|| function(v, flag, &mut out)).map(|result| format!("{result:?} {out:?}"))
        };
        run(plain).inspect(|expected| assert_eq!(run(kernel).as_ref(), Some(expected), "at {v:?}, {flag}")).is_some()
    };
    assert!((0..2000).filter(agrees).count() > 200);
}

macro_rules! both {
    ($v:ident, $flag:ident, $out:ident; $($name:ident: $T:ty => $R:ty $body:block)+) => {$(
        #[test]
        #[allow(unused_variables, clippy::all, reason = "each body is written to test one form")]
        fn $name() {
            #[matgen::kernel]
            fn kernel($v: [$T; 4], $flag: bool, $out: &mut [$T; 2]) -> $R $body
            fn plain($v: [$T; 4], $flag: bool, $out: &mut [$T; 2]) -> $R $body
            compare([kernel, plain]);
        }
    )+};
}

fn halved(value: i32) -> i32 {
    assert!(value % 2 == 0);
    value / 2
}

both! { v, flag, out;
    the_side_not_taken_does_not_divide: i32 => (i32, i32) {
        (if v[1] != 0 { v[0] / v[1] } else { v[2] }, if v[3] == 0 || v[0] / v[3] > 1 { 1 } else { v[0] / v[3] })
    }
    the_side_not_taken_does_not_overflow: i32 => i32 {
        if v[0] < 100 && v[0] > -100 { v[0] * v[0] * v[0] } else if flag { 0 } else { -v[1] }
    }
    the_side_not_taken_does_not_call: i32 => i32 {
        if v[0].rem_euclid(2) == 0 { halved(v[0]) } else if v[1] / 2 * 2 == v[1] { halved(v[1]) } else { v[2] }
    }
    a_value_shared_by_two_branches_stays_in_them: i32 => (i32, i32) {
        (if flag && v[1] > 0 { v[0] / v[1] } else { 3 }, if v[1] > 1 { v[0] / v[1] } else { 4 })
    }
    comparisons_with_nan: f64 => [bool; 6] {
        let nan = v[0] / v[1];
        [!(nan < v[2]), nan >= v[2], nan != nan, nan == nan, !(nan > v[2] || nan <= v[2]), flag != (nan < v[3])]
    }
    no_nan_leaks: f64 => f64 {
        if v[0] > 0.0 { v[0].ln() / v[0] } else { v[1] }
    }
    a_write_before_a_return_stays: f64 => Option<f64> {
        out[0] += v[0];
        if v[1] < v[2] {
            return None;
        }
        out[1] = out[0] * v[3];
        if flag {
            return Some(out[1]);
        }
        out[0] = v[1];
        (v[3] > 1.0).then_some(v[2])
    }
    a_return_guards_what_follows: i32 => Option<i32> {
        for x in v {
            if x == 0 {
                return None;
            }
            out[0] = 1000 / x;
        }
        Some(out[0] / v[3])
    }
    a_return_in_a_closure_leaves_only_it: i32 => i32 {
        let ratio = |a: i32, b: i32| {
            if b <= 0 {
                return a;
            }
            a / b
        };
        ratio(v[0], v[1]) - ratio(v[2], v[3])
    }
    options_are_values: i32 => Option<i32> {
        let ratio = |a: i32, b: i32| if b > 0 { Some(a / b) } else { None };
        out[0] = ratio(v[0], v[1]).map(|x| x / 2).unwrap_or(v[2]);
        if let Some(x) = ratio(v[2], v[3]) {
            out[1] = x;
        }
        let Some(x) = ratio(v[1], v[2]) else { return ratio(7, v[0]) };
        match ratio(x, v[0]) {
            Some(y) => Some(y / 3),
            None => Some(ratio(x, v[3])? / 5),
        }
    }
    assignments_in_branches: f32 => [f32; 4] {
        let mut sorted = v;
        for end in (1..4).rev() {
            for i in 0..end {
                if sorted[i] > sorted[i + 1] {
                    (sorted[i], sorted[i + 1]) = (sorted[i + 1], sorted[i]);
                    out[i % 2] += 1.0;
                }
            }
        }
        sorted
    }
    a_copy_is_not_an_alias: f64 => ([f64; 4], [f64; 4]) {
        let mut a = v;
        let b = a;
        a[0] -= a[1];
        a[1] *= a[0];
        a[2] /= a[1];
        let last = &mut a[3];
        *last = b[0];
        (a, b)
    }
    closures_capture_as_rust_does: f64 => [f64; 3] {
        let mut x = v[0];
        let frozen = move |y: f64| x - y;
        x = v[1];
        let mut total = v[3];
        let mut add = |y: f64| total = total * x + y;
        add(v[2]);
        add(v[0]);
        let x = v[2];
        [frozen(x), total, x]
    }
    loops_and_constants: i32 => i32 {
        const STEP: usize = 3 / 2;
        let mut total = 1;
        for i in (0..=6).step_by(STEP).skip(1) {
            if i == 2 {
                continue;
            }
            if i > 4 {
                break;
            }
            total = total * 2 + v[i % 4] / (i as i32) - (i / 2) as i32;
        }
        total
    }
    indexes_are_whole_numbers: f64 => [f64; 4] {
        std::array::from_fn(|i| v[(i + 3) / 2] * (i / 2 + 1) as f64 + (i + 1) as f64 / 2.0)
    }
    iterators_keep_their_order: f32 => (f32, f32, [f32; 4]) {
        for (slot, x) in out.iter_mut().zip(v.iter().rev()) {
            *slot -= x;
        }
        (v.iter().map(|x| x * 3.0).sum::<f32>(), v.iter().fold(1.0, |total, x| x - total), v.map(|x| -x / v[0]))
    }
    an_operand_is_read_before_the_next_is_evaluated: f64 => f64 {
        let mut x = v[0];
        x - {
            x = v[1];
            x * v[2]
        } + x
    }
    a_flag_is_assigned: f64 => f64 {
        let mut x = v[1];
        let mut is_large = flag;
        if v[0].is_finite() && !flag {
            x = v[0];
            is_large |= x > 2.0;
        }
        if is_large { x.max(v[2]) } else { x }
    }
}

macro_rules! both_modules {
    ($($item:item)+) => {
        #[matgen::kernel]
        mod kernels { $($item)+ }
        mod plain { $($item)+ }
    };
}

both_modules! {
    const N: usize = 2;
    type Pair = [i32; N];

    struct Tally {
        total: i32,
        last: Pair,
    }

    fn ratio(a: i32, b: i32) -> Option<i32> {
        if b > 0 { Some(a / b) } else { None }
    }

    impl Tally {
        fn add(&mut self, x: i32) {
            if x == 0 {
                return;
            }
            self.total = self.total / x + self.last[0];
            self.last = [self.last[1], x];
        }
    }

    pub fn run(v: [i32; 2 * N], flag: bool, out: &mut Pair) -> Option<i32> {
        let mut tally = Tally { total: 100, last: *out };
        for x in v {
            if flag || x < 2 {
                tally.add(x);
            }
            *out = tally.last;
        }
        out[0] = ratio(tally.total, v[0])?;
        ratio(v[1], tally.total)
    }
}

#[test]
fn a_module_is_inlined() {
    compare([kernels::run, plain::run]);
}
