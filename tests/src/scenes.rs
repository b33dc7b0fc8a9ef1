//! Transforms as a renderer makes them, built with glam.

use fastrand::Rng;
use glam::dcamera::rh::{proj, view};
use glam::{DMat4, DQuat, DVec3};

fn direction(rng: &mut Rng) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| rng.f64() * 2.0 - 1.0)).normalize()
}

/// Scaled by 0.01 to 100 on each axis, rotated, and up to 1000 units out.
pub fn model(rng: &mut Rng) -> DMat4 {
    let scale = DVec3::from_array([(); 3].map(|()| 10f64.powf(rng.f64() * 4.0 - 2.0)));
    let rotation = DQuat::from_axis_angle(direction(rng), rng.f64() * 6.0);
    DMat4::from_scale_rotation_translation(scale, rotation, direction(rng) * rng.f64() * 1000.0)
}

/// A camera 50 to 150 units out, looking near the origin.
pub fn view(rng: &mut Rng) -> DMat4 {
    view::look_at_mat4(direction(rng) * (50.0 + rng.f64() * 100.0), direction(rng) * 10.0, DVec3::Y)
}

/// Such a camera, with its near plane at 0.01 to 1 and its far plane at 1000.
pub fn view_projection(rng: &mut Rng) -> DMat4 {
    let perspective = if rng.bool() { proj::opengl::perspective } else { proj::directx::perspective };
    perspective(0.5 + rng.f64(), 16.0 / 9.0, 10f64.powf(rng.f64() * -2.0), 1000.0) * view(rng)
}
