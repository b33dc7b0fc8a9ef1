#![deny(warnings)]

use glam::Vec4;
use matgen::Matrix;

type Row = [f64; 4];

#[derive(Matrix)]
pub struct Fields(pub Vec4, pub Vec4, pub Vec4, pub Vec4);

#[derive(Matrix)]
pub struct Aliased(pub [Row; 4]);

#[derive(Matrix)]
pub struct Generic<T>(pub [Line<T>; 4]);

#[derive(Clone)]
pub struct Line<T>([T; 4]);

impl<T> From<Line<T>> for [T; 4] {
    fn from(line: Line<T>) -> Self {
        line.0
    }
}

// The rest leave no doubt.

#[derive(Matrix)]
#[matrix(size = 2)]
pub struct Lanes(pub [Vec4; 4]);

#[derive(Matrix)]
#[matrix(size = 4, scalar = f32)]
pub struct Rows(pub [Vec4; 4]);

#[derive(Matrix)]
pub struct Numbers(pub [num_complex::Complex<f32>; 4]);

fn main() {}
