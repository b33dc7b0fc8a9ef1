use glam::{Quat, Vec3};
use matgen::kernel;

#[kernel]
fn picked_and_halved(x: f32, is_wide: bool) -> f32 {
    let width = if is_wide { 7 } else { 3 };
    x * (width / 2) as f32
}

#[kernel]
fn converted(x: f64) -> f64 {
    let count = 7;
    x * f64::from(count / 2)
}

#[kernel]
fn nested_pattern(x: Option<Option<f32>>, y: f32) -> f32 {
    if let Some(None) = x { y } else { -y }
}

#[kernel]
fn passed_over(v: [f32; 3]) -> f32 {
    let mut count = 0.0;
    let total: f32 = v.iter().map(|x| { count += x; count }).skip(1).sum();
    total
}

#[kernel]
fn partly_taken(v: [f32; 3]) -> f32 {
    let (mut items, mut total) = (v.iter(), 0.0);
    for x in &mut items {
        total += x;
    }
    total
}

#[kernel]
fn lent_to_a_derivative(x: [f32; 2]) -> [f32; 2] {
    gradient(|mut v: [f32; 2]| { core::mem::take(&mut v[0]) + v[1] }, x)
}

#[kernel]
fn captured_by_a_string(x: f32) -> f32 {
    let x = x + 1.0;
    x * String::len(&format_args!("{x}").to_string()) as f32
}

#[kernel]
fn through_a_cell(cell: &core::cell::Cell<f32>, x: [f32; 1]) -> [f32; 1] {
    gradient(|[x]: [f32; 1]| { let _old = cell.replace(x); cell.get() }, x)
}

#[kernel]
fn other_pattern(size: &[f32], x: f32) -> f32 {
    let [size] = size else { return x };
    size * x
}

#[kernel]
fn getter(m: &[[f32; 2]; 2]) -> &[f32; 2] {
    &m[0]
}

#[kernel]
mod shadowing {
    const N: i32 = 2;

    pub fn scaled<const N: i32>(x: f32) -> f32 {
        x * N as f32
    }
}

#[matgen::kernel]
fn mask(v: [f32; 27]) -> u32 {
    let mut bits = 0;
    for x in v {
        bits = 2 * bits + if x > 0.0 { 1 } else { 0 };
    }
    bits
}

#[matgen::kernel]
fn weighted(weights: &[f32], index: usize, x: f32) -> Option<f32> {
    Some(weights.get(index)? * x)
}

fn up(height: f32) -> Vec3 {
    Vec3::Y * height
}

struct Frame {
    rotation: Quat,
}

#[matgen::kernel]
fn pitch(frame: &Frame, scale: f32) -> f32 {
    (frame.rotation * Vec3::NEG_Z).y * scale
}

#[matgen::kernel]
fn rise(x: f32) -> f32 {
    let scaled = up(x) * x;
    gradient(|t: f32| (scaled * Vec3::X * t).y, x)
}

#[kernel]
fn widest_halved(x: f32) -> f32 {
    let (width, height) = (7, 4);
    x * (width.max(height) / 2) as f32
}

struct Body {
    velocity: [f32; 3],
}

#[kernel]
fn hashed(x: f32) -> f32 {
    let side = if x > 0.0 { 4099 } else { 0 };
    (side * 30011 % 1024) as f32
}

#[kernel]
fn turned(m: glam::Mat3, body: &Body) -> Vec3 {
    m * body.velocity
}

#[kernel]
fn slowed(body: &mut Body) {
    let velocity: [f32; 3] = body.velocity;
    body.velocity = velocity * 0.5;
}

#[kernel]
fn centre(x: f64) -> f64 {
    let size = nalgebra::Vector2::new(641, 481);
    x - (size.x / 2) as f64
}

#[kernel(nalgebra)]
fn centres(x: f64) -> [f64; 2] {
    let (corner, size) = (nalgebra::Point2::new(641, 481), nalgebra::vector![641, 481]);
    [x - (corner.x / 2) as f64, x - (size[1] / 2) as f64]
}

fn main() {}

#[kernel]
fn partly_searched(v: [f32; 3]) -> bool {
    let mut items = v.iter();
    items.any(|x| *x < 0.0) && items.any(|x| *x > 0.0)
}

enum Shape {
    Ball(f32),
    Point,
}

#[kernel]
fn tests_and_binds(x: f32, shape: Option<Shape>) -> f32 {
    if let Some(Shape::Ball(radius)) = shape { radius } else { x }
}

use Shape::Ball;

#[kernel]
fn imported_variant(x: f32, shape: Option<Shape>) -> f32 {
    if let Some(Ball(_radius)) = shape { -x } else { x }
}
