//! `jacobian`, `gradient` and `hessian`.

use crate::{assert_close, dominant, peer};
use glam::{Mat3, Vec3};
use matgen::kernel;
use nalgebra::{Matrix2x3, Vector2, Vector3};

#[test]
fn the_three_functions() {
    #[kernel]
    fn spring(a: [f64; 2], b: [f64; 2], rest: f64) -> (f64, [f64; 2], [[f64; 2]; 2], [[f64; 2]; 2]) {
        let energy = |a| (norm(a - b) - rest).powi(2) / 2;
        (energy(a), gradient(energy, a), hessian(energy, a), jacobian(|a| gradient(energy, a), a))
    }
    let stiffness = [[1.0, 0.0], [0.0, 0.75]];
    assert_close(spring([4.0, 0.0], [0.0, 0.0], 1.0), (4.5, [3, 0], stiffness, stiffness));
}

#[test]
fn each_kind_of_variable() {
    #[kernel]
    fn of_a_tuple(k: f64, v: [f64; 2]) -> ([[f64; 3]; 2], (f64, [f64; 2])) {
        (jacobian(|k, v| k * v, (k, v)), gradient(|k, v| k * dot(v, v), (k, v)))
    }
    assert_close(of_a_tuple(2.0, [3.0, 4.0]), ([[3, 2, 0], [4, 0, 2]], (25, [12, 16])));

    #[kernel]
    fn of_glam(m: Mat3, v: Vec3) -> (Mat3, Mat3) {
        (jacobian(|v| m * v, v), gradient(|m: Mat3| (m * v).x, m))
    }
    let m = Mat3::from_rotation_z(0.5);
    assert_close(of_glam(m, Vec3::new(1.0, 2.0, 3.0)), (m, [[1, 2, 3], [0; 3], [0; 3]]));

    #[kernel]
    fn of_nalgebra(p: &Vector3<f64>) -> Matrix2x3<f64> {
        jacobian(|p: Vector3<f64>| Vector2::new(p.x, p.y) / p.z, p)
    }
    assert_close(of_nalgebra(&Vector3::new(4.0, 8.0, 2.0)), [[0.5, 0.0, -1.0], [0.0, 0.5, -2.0]]);
}

#[kernel]
mod bodies {
    pub struct Body {
        pub mass: f64,
        pub velocity: [f64; 2],
    }

    impl Body {
        fn energy(&self) -> f64 {
            0.5 * self.mass * dot(self.velocity, self.velocity)
        }

        pub fn sensitivity(&self) -> Body {
            gradient(Self::energy, self)
        }
    }

    fn turned(w: [f64; 3], p: [f64; 3]) -> [f64; 3] {
        let angle = norm(w);
        if angle < 1e-8 {
            return p + cross(w, p);
        }
        let k = skew(w / angle);
        p + angle.sin() * k * p + (1 - angle.cos()) * k * k * p
    }

    pub fn at_zero(p: [f64; 3]) -> [[f64; 3]; 3] {
        jacobian(|w| turned(w, p), [0, 0, 0])
    }
}

#[test]
fn in_a_module() {
    let slopes = bodies::Body { mass: 3.0, velocity: [2.0, 4.0] }.sensitivity();
    assert_close((slopes.mass, slopes.velocity), (10, [6, 12]));
    assert_close(bodies::at_zero([1.0, 2.0, 3.0]), [[0, 3, -2], [-3, 0, 1], [2, -1, 0]]);
}

#[test]
fn each_rule_agrees_with_a_difference() {
    macro_rules! rules {
        (|$x:ident| $($formula:expr),+) => {$({
            #[kernel]
            fn slope(at: f64) -> f64 {
                let f = |$x: f64| $formula;
                gradient(f, at)
            }
            let f = |$x: f64| $formula;
            assert_close(slope(0.4), (f(0.4 + 1e-6) - f(0.4 - 1e-6)) / 2e-6);
        })+};
    }
    rules!(|x| x.sqrt(), x.recip(), x.powi(-3), x.powf(2.5), x.powf(x), x.exp(), x.ln(), x.sin(), x.cos(), x.tan());
    rules!(|x| x.sin_cos().1, x.asin(), x.acos(), x.atan(), x.atan2(1.0 - x), x.tanh(), x.hypot(2.0 * x + 1.0));
    rules!(|x| (-x).abs(), x.min(x * x), x.max(0.5), x.clamp(0.0, 1.0), x.mul_add(x, x), f64::sin(x), libm::exp(x));
    rules!(|x| if x.floor() < 1.0 { x * x } else { x.ln() }, (1.0 + x) / (2.0 - x));
}

