#![deny(warnings)]

use matgen::kernel;

fn plus(x: f64, other: impl Into<f64>) -> f64 {
    x + other.into()
}

#[kernel]
pub fn truncated(x: f64) -> f64 {
    plus(x, 1 / 2) + (7 / 2) as f64 + x.powi(4 / 2)
}

#[kernel]
pub fn unused(m: [[f64; 2]; 2]) -> f64 {
    let spare = inverse(m);
    det(m)
}

#[kernel]
pub fn halved(x: f64) -> f64 {
    let count = 5;
    plus(x, count / 2)
}

#[derive(Clone)]
pub struct Wave(f32);

#[kernel]
pub fn sampled(wave: &mut Wave, _samples: &mut [f32], other: Wave) {
    *wave = other;
}

#[kernel]
pub fn silenced(wave: &mut Wave) {
    wave.0 = 0.0;
}

#[kernel]
pub fn measured(v: [f32; 2]) -> f32 {
    let norm = f32::abs;
    norm(v)
}

fn main() {}
