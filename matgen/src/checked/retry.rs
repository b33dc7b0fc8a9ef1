//! Decides the matrices that the fast step did not accept.
//!
//! A large matrix has to fit a thread's stack even in a debug build, where each array that is
//! returned or moved is another copy. So results are written through references.

use super::careful::{Estimate, Given, Grid, Line, Workspace};
use super::double::Double;
use super::extended::{Extended, Mantissa};
use super::{Square, residual, widened};
use crate::Scalar;
use crate::float::{Float, map, narrow};
use crate::routines::Generic;
use num_traits::Zero;

/// In working precision, refinement that has not converged after this many steps will not.
const FEW_STEPS: usize = 4;

/// Each step gains at least a bit, so these reach the end of a `Double`.
const MANY_STEPS: usize = 110;

#[cold]
#[inline(never)]
pub fn float_inverse<T: Float, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    if const { widened::applies::<T, N>() }
        && let Some(wide) = widened::inverse(m)
    {
        return narrow(wide.as_flattened(), inverse.as_flattened_mut());
    }
    careful_inverse(m, inverse)
}

#[cold]
#[inline(never)]
pub fn careful_inverse<T: Float, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    carefully(m, None, inverse.as_flattened_mut())
}

#[cold]
#[inline(never)]
pub fn float_solve<T: Float, const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    let (wide_b, mut wide_x, mut x) = (b.map(T::to_f64), None, *b);
    if !wide_b.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    if const { widened::applies::<T, N>() }
        && let Some(inverse) = widened::inverse(m)
    {
        let (wide, allowed) = (map(m, |entry| entry.to_f64()), residual::allowance::<N>(T::PRECISION.epsilon));
        wide_x = residual::by_inverse(&wide, &inverse, &wide_b, allowed, |entry| entry.abs());
    }
    // What overflows may be only noise, which the careful path can tell.
    wide_x.and_then(|wide_x| narrow(&wide_x, &mut x)).or_else(|| carefully(m, Some(&wide_b), &mut x))?;
    Some(x)
}

/// Writes the inverse to `result`, or the solution for `b`.
#[inline(never)]
fn carefully<T: Float, const N: usize>(m: &Square<T, N>, b: Option<&[f64]>, result: &mut [T]) -> Option<()> {
    let problem = Problem { size: N, entry: &|i, j| m[i][j].to_f64(), epsilon: T::PRECISION.epsilon, b };
    let store = &mut |index: usize, value| result[index] = T::from_f64(value);
    // Where large terms cancel, the best pairing of entries can be a poor choice of pivots, and
    // the certificate then fails for a matrix that is fine. Twice the precision covers that.
    in_extended::<f64, N>(|workspace, x| problem.decide(workspace, x, store))
        .or_else(|| in_extended::<Double, N>(|workspace, x| problem.decide_doubled(workspace, x, store)))?;
    result.iter().all(|entry| entry.to_f64().is_finite()).then_some(())
}

