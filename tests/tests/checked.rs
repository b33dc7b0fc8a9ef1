//! `try_inverse` and `try_solve` against their contract.

use fastrand::Rng;
use matgen::Matrix;
use matgen_tests::contract::{Fault, Format, Truth};
use matgen_tests::families::{self, FAMILIES};
use matgen_tests::subjects::{self, flatten};
use matgen_tests::{Rows, build, to_array, with_structure};
use std::collections::BTreeMap;

/// `MATGEN_CASES=1000000 cargo test --release --test checked` is the long run.
#[test]
fn every_family_keeps_the_contract() {
    let cases: u64 = std::env::var("MATGEN_CASES").map_or(3000, |cases| cases.parse().unwrap());
    let subjects = subjects::all();
    let (mut faults, mut worst, mut demanded) = (BTreeMap::new(), (0.0, 0), [0; 2]);
    // The last is a matrix whose terms cancel below twice the precision.
    for seed in (0..cases).chain([731_054]) {
        let rng = &mut Rng::with_seed(seed);
        let (name, family) = FAMILIES[seed as usize % FAMILIES.len()];
        // The oracle is slow on large matrices, so they are drawn less often.
        let like = loop {
            let subject = &subjects[rng.usize(..subjects.len())];
            if subject.size <= 8 || rng.u8(..8) == 0 {
                break subject;
            }
        };
        let (size, format, structure) = (like.size, like.format, like.structure);
        let m = families::sample(family, rng, size, format);
        let reach = if rng.bool() { 0.0 } else { format.max.log2() * rng.f64() };
        let mut b: Vec<f64> =
            (0..size).map(|_| format.round(families::unit(rng) * (families::unit(rng) * reach).exp2())).collect();
        // A modest solution is where an inverse leaves a large residual. Zeros in it are harder still.
        if rng.bool() {
            let x: Vec<f64> = b.iter().map(|&entry| if rng.u8(..4) == 0 { 0.0 } else { entry }).collect();
            let product = |row: &Vec<f64>| format.round(row.iter().zip(&x).map(|(a, x)| a * x).sum());
            b = with_structure(structure, &m).iter().map(product).collect();
        }

        let truth = Truth::new(&with_structure(structure, &m), format);
        let (inverse, solution) = (truth.of_inverse(), truth.of_solve(&b));
        inverse.is_some.into_iter().for_each(|is_some| demanded[usize::from(is_some)] += 1);
        for subject in subjects.iter().filter(|it| (it.size, it.format, it.structure) == (size, format, structure)) {
            let verdicts = [
                ("try_inverse", inverse.judge((subject.try_inverse)(&m).as_deref())),
                ("try_solve", solution.judge((subject.try_solve)(&m, &b).as_deref())),
            ];
            for (method, verdict) in verdicts {
                match verdict {
                    Ok(share) if share > worst.0 => worst = (share, seed),
                    Ok(_) => {}
                    Err(fault) => faults
                        .entry(format!("{fault:?}: {method}, {name}, {structure} {}", format.name))
                        .or_insert_with(Vec::new)
                        .push((seed, size, subject.name)),
                }
            }
        }
    }
    println!(
        "{} must be None, {} Some; the worst error is {:.2} of its tolerance, at seed {}",
        demanded[0], demanded[1], worst.0, worst.1
    );
    for (fault, seeds) in &faults {
        println!("{fault}: {} times, first {:?}", seeds.len(), &seeds[..seeds.len().min(2)]);
    }
    assert!(faults.is_empty());
    assert!(demanded.iter().all(|&count| count > cases / 10));
}

/// Here 8Nκε is far above 1, so only the cap on the tolerance asks anything of the result.
#[test]
fn cofactors_that_cancel_to_noise_are_not_trusted() {
    let rng = &mut Rng::with_seed(5);
    for subject in subjects::all().iter().filter(|it| it.structure == "dense" && (5..=8).contains(&it.size)) {
        for _ in 0..60 {
            let m = families::sample(families::cancelling_paths, rng, subject.size, subject.format);
            let b: Vec<f64> = (0..subject.size).map(|_| subject.format.round(families::unit(rng))).collect();
            let truth = Truth::in_one_scaling(&m, subject.format);
            assert_eq!(truth.of_inverse().judge((subject.try_inverse)(&m).as_deref()).err(), None, "{m:?}");
            assert_eq!(truth.of_solve(&b).judge((subject.try_solve)(&m, &b).as_deref()).err(), None, "{m:?} {b:?}");
        }
    }
}

