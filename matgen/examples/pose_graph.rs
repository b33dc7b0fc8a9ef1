//! A robot drives round a ring, and its odometry drifts. One sighting of the start closes the loop, and Gauss-Newton
//! spreads the error over the whole path.

use nalgebra::{DMatrix, DVector, Isometry3, Vector3, Vector6};
use std::f64::consts::TAU;

const POSES: usize = 24;

type Pose = Isometry3<f64>;

#[matgen::kernel(nalgebra, shapes(Pose = Isometry3<f64>))]
mod between {
    use super::Pose;
    use nalgebra::{Isometry3, SMatrix, Vector6};

    pub fn moved(pose: &Pose, change: Vector6<f64>) -> Pose {
        pose * Isometry3::new(change.fixed_rows::<3>(0).into(), change.fixed_rows::<3>(3).into())
    }

    /// How far `b`, seen from `a`, is from where it was measured, and the Jacobian of that in a change of each.
    pub fn linearise(a: &Pose, b: &Pose, measured: &Pose) -> (Vector6<f64>, SMatrix<f64, 6, 12>) {
        let residual = |da, db| {
            let error = measured.inv_mul(&moved(a, da).inv_mul(&moved(b, db)));
            concat(error.translation.vector, error.rotation.scaled_axis())
        };
        let zero = Vector6::zeros();
        (residual(zero, zero), jacobian(residual, (zero, zero)))
    }
}

/// One step of Gauss-Newton, with the first pose held still. It gives the sum of squared residuals before it, and its own size.
fn improve(poses: &mut [Pose], edges: &[(usize, usize, Pose)]) -> (f64, f64) {
    let (mut j, mut r) = (DMatrix::zeros(6 * edges.len(), 6 * POSES), DVector::zeros(6 * edges.len()));
    for (row, &(a, b, measured)) in edges.iter().enumerate() {
        let (residual, slopes) = between::linearise(&poses[a], &poses[b], &measured);
        r.fixed_rows_mut::<6>(6 * row).copy_from(&residual);
        j.fixed_view_mut::<6, 6>(6 * row, 6 * a).copy_from(&slopes.fixed_columns::<6>(0));
        j.fixed_view_mut::<6, 6>(6 * row, 6 * b).copy_from(&slopes.fixed_columns::<6>(6));
    }
    let j = j.remove_columns(0, 6);
    let step = -j.tr_mul(&j).cholesky().expect("the graph is connected").solve(&j.tr_mul(&r));
    for (k, pose) in poses[1..].iter_mut().enumerate() {
        *pose = between::moved(pose, step.fixed_rows::<6>(6 * k).into());
    }
    (r.norm_squared(), step.amax())
}

fn main() {
    let mut rng = fastrand::Rng::with_seed(1);
    let on_ring = |angle: f64| {
        Pose::new(Vector3::new(angle.cos(), angle.sin(), 0.1 * (3.0 * angle).sin()) * 5.0, Vector3::z() * angle)
    };
    let truth: Vec<Pose> = (0..POSES).map(|k| on_ring(TAU * k as f64 / POSES as f64)).collect();

    // Each measurement is noisy, and turns a little too far.
    let mut measure = |a: usize, b: usize| {
        let error = Vector6::from_fn(|_, _| 0.004 * (rng.f64() - 0.5)) + Vector6::b() * 0.02;
        (a, b, between::moved(&truth[a].inv_mul(&truth[b]), error))
    };
    let edges: Vec<_> = (0..POSES).map(|k| measure(k, (k + 1) % POSES)).collect();
    let mut poses = vec![truth[0]];
    edges[..POSES - 1].iter().for_each(|(a, _, measured)| poses.push(poses[*a] * measured));

    let worst = |poses: &[Pose]| {
        poses.iter().zip(&truth).map(|(a, b)| a.inv_mul(b).translation.vector.norm()).fold(0.0, f64::max)
    };
    let (drift, mut last_step) = (worst(&poses), f64::INFINITY);
    for _ in 0..10 {
        let cost;
        (cost, last_step) = improve(&mut poses, &edges);
        println!("cost {cost:.6}, step {last_step:.1e}");
    }
    println!("the worst position was off by {drift:.3}, and is now off by {:.3}", worst(&poses));
    assert!(drift > 1.0 && worst(&poses) < drift / 20.0 && last_step < 1e-9);
}
