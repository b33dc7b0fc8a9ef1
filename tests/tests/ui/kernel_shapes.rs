use matgen::kernel;

#[kernel]
fn product(a: [[f32; 3]; 2], b: [[f32; 3]; 2]) -> [[f32; 3]; 2] {
    let c = a * b;
    c + c
}

#[kernel]
fn sum(a: [[f32; 2]; 2], x: f32) -> [[f32; 2]; 2] {
    a + x
}

#[kernel]
fn vectors(a: [f32; 3]) -> f32 {
    a * a
}

#[kernel]
fn out_of_range(m: [[f32; 3]; 3]) -> f32 {
    m[0][3] + det(minor(m, 3, 0))
}

#[kernel]
fn not_square(m: [[f32; 3]; 2]) -> f32 {
    det(m)
}

#[kernel]
fn ragged(x: f32) -> [[f32; 2]; 2] {
    [[x, 0], [1]]
}

#[kernel]
fn wrong_result(m: [[f32; 3]; 2]) -> [[f32; 3]; 2] {
    transpose(m)
}

#[kernel]
fn wrong_pattern(v: [f32; 3]) -> f32 {
    let [x, y] = v;
    x * y
}

#[kernel]
fn always_singular(x: f32) -> [[f32; 2]; 2] {
    inverse([[x, 0], [1, 0]])
}

#[kernel(expand)]
fn too_large(m: [[f64; 13]; 13]) -> f64 {
    det(m)
}

fn main() {
    // A rejected kernel keeps its signature, so this adds no error.
    let _: f32 = vectors([1.0; 3]);
}
