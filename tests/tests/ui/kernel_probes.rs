#![deny(deprecated)]

use matgen::kernel;

fn trace<T>(m: [[T; 2]; 2]) -> [[T; 2]; 2] {
    m
}

#[derive(Clone, Copy)]
struct Vec2([f32; 2]);

impl From<[f32; 2]> for Vec2 {
    fn from(entries: [f32; 2]) -> Self {
        Self(entries)
    }
}

impl From<Vec2> for [f32; 2] {
    fn from(v: Vec2) -> Self {
        v.0
    }
}

type Turn = Vec2;
type Metric = fn([f32; 2]) -> f32;

#[kernel]
fn own_function(m: [[f32; 2]; 2]) -> f32 {
    trace(m) + det(m)
}

#[kernel]
fn own_method(v: Vec2) -> f32 {
    v.length()
}

#[kernel(shapes(Turn = [f32; 2]))]
fn own_field(turn: Turn) -> f32 {
    turn.x
}

#[kernel]
fn own_operator(v: Vec2, x: f32) -> Vec2 {
    v * v * x
}

#[kernel]
fn own_variable(v: [f32; 2], norm: Metric) -> f32 {
    norm(v)
}

#[kernel]
fn silent(a: glam::Vec3, b: nalgebra::Vector3<f32>, c: ultraviolet::Vec3, v: Vec2, m: [[f32; 2]; 2]) -> f32 {
    a.length() * a.x + b.norm() * b.y + c.z + matgen::norm(v + v) * v[0] + matgen::trace(m)
}

fn main() {}
