//! One kernel on other crates' types and on arrays, beside those crates' own operators.

use crate::harness::{COUNT, Row};
use crate::inputs::{self, convert};
use crate::report::{Report, Table};
use glam::{Mat3, Vec3};
use nalgebra::{Matrix3, Matrix6, Vector3};

macro_rules! both {
    ($typed:ident($M:ty, $V:ty) -> $R:ty, $arrays:ident($A:ty, $B:ty) -> $C:ty, |$m:ident, $v:ident| $body:block) => {
        #[matgen::kernel]
        fn $typed($m: &$M, $v: &$V) -> $R $body
        #[matgen::kernel]
        fn $arrays($m: &$A, $v: &$B) -> $C $body
    };
}

both!(mass(Mat3, Vec3) -> Mat3, mass_of_arrays([[f32; 3]; 3], [f32; 3]) -> [[f32; 3]; 3], |inertia, arm| {
    inverse(4.0 * identity(3) - skew(arm) * inertia * skew(arm))
});

both!(spatial(Matrix3<f64>, Vector3<f64>) -> Matrix6<f64>, spatial_of_arrays([[f64; 3]; 3], [f64; 3]) -> [[f64; 6]; 6], |inertia, centre| {
    let (mass, c) = (inertia[(0, 0)], skew(centre));
    blocks([[inertia - mass * (c * c), mass * c], [-mass * c, mass * identity(3)]])
});

fn glam_mass(inertia: &Mat3, arm: &Vec3) -> Mat3 {
    let column = |axis: Vec3, turned: Vec3| 4.0 * axis - arm.cross(*inertia * turned);
    let Vec3 { x, y, z } = *arm;
    let turned = [Vec3::new(0.0, z, -y), Vec3::new(-z, 0.0, x), Vec3::new(y, -x, 0.0)];
    Mat3::from_cols(column(Vec3::X, turned[0]), column(Vec3::Y, turned[1]), column(Vec3::Z, turned[2])).inverse()
}

fn nalgebra_spatial(inertia: &Matrix3<f64>, centre: &Vector3<f64>) -> Matrix6<f64> {
    let (mass, c) = (inertia.m11, centre.cross_matrix());
    let mut m = Matrix6::from_diagonal_element(mass);
    m.fixed_view_mut::<3, 3>(0, 0).copy_from(&(inertia - mass * (c * c)));
    m.fixed_view_mut::<3, 3>(0, 3).copy_from(&(mass * c));
    m.fixed_view_mut::<3, 3>(3, 0).copy_from(&(-mass * c));
    m
}

/// The matrices are symmetric, so that rows and columns agree.
pub fn rows(report: &mut Report) {
    let doubles = convert(&inputs::random::<3>(1, COUNT), |m| {
        (Matrix3::from(m) * Matrix3::from(m).transpose(), Vector3::from(m[0]))
    });
    let arrays = convert(&doubles, |(m, v)| (m.into(), v.into()));
    report.add_to(
        Table::Throughput,
        Row::new("spatial inertia, on nalgebra's types")
            .with("matgen", &doubles, |(m, v)| spatial(m, v))
            .with("arrays", &arrays, |(m, v)| spatial_of_arrays(m, v))
            .with("nalgebra", &doubles, |(m, v)| nalgebra_spatial(m, v)),
    );
    let arrays = convert(&doubles, |(m, v)| (m.cast::<f32>().into(), v.cast::<f32>().into()));
    let singles = convert(&arrays, |(m, v)| (Mat3::from_cols_array_2d(&m), Vec3::from_array(v)));
    report.add(
        Row::new("effective mass, on glam's types")
            .with("matgen", &singles, |(m, v)| mass(m, v))
            .with("arrays", &arrays, |(m, v)| mass_of_arrays(m, v))
            .with("glam", &singles, |(m, v)| glam_mass(m, v)),
    );
}