#[test]
fn a_lone_kink() {
    macro_rules! kinks {
        (|$v:ident| $($formula:expr => $expected:expr),+) => {$({
            #[kernel]
            fn slopes(at: [f32; 2]) -> [f32; 2] {
                gradient(|$v: [f32; 2]| $formula, at)
            }
            assert_eq!(slopes([0.0; 2]), $expected);
        })+};
    }
    kinks!(|v| v[0].abs() => [1.0, 0.0], v[0].min(v[1]) => [1.0, 0.0], v[1].max(v[0]) => [0.0, 1.0]);
    kinks!(|v| v[0].clamp(v[1], 1.0) => [1.0, 0.0], if v[0] > 0.0 { v[0].sqrt() } else { v[1] } => [0.0, 1.0]);
}

#[test]
fn determinants_inverses_and_solves() {
    #[kernel]
    fn small(m: [[f64; 2]; 2], b: [f64; 2]) -> ([[f64; 2]; 2], [[f64; 2]; 2], Option<[[f64; 2]; 2]>) {
        let of_solve = jacobian(|b| try_solve(m, b), b);
        (gradient(|m| det(m), m), gradient(|m| trace(adjugate(m)) + cofactors(m)[0][1], m), of_solve)
    }
    assert_close(small([[1.0, 2.0], [2.0, 4.0]], [1.0; 2]), ([4, -2, -2, 1], [1, 0, -1, 1], None::<f64>));
    assert_close(small([[1.0, 2.0], [0.0, 1.0]], [1.0; 2]).2, Some([1, -2, 0, 1]));

    #[kernel]
    fn large(m: &[[f64; 7]; 7], t: f64) -> [f64; 2] {
        let (inverted, solved) = (|t| trace(inverse(m + t * identity(7))), |t| solve(m + t * identity(7), m[0])[0]);
        [gradient(inverted, t), gradient(solved, t)]
    }
    let inverse = peer(dominant::<7>()).try_inverse().unwrap();
    assert_close(large(&dominant(), 0.0), [-(inverse * inverse).trace(), -inverse[(0, 0)]]);
}

#[test]
fn calls_that_do_not_depend_on_the_variable() {
    struct Material {
        stiffness: f64,
    }
    impl Material {
        fn at(&self, temperature: f64) -> f64 {
            self.stiffness - temperature
        }
    }
    fn weight(k: f64) -> f64 {
        k + 1.0
    }
    fn is_inside(x: f64) -> bool {
        x < 10.0
    }
    #[kernel]
    fn slopes(v: [f64; 2], k: f64, material: &Material, table: &[f64], n: i32) -> ([f64; 2], [[f64; 2]; 2]) {
        let energy = |v: [f64; 2]| {
            let inside = weight(k) * v[0] * v[0] + material.at(k) * v[1] + table[1] * v[0] + v[1].powi(n);
            if is_inside(v[0]) { inside * material.stiffness } else { 0.0 }
        };
        (gradient(energy, v), hessian(energy, v))
    }
    let at = |v| slopes(v, 2.0, &Material { stiffness: 10.0 }, &[0.0, 5.0], 3);
    assert_close(at([1.0, 2.0]), ([110, 200], [[60, 0], [0, 120]]));
    assert_close(at([11.0, 2.0]), [0; 6]);
}

#[test]
fn other_scalars_and_batches() {
    #[kernel]
    const fn cubic(point: [i32; 2]) -> ([i32; 2], [[i32; 2]; 2]) {
        let f = |[x, y]: [i32; 2]| x * x * x * y + 4 * y;
        (gradient(f, point), hessian(f, point))
    }
    assert_eq!(const { cubic([2, 5]) }, ([60, 12], [[60, 12], [12, 0]]));

    #[kernel]
    fn generic<T>(v: [T; 2]) -> [T; 2] {
        gradient(|[x, y]| x * x * y, v)
    }
    #[kernel]
    fn quotient<T>(v: [T; 2]) -> [T; 2] {
        gradient(|[x, y]| x / y, v)
    }
    let whole = |n: i32| num_rational::BigRational::from_integer(n.into());
    assert_eq!((generic([3, 4]), generic([3, 4].map(whole))), ([24, 9], [24, 9].map(whole)));
    assert_eq!(quotient([8, 2].map(whole)), [whole(1) / whole(2), whole(-2)]);

    #[kernel(batch(v), simd)]
    fn direction(v: [f32; 3], k: f32) -> [f32; 3] {
        gradient(|v| k * norm(v), v)
    }
    let mut output = [[0.0; 3]; 19];
    direction_batch(&[[2.0, 3.0, 6.0]; 19], 7.0, &mut output);
    assert_close(output, [[2, 3, 6]; 19]);
}
