use matgen::Matrix;

#[derive(Matrix)]
#[matrix(colum_major)]
struct Unknown([f32; 4]);

#[derive(Matrix)]
#[matrix(affine)]
#[matrix(affine)]
struct Repeated([f32; 4]);

#[derive(Matrix)]
#[matrix(row_major, column_major, symmetric, affine)]
struct TwoConflicts([f32; 4]);

#[derive(Matrix)]
#[matrix(size)]
struct NoValue([f32; 4]);

#[derive(Matrix)]
#[matrix(expand = true)]
struct NeedlessValue([f32; 4]);

#[derive(Matrix)]
#[matrix(size = 3)]
struct WrongSize([f32; 4]);

#[derive(Matrix)]
#[matrix(scalar = f64)]
struct WrongScalar([f32; 4]);

#[derive(Matrix)]
#[matrix(only(determinant, invert))]
struct UnknownMethod([f32; 4]);

#[derive(Matrix)]
#[matrix(only(inverse))]
struct IntegerInverse([i32; 4]);

#[derive(Matrix)]
#[matrix(affine, only(transpose))]
struct LeavesStructure([f32; 4]);

#[derive(Matrix)]
#[matrix(batch)]
struct IntegerBatch([i32; 4]);

#[derive(Matrix)]
#[matrix(expand)]
struct UnknownSize<const N: usize>([[f32; N]; N]);

#[derive(Matrix)]
#[matrix(expand)]
struct TooLarge([[f64; 13]; 13]);

#[derive(Matrix)]
struct OnAField(#[matrix(column_major)] [f32; 4]);

fn main() {}
