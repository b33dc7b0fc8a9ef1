//! The transforms' formulas. Where `m` is one row, each entry is a vector that holds a column.

use crate::kernel;

#[kernel(crate = crate)]
#[inline(always)]
pub fn combine<V>(m: [[V; 4]; 1], v: [V; 4]) -> [V; 1] {
    m * v
}

#[kernel(crate = crate)]
#[inline(always)]
pub fn combine_three<V>(m: [[V; 4]; 1], v: [V; 3]) -> [V; 1] {
    m * [v[0], v[1], v[2], 0]
}

#[kernel(crate = crate)]
#[inline(always)]
pub fn translate<V>(m: [[V; 4]; 1], x: V, y: V, z: V) -> [[V; 4]; 1] {
    m * [[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]]
}

#[kernel(crate = crate)]
#[inline(always)]
pub fn scale<V>(m: [[V; 4]; 1], x: V, y: V, z: V) -> [[V; 4]; 1] {
    m * [[x, 0, 0, 0], [0, y, 0, 0], [0, 0, z, 0], [0, 0, 0, 1]]
}

#[kernel(crate = crate)]
#[inline(always)]
pub fn rotate<V>(m: [[V; 4]; 1], r: [[V; 3]; 3]) -> [[V; 4]; 1] {
    let [[a, b, c], [d, e, f], [g, h, i]] = r;
    m * [[a, b, c, 0], [d, e, f, 0], [g, h, i, 0], [0, 0, 0, 1]]
}

/// The rows of the rotation about the unit vector `u`.
#[kernel(crate = crate)]
#[inline(always)]
pub fn rodrigues<T>(u: [T; 3], sin: T, cos: T) -> [[T; 3]; 3] {
    let [x, y, z] = sin * u;
    let mut rows = symmetric((1 - cos) * u * transpose(u)) + [[0, -z, y], [z, 0, -x], [-y, x, 0]];
    // In this form the diagonal is exact for a coordinate axis.
    for i in 0..3 {
        rows[i][i] = u[i] * u[i] + cos * (1 - u[i] * u[i]);
    }
    rows
}

#[kernel(crate = crate)]
#[inline(always)]
pub fn affine_inverse<T>(columns: &[[T; 4]; 4]) -> [[T; 4]; 4] {
    transpose(inverse(affine(transpose(columns))))
}

#[kernel(crate = crate)]
#[inline(always)]
pub fn normal_matrix<T>(columns: &[[T; 4]; 4]) -> [[T; 4]; 4] {
    let [[a, b, c], [d, e, f], [g, h, i]] = transpose(inverse(minor(columns, 3, 3)));
    [[a, b, c, 0], [d, e, f, 0], [g, h, i, 0], [0, 0, 0, 1]]
}
