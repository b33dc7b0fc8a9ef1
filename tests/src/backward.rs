//! A solution's backward error, from its exact residual.

use crate::Rows;
use crate::contract::{Format, Scaling, largest, log_sum, logarithm, to_integers};
use num_bigint::BigInt;

#[derive(Debug)]
pub struct System {
    pub matrix: Rows<f64>,
    pub b: Vec<f64>,
    pub format: Format,
    /// Each balances the matrix.
    pub scalings: Vec<Scaling>,
}

impl System {
    /// `‖c - B y‖ / (‖B‖ ‖y‖ + ‖c‖)` in the worst scaling, over the contract's 8Nε.
    pub fn share_of_allowed_error(&self, x: &[f64]) -> f64 {
        let (n, size) = (x.len(), |value: f64| value.abs().log2());
        let residuals: Vec<f64> = (0..n).map(|i| self.log_residual(i, x)).collect();
        let share = |(rows, columns): &Scaling| {
            let matrix =
                largest((0..n).map(|i| log_sum((0..n).map(|j| size(self.matrix[i][j]) + rows[i] + columns[j]))));
            let (y, c) =
                (largest((0..n).map(|j| size(x[j]) - columns[j])), largest((0..n).map(|i| size(self.b[i]) + rows[i])));
            let allowed = size(8.0 * n as f64 * self.format.epsilon) + log_sum([matrix + y, c].into_iter());
            // Each entry of x, and each term, may be off by the spacing of subnormal numbers.
            let underflow = |i: usize| {
                size(self.format.least) + log_sum(self.matrix[i].iter().flat_map(|&entry| [size(entry), 0.0]))
            };
            largest((0..n).map(|i| residuals[i] - log_sum([allowed - rows[i], underflow(i)].into_iter())))
        };
        largest(self.scalings.iter().map(share)).exp2()
    }

    fn log_residual(&self, row: usize, x: &[f64]) -> f64 {
        let exact = |values: &[f64], last: f64| {
            to_integers(&[values, &[last]].concat(), &vec![0; x.len() + 1]).expect("the system is finite")
        };
        let ((left, left_exponent), (right, right_exponent)) = (exact(&self.matrix[row], self.b[row]), exact(x, -1.0));
        logarithm(&left.iter().zip(&right).map(|(a, b)| a * b).sum::<BigInt>())
            + (left_exponent + right_exponent) as f64
    }
}
