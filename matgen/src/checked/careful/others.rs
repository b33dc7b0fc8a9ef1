//! The cold path for a rounded scalar that is not a primitive. It works in its own precision and range.

use super::FEW_STEPS;
use super::extended::Extended;
use super::workspace::{Given, with_workspace};
use crate::checked::{Square, residual};
use crate::scalar::{Scalar, magnitude};

impl<T: Scalar, const N: usize> Given<T> for Square<T, N> {
    fn entry(&self, row: usize, column: usize) -> T {
        self[row][column].clone()
    }

    fn size(number: &T) -> Extended {
        Extended::new(magnitude(number))
    }

    fn epsilon(&self) -> f64 {
        T::ARITHMETIC.rounding.map_or(0.0, |rounding| rounding.precision.epsilon)
    }
}

pub fn invert<T: Scalar, const N: usize>(m: &Square<T, N>, inverse: &mut Square<T, N>) -> Option<()> {
    with_workspace(&mut m.clone(), &mut core::array::from_fn(|_| T::zero()), |workspace| {
        workspace.invert(m).map(|()| workspace.refine(m, m.epsilon(), |i, j, entry| inverse[i][j] = entry.value))
    })
}

pub fn solve<T: Scalar, const N: usize>(m: &Square<T, N>, b: &[T; N]) -> Option<[T; N]> {
    let (mut x, is_finite) = (b.clone(), |v: &[T; N]| v.iter().all(|entry| magnitude(entry).is_finite()));
    with_workspace(&mut m.clone(), &mut b.clone(), |workspace| {
        workspace.invert(m)?;
        x.fill(T::zero());
        for _ in 0..FEW_STEPS {
            workspace.improve(m, &|i| b[i].clone(), &mut x, None);
        }
        Some(())
    })?;
    (is_finite(b) && is_finite(&x) && !residual::underflows(m, &x)).then_some(x)
}
