use matgen::Matrix;

#[derive(Matrix)]
struct Integers([[i32; 2]; 2]);

#[derive(Matrix)]
struct Generic<T>([[T; 2]; 2]);

fn main() {
    let _ = Integers([[1, 2], [3, 4]]).inverse();
    let _ = Generic([[1.0f32, 2.0], [3.0, 4.0]]).checked_determinant();
}
