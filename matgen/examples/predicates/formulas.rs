//! The four predicates of computational geometry. `cargo bench -- orient circle sphere` times them.

#[matgen::kernel]
pub mod exact {
    use core::cmp::Ordering;

    pub type Point2 = [f64; 2];
    pub type Point3 = [f64; 3];

    /// `Greater` if `a`, `b`, `c` turn anticlockwise, and `Equal` if they are on a line.
    pub fn orient2d(a: Point2, b: Point2, c: Point2) -> Option<Ordering> {
        exact_sign(det([a - c, b - c]))
    }

    /// `Greater` if `a`, `b`, `c` turn clockwise as seen from `d`, and `Equal` if all four are in a plane.
    pub fn orient3d(a: Point3, b: Point3, c: Point3, d: Point3) -> Option<Ordering> {
        exact_sign(det([a - d, b - d, c - d]))
    }

    /// `Greater` if `d` is inside the circle through the anticlockwise `a`, `b`, `c`.
    pub fn incircle(a: Point2, b: Point2, c: Point2, d: Point2) -> Option<Ordering> {
        exact_sign(det([a - d, b - d, c - d].map(|p| concat(p, dot(p, p)))))
    }

    /// `Greater` if `e` is inside the sphere through `a`, `b`, `c`, `d`, whose `orient3d` is `Greater`.
    pub fn insphere(a: Point3, b: Point3, c: Point3, d: Point3, e: Point3) -> Option<Ordering> {
        exact_sign(det([a - e, b - e, c - e, d - e].map(|p| concat(p, dot(p, p)))))
    }
}
