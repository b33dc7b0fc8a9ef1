use glam::{Quat, Vec3};
use matgen::kernel;
use nalgebra::{Matrix2, Vector2};
use num_complex::Complex;

const LIMIT: u8 = 1;

fn up(height: f32) -> Vec3 {
    Vec3::Y * height
}

fn length(v: &Vec3) -> f32 {
    v.length()
}

#[kernel]
fn turned(q: Quat, v: Vec3, x: f32) -> f32 {
    (q * v) * x
}

#[kernel]
fn raised(v: Vec3, x: f32) -> Vec3 {
    v * up(x)
}

#[kernel]
fn by_value(v: Vec3, x: f32) -> f32 {
    self::length(v * x)
}

#[kernel]
fn through_a_view(m: &mut Matrix2<f32>, x: f32) {
    let mut row = m.row_mut(0);
    row *= x;
}

#[kernel]
fn constant_pattern(level: Option<u8>, x: f32) -> f32 {
    if let Some(LIMIT) = level { x } else { -x }
}

#[kernel]
fn complex_norm(v: Vector2<Complex<f64>>, x: Complex<f64>) -> Complex<f64> {
    v.norm_squared() * x
}

#[kernel]
fn complex_definite(m: [[Complex<f64>; 2]; 2]) -> Complex<f64> {
    det(positive_definite(m))
}

#[matgen::kernel]
fn distance(p: glam::Vec3, planes: &[glam::Vec4]) -> f32 {
    p.extend(1.0).dot(planes[0])
}

#[matgen::kernel]
fn grown(p: glam::Vec3, radii: &[f32]) -> glam::Vec3 {
    p + radii[0]
}

fn main() {}
