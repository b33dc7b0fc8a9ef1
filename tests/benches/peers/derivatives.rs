//! Kernels with derivatives, beside the same formulas on num-dual's numbers.

#[allow(dead_code, reason = "the tests use the others")]
#[path = "../../tests/derivatives/formulas.rs"]
mod formulas;

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert};
use crate::probe::Probe;
use crate::report::{Report, Table};
use formulas::kernels::{self, Matrix, Quaternion, Vector};
use nalgebra::{SMatrix, SVector, Vector2};
use num_dual::{Dual2SVec64, DualNum, DualSVec64};

type Observation = (Quaternion, Vector, Vector, [f64; 4], [f64; 2]);
type Linearised = (Vector2<f64>, SMatrix<f64, 2, 10>);
type Energy = (f64, SVector<f64, 9>, SMatrix<f64, 9, 9>);

containers! {
    [] ([f64; 2], [[f64; 10]; 2]): (Probe::blank(), Probe::blank()), |it| [&it.0[..], it.1.as_flattened()].concat(), [it.1];
    [] Linearised: (Probe::blank(), Probe::blank()), |it| [it.0.as_slice(), it.1.transpose().as_slice()].concat(), [it.1];
    [] (f64, Matrix, [[f64; 9]; 9]): (0.0, Probe::blank(), Probe::blank()),
        |it| [&[it.0], it.1.as_flattened(), it.2.as_flattened()].concat(), [it.2];
    [] Energy: (0.0, Probe::blank(), Probe::blank()), |it| [&[it.0], it.1.as_slice(), it.2.as_slice()].concat(), [it.2];
}

/// Constants stay plain floats. It rotates by two cross products, which take fewer products than the matrix.
#[inline(always)]
fn reproject((q, t, p, [fx, fy, cx, cy], [u, v]): &Observation) -> Linearised {
    let point = SVector::from([q[0], q[1], q[2], q[3], t[0], t[1], t[2], p[0], p[1], p[2]]);
    let residual = |x: SVector<DualSVec64<10>, 10>| {
        let (axis, t, p) = (x.fixed_rows::<3>(0), x.fixed_rows::<3>(4), x.fixed_rows::<3>(7));
        let twice = axis.cross(&p).map(|entry| entry * 2.0);
        let c = p + twice * x[3] + axis.cross(&twice) + t;
        let scale = c.z.recip();
        Vector2::new(c.x * scale * *fx + (cx - u), c.y * scale * *fy + (cy - v))
    };
    num_dual::jacobian(residual, &point)
}

#[inline(always)]
fn neo_hookean((f, mu, lambda): &(Matrix, f64, f64)) -> Energy {
    let energy = |f: SVector<Dual2SVec64<9>, 9>| {
        let minor = |a: usize, b: usize| f[3 + a] * f[6 + b] - f[3 + b] * f[6 + a];
        let log = (f[0] * minor(1, 2) - f[1] * minor(0, 2) + f[2] * minor(0, 1)).ln();
        let squares = f.iter().map(|entry| entry.powi(2)).sum::<Dual2SVec64<9>>();
        (squares - 3.0) * (mu / 2.0) + log * (log * (lambda / 2.0) - *mu)
    };
    num_dual::hessian(energy, &SVector::from_row_slice(f.as_flattened()))
}

pub fn rows(report: &mut Report) {
    let observations: Vec<Observation> = convert(&inputs::random::<4>(1, COUNT), |[q, [x, y, u, v], p, camera]| {
        (q, [x, y, 12.0], [p[0], p[1], p[2]], camera, [u, v])
    });
    report.add_to(
        Table::Derivatives,
        Row::new("reprojection, with its 2x10 Jacobian")
            .with(
                "matgen",
                &observations,
                #[inline(always)]
                |&(q, t, p, camera, pixel)| kernels::reproject(q, t, p, camera, pixel),
            )
            .with("num-dual", &observations, reproject),
    );
    let strained = |m: Matrix| std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j) + 0.3 * m[i][j]));
    let elements = convert(&inputs::random::<3>(1, COUNT), |m| (strained(m), 3.0, 5.0));
    report.add_to(
        Table::Derivatives,
        Row::new("neo-Hookean energy, with its gradient and 9x9 Hessian")
            .with(
                "matgen",
                &elements,
                #[inline(always)]
                |(f, mu, lambda)| kernels::neo_hookean(f, *mu, *lambda),
            )
            .with("num-dual", &elements, neo_hookean),
    );
}
