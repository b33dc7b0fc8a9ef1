//! Decides the matrices that the fast step did not accept.

use super::careful::{Grid, Line, Workspace};
use super::double::Double;
use super::extended::{Extended, Mantissa};
use super::guard::Limits;
use super::{Square, accept, careful};
use crate::float::{Float, map};
use crate::routines::{Generic, Primitive};
use crate::{Matrix, Scalar};
use matgen_macros::formula;
use num_traits::Zero;

#[cold]
#[inline(never)]
pub fn float_inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    match widened_inverse(m) {
        Some(inverse) => narrow(&inverse),
        None => careful_inverse(m),
    }
}

#[cold]
#[inline(never)]
pub fn careful_inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    let mut inverse = [[0.0; N]; N];
    carefully(m, None, inverse.as_flattened_mut())?;
    narrow(&inverse)
}

#[cold]
#[inline(never)]
pub fn float_solve<T: Float, const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    let (b, mut x) = (b.map(T::to_f64), [0.0; N]);
    match widened_inverse(m) {
        Some(inverse) => x = Generic::apply(&inverse, &b),
        None => carefully(m, Some(&b), &mut x)?,
    }
    Some(x.map(T::from_f64)).filter(|x| x.iter().all(|entry| entry.to_f64().is_finite()))
}

/// For a rounded scalar that is not a primitive, in its own precision and range.
#[cold]
#[inline(never)]
pub fn rounded_inverse<T: Scalar, const N: usize>(m: &Square<T, N>) -> Option<Square<T, N>> {
    let epsilon = T::ARITHMETIC.rounding?.precision.epsilon;
    let size = |entry: &T| Extended::new(Generic::magnitude(entry));
    let mut arrays = [m.clone(), m.clone(), m.clone()];
    with_workspace(&mut arrays, |mut workspace| careful::invert(&mut workspace, size, epsilon))?;
    let [inverse, ..] = arrays;
    Some(inverse)
}

/// Rounds to `T`, unless that overflows.
#[inline(always)]
pub fn narrow<T: Float, const N: usize>(wide: &Square<f64, N>) -> Option<Square<T, N>> {
    let narrow = map(wide, |&entry| T::from_f64(entry));
    let infinity = T::from_f64(f64::INFINITY);
    narrow.as_flattened().iter().fold(true, |finite, entry| finite & (entry.abs() < infinity)).then_some(narrow)
}

#[derive(Matrix)]
#[matrix(crate = crate, only(adjugate))]
struct Wide<const N: usize>([[f64; N]; N]);

/// The second step for a small `f32` matrix: the same formula and guard in `f64`.
#[inline(always)]
fn widened_inverse<T: Float, const N: usize>(m: &Square<T, N>) -> Option<Square<f64, N>> {
    macro_rules! at_sizes {
        ($($size:literal)+) => {$(
            if const { N == $size && size_of::<T>() < size_of::<f64>() } {
                let wide = Wide::<$size>(Primitive::<f64>::resize(&map(m, |entry| entry.to_f64())));
                let bounds = |abs: &Square<f64, $size>| formula!(bounds(abs, $size));
                let inverse = accept(&wide.0, &wide.adjugate().0, Limits::widened(N), |entry| entry.abs(), bounds)?;
                return Some(Primitive::<f64>::resize(&inverse));
            }
        )+};
    }
    at_sizes!(2 3 4 5 6);
    None
}

/// Writes the inverse to `result`, or its product with `b`.
#[inline(never)]
fn carefully<T: Float, const N: usize>(m: &Square<T, N>, b: Option<&[f64]>, result: &mut [f64]) -> Option<()> {
    let entries = map(m, |entry| entry.to_f64());
    let problem = &mut Problem { entries: entries.as_flattened(), epsilon: T::PRECISION.epsilon, b, result };
    // Where large terms cancel, the best pairing of entries can be a poor choice of pivots, and
    // the certificate then fails for a matrix that is fine. Twice the precision covers that.
    with_workspace(&mut const { [[[Extended::BLANK; N]; N]; 3] }, |workspace| problem.solve(workspace)).or_else(|| {
        with_workspace(&mut const { [[[Extended::BLANK; N]; N]; 3] }, |workspace| problem.solve_doubled(workspace))
    })
}

struct Problem<'a> {
    entries: &'a [f64],
    epsilon: f64,
    b: Option<&'a [f64]>,
    result: &'a mut [f64],
}

// The first two are not generic, so they are compiled here and not in each user's crate.
impl Problem<'_> {
    #[inline(never)]
    fn solve(&mut self, workspace: Workspace<'_, Extended>) -> Option<()> {
        self.solve_in(workspace)
    }

    #[inline(never)]
    fn solve_doubled(&mut self, workspace: Workspace<'_, Extended<Double>>) -> Option<()> {
        self.solve_in(workspace)
    }

    fn solve_in<M: Mantissa>(&mut self, mut workspace: Workspace<'_, Extended<M>>) -> Option<()> {
        for (entry, &given) in workspace.matrix.entries.iter_mut().zip(self.entries) {
            *entry = Extended::new(given);
        }
        careful::invert(&mut workspace, |entry| entry.magnitude(), self.epsilon)?;
        let inverse = &*workspace.matrix.entries;
        for (index, result) in self.result.iter_mut().enumerate() {
            let dot = |b: &[f64]| {
                let terms = inverse[index * b.len()..].iter().zip(b).map(|(&entry, &b)| entry * Extended::new(b));
                terms.fold(Extended::zero(), |sum, term| sum + term)
            };
            *result = self.b.map_or(inverse[index], dot).to_f64();
        }
        Some(())
    }
}

/// Lends `invert` its arrays as slices, so that one copy of it serves every size.
fn with_workspace<T: Scalar, const N: usize>(
    [matrix, factors, inverse]: &mut [Square<T, N>; 3],
    invert: impl FnOnce(Workspace<'_, T>) -> Option<()>,
) -> Option<()> {
    invert(Workspace {
        matrix: Grid::new(matrix),
        factors: Grid::new(factors),
        inverse: Grid::new(inverse),
        sizes: Grid::new(&mut const { [[Extended::BLANK; N]; N] }),
        lines: &mut [Line::default(); N],
        matching: &mut [Default::default(); N],
    })
}
