//! A short walk through matgen: the derive, a kernel with its listing, and `Mat4`.

use matgen::{Mat4, Matrix, kernel};

#[derive(Debug, Matrix)]
struct Stiffness([[f64; 3]; 3]);

#[kernel(listing = LISTING)]
fn det_and_inverse(m: [[f64; 3]; 3]) -> (f64, [[f64; 3]; 3]) {
    (det(m), inverse(m))
}

fn main() {
    let m = Stiffness([[1.0, 2.0, 3.0], [0.0, 1.0, 4.0], [5.0, 6.0, 0.0]]);
    println!("1. A derive on your own struct\n");
    println!("m           = {:?}", m.0);
    println!("determinant = {}", m.determinant());
    println!("inverse     = {:?}", m.inverse().0);
    println!("solve       = {:?}", m.solve(&[14.0, 14.0, 17.0]));
    let flat = Stiffness([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6], [0.7, 0.8, 0.9]]);
    println!("\nRounding gives a singular matrix the determinant {:.1e},", flat.determinant());
    println!("but try_inverse says {:?}.", flat.try_inverse());
    assert!(flat.try_inverse().is_none());

    println!("\n2. What a kernel for `(det(m), inverse(m))` expands to\n\n{LISTING}");
    assert_eq!(det_and_inverse(m.0), (m.determinant(), m.inverse().0));

    let camera = Mat4::from_translation([4.0, 3.0, 10.0]).rotate([0.0, 1.0, 0.0], 0.4).rotate([1.0, 0.0, 0.0], -0.3);
    let view = camera.inverse();
    println!("3. A camera\n\n{camera:.3}\n\nand its inverse, the view matrix\n\n{view:.3}\n");
    let error = camera * view - Mat4::IDENTITY;
    let residual = error.to_cols().as_flattened().iter().map(|entry| entry.abs()).sum::<f32>();
    println!("residual, the sum of |camera * view - I| = {residual:.1e}");
    assert!(residual < 1e-5);
}
