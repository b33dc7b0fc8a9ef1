use matgen::kernel;
use nalgebra::{UnitQuaternion, Vector3};

#[kernel(sum)]
fn changes(v: &mut [f32; 3]) -> f32 {
    v[0] = 0.0;
    v[1]
}

#[kernel(sum)]
fn nothing(v: [f32; 3]) {
    assert!(v[0] > 0.0);
}

#[kernel(sum)]
fn counted(v: [f32; 3]) -> Option<([f32; 3], usize)> {
    (v[0] > 0.0).then_some((v, 1))
}

#[kernel(sum)]
fn fallible(x: f32) -> Result<f32, String> {
    Ok(x)
}

#[kernel(nalgebra, sum)]
fn turned(w: Vector3<f64>, angle: f64) -> UnitQuaternion<f64> {
    UnitQuaternion::new(w * angle)
}

#[kernel(sum)]
fn whole(v: [i32; 2]) -> i32 {
    dot(v, v)
}

#[kernel(sum(w))]
fn misnamed(v: [f32; 2]) -> Option<f32> {
    Some(dot(v, v))
}

#[kernel(sum)]
mod whole_module {
    pub fn square(x: f32) -> f32 {
        x * x
    }
}

#[kernel(sum)]
fn looked_up(x: f32, table: &[f32]) -> f32 {
    x * table[0]
}

fn main() {
    let _: f32 = misnamed_sum(&[[1.0; 2]]);
}