/// The solution is far above the subnormal numbers, but its residual is among them and so has few digits.
#[test]
fn a_residual_that_underflows_corrects_nothing() {
    let rng = &mut Rng::with_seed(6);
    for subject in subjects::all().iter().filter(|it| it.structure == "dense" && it.size <= 9) {
        let (n, format) = (subject.size, subject.format);
        for _ in 0..40 {
            let units: Vec<f64> = (0..n).map(|_| if rng.bool() { 1.0 } else { 1e-4 }).collect();
            let m = build(n, |i, _| format.round(families::unit(rng) * units[i] * 1e-8));
            let b: Vec<f64> =
                units.iter().map(|unit| format.round(families::unit(rng) * 1e5 * unit * format.least)).collect();
            let verdict = Truth::new(&m, format).of_solve(&b).judge((subject.try_solve)(&m, &b).as_deref());
            assert_eq!(verdict.err(), None, "{} {m:?} {b:?}", subject.name);
        }
    }
}

#[test]
fn the_oracle_notices_each_fault() {
    let invertible = Truth::new(&vec![vec![1e-30, 2e-30], vec![3.0, 4.0]], Format::F64).of_inverse();
    assert!(invertible.judge(Some(&[-2e30, 1.0, 1.5e30, -0.5])).is_ok());
    assert_eq!(invertible.judge(Some(&[-2e30, 1.0, 1.5e30, -0.500_000_01])), Err(Fault::Inaccurate));
    assert_eq!(invertible.judge(Some(&[-2e30, 1.0, f64::NAN, -0.5])), Err(Fault::Inaccurate));
    assert_eq!(invertible.judge(None), Err(Fault::Refused));
    let nearly_singular = Truth::new(&vec![vec![1.0, 1.0], vec![1.0, 1.0 + f64::EPSILON]], Format::F64);
    assert_eq!(nearly_singular.of_inverse().judge(Some(&[0.0; 4])), Err(Fault::Accepted));

    // 8Nκε is far above 1 here.
    let steep = Truth::new(&build(12, |i, j| [0.0, 1.0, -1e3][usize::from(j >= i) + usize::from(j > i)]), Format::F32);
    assert_eq!(steep.of_inverse().judge(Some(&[0.0; 144])), Err(Fault::Inaccurate));

    let sensitive = Truth::new(&vec![vec![1.0, 1.0], vec![1.0, 1.0 + 1e-6]], Format::F64).of_solve(&[1.0, 1.0]);
    assert!(sensitive.judge(Some(&[1.0 + 1e-9, -1e-9])).is_ok());
    assert_eq!(sensitive.judge(Some(&[1.0 + 1e-9, 0.0])), Err(Fault::LargeResidual));
}

#[test]
fn nan_or_infinity_anywhere_gives_none() {
    for subject in subjects::all().into_iter().filter(|subject| subject.size <= 8) {
        let n = subject.size;
        let good = build(n, |i, j| if i == j { 4.0 } else { 0.25 });
        let ones = vec![1.0; n];
        for (k, bad) in (0..n * n).flat_map(|k| [f64::NAN, f64::INFINITY, f64::NEG_INFINITY].map(|bad| (k, bad))) {
            let (mut m, mut b) = (good.clone(), ones.clone());
            (m[k / n][k % n], b[k % n]) = (bad, bad);
            // An entry that the structure rules out is never read.
            let is_read = with_structure(subject.structure, &m).iter().flatten().any(|entry| !entry.is_finite());
            let at = format!("{} {} {n}x{n}, entry {k}", subject.name, subject.structure);
            assert_eq!((subject.try_inverse)(&m).is_none(), is_read, "{at}");
            assert_eq!((subject.try_solve)(&m, &ones).is_none(), is_read, "{at}");
            assert_eq!((subject.try_solve)(&good, &b), None, "{at}");
        }
    }
}

/// Partial pivoting doubles the last column of this matrix at every step.
#[test]
fn pivot_growth_is_caught_in_a_large_matrix() {
    #[derive(Matrix)]
    struct Large([[f64; 48]; 48]);

    let (_, family) = FAMILIES.into_iter().find(|(name, _)| *name == "pivot growth").unwrap();
    let m = family(&mut Rng::with_seed(0), 48, Format::F64);
    let (large, expected) = (Large(to_array(&m, |&entry| entry)), Truth::new(&m, Format::F64).of_inverse());
    assert_eq!(expected.judge(Some(&flatten(large.inverse().0))), Err(Fault::Inaccurate));
    assert!(expected.judge(large.try_inverse().map(|inverse| flatten(inverse.0)).as_deref()).is_ok());
}

