//! The rows for exact signs.

#[path = "../../../matgen/examples/predicates/formulas.rs"]
mod formulas;

use crate::harness::{COUNT, Row};
use crate::inputs::convert;
use crate::probe::Probe;
use crate::report::{Report, Table};
use fastrand::Rng;
use formulas::exact;
use matgen_tests::points::{self, Locus};
use robust::{Coord, Coord3D};
use std::cmp::Ordering;

impl Probe for Ordering {
    fn blank() -> Self {
        Self::Equal
    }

    fn entries(&self) -> matgen_tests::agreement::Entries {
        Some(vec![f64::from(*self as i8)])
    }

    fn awaited_bits(&self) -> usize {
        *self as usize
    }
}

fn flat([x, y]: [f64; 2]) -> Coord<f64> {
    Coord { x, y }
}

fn solid([x, y, z]: [f64; 3]) -> Coord3D<f64> {
    Coord3D { x, y, z }
}

macro_rules! predicate {
    ($report:ident, $name:ident($($point:ident),+), $convert:ident, $locus:expr) => {
        let kinds = [("random", points::random as fn(&mut Rng, Locus) -> _), ("nearly degenerate", points::rounded), ("on a grid", points::whole)];
        for (kind, draw) in kinds {
            let rng = &mut Rng::with_seed(1);
            // On a grid, one in eight is left at random, so that the answers differ.
            let draw = |index| if kind == "on a grid" && index % 8 == 0 { points::random(rng, $locus) } else { draw(rng, $locus) };
            let inputs: Vec<_> = (0..COUNT).map(draw).collect();
            $report.add_to(
                Table::Signs,
                Row::new(format!("{}, {kind}", stringify!($name)))
                    .with("matgen", &inputs, |&[$($point),+]| exact::$name($($point),+))
                    .with("robust", &convert(&inputs, |it| it.map($convert)), |&[$($point),+]| robust::$name($($point),+).partial_cmp(&0.0)),
            );
        }
    };
}

pub fn rows(report: &mut Report) {
    predicate!(report, orient2d(a, b, c), flat, Locus::Flat);
    predicate!(report, orient3d(a, b, c, d), solid, Locus::Flat);
    predicate!(report, incircle(a, b, c, d), flat, Locus::Round);
    predicate!(report, insphere(a, b, c, d, e), solid, Locus::Round);
}
