//! A Kalman filter for a point in the plane: its state is x, y and their velocities.

use matgen::kernel;

/// Predicts `dt` ahead with the variance `q` added to each velocity, then takes in the position
/// `z`, which was measured with covariance `r`. The zeros and ones of the model cost nothing.
#[kernel(listing = LISTING)]
pub fn update(
    x: &[f64; 4],
    p: &[[f64; 4]; 4],
    z: [f64; 2],
    r: [[f64; 2]; 2],
    dt: f64,
    q: f64,
) -> Option<([f64; 4], [[f64; 4]; 4])> {
    let f = [[1, 0, dt, 0], [0, 1, 0, dt], [0, 0, 1, 0], [0, 0, 0, 1]];
    let h = [[1, 0, 0, 0], [0, 1, 0, 0]];
    let noise = [[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, q, 0], [0, 0, 0, q]];

    let (x, r) = (f * x, symmetric(r));
    let p = symmetric(f * symmetric(p) * transpose(f) + noise);
    let gain = transpose(try_solve(positive_definite(h * p * transpose(h) + r), h * p)?);
    // Joseph's form. The shorter `p - gain * h * p` cancels, and can give a negative variance.
    let kept = identity(4) - gain * h;
    Some((x + gain * (z - h * x), symmetric(kept * p * transpose(kept) + gain * r * transpose(gain))))
}
