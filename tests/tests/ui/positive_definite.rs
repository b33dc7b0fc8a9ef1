use matgen::{Matrix, kernel};

#[derive(Matrix)]
#[matrix(positive_definite)]
struct Whole([[i32; 2]; 2]);

#[derive(Matrix)]
#[matrix(symmetric, only(cholesky))]
struct Symmetric([[f32; 2]; 2]);

#[derive(Matrix)]
#[matrix(symmetric, positive_definite)]
struct Both([[f32; 2]; 2]);

#[kernel]
fn whole(m: [[i32; 2]; 2]) -> i32 {
    det(positive_definite(m))
}

#[kernel]
fn saddle(a: f32, b: [f32; 2]) -> [f32; 2] {
    solve(positive_definite([[a, 1], [1, 0]]), b)
}

#[kernel]
fn unwrapped(m: [[f32; 2]; 2], b: [f32; 2]) -> [f32; 2] {
    cholesky(m) * b
}

#[kernel]
const fn constant(m: [[f32; 2]; 2]) -> Option<[[f32; 2]; 2]> {
    cholesky(m)
}

fn main() {}
