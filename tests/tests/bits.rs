//! Pinned bit patterns. They hold on every instruction set, and CI checks x86-64 and aarch64.
//!
//! Other tests show that the values are right. Sine and cosine are the platform's, so are left out.

use matgen::{DMat4, Mat4, Matrix};
use std::array;

/// FNV-1a over the bits of each value.
fn fingerprint<T: Into<f64>>(values: impl IntoIterator<Item = T>) -> u64 {
    let bytes = values.into_iter().flat_map(|value| value.into().to_bits().to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// From a generator of its own, so that no dependency can move the pins. Some matrices are
/// nearly singular and some are huge, to reach the slower paths of `try_inverse`.
fn matrices<const N: usize>(huge: f64) -> Vec<[[f64; N]; N]> {
    let mut state = 1u64;
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 52) as f64 - 1.0
    };
    let matrix = |index: usize| {
        let mut m: [[f64; N]; N] = array::from_fn(|_| array::from_fn(|_| next()));
        match index % 8 {
            0 => m[0] = array::from_fn(|j| m[1][j] + m[0][j] / 1024.0),
            1 => m[0] = m[0].map(|entry| entry * huge),
            _ => {}
        }
        m
    };
    (0..37).map(matrix).collect()
}

macro_rules! four_by_four {
    ($M:ident, $T:ty, $huge:expr) => {{
        let input: Vec<$M> =
            matrices($huge).iter().map(|m| $M::from_rows(m.map(|row| row.map(|entry| entry as $T)))).collect();
        let (mut inverses, mut checked, mut determinants) = (input.clone(), [None; 37], [0.0; 37]);
        $M::inverse_batch(&input, &mut inverses);
        $M::try_inverse_batch(&input, &mut checked);
        $M::determinant_batch(&input, &mut determinants);
        let of = |matrices: Vec<$M>| fingerprint(matrices.iter().flat_map(|m| m.to_cols().concat()));
        let each = |apply: fn(&$M) -> $M| of(input.iter().map(apply).collect());
        [
            fingerprint(input.iter().map($M::determinant)),
            fingerprint(determinants),
            each($M::inverse),
            of(inverses),
            each(|m| m.try_inverse().unwrap_or_default()),
            of(checked.map(Option::unwrap_or_default).to_vec()),
            each(|m| (*m * m.affine_inverse()).translate([0.1, 0.2, 0.3]).scale([0.7, 0.8, 0.9])),
            fingerprint(input.iter().flat_map(|m| m.project_point([0.1, 0.2, 0.3]))),
        ]
    }};
}

#[test]
fn mat4() {
    assert_eq!(
        four_by_four!(Mat4, f32, 1e9),
        [
            0x95e3_4f2e_ce82_4d69,
            0x95e3_4f2e_ce82_4d69,
            0x96e0_9407_4a4d_d40f,
            0x96e0_9407_4a4d_d40f,
            0x582e_a05d_8f79_f29f,
            0x582e_a05d_8f79_f29f,
            0x9f6a_c8d5_5cfb_4315,
            0xa843_fc9c_19f7_31da
        ]
    );
}

#[test]
fn dmat4() {
    assert_eq!(
        four_by_four!(DMat4, f64, 1e70),
        [
            0x34a6_19db_7227_602d,
            0x34a6_19db_7227_602d,
            0xc4b8_31e3_bf0c_e4f8,
            0xc4b8_31e3_bf0c_e4f8,
            0x9a5f_b09f_25b6_0a6f,
            0x9a5f_b09f_25b6_0a6f,
            0x2e0a_88c7_e0c8_9a2f,
            0x5c82_98c8_fe4f_e547
        ]
    );
}

#[derive(Matrix)]
struct Square<const N: usize>([[f64; N]; N]);

fn derived<const N: usize>() -> u64 {
    let results = |m: Square<N>| {
        let nearly_singular = Square(array::from_fn(|i| array::from_fn(|j| m.0[i.max(1)][j] + m.0[i][j] * 1e-11)));
        let matrices = [
            m.inverse(),
            m.adjugate(),
            m.try_inverse().unwrap(),
            nearly_singular.try_inverse().unwrap_or(m.transpose()),
        ];
        [vec![m.determinant()], m.solve(&[1.0; N]).to_vec(), matrices.map(|m| m.0.concat()).concat()].concat()
    };
    fingerprint(matrices(1e70).into_iter().map(Square).flat_map(results))
}

#[test]
fn derived_sizes() {
    assert_eq!(
        [derived::<3>(), derived::<6>(), derived::<9>(), derived::<16>()],
        [0x193c_98b4_babe_56c8, 0x6cad_134b_5369_b243, 0x20be_35bf_00ba_150f, 0x555c_8826_27d6_c170]
    );
}

#[matgen::kernel(simd, batch)]
fn in_vectors(m: &[[f64; 9]; 9]) -> ([[f64; 9]; 9], [f64; 9], f64) {
    let corner = block(m, 0..4, 0..4);
    (inverse(m) * transpose(m), normalize(solve(m, m[8])), det(m) + trace(inverse(corner) * corner))
}

#[test]
fn simd_and_kernel_batches() {
    let input = matrices::<9>(1e7);
    let mut batch = vec![([[0.0; 9]; 9], [0.0; 9], 0.0); input.len()];
    in_vectors_batch(&input, &mut batch);
    for results in [input.iter().map(in_vectors).collect(), batch] {
        assert_eq!(
            fingerprint(results.iter().flat_map(|(m, v, x)| [&m.concat(), &v[..], &[*x]].concat())),
            0xe2ee_e78b_2e69_e57a
        );
    }
}

#[test]
fn positive_definite() {
    #[derive(Matrix)]
    #[matrix(positive_definite, only(inverse, try_solve, cholesky))]
    struct Definite<const N: usize>([[f64; N]; N]);

    fn pinned<const N: usize>() -> u64 {
        let results = |root: [[f64; N]; N]| {
            let m =
                Definite::<N>(array::from_fn(|i| array::from_fn(|j| (0..N).map(|k| root[i][k] * root[j][k]).sum())));
            [m.inverse().0.concat(), m.try_solve(&root[1]).unwrap().to_vec(), m.cholesky().unwrap().concat()].concat()
        };
        fingerprint(matrices(1e70).into_iter().flat_map(results))
    }
    assert_eq!([pinned::<5>(), pinned::<9>()], [0x20fc_23dc_1571_ee1a, 0x9a54_85b0_7f7d_8bd0]);
}

#[matgen::kernel(sum)]
fn moments(v: &[f64; 3]) -> Option<([[f64; 3]; 3], f64)> {
    (v[0] > -0.5).then(|| (v * transpose(v), norm(v)))
}

#[test]
fn sums() {
    let (matrix, length) = moments_sum(&matrices::<3>(3.0).concat());
    assert_eq!(fingerprint(matrix.concat().into_iter().chain([length])), 0x3394_4260_649d_20ff);
}
