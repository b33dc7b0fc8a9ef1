use matgen::Matrix;

#[derive(Matrix)]
struct NotSquare([[f32; 3]; 4]);

#[derive(Matrix)]
struct FlatNotSquare([f32; 12]);

#[derive(Matrix)]
struct ThreeScalars(f32, f32, f32);

#[derive(Matrix)]
struct ShortFields([f32; 3], [f32; 3]);

#[derive(Matrix)]
struct TwoParameters<const R: usize, const C: usize>([[f32; C]; R]);

#[derive(Matrix)]
enum Either {
    Left,
}

#[derive(Matrix)]
struct Empty;

#[derive(Matrix)]
struct NoRows([[f32; 0]; 0]);

#[derive(Matrix)]
struct Mixed {
    a: f32,
    b: f32,
    c: f64,
    d: f32,
}

#[derive(Matrix)]
struct Unsigned([[u32; 2]; 2]);

#[derive(Matrix)]
struct Cube([[[f32; 2]; 2]; 2]);

#[derive(Matrix)]
struct Vectors(glam::Vec3, glam::Vec3, glam::Vec3);

#[derive(Matrix)]
#[matrix(scalar = f32)]
struct Ambiguous([glam::Vec4; 4]);

type Rows = [[f32; 2]; 2];

#[derive(Matrix)]
struct Alias(Rows);

fn main() {
    // A rejected struct still has its methods, so these add no errors.
    let m = NotSquare([[0.0; 3]; 4]);
    let _: (f32, _) = (m.inverse().determinant(), m.solve(&[0.0; 3]));
}
