//! The last resort, for entries that have cancelled to noise in twice the precision.
//!
//! It refines one solution with exact residuals, so each step leaves the noise smaller by the digits
//! of an `f64`, until every entry is either known or too small to store.

use super::double::Double;
use super::extended::Extended;
use super::long_sum::LongSum;
use super::workspace::Workspace;
use num_traits::{One, Zero};

/// A well-conditioned matrix gains 50 bits in a step, and one at the contract's limit 4.
const MAX_STEPS: usize = 1100;

/// An unknown and an equation, by their places in the reordered matrix.
#[derive(Clone, Copy)]
pub struct Line {
    x: LongSum,
    residual: LongSum,
    rest: Extended,
    /// Of `|X| |r|`, and of `|A| |X| |r|`.
    error: Extended,
    spread: Extended,
}

impl Line {
    pub const BLANK: Self = Self {
        x: LongSum::ZERO,
        residual: LongSum::ZERO,
        rest: Extended::BLANK,
        error: Extended::BLANK,
        spread: Extended::BLANK,
    };
}

pub struct System<'a> {
    pub workspace: &'a Workspace<'a, Extended<Double>>,
    pub entry: &'a dyn Fn(usize, usize) -> f64,
    /// What is below this is zero in the result's type.
    pub negligible: Extended,
}

impl System<'_> {
    fn a(&self, i: usize, j: usize) -> Extended {
        Extended::new((self.entry)(self.workspace.origin(i, 0), self.workspace.origin(j, 1)))
    }

    /// Gives `store` each entry of the solution for `b`, with its row.
    pub fn solve(&self, b: &dyn Fn(usize) -> f64, lines: &mut [Line], store: &mut dyn FnMut(usize, f64)) {
        let (n, inverse) = (lines.len(), |i: usize, k: usize| self.workspace.x[(i, k)].rounded());
        let sum = |term: &dyn Fn(usize) -> Extended| (0..n).fold(Extended::zero(), |sum, k| sum + term(k));
        lines.fill(Line::BLANK);
        for (i, line) in lines.iter_mut().enumerate() {
            line.residual.add_product(Extended::new(b(self.workspace.origin(i, 0))), Extended::one());
        }
        for _ in 0..MAX_STEPS {
            lines.iter_mut().for_each(|line| line.rest = line.residual.rounded());
            (0..n).for_each(|i| lines[i].error = sum(&|k| (inverse(i, k) * lines[k].rest).magnitude()));
            (0..n).for_each(|i| lines[i].spread = sum(&|j| self.a(i, j).magnitude() * lines[j].error));
            // An entry of `X` may itself be noise, which is at most ε² N `|X| |A| |X|`.
            let noise = |i| {
                Extended::new(n as f64 * f64::EPSILON * f64::EPSILON)
                    * sum(&|k| inverse(i, k).magnitude() * lines[k].spread)
            };
            let allowed = |i: usize| lines[i].x.rounded().magnitude() * Extended::new(f64::EPSILON) + self.negligible;
            if (0..n).all(|i| (allowed(i) - lines[i].error - noise(i)).is_positive()) {
                break;
            }
            for j in 0..n {
                let correction = sum(&|k| inverse(j, k) * lines[k].rest);
                lines[j].x.add_product(correction, Extended::one());
                (0..n).for_each(|i| lines[i].residual.add_product(self.a(i, j), -correction));
            }
        }
        for (j, line) in lines.iter().enumerate() {
            let x = line.x.rounded();
            store(
                self.workspace.origin(j, 1),
                if (x.magnitude() - self.negligible).is_positive() { x.to_f64() } else { 0.0 },
            );
        }
    }
}
