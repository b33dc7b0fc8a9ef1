//! Seeded points for geometric predicates: `K` of them, in `D` dimensions.

use crate::families::unit;
use fastrand::Rng;
use std::array::from_fn;

/// What degenerate points lie on.
#[derive(Clone, Copy, PartialEq)]
pub enum Locus {
    /// A line or a plane.
    Flat,
    /// A circle or a sphere.
    Round,
}

/// Anywhere in a box.
pub fn random<const D: usize, const K: usize>(rng: &mut Rng, _: Locus) -> [[f64; D]; K] {
    from_fn(|_| from_fn(|_| unit(rng)))
}

/// On the locus but for their rounding.
pub fn rounded<const D: usize, const K: usize>(rng: &mut Rng, locus: Locus) -> [[f64; D]; K] {
    // A third fills the last bits, which the generator leaves clear.
    let (frame, radius): ([[f64; D]; D], _) = (random(rng, locus).map(|axis| axis.map(|x| x / 3.0)), 0.5 + rng.f64());
    random(rng, locus).map(|p: [f64; D]| match locus {
        Locus::Flat => from_fn(|i| frame[0][i] + (1..D).map(|k| p[k] * frame[k][i]).sum::<f64>()),
        Locus::Round => from_fn(|i| frame[0][i] + radius * p[i] / p.iter().map(|x| x * x).sum::<f64>().sqrt()),
    })
}

/// Exactly on the locus, with whole coordinates of a few thousand.
pub fn whole<const D: usize, const K: usize>(rng: &mut Rng, locus: Locus) -> [[f64; D]; K] {
    let frame: [[f64; D]; D] = from_fn(|_| from_fn(|_| rng.i16(-999..=999).into()));
    from_fn(|_| {
        let (steps, mut offset): ([f64; D], _) = (from_fn(|_| rng.i8(-9..=9).into()), frame[1]);
        rng.shuffle(&mut offset);
        match locus {
            Locus::Flat => from_fn(|i| frame[0][i] + (1..D).map(|k| steps[k] * frame[k][i]).sum::<f64>()),
            Locus::Round => from_fn(|i| frame[0][i] + offset[i].copysign(steps[i] - 0.5)),
        }
    })
}
