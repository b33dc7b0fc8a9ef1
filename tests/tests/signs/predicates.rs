//! The example's four predicates, on nearly and exactly degenerate points.

#[path = "../../../matgen/examples/predicates/formulas.rs"]
mod formulas;

use crate::exact::{Exact, determinant_sign};
use crate::{Tally, cases, disturb};
use fastrand::Rng;
use formulas::exact::{incircle, insphere, orient2d, orient3d};
use matgen_tests::contract::Format;
use matgen_tests::points::{self, Locus};
use std::cmp::Ordering;

/// The oracle has a column of ones, and takes no differences.
fn check<const D: usize, const K: usize>(locus: Locus, predicate: impl Fn([[f64; D]; K]) -> Option<Ordering>) {
    let mut tally = Tally::default();
    for seed in 0..cases(5) {
        let rng = &mut Rng::with_seed(seed);
        let mut points = if rng.bool() { points::rounded(rng, locus) } else { points::whole(rng, locus) };
        disturb(rng, points.as_flattened_mut(), Format::F64);
        let row = |point: [f64; D]| {
            let lift = point.iter().fold(Exact::from(0.0), |sum, &x| sum + Exact::from(x) * x.into());
            point
                .map(Exact::from)
                .into_iter()
                .chain((locus == Locus::Round).then_some(lift))
                .chain([1.0.into()])
                .collect()
        };
        tally.check(predicate(points), determinant_sign(&points.map(row)), points.as_flattened());

        points.as_flattened_mut()[rng.usize(..D * K)] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][rng.usize(..3)];
        assert_eq!(predicate(points), None, "{points:?}");
    }
    tally.require_each();
}

#[test]
fn orientation_in_the_plane() {
    check(Locus::Flat, |[a, b, c]| orient2d(a, b, c));
}

#[test]
fn orientation_in_space() {
    check(Locus::Flat, |[a, b, c, d]| orient3d(a, b, c, d));
}

#[test]
fn circles() {
    check(Locus::Round, |[a, b, c, d]| incircle(a, b, c, d));
}

#[test]
fn spheres() {
    check(Locus::Round, |[a, b, c, d, e]| insphere(a, b, c, d, e));
}
