//! A solve with partial pivoting, for a rounded scalar that is not a primitive.

use crate::scalar::{magnitude, reciprocal};
use crate::{Scalar, operators};

pub fn solve<T: Scalar, const N: usize, const C: usize>(m: &[[T; N]; N], b: &[[T; C]; N]) -> [[T; C]; N] {
    let less_product = |rest: &T, a: &T, b: &T| operators::sub(rest.clone(), operators::product(a, b));
    let (mut m, mut x) = (m.clone(), b.clone());
    for k in 0..N {
        // As bits, a NaN outweighs every number, so it reaches the result.
        let row = (k..N).max_by_key(|&i| magnitude(&m[i][k]).to_bits()).unwrap_or(k);
        m.swap(k, row);
        x.swap(k, row);
        m[k][k] = reciprocal(&m[k][k]);
        for i in k + 1..N {
            let factor = operators::product(&m[i][k], &m[k][k]);
            (k + 1..N).for_each(|j| m[i][j] = less_product(&m[i][j], &factor, &m[k][j]));
            (0..C).for_each(|j| x[i][j] = less_product(&x[i][j], &factor, &x[k][j]));
        }
    }
    for (k, j) in (0..N).rev().flat_map(|k| (0..C).map(move |j| (k, j))) {
        let rest = (k + 1..N).fold(x[k][j].clone(), |rest, i| less_product(&rest, &m[k][i], &x[i][j]));
        x[k][j] = operators::product(&rest, &m[k][k]);
    }
    x
}
