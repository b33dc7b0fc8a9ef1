//! Fits a camera's pose to the pixels at which it saw known points, by Gauss-Newton. Nothing is
//! differentiated by hand: each Jacobian is that of a small change of pose, taken at zero.

const FOCAL: f64 = 500.0;
const POINTS: usize = 200;

#[matgen::kernel]
mod camera {
    #[derive(Clone, Copy)]
    pub struct Pose {
        pub rotation: [[f64; 3]; 3],
        pub translation: [f64; 3],
    }

    /// The normal equations of the observations so far, and their sum of squared errors.
    #[derive(Default)]
    pub struct Fit {
        matrix: [[f64; 6]; 6],
        gradient: [f64; 6],
        pub cost: f64,
    }

    impl Pose {
        /// Turns by the first three entries, as Cayley's formula does, and shifts by the rest.
        pub fn moved(&self, change: [f64; 6]) -> Pose {
            let (half, k) = (change[0..3] / 2, skew(change[0..3] / 2));
            let turn = identity(3) + 2 / (1 + dot(half, half)) * (k + k * k);
            Pose { rotation: turn * self.rotation, translation: self.translation + change[3..6] }
        }

        pub fn project(&self, point: [f64; 3]) -> [f64; 2] {
            let seen = self.rotation * point + self.translation;
            super::FOCAL / seen.z * seen.xy()
        }
    }

    impl Fit {
        #[kernel(listing = LISTING)]
        pub fn add(&mut self, pose: &Pose, point: [f64; 3], pixel: [f64; 2]) {
            let error = pose.project(point) - pixel;
            let j = jacobian(|change| pose.moved(change).project(point), [0; 6]);
            self.matrix = symmetric(self.matrix + transpose(j) * j);
            self.gradient += transpose(j) * error;
            self.cost += dot(error, error);
        }

        pub fn step(&self) -> Option<[f64; 6]> {
            try_solve(positive_definite(self.matrix), -self.gradient)
        }
    }
}

use camera::{Fit, Pose};

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut unit = || rng.f64() * 2.0 - 1.0;
    let start = Pose { rotation: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], translation: [0.0, 0.0, 6.0] };
    let truth = start.moved([0.3, -0.4, 0.2, 0.5, -0.3, 1.0]);
    let observe = |_| {
        let point = [unit(), unit(), unit()];
        (point, truth.project(point).map(|coordinate| coordinate + 0.5 * unit()))
    };
    let observations: Vec<_> = (0..POINTS).map(observe).collect();

    println!("{}", Fit::LISTING.lines().next().unwrap_or_default());
    let (mut pose, mut last_step) = (start, [0.0; 6]);
    for _ in 0..7 {
        let mut fit = Fit::default();
        observations.iter().for_each(|&(point, pixel)| fit.add(&pose, point, pixel));
        last_step = fit.step().expect("the points fix the pose");
        pose = pose.moved(last_step);
        println!("error {:8.3} pixels", (fit.cost / POINTS as f64).sqrt());
    }

    let distance = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let turned = distance(pose.rotation.as_flattened(), truth.rotation.as_flattened());
    let shifted = distance(&pose.translation, &truth.translation);
    println!("the pose is within {turned:.1e} in rotation, and {shifted:.1e} in translation");
    assert!(turned < 2e-3 && shifted < 1e-2 && distance(&last_step, &[0.0; 6]) < 1e-9);
}
