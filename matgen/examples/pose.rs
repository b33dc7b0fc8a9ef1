//! Fits a camera's pose to the pixels at which it saw known points, by Gauss-Newton. Nothing is
//! differentiated by hand: each Jacobian is that of a small change of pose, taken at zero.

use nalgebra::{Isometry3, Point3, Vector2, Vector3, Vector6};

const FOCAL: f64 = 500.0;
const POINTS: usize = 200;

#[matgen::kernel(nalgebra)]
mod camera {
    use nalgebra::{Isometry3, Matrix6, Point3, Vector2, Vector6};

    /// Normal equations, and the sum of squared errors.
    pub struct Fit {
        matrix: Matrix6<f64>,
        gradient: Vector6<f64>,
        pub cost: f64,
    }

    /// Turns by the last three entries, and then shifts by the first three.
    pub fn moved(pose: &Isometry3<f64>, change: Vector6<f64>) -> Isometry3<f64> {
        Isometry3::new(change.fixed_rows::<3>(0).into(), change.fixed_rows::<3>(3).into()) * pose
    }

    pub fn project(pose: &Isometry3<f64>, point: Point3<f64>) -> Vector2<f64> {
        let seen = pose * point;
        super::FOCAL / seen.z * seen.coords.xy()
    }

    #[kernel(sum(point, pixel), listing = LISTING)]
    pub fn fit(pose: &Isometry3<f64>, point: Point3<f64>, pixel: Vector2<f64>) -> Fit {
        let error = project(pose, point) - pixel;
        let j = jacobian(|change| project(&moved(pose, change), point), Vector6::zeros());
        Fit { matrix: j.transpose() * j, gradient: j.transpose() * error, cost: error.norm_squared() }
    }

    impl Fit {
        pub fn step(&self) -> Option<Vector6<f64>> {
            try_solve(positive_definite(self.matrix), -self.gradient)
        }
    }
}

use camera::{LISTING, fit_sum, moved, project};

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut unit = || rng.f64() * 2.0 - 1.0;
    let truth = Isometry3::new(Vector3::new(0.5, -0.3, 7.0), Vector3::new(0.3, -0.4, 0.2));
    let observe = |_| {
        let point = Point3::new(unit(), unit(), unit());
        (point, project(&truth, point) + 0.5 * Vector2::new(unit(), unit()))
    };
    let (points, pixels): (Vec<_>, Vec<_>) = (0..POINTS).map(observe).unzip();

    println!("{}", LISTING.lines().next().unwrap_or_default());
    let (mut pose, mut last_step) = (Isometry3::translation(0.0, 0.0, 6.0), Vector6::zeros());
    for _ in 0..7 {
        let fit = fit_sum(&pose, &points, &pixels);
        last_step = fit.step().expect("the points fix the pose");
        pose = moved(&pose, last_step);
        println!("error {:8.3} pixels", (fit.cost / POINTS as f64).sqrt());
    }

    let turned = pose.rotation.angle_to(&truth.rotation);
    let shifted = (pose.translation.vector - truth.translation.vector).amax();
    println!("the pose is within {turned:.1e} in rotation, and {shifted:.1e} in translation");
    assert!(turned < 2e-3 && shifted < 1e-2 && last_step.amax() < 1e-9);
}
