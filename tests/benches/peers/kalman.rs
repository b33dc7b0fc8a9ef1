//! The row for the Kalman example's kernel.

#[allow(dead_code, reason = "only the example prints the listing")]
#[path = "../../../matgen/examples/kalman/filter.rs"]
mod filter;

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert};
use crate::probe::Probe;
use crate::report::Report;
use nalgebra::{Matrix2, Matrix4, Vector2, Vector4};

type Estimate = (Vector4<f64>, Matrix4<f64>);

/// The same filter. It takes blocks where the model has a selection matrix, as a careful user would.
fn update((x, p): &Estimate, z: Vector2<f64>, r: Matrix2<f64>, dt: f64, q: f64) -> Option<Estimate> {
    let mut f = Matrix4::identity();
    (f.m13, f.m24) = (dt, dt);
    let (x, mut p) = (f * x, f * p * f.transpose());
    p.m33 += q;
    p.m44 += q;
    let gain = p.fixed_columns::<2>(0) * (p.fixed_view::<2, 2>(0, 0) + r).try_inverse()?;
    let left = p - gain * p.fixed_rows::<2>(0);
    Some((x + gain * (z - x.xy()), left + (gain * r - left.fixed_columns::<2>(0)) * gain.transpose()))
}

containers! {
    [] ([f64; 4], [[f64; 4]; 4]): (Probe::blank(), Probe::blank()), |it| [[it.0; 4], it.1], [it.1];
    [] Estimate: (Probe::blank(), Probe::blank()), |it| [Matrix4::from_columns(&[it.0; 4]), it.1], [it.1];
}

pub fn row(report: &mut Report) {
    let theirs = convert(&inputs::random::<4>(1, COUNT), |m| {
        let (x, p) = (Vector4::from(m[0]), Matrix4::from(m) * Matrix4::from(m).transpose());
        ((x, p), x.zx(), Matrix2::new(1.0, 0.2, 0.2, 1.0), 0.1, 0.01)
    });
    let ours = convert(&theirs, |((x, p), z, r, dt, q)| (x.into(), p.into(), z.into(), r.into(), dt, q));
    report.add(
        Row::new("Kalman update, one kernel")
            .with("matgen", &ours, |(x, p, z, r, dt, q)| filter::update(x, p, *z, *r, *dt, *q))
            .with("nalgebra", &theirs, |(estimate, z, r, dt, q)| update(estimate, *z, *r, *dt, *q)),
    );
}
