//! The cold path: elimination with pivots that do not depend on units, a certificate that the
//! matrix is not close to singular, and refinement.

pub mod definite;
mod double;
mod extended;
pub mod floats;
mod long_sum;
mod matching;
pub mod others;
mod resolve;
mod workspace;

/// In working precision, refinement that has not converged after this many steps will not.
const FEW_STEPS: usize = 4;
