use glam::{DVec3, Vec3};
use matgen::kernel;

type Inertia = [[f32; 3]; 3];

#[kernel]
fn alias(i: Inertia, v: [f32; 3]) -> [f32; 3] {
    solve(i, v)
}

#[kernel]
fn only_an_alias(i: Inertia) -> Inertia {
    inverse(i)
}

#[kernel(shapes(Inertia = [[f32; 2]; 2]))]
fn wrong_shape(i: Inertia) -> f32 {
    det(i)
}

#[kernel(shapes(Inertia))]
fn no_shape(x: f32) -> f32 {
    x
}

#[kernel]
fn two_scalars(m: glam::Mat3, v: DVec3) -> Vec3 {
    m * v
}

#[kernel]
fn rows_of_glam(m: glam::Mat3) -> f32 {
    m[0][1]
}

#[kernel]
fn too_tall(points: [[f32; 3]; 100]) -> f32 {
    points[0][0]
}

/// Nothing says whether these are rows or columns.
struct Mat3([[f32; 3]; 3]);

#[kernel]
fn own_matrix(m: Mat3, v: Vec3) -> Vec3 {
    m * v
}

#[kernel]
fn invert<T>(m: [[T; 2]; 2]) -> [[T; 2]; 2] {
    inverse(m)
}

fn lacks_a_bound<T: num_traits::Float>(m: [[T; 2]; 2]) -> [[T; 2]; 2] {
    invert(m)
}

fn main() {}
