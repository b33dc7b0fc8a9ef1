//! Formulas from rigid bodies and finite elements.

use crate::{assert_close, covariance, random, seeded, unit};
use glam::{Mat3, Quat, Vec3};
use matgen::kernel;
use nalgebra::{Matrix3, Matrix4, Matrix6, SMatrix, Vector3};

#[kernel]
fn effective_mass(inverse_masses: [f32; 2], inertia_a: Mat3, inertia_b: &Mat3, arm_a: Vec3, arm_b: Vec3) -> Mat3 {
    let mut k = Mat3::IDENTITY * (inverse_masses[0] + inverse_masses[1]);
    k -= skew(arm_a) * inertia_a * skew(arm_a);
    k -= skew(arm_b) * inertia_b * skew(arm_b);
    k.inverse()
}

#[kernel]
fn world_inertia(r: glam::Mat3, i: glam::Vec3) -> glam::Mat3 {
    r * diagonal(i) * r.transpose()
}

#[kernel]
fn rotate(q: Quat, v: Vec3) -> Vec3 {
    let [x, y, z, w] = q.to_array();
    let twice = 2.0 * Vec3::new(x, y, z).cross(v);
    v + w * twice + cross([x, y, z], twice)
}

#[test]
fn a_joint_has_its_effective_mass() {
    seeded(|rng| {
        let [a, b, axis] = [(); 3].map(|()| Vec3::from_array([(); 3].map(|()| unit(rng) as f32)));
        let (q, moments) = (Quat::from_scaled_axis(axis), a.abs() + 0.5);
        let r = Mat3::from_quat(q);
        let inertia = world_inertia(r, moments);
        assert!(inertia.abs_diff_eq(r * Mat3::from_diagonal(moments) * r.transpose(), 1e-6));
        assert!(rotate(q, b).abs_diff_eq(q * b, 1e-5));

        // The second inertia is not symmetric, so that a transposed reading would show.
        let other = Mat3::IDENTITY + r * 0.3;
        let response = |p: Vec3| 2.5 * p + (inertia * a.cross(p)).cross(a) + (other * b.cross(p)).cross(b);
        let expected = Mat3::from_cols(response(Vec3::X), response(Vec3::Y), response(Vec3::Z)).inverse();
        assert!(effective_mass([2.0, 0.5], inertia, &other, a, b).abs_diff_eq(expected, 1e-6));
    });
}

#[kernel]
fn spatial_inertia(mass: f64, centre: Vector3<f64>, inertia: &Matrix3<f64>) -> Matrix6<f64> {
    let c = skew(centre);
    blocks([[inertia + mass * c * c.transpose(), mass * c], [mass * c.transpose(), mass * identity(3)]])
}

#[test]
fn a_spatial_inertia_is_built_from_blocks() {
    seeded(|rng| {
        let (mass, centre, inertia) = (2.0 + unit(rng), random::<3, 1>(rng), covariance::<3>(rng));
        let (mut at_centre, mut shift) = (Matrix6::identity() * mass, Matrix6::identity());
        at_centre.fixed_view_mut::<3, 3>(0, 0).copy_from(&inertia);
        shift.fixed_view_mut::<3, 3>(0, 3).copy_from(&centre.cross_matrix());
        assert_close(spatial_inertia(mass, centre, &inertia), shift * at_centre * shift.transpose());
    });
}

#[kernel]
fn stiffness(corners: &[Vector3<f64>; 4], d: &Matrix6<f64>) -> SMatrix<f64, 12, 12> {
    let edges = [corners[1] - corners[0], corners[2] - corners[0], corners[3] - corners[0]];
    let g = transpose(inverse(edges));
    let gradients = [-(g[0] + g[1] + g[2]), g[0], g[1], g[2]];
    let mut b = SMatrix::<f64, 6, 12>::zeros();
    for (node, gradient) in gradients.iter().enumerate() {
        for axis in 0..3 {
            let next = (axis + 1) % 3;
            b[(axis, 3 * node + axis)] = gradient[axis];
            b[(3 + axis, 3 * node + axis)] = gradient[next];
            b[(3 + axis, 3 * node + next)] = gradient[axis];
        }
    }
    b.transpose() * d * b * (det(edges).abs() / 6.0)
}

#[test]
fn a_tetrahedron_has_its_stiffness() {
    seeded(|rng| {
        let corners = [Vector3::zeros(), Vector3::x(), Vector3::y(), Vector3::z()].map(|at| at + 0.2 * random(rng));
        let (d, m) = (covariance::<6>(rng), Matrix4::from_columns(&corners.map(|corner| corner.push(1.0))));
        let (shapes, mut b) = (m.try_inverse().unwrap(), SMatrix::<f64, 6, 12>::zeros());
        for (node, shape) in shapes.row_iter().enumerate() {
            let (x, y, z) = (shape[0], shape[1], shape[2]);
            let columns = [[x, 0.0, 0.0, y, 0.0, z], [0.0, y, 0.0, x, z, 0.0], [0.0, 0.0, z, 0.0, y, x]];
            b.fixed_columns_mut::<3>(3 * node).copy_from(&SMatrix::from(columns));
        }
        assert_close(stiffness(&corners, &d), b.transpose() * d * b * (m.determinant().abs() / 6.0));
    });
}
