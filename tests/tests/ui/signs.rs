use core::cmp::Ordering;
use matgen::{Matrix, kernel};

pub struct Point {
    x: f64,
}

#[kernel]
fn divides(v: [f64; 2]) -> Option<Ordering> {
    let half = v[0] / 2;
    exact_sign(half - v[1])
}

#[kernel]
fn solves(m: [[f64; 8]; 8]) -> Option<Ordering> {
    exact_sign(solve(m, m[0])[1])
}

#[kernel]
fn calls(v: [f64; 2]) -> Option<Ordering> {
    exact_sign(v[0].sqrt() - v[1])
}

#[kernel]
fn converts(v: [f64; 2]) -> Option<Ordering> {
    exact_sign((v[0] * v[1]) as f32 as f64)
}

#[kernel(scalar = f64)]
fn rounds_unseen(p: &Point, q: &Point, y: f64) -> Option<Ordering> {
    exact_sign((p.x - q.x) * y - 1)
}

#[kernel]
fn chooses(v: [f64; 2]) -> Option<Ordering> {
    exact_sign(if v[0] > 0 { v[0] } else { v[1] } - 1)
}

#[kernel]
fn too_high(v: [f64; 13]) -> Option<Ordering> {
    exact_sign(v.iter().product::<f64>())
}

#[kernel]
fn too_long(m: [[f64; 9]; 9]) -> Option<Ordering> {
    exact_sign(det(m))
}

#[kernel]
fn of_a_vector(v: [f64; 2]) -> Option<Ordering> {
    exact_sign(v)
}

#[kernel]
fn of_integers(v: [i32; 2]) -> Option<Ordering> {
    exact_sign(v[0] - v[1])
}

#[kernel]
fn unwrapped(v: [f64; 2]) -> Ordering {
    exact_sign(v[0] - v[1])
}

#[derive(Matrix)]
#[matrix(exact_sign)]
struct Generic<T>([[T; 2]; 2]);

#[derive(Matrix)]
#[matrix(exact_sign)]
struct Large([[f32; 9]; 9]);

fn main() {}
