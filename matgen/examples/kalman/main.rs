//! Tracks a moving point through noisy measurements, with a filter whose update is one kernel.
//! `cargo bench -- Kalman` times that kernel beside the same filter in nalgebra.

mod filter;

const DT: f64 = 0.1;
const VELOCITY: [f64; 2] = [3.0, -1.0];
const STEPS: u32 = 500;

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut x = [0.0; 4];
    let mut p = std::array::from_fn(|i| std::array::from_fn(|j| if i == j { 100.0 } else { 0.0 }));
    // Noise that is uniform in (-1, 1) has variance 1/3.
    let r = [[1.0 / 3.0, 0.0], [0.0, 1.0 / 3.0]];
    let (mut measured_error, mut filtered_error) = (0.0, 0.0);
    for step in 1..=STEPS {
        let position = VELOCITY.map(|speed| speed * DT * f64::from(step));
        let z = position.map(|coordinate| coordinate + rng.f64() * 2.0 - 1.0);
        (x, p) = filter::update(&x, &p, z, r, DT, 1e-6).expect("the innovation's covariance is positive definite");
        measured_error += (z[0] - position[0]).hypot(z[1] - position[1]) / f64::from(STEPS);
        filtered_error += (x[0] - position[0]).hypot(x[1] - position[1]) / f64::from(STEPS);
    }
    println!("{}", filter::LISTING.lines().next().unwrap_or_default());
    println!("mean position error: {measured_error:.3} measured, {filtered_error:.3} filtered");
    println!("velocity: {:.3?} estimated, {VELOCITY:?} true", &x[2..]);
    assert!(filtered_error < measured_error / 3.0);
    assert!((x[2] - VELOCITY[0]).hypot(x[3] - VELOCITY[1]) < 0.05);

    // After a vague prior and a sharp measurement, the variance is the measurement's.
    let vague = std::array::from_fn(|i| std::array::from_fn(|j| if i == j { 1e12 } else { 0.0 }));
    for dt in [0.0, 0.01, DT, 1.0] {
        let (_, p) =
            filter::update(&x, &vague, [0.0; 2], [[1e-6, 0.0], [0.0, 1e-6]], dt, 0.0).expect("it is positive definite");
        assert!((p[0][0] / 1e-6 - 1.0).abs() < 1e-9, "{}", p[0][0]);
    }
}
