//! Modules of kernels.

use crate::assert_close;
use glam::{Mat3, Vec3};
use matgen::kernel;

#[kernel]
mod filter {
    pub const N: usize = 2;
    pub const M: usize = N / 2;
    pub const NOISE: f64 = 0.5;
    pub type Covariance = [[f64; N]; N];

    #[derive(Clone, Debug, PartialEq)]
    pub struct State {
        pub x: [f64; N],
        pub p: Covariance,
        pub updates: u32,
        pub name: String,
    }

    #[derive(matgen::Matrix)]
    #[matrix(positive_definite, packed)]
    pub struct Information(pub [f64; 3]);

    fn motion(dt: f64) -> Covariance {
        [[1, dt], [0, 1]]
    }

    impl State {
        pub fn new(x: [f64; N], name: &str) -> Self {
            Self { x, p: identity(N), updates: 0, name: name.to_string() }
        }

        pub fn predict(&mut self, dt: f64) {
            self.x = motion(dt) * self.x;
            self.p = motion(dt) * self.p * transpose(motion(dt)) + NOISE * identity(N);
        }

        pub fn update(&mut self, z: [f64; M], r: &[[f64; M]; M]) -> Option<()> {
            let h = block(identity(N), 0..M, 0..N);
            let gain = self.p * transpose(h) * try_inverse(h * self.p * transpose(h) + r)?;
            self.x += gain * (z - h * self.x);
            self.p -= gain * h * self.p;
            self.updates += 1;
            Some(())
        }

        pub fn mirrored(self) -> Self {
            Self { x: -self.x, ..self }
        }

        pub fn mean(&self) -> f64 {
            (self.x[0] + self.x[1]) * self.name.len() as f64 / self.updates as f64
        }

        #[kernel(skip)]
        pub fn describe(&self) -> String {
            let mut text = self.name.clone();
            while text.len() < 6 {
                text.push('.');
            }
            text
        }
    }

    pub fn estimate(information: &Information, b: [f64; N]) -> Option<[f64; N]> {
        try_solve(information, b)
    }
}

#[test]
fn sizes_aliases_and_structs() {
    let mut state = filter::State::new([0.0, 3.0], "cart");
    state.predict(2.0);
    assert_close((state.x, state.p), ([6, 3], [[5.5, 2.0], [2.0, 1.5]]));
    let before = state.clone();
    assert_eq!((state.update([0.0], &[[-5.5]]), &state), (None, &before));
    assert_eq!(state.update([17.0], &[[5.5]]), Some(()));
    assert_close((state.x, state.p[0], state.mean()), ([11.5, 5.0], [2.75, 1.0], 66));
    let state = state.mirrored();
    assert_close(state.x, [-11.5, -5.0]);
    assert_eq!((state.updates, state.describe()), (1, "cart..".into()));
}

#[test]
fn a_derived_struct_keeps_its_structure() {
    assert_close(filter::estimate(&filter::Information([4.0, 2.0, 2.0]), [8.0, 6.0]), Some([1, 2]));
    assert_eq!(filter::estimate(&filter::Information([1.0, 2.0, 1.0]), [8.0, 6.0]), None);
}

type Gain = [f32; 3];

#[kernel(shapes(Gain = [f32; 3]))]
mod geometry {
    use super::Gain;
    use glam::{Mat3, Vec3};

    #[derive(Clone, Copy)]
    pub struct Pose {
        pub rotation: Mat3,
        pub offset: Vec3,
    }

    pub struct Segment(pub Vec3, pub Vec3);

    fn accumulate(total: &mut Vec3, point: Vec3) {
        *total += point;
    }

    #[cfg(test)]
    fn bias() -> f32 {
        1.0
    }

    #[cfg(not(test))]
    fn bias() -> f32 {
        2.0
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

    impl core::ops::Neg for Segment {
        type Output = Self;

        fn neg(self) -> Self {
            Segment(self.1, self.0)
        }
    }

    #[kernel(listing = CODE)]
    pub fn total(pose: &Pose, Segment(a, b): Segment, gain: Gain) -> Vec3 {
        let mut total = Vec3::ZERO;
        for end in [a, b] {
            accumulate(&mut total, pose.apply(end));
        }
        diagonal(gain) * total * bias()
    }
}

#[test]
fn kernels_call_each_other() {
    use geometry::{Pose, Segment};
    const FIRST: Pose = Pose::new(Mat3::from_cols(Vec3::Y, Vec3::NEG_X, Vec3::Z), Vec3::X);
    let both = FIRST.then(&Pose::new(Mat3::from_diagonal(Vec3::new(2.0, 3.0, 5.0)), Vec3::Z));
    assert_close(both.apply(Vec3::new(1.0, 2.0, 3.0)), [-2, 3, 16]);
    assert_close(geometry::total(&FIRST, -Segment(Vec3::X, Vec3::Z), [1.0, 2.0, 3.0]), [2, 2, 3]);
    assert_eq!((-Segment(Vec3::X, Vec3::Z)).0, Vec3::Z);
    assert!(!geometry::CODE.is_empty());
}

#[kernel]
mod generic {
    pub struct Line<T> {
        pub start: [T; 2],
        pub step: [T; 2],
    }

    fn twice<T>(v: [T; 2]) -> [T; 2] {
        v + v
    }

    pub fn along<T>(line: &Line<T>, t: T) -> [T; 2] {
        line.start + twice(line.step) * t
    }
}

#[kernel(simd)]
mod in_vectors {
    pub fn square(m: &[[f32; 8]; 8]) -> [[f32; 8]; 8] {
        m * m
    }

    pub fn whole(v: [i32; 2]) -> i32 {
        dot(v, v)
    }
}

#[test]
fn generics_and_the_modules_options() {
    assert_eq!(generic::along(&generic::Line { start: [1, 2], step: [3, 4] }, 10), [61, 82]);
    assert_close((in_vectors::square(&[[2.0; 8]; 8]), in_vectors::whole([3, 4])), ([[32; 8]; 8], 25));
}
