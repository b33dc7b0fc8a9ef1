//! The checked forms, on matrices of every sign and in any units.

use fastrand::Rng;
use matgen::{Matrix, kernel};
use matgen_tests::contract::{Format, Truth};
use matgen_tests::families::unit;
use matgen_tests::subjects::flatten;
use matgen_tests::{Rows, build, to_array};

/// The inverse, the solution and the factor.
type Answers = [Option<Vec<f64>>; 3];
type Subject = (usize, Format, fn(&Rows<f64>, &[f64]) -> Answers);

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Square<T, const N: usize>([[T; N]; N]);

macro_rules! subject {
    ($T:ident, $n:literal, |$m:ident, $b:ident| $inverse:expr, $solve:expr, $cholesky:expr) => {{
        let answers = |rows: &Rows<f64>, b: &[f64]| {
            let mut $m: [[$T; $n]; $n] = to_array(rows, |&entry| entry as $T);
            (0..$n).for_each(|i| $m[i][..i].fill($T::NAN));
            let $b: [$T; $n] = std::array::from_fn(|i| b[i] as $T);
            [$inverse.map(flatten), $solve.map(|x: [$T; $n]| x.map(f64::from).to_vec()), $cholesky.map(flatten)]
        };
        ($n, if size_of::<$T>() == 4 { Format::F32 } else { Format::F64 }, answers as _)
    }};
}

macro_rules! subjects {
    ($T:ident; $($derived:literal)+; $($generic:literal)+; $($kernel:literal)+) => {[
        $({
            #[derive(Matrix)]
            #[matrix(positive_definite, only(try_inverse, try_solve, cholesky))]
            struct M([[$T; $derived]; $derived]);
            subject!($T, $derived, |m, b| M(m).try_inverse().map(|m| m.0), M(m).try_solve(&b), M(m).cholesky())
        },)+
        $(subject!($T, $generic, |m, b| Square(m).try_inverse().map(|m| m.0), Square(m).try_solve(&b), Square(m).cholesky()),)+
        $({
            type Square = [[$T; $kernel]; $kernel];
            #[kernel]
            fn all(m: [[$T; $kernel]; $kernel], b: [$T; $kernel]) -> (Option<[[$T; $kernel]; $kernel]>, Option<[$T; $kernel]>) {
                let m = positive_definite(m);
                (try_inverse(m), try_solve(m, transpose([b, 0 * b, -b])).map(|x| -column(x, 2)))
            }
            #[kernel(shapes(Square = [[$T; $kernel]; $kernel]))]
            fn factor(m: Square) -> Option<Square> {
                cholesky(m)
            }
            subject!($T, $kernel, |m, b| all(m, b).0, all(m, b).1, factor(m))
        },)+
    ]};
}

fn subjects() -> Vec<Subject> {
    [subjects!(f32; 1 2 3 4 6 9 16 32; 1 3 7 21; 2 5), subjects!(f64; 1 2 3 4 6 9 16 32; 1 3 7 21; 2 19)].concat()
}

/// The sum of `weights[k]` times the square of a vector whose entries `entry` draws.
fn weighted(rng: &mut Rng, n: usize, weights: &[f64], entry: fn(&mut Rng) -> f64) -> Rows<f64> {
    let vectors: Rows<f64> = weights.iter().map(|_| (0..n).map(|_| entry(rng)).collect()).collect();
    build(n, |i, j| vectors.iter().zip(weights).map(|(v, weight)| weight * (v[i] * v[j])).sum())
}

fn sample(kind: u64, rng: &mut Rng, n: usize, format: Format) -> Rows<f64> {
    // From well-conditioned to past the limit of the contract.
    let least = (format.epsilon / 4.0).powf(rng.f64().sqrt());
    let whole = |rng: &mut Rng| f64::from(rng.i8(-3..=3));
    let (ones, rank) = (vec![1.0; 2 * n], rng.usize(..n));
    let tail = |rest: f64| (0..n).map(|k| if k < rank.max(n / 2) { 1.0 } else { rest }).collect::<Vec<_>>();
    match kind {
        0 => weighted(rng, n, &ones, unit),
        1 => weighted(rng, n, &(0..n).map(|k| least.powf(k as f64 / n as f64)).collect::<Vec<_>>(), unit),
        2 => weighted(rng, n, &tail(least), unit),
        3 => weighted(rng, n, &tail(-least), unit),
        4 => weighted(rng, n, &ones[..rank], whole),
        5 => weighted(rng, n, &ones[..rank], unit),
        6 => weighted(rng, n, &vec![-1.0; 2 * n], unit),
        7 => weighted(rng, n, &ones, |rng| if rng.u8(..4) == 0 { unit(rng) } else { 0.0 }),
        8 => build(n, |i, j| if i == j { 1.0 } else { 1.0 - least }),
        9 => build(n, |i, j| if i == j { 1.0 } else { (least - 1.0) / (n - 1) as f64 }),
        10 => build(n, |i, j| 1.0 / (i + j + 1) as f64 + if i == j { least } else { 0.0 }),
        // Its pivots are all 1, and its least eigenvalue falls as 4⁻ᴺ.
        _ => build(n, |i, j| i.min(j) as f64 + if i == j { 1.0 } else { -1.0 }),
    }
}

