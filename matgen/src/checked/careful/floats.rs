//! The cold path for `f32` and `f64`, in ever higher precision.

use super::FEW_STEPS;
use super::double::Double;
use super::extended::{Extended, Mantissa};
use super::resolve::{Line, System};
use super::workspace::{Estimate, Given, Workspace, with_workspace};
use crate::checked::Square;
use crate::scalar::float::Float;
use num_traits::Zero;

/// Writes the inverse to `result`, or the solution for `b`.
#[inline(never)]
pub fn decide<T: Float, const N: usize>(m: &Square<T, N>, b: Option<&[f64]>, result: &mut [T]) -> Option<()> {
    let problem = Problem { size: N, entry: &|i, j| m[i][j].to_f64(), epsilon: T::PRECISION.epsilon, b };
    let store = &mut |index: usize, value| result[index] = T::from_f64(value);
    // Where large terms cancel, the best pairing of entries can be a poor choice of pivots, and
    // the certificate then fails for a matrix that is fine. Twice the precision covers that.
    in_extended::<f64, N>(|workspace, x| problem.decide(workspace, x, store)).or_else(|| {
        in_extended::<Double, N>(|workspace, x| {
            if !problem.decide_doubled(workspace, x, store)? {
                with_lines::<N>(|lines| problem.resolve(workspace, lines, store));
            }
            Some(())
        })
    })?;
    result.iter().all(|entry| entry.to_f64().is_finite()).then_some(())
}

#[inline(never)]
fn in_extended<M: Mantissa, const N: usize>(
    decide: impl FnOnce(&mut Workspace<'_, Extended<M>>, &mut [Extended<M>]) -> Option<()>,
) -> Option<()> {
    let mut square = [Extended::blank_row::<N>(); N];
    let mut x = [Extended::BLANK; N];
    with_workspace(&mut square, &mut [Extended::BLANK; N], |workspace| decide(workspace, &mut x))
}

#[inline(never)]
fn with_lines<const N: usize>(resolve: impl FnOnce(&mut [Line])) {
    resolve(&mut [Line::BLANK; N]);
}

/// Takes each entry of the result, with its number.
type Store<'a> = &'a mut dyn FnMut(usize, f64);

struct Problem<'a> {
    size: usize,
    entry: &'a dyn Fn(usize, usize) -> f64,
    epsilon: f64,
    b: Option<&'a [f64]>,
}

impl<M: Mantissa> Given<Extended<M>> for Problem<'_> {
    #[inline(always)]
    fn entry(&self, row: usize, column: usize) -> Extended<M> {
        Extended::new((self.entry)(row, column))
    }

    #[inline(always)]
    fn size(number: &Extended<M>) -> Extended {
        number.magnitude()
    }

    fn epsilon(&self) -> f64 {
        self.epsilon
    }
}

// The first three are not generic, so they are compiled here and not in each user's crate.
impl Problem<'_> {
    #[inline(never)]
    fn decide(&self, workspace: &mut Workspace<'_, Extended>, x: &mut [Extended], store: Store<'_>) -> Option<()> {
        self.decide_in(workspace, x, store)?.then_some(())
    }

    #[inline(never)]
    fn decide_doubled(
        &self,
        workspace: &mut Workspace<'_, Extended<Double>>,
        x: &mut [Extended<Double>],
        store: Store<'_>,
    ) -> Option<bool> {
        self.decide_in(workspace, x, store)
    }

    #[inline(never)]
    fn resolve(&self, workspace: &Workspace<'_, Extended<Double>>, lines: &mut [Line], store: Store<'_>) {
        let negligible = Extended::from_parts(1.0, if self.epsilon > f64::EPSILON { -160 } else { -1085 });
        let system = System { workspace, entry: self.entry, negligible };
        if let Some(b) = self.b {
            return system.solve(&|i| b[i], lines, store);
        }
        for j in 0..self.size {
            system.solve(&|i| f64::from(u8::from(i == j)), lines, &mut |i, entry| store(i * self.size + j, entry));
        }
    }

    /// Returns whether the result stands. It does not if terms have cancelled so far that some entry
    /// has lost nearly every digit, or if a solution has not converged.
    fn decide_in<M: Mantissa>(
        &self,
        workspace: &mut Workspace<'_, Extended<M>>,
        x: &mut [Extended<M>],
        store: Store<'_>,
    ) -> Option<bool> {
        workspace.invert(self)?;
        let mut has_digits = true;
        let mut check = |Estimate { value, noise }: Estimate<Extended<M>>| {
            has_digits &= !(noise * Extended::new(16.0) - value.magnitude()).is_positive();
            value
        };
        let Some(b) = self.b else {
            workspace.refine(self, M::EPSILON, |i, j, entry| store(i * self.size + j, check(entry).to_f64()));
            return Some(has_digits);
        };
        let (b, allowed) = (|i: usize| Extended::new(b[i]), Some(self.size as f64 * f64::EPSILON));
        x.fill(Extended::zero());
        for _ in 0..2 {
            workspace.improve(self, &b, x, None);
        }
        workspace.estimates::<Self>(x, M::EPSILON).for_each(|entry| _ = check(entry));
        let converged = (0..FEW_STEPS).any(|_| workspace.improve(self, &b, x, allowed));
        // Refinement can bring noise back, which must not pass for an overflow.
        if x.iter().any(|entry| entry.to_f64().is_infinite()) {
            workspace.estimates::<Self>(x, M::EPSILON).for_each(|entry| _ = check(entry));
        }
        x.iter().enumerate().for_each(|(i, x)| store(i, x.to_f64()));
        Some(converged && has_digits)
    }
}
