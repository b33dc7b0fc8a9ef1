//! Users' own structs and aliases, and matgen's 4x4 types.

use matgen::{DMat4, Matrix, kernel};

const ROWS: [[f32; 3]; 3] = [[1.0, 2.0, 3.0], [5.0, 7.0, 11.0], [13.0, 17.0, 19.0]];
const FIRST_COLUMN: [f32; 3] = [1.0, 5.0, 13.0];

#[test]
fn a_type_named_like_glams_keeps_its_own_order() {
    macro_rules! check {
        ($item:item, $m:expr) => {{
            $item

            #[kernel]
            fn apply(m: &Mat3, v: [f32; 3]) -> ([f32; 3], Mat3) {
                (m * v, m + skew(v))
            }

            let (column, sum) = apply(&$m, [1.0, 0.0, 0.0]);
            assert_eq!(column, FIRST_COLUMN);
            assert_eq!(apply(&sum, [0.0, 1.0, 0.0]).0, [2.0, 7.0, 18.0]);
        }};
    }
    check!(
        #[derive(Matrix)]
        struct Mat3([[f32; 3]; 3]);,
        Mat3(ROWS)
    );
    check!(
        #[derive(Matrix)]
        #[matrix(column_major)]
        struct Mat3([f32; 9]);,
        Mat3([1.0, 5.0, 13.0, 2.0, 7.0, 17.0, 3.0, 11.0, 19.0])
    );
    check!(type Mat3 = [[f32; 3]; 3];, ROWS);
    check!(type Mat3 = nalgebra::Matrix3<f32>;, Mat3::from(ROWS).transpose());
}

#[test]
fn shapes_name_what_a_macro_cannot_see() {
    #[derive(Matrix)]
    #[matrix(lower_triangular)]
    struct Root([[f32; 3]; 3]);
    type Force = [f32; 3];
    type Real = f32;

    #[kernel(shapes(Root = [[f32; 3]; 3], Force = [f32; 3], Real = f32))]
    fn push(root: &Root, force: Force, dt: Real) -> Force {
        root * force * dt
    }

    assert_eq!(push(&Root(ROWS), [1.0; 3], 2.0), [2.0, 24.0, 98.0]);
}

#[test]
fn the_four_by_four_types_are_known() {
    #[kernel]
    fn moved(m: &DMat4, p: [f64; 3]) -> ([f64; 3], DMat4) {
        ((m * concat(p, [1.0]))[..3], affine(m).inverse())
    }

    let m = DMat4::from_translation([1.0, 2.0, 3.0]).scale([2.0, 4.0, 8.0]);
    assert_eq!(moved(&m, [1.0; 3]), (m.transform_point([1.0; 3]), m.inverse()));
}

#[test]
fn other_parameters_pass_through() {
    struct Body {
        name: String,
        mass: f32,
        inertia: glam::Mat3,
        velocity: [f32; 3],
    }

    impl Body {
        #[kernel]
        fn momentum(&self, spin: glam::Vec3) -> glam::Vec3 {
            let inertia: glam::Mat3 = self.inertia;
            inertia * spin * self.mass
        }

        #[kernel(scalar = f32)]
        fn label(&self, kind: &str) -> (String, [f32; 3]) {
            let velocity: [f32; 3] = self.velocity;
            (self.name.replace("ball", kind), velocity * self.mass)
        }

        #[kernel]
        fn kick(&mut self, impulse: [f32; 3]) {
            let velocity: [f32; 3] = self.velocity;
            self.velocity = velocity + impulse / self.mass;
        }
    }

    let inertia = glam::Mat3::from_cols_array_2d(&ROWS);
    let mut body = Body { name: "ball".into(), mass: 2.0, inertia, velocity: [1.0, 2.0, 3.0] };
    assert_eq!(body.momentum(glam::Vec3::Y), inertia.y_axis * 2.0);
    body.kick([2.0, 4.0, 8.0]);
    assert_eq!(body.label("box"), ("box".into(), [4.0, 8.0, 14.0]));
}
