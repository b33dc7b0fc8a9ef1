//! Reaches each kind of generated code and run-time routine without `std`.

#![no_std]
#![forbid(unsafe_code)]

use matgen::{Matrix, kernel};

#[derive(Matrix)]
pub struct Square<T, const N: usize>(pub [[T; N]; N]);

#[kernel]
pub fn gain(p: &[[f32; 2]; 2], r: [[f32; 2]; 2]) -> Option<[[f32; 2]; 2]> {
    Some(p * try_inverse(symmetric(p) + r)?)
}

#[kernel]
pub fn stiffness<T>(f: [[T; 3]; 3]) -> [[T; 9]; 9] {
    hessian(|f| 0.5 / det(f), f)
}

#[kernel]
pub fn bearing(point: [f32; 2]) -> [f32; 2] {
    gradient(|[x, y]: [f32; 2]| libm::atan2f(y, x) * libm::sinf(x) + libm::asinf(y), point)
}

#[kernel]
pub fn whitened(p: &[[f32; 3]; 3], x: [f32; 3]) -> Option<([f32; 3], core::cmp::Ordering)> {
    Some((solve(cholesky(p)?, x), exact_sign(det(p))?))
}

pub fn checked(small: &Square<f32, 3>, large: &Square<f64, 12>, exact: &Square<i32, 9>) -> bool {
    small.try_inverse().is_some() && large.try_solve(&[1.0; 12]).is_some() && exact.checked_determinant().is_some()
}

#[cfg(feature = "mat4")]
pub fn turned_back(m: matgen::Mat4, angle: f32) -> Option<matgen::Mat4> {
    let mut inverses = [None];
    matgen::Mat4::try_inverse_batch(&[m.rotate([1.0, 2.0, 3.0], angle)], &mut inverses);
    inverses[0]
}

#[cfg(feature = "mat4")]
#[kernel(simd, batch)]
pub fn direction(m: &[[f32; 8]; 8], b: [f32; 8]) -> [f32; 8] {
    normalize(solve(m * m, b))
}

#[cfg(feature = "mat4")]
pub fn directions(m: &[[[f32; 8]; 8]], b: &[[f32; 8]], output: &mut [[f32; 8]]) {
    direction_batch(m, b, output);
}

#[cfg(feature = "interop")]
#[kernel(glam)]
pub fn blended(a: glam::Quat, b: glam::Quat, v: glam::Vec3) -> [[f32; 3]; 3] {
    let wrapped = |v: glam::Vec3| {
        v.powf(v.x).exp2().log2().ln().exp().rem_euclid(v).div_euclid(v).mul_add(v.fract(), v.round().ceil().floor())
    };
    jacobian(|v| a.slerp(b * glam::Quat::from_scaled_axis(v), v.x).to_scaled_axis() + wrapped(v) * v.sin() * v, v)
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
