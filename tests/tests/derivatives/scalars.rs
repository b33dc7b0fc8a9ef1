//! Derivatives on other scalars, and on other crates' types.

use glam::{Mat3, Vec3};
use matgen::kernel;
use nalgebra::{Matrix2x3, Vector2, Vector3};
use std::num::Wrapping;

#[kernel]
const fn cubic(point: [i32; 2]) -> ([i32; 2], [[i32; 2]; 2]) {
    let f = |[x, y]: [i32; 2]| 6 * x.pow(3) * y - 4 * (x + y) * (x - y) + 9;
    (gradient(f, point), hessian(f, point))
}

#[test]
fn an_integer_polynomial_is_exact_and_const() {
    const FOUND: ([i32; 2], [[i32; 2]; 2]) = cubic([101, -7]);
    assert_eq!(FOUND, ([-1_286_134, 6_181_750], [[-25_460, 183_618], [183_618, 8]]));
}

#[test]
fn a_generic_polynomial_needs_no_division() {
    #[kernel]
    fn slopes<T>(m: [[T; 2]; 2]) -> [[T; 2]; 2] {
        gradient(|m| det(m) * det(m) + 6 * trace(m), m)
    }
    assert_eq!(slopes([[1, 2], [3, 4]]), [[-10, 12], [8, 2]]);
    assert_eq!(slopes([[1u8, 2], [3, 4]].map(|row| row.map(Wrapping)))[0][0], Wrapping(246));
    assert_eq!(slopes([[1.0, 2.0], [3.0, 4.0]]), [[-10.0, 12.0], [8.0, 2.0]]);
}

#[test]
fn known_types_keep_their_rows_and_columns() {
    #[kernel]
    fn on_glam(m: Mat3, v: Vec3) -> (Mat3, Mat3, Vec3) {
        (jacobian(|v| m * v, v), gradient(|m: Mat3| (m * v).x, m), gradient(|v: Vec3| v.length_squared(), v))
    }
    let (m, v) = (Mat3::from_cols_array(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]), Vec3::new(1.0, 2.0, 3.0));
    assert_eq!(on_glam(m, v), (m, Mat3::from_cols(v, Vec3::ZERO, Vec3::ZERO).transpose(), 2.0 * v));

    #[kernel]
    fn on_nalgebra(p: &Vector3<f64>) -> Matrix2x3<f64> {
        jacobian(|p: Vector3<f64>| Vector2::new(p.x, p.y) / p.z, p)
    }
    assert_eq!(on_nalgebra(&Vector3::new(4.0, 8.0, 2.0)), Matrix2x3::new(0.5, 0.0, -1.0, 0.0, 0.5, -2.0));
}

#[test]
fn a_structure_view_reads_only_its_entries() {
    #[kernel]
    fn slopes(m: [[f64; 2]; 2]) -> [[[f64; 2]; 2]; 2] {
        [gradient(|m| det(symmetric(m)), m), gradient(|m| det(lower_triangular(m)), m)]
    }
    assert_eq!(slopes([[1.0, 2.0], [f64::NAN, 4.0]]), [[[4.0, -4.0], [0.0, 1.0]], [[4.0, 0.0], [0.0, 1.0]]]);
}

#[kernel]
mod bodies {
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Body {
        pub mass: f32,
        pub velocity: [f32; 2],
    }

    impl Body {
        fn energy(self) -> f32 {
            0.5 * self.mass * dot(self.velocity, self.velocity)
        }

        pub fn sensitivity(&self) -> Body {
            gradient(Self::energy, self)
        }
    }
}

#[test]
fn a_struct_of_the_module_can_be_the_variable() {
    let body = bodies::Body { mass: 3.0, velocity: [2.0, 4.0] };
    assert_eq!(body.sensitivity(), bodies::Body { mass: 10.0, velocity: [6.0, 12.0] });
}

#[test]
fn a_function_of_the_users_by_that_name_still_passes_through() {
    fn gradient(f: impl Fn(f64) -> f64, x: f64) -> f64 {
        f(x + 1.0) - f(x)
    }
    #[kernel]
    #[allow(deprecated, reason = "the macro cannot see a function within a function, and warns that there is none")]
    fn step(a: f64) -> f64 {
        gradient(|x| x * x, a)
    }
    assert_eq!(step(3.0), 7.0);
}