#[inline(never)]
fn in_extended<M: Mantissa, const N: usize>(
    decide: impl FnOnce(&mut Workspace<'_, Extended<M>>, &mut [Extended<M>]) -> Option<()>,
) -> Option<()> {
    let mut square = [[Extended::BLANK; N]; N];
    let mut x = [Extended::BLANK; N];
    with_workspace(&mut square, &mut [Extended::BLANK; N], |workspace| decide(workspace, &mut x))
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

// The first two are not generic, so they are compiled here and not in each user's crate.
impl Problem<'_> {
    /// Gives up if terms have cancelled so far that some entry has lost nearly every digit.
    #[inline(never)]
    fn decide(&self, workspace: &mut Workspace<'_, Extended>, x: &mut [Extended], store: Store<'_>) -> Option<()> {
        let mut has_digits = true;
        let converged = self.decide_in(workspace, x, store, FEW_STEPS, |Estimate { value, noise }| {
            has_digits &= !(noise * Extended::new(16.0) - value.magnitude()).is_positive();
            value
        })?;
        (converged && has_digits).then_some(())
    }

    /// What is still noise is taken for an exact zero. Such an entry can also keep its own row's
    /// residual from converging, but it is then far below the rest, so the solution stands.
    #[inline(never)]
    fn decide_doubled(
        &self,
        workspace: &mut Workspace<'_, Extended<Double>>,
        x: &mut [Extended<Double>],
        store: Store<'_>,
    ) -> Option<()> {
        let settle = |Estimate { value, noise }: Estimate<Extended<Double>>| {
            if (noise - value.magnitude()).is_positive() { Extended::zero() } else { value }
        };
        self.decide_in(workspace, x, store, MANY_STEPS, settle).map(drop)
    }

    /// Returns whether a solution converged. `settle` sees every entry.
    fn decide_in<M: Mantissa>(
        &self,
        workspace: &mut Workspace<'_, Extended<M>>,
        x: &mut [Extended<M>],
        store: Store<'_>,
        steps: usize,
        mut settle: impl FnMut(Estimate<Extended<M>>) -> Extended<M>,
    ) -> Option<bool> {
        workspace.invert(self)?;
        let Some(b) = self.b else {
            workspace.refine(self, M::EPSILON, |i, j, entry| store(i * self.size + j, settle(entry).to_f64()));
            return Some(true);
        };
        let (b, allowed) = (|i: usize| Extended::new(b[i]), Some(self.size as f64 * f64::EPSILON));
        x.fill(Extended::zero());
        for _ in 0..2 {
            workspace.improve(self, &b, x, None);
        }
        workspace.with_noise::<Self>(x, M::EPSILON, &mut settle);
        let converged = (0..steps).any(|_| workspace.improve(self, &b, x, allowed));
        // Refinement can bring noise back, which must not pass for an overflow.
        if x.iter().any(|entry| entry.to_f64().is_infinite()) {
            workspace.with_noise::<Self>(x, M::EPSILON, settle);
        }
        x.iter().enumerate().for_each(|(i, x)| store(i, x.to_f64()));
        Some(converged)
    }
}

/// A rounded scalar that is not a primitive works in its own precision and range.
impl<T: Scalar, const N: usize> Given<T> for Square<T, N> {
    fn entry(&self, row: usize, column: usize) -> T {
        self[row][column].clone()
    }

    fn size(number: &T) -> Extended {
        Extended::new(Generic::magnitude(number))
    }

    fn epsilon(&self) -> f64 {
        T::ARITHMETIC.rounding.map_or(0.0, |rounding| rounding.precision.epsilon)
    }
}

#[cold]
#[inline(never)]
pub fn rounded_inverse<T: Scalar, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    with_workspace(&mut m.clone(), &mut core::array::from_fn(|_| T::zero()), |workspace| {
        workspace.invert(m).map(|()| workspace.refine(m, m.epsilon(), |i, j, entry| inverse[i][j] = entry.value))
    })
}

#[cold]
#[inline(never)]
pub fn rounded_solve<T: Scalar, const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    let (mut x, is_finite) = (b.clone(), |v: &[T; N]| v.iter().all(|entry| Generic::magnitude(entry).is_finite()));
    with_workspace(&mut m.clone(), &mut b.clone(), |workspace| {
        workspace.invert(m)?;
        x.fill(T::zero());
        for _ in 0..FEW_STEPS {
            workspace.improve(m, &|i| b[i].clone(), &mut x, None);
        }
        Some(())
    })?;
    (is_finite(b) && is_finite(&x)).then_some(x)
}

/// Lends `run` its arrays as slices, so that one copy of the algorithm serves every size.
fn with_workspace<T: Scalar, const N: usize>(
    square: &mut Square<T, N>,
    line: &mut [T; N],
    run: impl FnOnce(&mut Workspace<'_, T>) -> Option<()>,
) -> Option<()> {
    run(&mut Workspace {
        x: Grid::new(square),
        sizes: Grid::new(&mut [[Extended::BLANK; N]; N]),
        line,
        lines: &mut [Line::default(); N],
        matching: &mut [Default::default(); N],
    })
}
