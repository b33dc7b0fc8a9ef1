//! Exact answers by Bareiss's fraction-free elimination, which matgen does not use.

use crate::{Rows, build};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// The determinant and the adjugate, or `None` for a singular matrix.
pub fn eliminate(m: &Rows<BigInt>) -> Option<(BigInt, Rows<BigInt>)> {
    let n = m.len();
    let unit = |i: usize| (0..n).map(move |j| BigInt::from(u8::from(i == j)));
    let mut rows: Rows<BigInt> = (0..n).map(|i| m[i].iter().cloned().chain(unit(i)).collect()).collect();
    let mut previous = BigInt::one();
    for k in 0..n {
        let row = (k..n).find(|&i| !rows[i][k].is_zero())?;
        if row != k {
            rows.swap(k, row);
            rows[k].iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let pivot = rows[k].clone();
        for i in (0..n).filter(|&i| i != k) {
            for j in k + 1..2 * n {
                rows[i][j] = (&rows[i][j] * &pivot[k] - &rows[i][k] * &pivot[j]) / &previous;
            }
        }
        previous = pivot[k].clone();
    }
    Some((previous, build(n, |i, j| rows[i][n + j].clone())))
}

/// Whether every leading minor is positive.
pub fn has_positive_leading_minors(mut rows: Rows<BigInt>) -> bool {
    let mut previous = BigInt::one();
    for k in 0..rows.len() {
        let pivot = rows[k].clone();
        if !pivot[k].is_positive() {
            return false;
        }
        for row in &mut rows[k + 1..] {
            for j in k + 1..pivot.len() {
                row[j] = (&row[j] * &pivot[k] - &row[k] * &pivot[j]) / &previous;
            }
        }
        previous = pivot[k].clone();
    }
    true
}

/// The determinant.
pub fn determinant(m: &Rows<BigInt>) -> BigInt {
    eliminate(m).map_or(BigInt::zero(), |(determinant, _)| determinant)
}

/// The adjugate of any matrix.
///
/// That of `m + t I` is a polynomial in `t`, so it equals ours modulo `t`. A `t` that dwarfs every
/// cofactor makes the matrix invertible and the remainder exact.
pub fn adjugate(m: &Rows<BigInt>) -> Rows<BigInt> {
    if let Some((_, adjugate)) = eliminate(m) {
        return adjugate;
    }
    let row_bound =
        |row: &Vec<BigInt>| row.iter().map(|entry| BigInt::from(entry.magnitude().clone())).sum::<BigInt>() + 1;
    let half: BigInt = m.iter().map(row_bound).product::<BigInt>() * 2;
    let t: BigInt = &half * 2;
    let shifted = build(m.len(), |i, j| if i == j { &m[i][j] + &t } else { m[i][j].clone() });
    let (_, adjugate) = eliminate(&shifted).expect("the diagonal dominates");
    build(m.len(), |i, j| (&adjugate[i][j] % &t + &t + &half) % &t - &half)
}

/// The inverse, or `None` for a singular matrix.
pub fn inverse(m: &Rows<BigInt>) -> Option<Rows<BigRational>> {
    let (determinant, adjugate) = eliminate(m)?;
    Some(build(m.len(), |i, j| BigRational::new(adjugate[i][j].clone(), determinant.clone())))
}

/// Small integers as the oracle takes them.
pub fn big(m: &Rows<i64>) -> Rows<BigInt> {
    build(m.len(), |i, j| m[i][j].into())
}