#[test]
fn rounded_decimals_that_hide_a_zero_determinant_give_none() {
    #[derive(Matrix)]
    struct M([[f64; 3]; 3]);

    let m = M([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6], [0.7, 0.8, 0.9]]);
    assert_ne!(m.determinant(), 0.0);
    assert!(m.try_inverse().is_none());
    assert!(m.try_solve(&[1.0, 2.0, 3.0]).is_none());
}

#[test]
fn a_solution_can_fit_where_the_inverse_does_not() {
    #[derive(Matrix)]
    #[matrix(column_major)]
    struct M([[f32; 2]; 2]);

    let tiny = f32::from_bits(4);
    let m = M([[tiny, 0.0], [tiny, tiny]]);
    assert!(m.try_inverse().is_none());
    assert_eq!(m.try_solve(&[3.0 * tiny, 2.0 * tiny]), Some([1.0, 2.0]));
    assert_eq!(m.try_solve(&[1.0, 1.0]), None);
}

#[test]
fn a_structure_is_exact_in_a_checked_inverse() {
    let rng = &mut Rng::with_seed(1);
    for subject in subjects::all() {
        for scale in [1.0, 1e30] {
            let m: Rows<f64> = build(subject.size, |i, j| {
                subject.format.round((families::unit(rng) + if i == j { 3.0 } else { 0.0 }) * scale)
            });
            let inverse = (subject.try_inverse)(&m).unwrap();
            let inverse = build(subject.size, |i, j| inverse[i * subject.size + j]);
            assert_eq!(inverse, with_structure(subject.structure, &inverse));
        }
    }
}

/// Its large terms cancel, so the cold path's first pivots are poor and only its second pass succeeds.
#[test]
fn misleading_pivots_do_not_refuse_a_good_matrix() {
    #[derive(Matrix)]
    #[matrix(symmetric)]
    struct M([[f64; 6]; 6]);

    let m = vec![
        vec![
            8.846251967389666e81,
            1.4345267275511605e-71,
            -3.388488544872073e-76,
            3.8848167278853973e-1,
            -6.494704053879043e31,
            -2.1887777949937246e76,
        ],
        vec![
            0.0,
            5.051489979899008e-41,
            -1.1932099697200717e-45,
            1.3679851617806938e30,
            -2.2870213444274944e62,
            -7.707482117482254e106,
        ],
        vec![0.0, 0.0, -4.434051447784187e-33, 5.083528248210952e42, -8.498730785595159e74, -2.864154097677428e119],
        vec![0.0, 0.0, 0.0, -1.5746131884225894e-89, 2.6324656668438304e-57, 8.871662742246342e-13],
        vec![0.0, 0.0, 0.0, 0.0, 2.1660354254360096e26, 7.299747922362122e70],
        vec![0.0, 0.0, 0.0, 0.0, 0.0, -8.935451722038411e59],
    ];
    let expected = Truth::new(&with_structure("symmetric", &m), Format::F64).of_inverse();
    let inverse = M(to_array(&m, |&entry| entry)).try_inverse().unwrap();
    assert!(expected.judge(Some(&flatten(inverse.0))).is_ok());
}

/// Some entries of the solution are noise, and in these units that noise is past the largest float.
#[test]
fn noise_does_not_pass_for_an_overflow() {
    #[derive(Matrix)]
    #[matrix(only(try_solve))]
    struct M([[f64; 8]; 8]);

    let whole = [
        [0, 0, -2, 0, 0, 1, 0, 0],
        [-2, 0, 0, 0, 0, 0, 0, 0],
        [2, 2, 2, 0, 0, 2, -2, 0],
        [0, -1, 0, 3, 0, 0, 1, 0],
        [2, 0, 0, 0, 3, 0, 0, 0],
        [3, 0, 0, 0, 2, 0, 1, 0],
        [1, 3, 1, 3, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 1],
    ];
    let exponents = [-957, -838, -229, -562, 751, 535, 710, 0];
    let mut m = build(8, |i, j| f64::from(whole[i][j]) * 2f64.powi(exponents[j]));
    m[4][7] = -1.487016908477783e284;
    let b = [
        -2.0644138156929734e-69,
        7.171050090139266e-289,
        5.794797359103085e213,
        -2.8973986795515425e213,
        -5.2908185503818196e283,
        -2.8973986795515425e213,
        1.0322069078464867e-69,
        0.35580083321297806,
    ];
    let x = M(to_array(&m, |&entry| entry)).try_solve(&b);
    assert_eq!(Truth::new(&m, Format::F64).of_solve(&b).judge(x.as_ref().map(|x| &x[..])).err(), None);
}
