//! Late values, `Result`, panics, `match`, and the small functions that numeric code leans on.

use crate::event;
use glam::{Mat2, Vec2};
use nalgebra::{Matrix2, Vector2};
use std::cmp::Ordering;
use std::panic::{UnwindSafe, catch_unwind};

#[derive(Debug, PartialEq)]
enum Error {
    Singular,
    Negative(f32),
    Other(String),
}

impl From<String> for Error {
    fn from(text: String) -> Self {
        Self::Other(text)
    }
}

#[derive(Clone, Copy)]
enum Mode {
    Add,
    Scale(#[allow(dead_code)] f32),
    Keep,
}

fn checked(x: f32) -> Result<f32, String> {
    if event(x) > 9.0 { Err(format!("{x} is large")) } else { Ok(x * 2.0) }
}

/// The result, or the panic's message.
fn outcome<T>(run: impl FnOnce() -> T + UnwindSafe) -> Result<T, String> {
    let text = |it: Box<dyn std::any::Any + Send>| {
        it.downcast_ref::<&str>().map(|it| it.to_string()).or(it.downcast_ref().cloned())
    };
    catch_unwind(run).map_err(|payload| text(payload).unwrap())
}

agree! {
    a_range_pattern_may_have_no_start: fn f(x: f64, n: i32) -> f64 {
        let side = match x { ..=0.0 => 1.0, 0.0..2.0 => 2.0, _ => 3.0 };
        match n { ..=0 => 0.0, _ => x * side }
    } => [f(-1.0, 1), f(1.0, 1), f(2.0, 1), f(2.0, 0)];
    a_let_gets_its_value_later: fn f(x: f32, v: Vec2) -> Option<(f32, Vec2, usize)> {
        let (size, turned);
        let count: usize;
        let mut total;
        if x > 0.0 { size = x; turned = v.perp(); count = 1; } else if x < -5.0 { return None; } else { (size, turned) = (-x, v); count = 2; }
        total = size;
        total += turned.x;
        Some((total, turned, count))
    } => [2.0, -1.0, -9.0].map(|x| f(x, Vec2::new(1.0, 2.0)));
    a_result_leaves_early: fn f(m: Matrix2<f32>, b: Vector2<f32>, x: f32) -> Result<Vector2<f32>, Error> {
        if x < 0.0 { return Err(Error::Negative(x * 2.0)); }
        let inverse = m.try_inverse().ok_or(Error::Singular)?;
        let scale = checked(x)?;
        Ok(inverse * b * scale)
    } => [(1.0, -1.0), (0.0, 1.0), (2.0, 10.0), (2.0, 1.0)].map(|(d, x)| f(Matrix2::identity() * d, Vector2::x(), x));
    a_result_crosses_inlined_calls: mod m {
        use super::{Error, checked};
        fn root(x: f32) -> Result<[f32; 2], String> { if x < 0.0 { Err(format!("negative")) } else { Ok([x.sqrt(), checked(x)?]) } }
        pub fn sum(x: f32) -> Result<f32, Error> { let [a, b] = root(x)?; Ok(a + b) }
        pub fn either(x: f32) -> (f32, bool, Option<f32>, f32, usize) {
            let first = match root(x) { Ok(v) => v[0], Err(_) => -1.0 };
            let second = if let Ok(y) = checked(x) { y } else { 0.0 };
            let length: usize = match checked(x) { Err(text) => text.len(), Ok(_) => 0 };
            (first, root(x).is_err(), sum(x).ok(), second, length)
        }
        pub fn mapped(x: f32) -> Result<f32, usize> { let Ok(y) = sum(x) else { return Err(7) }; sum(y).map_err(|_| 3) }
        pub fn lazy(x: f32) -> Result<f32, Error> { (x > 0.0).then_some(x).ok_or_else(|| Error::Negative(x)) }
    } => [-1.0, 4.0, 16.0].map(|x| (m::sum(x), m::either(x), m::mapped(x), m::lazy(x)));
    unwrap_and_expect_panic_as_in_rust: mod m {
        use super::{Error, Matrix2};
        fn half(x: f32) -> Result<f32, Error> { if x < 0.0 { Err(Error::Negative(x)) } else { Ok(x / 2.0) } }
        pub fn f(m: Matrix2<f32>, x: f32) -> f32 {
            let size = (x != 1.0).then_some(x).unwrap() + half(x + 3.0).expect("far") + half(x).unwrap();
            m.try_inverse().expect("singular")[(0, 0)] * size
        }
    } => [(2.0, 2.0), (0.0, 2.0), (2.0, 1.0), (2.0, -1.0), (2.0, -9.0)].map(|(d, x)| outcome(|| m::f(Matrix2::identity() * d, x)));
    assertions_show_the_values_they_name: fn f(x: f32, v: Vec2, items: &[f32]) -> f32 {
        let y = x * 2.0;
        assert!(x != 1.0);
        assert!(y < 10.0, "{y:.1} and {} at {place:?}", x + 1.0, place = v * 2.0);
        debug_assert!(event(x) > -5.0, "low");
        assert_eq!(items.len(), 1);
        assert_ne!(y, 6.0, "at {x}");
        let z = if x == 4.0 { panic!("four {}", y) } else if x == 0.0 { unreachable!() } else { y };
        event(z)
    } => [2.0, 1.0, 7.0, -6.0, 3.0, 4.0, 0.0].map(|x| outcome(|| f(x, Vec2::ONE, &[0.0]))).into_iter().chain([outcome(|| f(2.0, Vec2::ONE, &[]))]).collect::<Vec<_>>();
    a_known_index_picks_its_arm: fn f(v: [f32; 5], x: f32) -> [f32; 5] {
        const LAST: usize = 4;
        std::array::from_fn(|i| match i { 0 => -v[i], 1 | 2 if x > 0.0 => v[i - 1], LAST => x, 2..=3 => v[i + 1], other => v[other] })
    } => [1.0, -1.0].map(|x| f([1.0, 2.0, 3.0, 4.0, 5.0], x));
    an_index_or_a_variant_picks_at_run_time: fn f(v: Vec2, axis: usize, mode: &Mode, x: f32) -> f32 {
        let entry = match axis { 0 => v.x, 1 => v.y, _ => return x };
        let largest = if v.x > v.y { 0 } else { 1 };
        let other = match largest { 0 => event(v.y), _ => event(v.x) };
        match mode { Mode::Add => entry + other, Mode::Scale(_) if x > 0.0 => entry * x, Mode::Scale(..) | Mode::Keep => entry }
    } => [(0, Mode::Add), (1, Mode::Scale(2.0)), (1, Mode::Keep), (2, Mode::Add)].map(|(axis, mode)| f(Vec2::new(2.0, 3.0), axis, &mode, 5.0));
    an_ordering_picks_an_arm: fn f(x: f32, y: f32) -> [f32; 3] {
        let first = match (x * 2.0).partial_cmp(&y) { Some(Ordering::Less) => x, Some(Ordering::Equal) => 0.0, Some(_) => y, None => -1.0 };
        let second = match x.total_cmp(&y) { Ordering::Less => x, Ordering::Equal | Ordering::Greater => y };
        [first, second, match x > y { true => x, false => y }]
    } => [(1.0, 3.0), (1.0, 2.0), (3.0, 1.0), (f32::NAN, 1.0)].map(|(x, y)| f(x, y));
    places_are_swapped: fn f(m: &mut [[f32; 2]; 2], mut a: Vec2, mut b: Vec2, n: &mut Mat2) -> Vec2 {
        if m[1][0].abs() > m[0][0].abs() { m.swap(0, 1); std::mem::swap(&mut a, &mut b); }
        core::mem::swap(&mut n.x_axis, &mut a);
        a - b
    } => [1.0, 9.0].map(|x| { let mut it = ([[x, 2.0], [3.0, 4.0]], Mat2::IDENTITY); (f(&mut it.0, Vec2::ONE, Vec2::Y, &mut it.1), it) });
    any_and_all_stop_when_they_know: fn f(v: [f32; 3], limit: f32) -> [bool; 3] {
        [v.iter().any(|&x| event(x) > limit), v.iter().map(|x| event(*x)).all(|x| x < limit), (0..3).all(|i| v[i].is_finite())]
    } => [0.0, 1.5, 9.0].map(|limit| f([1.0, 2.0, 3.0], limit));
    a_variant_within_a_variant_is_tested: fn f(x: f32, r: Result<f32, Error>, mode: Option<Mode>) -> [f32; 3] {
        let first = if let Some(Mode::Scale(_)) = mode { x } else { -x };
        let second = if let Err(Error::Negative(..)) = &r { x } else { -x };
        [first, second, match r { Err(Error::Negative(_)) => 1.0, _ => 2.0 }]
    } => [f(1.0, Err(Error::Singular), Some(Mode::Add)), f(1.0, Err(Error::Negative(1.0)), Some(Mode::Scale(1.0)))];
    a_struct_within_a_variant_is_taken_apart: fn f(x: f32, span: Option<std::ops::Range<f32>>) -> f32 {
        if let Some(std::ops::Range { start, end }) = span { let (a, b): (f32, f32) = (start, end); x * (b - a) } else { x }
    } => [f(2.0, Some(1.0..4.0)), f(2.0, None)];
    a_question_mark_may_give_nothing: fn f(x: f32, cell: &std::cell::RefCell<f32>) -> Result<f32, Error> {
        if x < 0.0 { Err(Error::Singular)? }
        cell.try_borrow_mut().map_err(|_| Error::Singular)?;
        let y = (x > 1.0).then_some(x).ok_or_else(|| { if x == 0.0 { return Error::Singular; } Error::Negative(x) }).ok().unwrap_or(7.0);
        Ok(cell.replace(y) + y)
    } => [-1.0, 0.0, 1.0, 2.0].map(|x| f(x, &3.0.into()));
    a_guard_that_one_side_takes_lasts: fn f(x: f32, lock: &std::sync::Mutex<f32>) -> f32 {
        let _guard;
        if x > 0.0 { _guard = lock.lock().unwrap(); }
        if lock.try_lock().is_ok() { x } else { 2.0 * x }
    } => [1.0, -1.0].map(|x| f(x, &0.0.into()));
    messages_are_rusts: fn f(x: f32, v: [f32; 1]) -> f32 {
        let width = 8;
        let doubled: Result<f32, String> = checked(x);
        assert!(-x < 0.0 && v[0].abs() >= 1e-6);
        assert!(x != 1.0, "{x:width$}");
        assert_eq!(doubled, Ok(x * 2.0));
        (x < 4.0).then_some(x).expect(&event(0).to_string())
    } => [-1.0, 1.0, 2.0, 5.0].map(|x| outcome(|| f(x, [1.0])));
    an_error_has_its_declared_type: mod m {
        use super::Error;
        fn wide(x: f32) -> Result<f32, u32> { if x < 0.0 { Err(1 << 31) } else { Ok(x) } }
        fn named(x: f32) -> Result<f32, String> { if x < 0.0 { Err("negative".into()) } else if x == 0.0 { Err(format!("{x} is zero")) } else { Ok(x) } }
        fn guarded(x: f32) -> Result<f32, Error> { if x < 0.0 { return Err(Error::Negative(x)); } Ok(x) }
        fn paired<'a>(x: f32, name: &'a str) -> Result<f32, &'a str> { if x < 0.0 { Err(name) } else { Ok(x) } }
        pub fn counted(x: f32) -> Result<f32, (usize, f32)> { if x < 0.0 { Err((1, x)) } else { Ok(x) } }
        pub fn boxed(x: f32) -> Result<f32, Box<dyn std::fmt::Debug>> { if x < 0.0 { Err(Box::new(1)) } else if x == 0.0 { Err(Box::new("zero")) } else { Ok(x) } }
        pub fn f(x: f32) -> Result<[bool; 4], Error> {
            let is_large = match wide(x) { Ok(_) => false, Err(code) => code > 0 };
            let plain = if x > -2.0 { Ok(x * 2.0) } else { Err(Error::Singular) };
            plain?;
            Ok([is_large, named(x).is_ok(), guarded(x).is_ok(), paired(x, "x").is_ok()])
        }
        pub fn late(v: glam::Vec2) -> Result<f32, Error> { let unit: glam::Vec2 = v.try_normalize().ok_or_else(|| Error::Negative(v.x))?; Ok(named(unit.x)?) }
    } => [-3.0, -1.0, 0.0, 1.0].map(|x| (m::f(x), m::counted(x), m::boxed(x), m::late(Vec2::X * x), m::late(Vec2::new(x, 1.0))));
    known_subjects_pick_their_arms: fn f(v: [f32; 3], k: &usize) -> f32 {
        let mut sum = if *k == 0 { 1.0 } else { *k as f32 };
        for i in 0..3usize {
            sum += match i.cmp(&1) { Ordering::Less => v[i + 2], Ordering::Equal => 0.0, Ordering::Greater => v[i - 2] };
            sum += match i { n @ 1..=2 => v[n - 1], _ => 0.0 } + if i.cmp(k).is_lt() { 1.0 } else { 0.0 };
            for j in 0..3 { sum += match (i, j) { (0, _) => v[j], (row, 0) => v[row], _ => v[i - 1] * v[j - 1] }; }
        }
        if (0.0..v[2]).contains(&v[0]) && !(0.0..=1.0).contains(&sum) { sum } else { -sum }
    } => [0, 2].map(|k| f([k as f32 * 2.0, 2.0, 4.0], &k));
    an_arm_binds_a_mutable_subject: fn f(v: &mut [f32; 2], dice: &mut crate::Dice, x: f32) -> f32 {
        for c in v.iter_mut() { match c { k if *k < 0.0 => *k = x, _ => {} } }
        match &mut *v { w if x > 0.0 => w[1] += 5.0, _ => {} }
        match dice { d if x > 0.0 => d.roll(), _ => 0.0 }
    } => [-1.0, 1.0].map(|x| { let (mut v, mut dice) = ([-3.0, 2.0], crate::Dice(1.0)); (f(&mut v, &mut dice, x), v, dice) });
    contents_may_be_references_and_indexes: fn f(keys: &[f32], x: f32) -> f32 {
        let first = if let Some(&k) = keys.first() { k * x } else { x };
        let Some(&last) = keys.last() else { return first };
        match keys.binary_search_by(|key| key.total_cmp(&1.0)) { Ok(i) => keys[2 * i - 1] * last, Err(i) => keys[i - 1] + first }
    } => [&[][..], &[0.5, 2.0], &[0.5, 1.0]].map(|keys| f(keys, 3.0));
    options_compare_whole: fn f(keys: &[f32], x: f32) -> bool {
        assert_ne!(keys.first().copied(), Some(x + 1.0));
        let last = keys.last().copied();
        last == Some(x * 2.0)
    } => [1.0, 2.0, 3.0].map(|x| outcome(|| f(&[3.0, 2.0], x)));
    remainders_keep_their_sign: fn f(x: f32, v: Vec2) -> (f32, Vec2) {
        let mut y = x % 2.5 + 7.0 % 4.0;
        y %= v.x;
        (y, v % x + v % Vec2::splat(x))
    } => [7.0, -7.0].map(|x| f(x, Vec2::new(3.0, -9.5)));
}

#[test]
fn a_batch_has_results_and_panics() {
    #[matgen::kernel(batch)]
    fn solved(m: Mat2, b: Vec2) -> Result<Vec2, Error> {
        assert!(b.x < 100.0, "{} is far", b.x);
        let inverse = try_inverse(m).ok_or(Error::Singular)?;
        Ok(inverse * inverse * b)
    }
    let (ms, mut bs): (Vec<_>, Vec<_>) =
        (0..37).map(|k| (Mat2::IDENTITY * (k % 5) as f32, Vec2::splat(k as f32))).unzip();
    let run = |bs: &[Vec2]| {
        let mut found = Vec::from_iter(bs.iter().map(|_| Ok(Vec2::NAN)));
        solved_batch(&ms, bs, &mut found);
        found
    };
    assert_eq!(run(&bs), Vec::from_iter(ms.iter().zip(&bs).map(|(&m, &b)| solved(m, b))));
    bs[3].x = 200.0;
    assert_eq!(outcome(|| run(&bs)), Err("200 is far".into()));
}