/// Each entry of L Lᵀ is within its rounding, in the units of its row and column.
fn is_factor(lower: &[f64], m: &Rows<f64>, format: Format) -> bool {
    let n = m.len();
    let scaled = build(n, |i, k| lower[i * n + k] / m[i][i].sqrt());
    let is_near = |i: usize, j: usize| {
        let product: f64 = scaled[i].iter().zip(&scaled[j]).map(|(a, b)| a * b).sum();
        let error = (product - m[i][j] / m[i][i].sqrt() / m[j][j].sqrt()).abs();
        error <= (n + 4) as f64 * format.epsilon && scaled[i][i] > 0.0 && (j <= i || lower[i * n + j] == 0.0)
    };
    build(n, is_near).concat().into_iter().all(|it| it)
}

/// `MATGEN_CASES=200000 cargo test --release --test positive_definite` is the long run.
#[test]
fn every_kind_keeps_the_contract() {
    let cases: u64 = std::env::var("MATGEN_CASES").map_or(2400, |cases| cases.parse().unwrap());
    let (subjects, mut demanded) = (subjects(), [0; 2]);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        // The oracle is slow on large matrices, and slower on a wide range.
        let (n, format, _) = loop {
            let subject = subjects[rng.usize(..subjects.len())];
            if subject.0 <= 9 || rng.u8(..8) == 0 {
                break subject;
            }
        };
        let (range, m) = (format.max.log2() * rng.f64(), sample(seed % 12, rng, n, format));
        let common = if rng.u8(..3) == 0 { range * unit(rng) * 0.6 } else { 0.0 };
        let reach = if rng.bool() { 0.0 } else { (range * 0.6).min(if n > 9 { 20.0 } else { f64::MAX }) };
        // Powers of two keep a singular matrix singular.
        let is_exact = rng.bool();
        let mut exponent = || common + unit(rng) * reach;
        let units: Vec<f64> = (0..n).map(|_| if is_exact { exponent().round() } else { exponent() }.exp2()).collect();
        let m = build(n, |i, j| format.round(m[i][j] * units[i.min(j)] * units[i.max(j)]));
        let size = if rng.u8(..3) == 0 { (range * unit(rng) * 1.2).exp2() } else { 1.0 };
        let mut b: Vec<f64> =
            units.iter().map(|it| format.round(unit(rng) * size * it.powi(rng.i32(-1..=1)))).collect();
        if rng.bool() {
            b = m.iter().map(|row| format.round(row.iter().zip(&b).map(|(a, x)| a * x).sum())).collect();
        }

        let truth = Truth::if_positive_definite(&m, format);
        let (of_inverse, of_solve, has_factor) = (truth.of_inverse(), truth.of_solve(&b), truth.has_factor());
        has_factor.into_iter().for_each(|is_some| demanded[usize::from(is_some)] += 1);
        for (_, _, answers) in subjects.iter().filter(|it| (it.0, it.1) == (n, format)) {
            let ([inverse, x, lower], at) = (answers(&m, &b), format!("seed {seed}, {n}x{n} {}", format.name));
            assert_eq!(of_inverse.judge(inverse.as_deref()).err(), None, "try_inverse, {at}");
            assert_eq!(of_solve.judge(x.as_deref()).err(), None, "try_solve, {at}");
            assert_eq!(lower.is_some(), has_factor.unwrap_or(lower.is_some()), "cholesky, {at}");
            assert!(lower.is_none_or(|lower| is_factor(&lower, &m, format)), "cholesky, {at}");
            assert!(inverse.is_none_or(|it| (0..n * n).all(|k| it[k] == it[k % n * n + k / n])), "symmetry, {at}");
        }
    }
    println!("{} must be None, {} Some", demanded[0], demanded[1]);
    assert!(demanded.iter().all(|&count| count > cases / 4));
}

#[test]
fn a_positive_determinant_is_not_enough() {
    for (n, _, answers) in subjects().into_iter().filter(|subject| subject.0 % 2 == 0) {
        let negative = build(n, |i, j| if i == j { -2.0 } else { 0.01 });
        assert_eq!(answers(&negative, &vec![1.0; n]), [None, None, None]);
    }
}

#[test]
fn nan_or_infinity_anywhere_gives_none() {
    for (n, _, answers) in subjects().into_iter().filter(|subject| subject.0 <= 9) {
        let (good, ones) = (build(n, |i, j| f64::from(i == j)), vec![1.0; n]);
        for (k, bad) in (0..n * n).flat_map(|k| [f64::NAN, f64::INFINITY, f64::NEG_INFINITY].map(|bad| (k, bad))) {
            let (mut m, mut b) = (good.clone(), ones.clone());
            (m[k / n][k % n], m[k % n][k / n], b[k % n]) = (bad, bad, bad);
            assert_eq!(answers(&m, &ones), [None, None, None], "{m:?}");
            assert_eq!(answers(&good, &b)[1], None, "{b:?}");
        }
    }
}
