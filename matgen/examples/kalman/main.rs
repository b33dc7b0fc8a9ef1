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
        (x, p) = filter::update(&x, &p, z, r, DT, 1e-6).expect("the innovation's covariance is regular");
        measured_error += (z[0] - position[0]).hypot(z[1] - position[1]) / f64::from(STEPS);
        filtered_error += (x[0] - position[0]).hypot(x[1] - position[1]) / f64::from(STEPS);
    }
    println!("{}", filter::LISTING.lines().next().unwrap_or_default());
    println!("mean position error: {measured_error:.3} measured, {filtered_error:.3} filtered");
    println!("velocity: {:.3?} estimated, {VELOCITY:?} true", &x[2..]);
    assert!(filtered_error < measured_error / 3.0);
    assert!((x[2] - VELOCITY[0]).hypot(x[3] - VELOCITY[1]) < 0.05);
}
