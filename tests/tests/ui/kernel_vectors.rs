use matgen::{Matrix, kernel};

#[kernel(batch)]
fn whole(m: [[i32; 2]; 2]) -> i32 {
    det(m)
}

#[kernel(batch(v, w, v))]
fn misnamed(v: [f32; 3], scale: f32) -> [f32; 3] {
    v * scale
}

#[kernel(batch())]
fn empty(v: [f32; 3]) -> f32 {
    dot(v, v)
}

#[kernel(batch(v))]
fn accumulates(v: [f32; 3], total: &mut f32) {
    *total += dot(v, v);
}

#[kernel(simd)]
fn generic<T>(m: [[T; 4]; 4]) -> T {
    det(m)
}

#[kernel(simd)]
const fn constant(m: [[f32; 4]; 4]) -> f32 {
    det(m)
}

#[kernel(simd, expand)]
fn both(m: [[f32; 4]; 4]) -> f32 {
    det(m)
}

#[kernel(batch)]
mod whole_module {
    pub fn square(x: f32) -> f32 {
        x * x
    }
}

#[kernel]
mod in_a_trait {
    pub struct Point(pub [f32; 2]);

    impl core::ops::Neg for Point {
        type Output = Point;

        #[kernel(batch)]
        fn neg(self) -> Point {
            Point(-self.0)
        }
    }
}

#[derive(Matrix)]
#[matrix(simd)]
struct Whole([[i64; 4]; 4]);

#[derive(Matrix)]
#[matrix(simd, expand)]
struct Both([[f64; 4]; 4]);

fn main() {
    // A kernel's mistake is not repeated by the callers of its batch.
    whole_batch(&[[[1; 2]; 2]], &mut [0]);
    accumulates_batch(&[[0.0f32; 3]], &mut 0.0f32);
}
