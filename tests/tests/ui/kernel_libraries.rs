use glam::{Quat, Vec3};
use matgen::kernel;
use nalgebra::{Matrix3, Point3, UnitQuaternion, Vector3};

#[kernel]
fn without_the_option(q: Quat, v: Vec3) -> [[f32; 3]; 3] {
    jacobian(|v: Vec3| -> Vec3 { q * v }, v)
}

#[kernel(glam)]
fn with_the_other_option(q: UnitQuaternion<f64>, v: Vector3<f64>) -> Vector3<f64> {
    gradient(|v: Vector3<f64>| q.transform_vector(&v).x, v)
}

mod own {
    pub struct Quat(pub f32);

    #[matgen::kernel(glam)]
    pub fn on_another_type(q: Quat, x: f32) -> Quat {
        q * x
    }
}

#[kernel(nalgebra)]
fn view_out_of_range(m: Matrix3<f64>) -> f64 {
    m.fixed_view::<2, 2>(2, 0).sum()
}

#[kernel(nalgebra)]
fn point_for_vector(p: Point3<f64>) -> f64 {
    norm(p)
}

#[kernel(nalgebra)]
fn view_assigned(mut m: Matrix3<f64>, v: Vector3<f64>) -> Matrix3<f64> {
    let mut first = m.column_mut(0);
    first = v;
    m
}

#[kernel(glam)]
const fn constant(q: Quat) -> Quat {
    q.conjugate()
}

#[kernel]
fn no_sizes<const N: usize>(v: [f32; N]) -> f32 {
    dot(v, v)
}

#[kernel(sizes(M = [2]))]
fn unknown_size<const N: usize>(v: [f32; N]) -> f32 {
    dot(v, v)
}

#[kernel(sizes(N = [1, 2, 3, 4, 5], M = [1, 2, 3, 4]))]
fn too_many_sizes<const N: usize, const M: usize>(m: [[f32; M]; N]) -> f32 {
    norm(m)
}

#[kernel(sizes(N = 2))]
fn no_list<const N: usize>(v: [f32; 2]) -> f32 {
    v[0]
}

type Real = f64;

#[kernel(shapes(Real = f32))]
fn false_alias(x: Real) -> Real {
    x * x
}

#[kernel]
fn unseen_scalar(v: [f64; 2], x: Real) -> [f64; 2] {
    x * v
}

#[kernel]
fn slice(v: [f32; 2], w: &[f32]) -> f32 {
    dot(v, w)
}

#[kernel]
fn one_type(v: Vec3) -> Vec3 {
    gradient(|x: Vec3| x.length(), v)
}

fn main() {}
