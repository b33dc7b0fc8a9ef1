use matgen::Matrix;

#[derive(Matrix)]
#[matrix(packed)]
struct NoStructure([f32; 6]);

#[derive(Matrix)]
#[matrix(symmetric, packed)]
struct NoTriangle([f32; 9]);

#[derive(Matrix)]
#[matrix(symmetric, packed)]
struct Nested([[f32; 3]; 3]);

#[derive(Matrix)]
#[matrix(symmetric, packed, size = 4)]
struct WrongSize([f32; 6]);

#[derive(Matrix)]
#[matrix(symmetric)]
struct NotSaid([f32; 6]);

fn main() {}
