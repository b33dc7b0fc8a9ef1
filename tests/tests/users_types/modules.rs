//! Kernels that call each other.

#[matgen::kernel]
mod geometry {
    use glam::{Mat3, Vec3};

    pub const SIDES: usize = 3;
    pub const HALF: f32 = 0.5;

    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Pose {
        pub rotation: Mat3,
        pub offset: Vec3,
    }

    #[derive(Debug, PartialEq, matgen::Matrix)]
    #[matrix(symmetric, packed)]
    pub struct Moments(pub [f32; 6]);

    pub fn about_z(cos: f32, sin: f32) -> Mat3 {
        [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]
    }

    fn accumulate(total: &mut Vec3, point: Vec3) {
        *total += point;
    }

    impl Pose {
        pub const fn new(rotation: Mat3, offset: Vec3) -> Self {
            Self { rotation, offset }
        }

        pub fn apply(&self, point: Vec3) -> Vec3 {
            self.rotation * point + self.offset
        }

        pub fn then(self, next: &Self) -> Self {
            Self::new(next.rotation * self.rotation, next.apply(self.offset))
        }
    }

    #[kernel(listing = TURNED)]
    pub fn turned(cos: f32, sin: f32, point: Vec3) -> Vec3 {
        Pose::new(about_z(cos, sin), Vec3::ZERO).apply(point)
    }

    pub fn half_sum(pose: &Pose, corners: [Vec3; SIDES]) -> Vec3 {
        let mut total = Vec3::ZERO;
        for corner in corners {
            accumulate(&mut total, pose.apply(corner));
        }
        total * HALF
    }

    pub fn turn(moments: &Moments, cos: f32, sin: f32) -> Moments {
        about_z(cos, sin) * moments * about_z(cos, sin).transpose()
    }
}

use geometry::{Moments, Pose};
use glam::{Mat3, Vec3};

#[test]
fn an_inlined_function_folds_its_zeros() {
    assert_eq!(geometry::turned(0.0, 1.0, Vec3::new(1.0, 2.0, f32::INFINITY)), Vec3::new(-2.0, 1.0, f32::INFINITY));
    assert!(geometry::TURNED.starts_with("// Straight-line code: 4 products, 2 sums."), "{}", geometry::TURNED);
    assert_eq!(
        geometry::turn(&Moments([1.0, 2.0, 3.0, 4.0, 5.0, 6.0]), 0.0, 1.0),
        Moments([4.0, -2.0, -5.0, 1.0, 3.0, 6.0])
    );
}

#[test]
fn methods_call_each_other() {
    let first = Pose::new(geometry::about_z(0.0, 1.0), Vec3::new(1.0, 2.0, 3.0));
    let second = Pose::new(Mat3::from_diagonal(Vec3::new(2.0, 3.0, 5.0)), Vec3::X);
    let (both, point) = (first.then(&second), Vec3::new(7.0, 11.0, 13.0));
    assert_eq!(both.apply(point), second.rotation * (Vec3::new(-11.0, 7.0, 13.0) + first.offset) + Vec3::X);
    let corners = [point, Vec3::Y, Vec3::Z];
    assert_eq!(geometry::half_sum(&both, corners), corners.map(|corner| both.apply(corner)).iter().sum::<Vec3>() / 2.0);
}
