//! Signs that are never wrong.

use core::cmp::Ordering::{self, Equal, Greater, Less};
use matgen::{Matrix, kernel};

/// Its determinant is 1.
const HARD: [[f64; 3]; 3] =
    [[36569.0, 5957284.0, 600211.0], [-10110.0, 2276334.0, 232673.0], [39676.0, 6450463.0, 649889.0]];

#[test]
fn the_derive() {
    #[derive(Matrix)]
    #[matrix(exact_sign)]
    struct Dense([[f64; 3]; 3]);
    #[derive(Matrix)]
    #[matrix(exact_sign, column_major)]
    struct Any<const N: usize>([[f64; N]; N]);
    #[derive(Matrix)]
    #[matrix(only(determinant_sign), symmetric, packed)]
    struct Packed([f32; 3]);

    assert_eq!([Dense(HARD).determinant_sign(), Any(HARD).determinant_sign()], [Some(Greater); 2]);
    let signs = [[1e-30, 2e-30, 1e-30], [1e30; 3], [1.0, f32::NAN, 1.0]].map(|it| Packed(it).determinant_sign());
    assert_eq!(signs, [Some(Less), Some(Equal), None]);
}

#[test]
fn polynomials() {
    #[kernel]
    fn in_circle(a: [f64; 2], b: [f64; 2], c: [f64; 2], d: [f64; 2]) -> Option<Ordering> {
        exact_sign(det([a - d, b - d, c - d].map(|p| concat(p, dot(p, p)))))
    }
    let signs = [1e-300, 0.0, f64::INFINITY].map(|x| in_circle([1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [x, -1.0]));
    assert_eq!(signs, [Some(Less), Some(Equal), None]);

    #[kernel]
    fn methods(m: &[[f64; 3]; 3]) -> [Option<Ordering>; 3] {
        [m.determinant_sign(), exact_sign(dot(m[0], cross(m[1], m[2])) - 1), exact_sign((m * adjugate(m))[0][0] - 2)]
    }
    assert_eq!(methods(&HARD), [Some(Greater), Some(Equal), Some(Less)]);

    #[kernel]
    fn shared(x: f32, y: f32) -> (f32, Option<Ordering>, Option<Ordering>) {
        let sum = x + y;
        (sum, exact_sign(sum - x), exact_sign(x - 0.1))
    }
    assert_eq!(shared(0.1, 1e-20), (0.1, Some(Greater), Some(Equal)));
}

#[kernel]
mod plane {
    use core::cmp::Ordering;
    use glam::DVec2;

    fn area(a: DVec2, b: DVec2, c: DVec2) -> f64 {
        det([b - a, c - a])
    }

    #[kernel(batch(c))]
    pub fn side(a: DVec2, b: DVec2, c: DVec2) -> Option<Ordering> {
        exact_sign(area(a, b, c))
    }

    pub fn is_left(a: DVec2, b: DVec2, c: DVec2) -> bool {
        exact_sign(area(a, b, c)) == Some(Ordering::Greater)
    }
}

#[test]
fn modules_and_batches() {
    let (a, b) = (glam::DVec2::splat(12.0), glam::DVec2::splat(24.0));
    let points = [0.5f64.next_up(), 0.5, 0.5f64.next_down()].map(|y| glam::dvec2(0.5, y));
    let mut sides = [None; 3];
    plane::side_batch(a, b, &points, &mut sides);
    assert_eq!(sides, [Some(Greater), Some(Equal), Some(Less)]);
    assert_eq!(points.map(|c| plane::is_left(a, b, c)), [true, false, false]);
}
