//! The formulas of a derived struct that is not expanded, whose size may be a parameter.

use super::{Calls, Cost, Formula, Group, Stage, Vector};
use crate::routines::four_by_four::{self, half_transposed};
use crate::routines::large::elimination::in_lanes;
use crate::simd::SimdScalar;
use crate::simd::tile::{Four, Tile};
use matgen_macros::formula;

const fn cost(size: usize, written: usize, operations: usize) -> Cost {
    Cost {
        saved: operations,
        read: size * size,
        written,
        rows: 0,
        pivots: size,
        branches: false,
        sums: false,
        waits: 0,
    }
}

#[derive(Clone, Copy)]
pub struct Determinants<const N: usize>;

impl<T: SimdScalar, const N: usize> Formula<T, N, N, 1, 1> for Determinants<N> {
    const COST: Cost = cost(N, 1, 2 * N * N * N / 3);

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(
        _: &Self,
        group: &mut Group<V, impl Calls<T>>,
        input: &Stage<V, N, N>,
        output: &mut Stage<V, 1, 1>,
    ) {
        let m = &mut [[group.zero; N]; N];
        input.load(0, m, group.zero);
        output.store(0, &[[group.determinant(group.truth(true), m)]], group.zero);
    }
}

#[derive(Clone, Copy)]
pub struct Inverses<const N: usize>;

impl<T: SimdScalar, const N: usize> Formula<T, N, N, N, N> for Inverses<N> {
    const COST: Cost = cost(N, N * N, 2 * N * N * N);

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(
        _: &Self,
        group: &mut Group<V, impl Calls<T>>,
        input: &Stage<V, N, N>,
        output: &mut Stage<V, N, N>,
    ) {
        let m = &mut [[group.zero; N]; N];
        input.load(0, m, group.zero);
        if const { N == 4 } {
            return output.store(0, &group.inverse(group.truth(true), m), group.zero);
        }
        // Each entry has to be moved by itself, so it may as well leave its lane.
        group.doubt(in_lanes::invert(m, |lane, i, j, entry| output.0.as_mut()[lane][i][j] = entry));
    }
}

/// With the bits of `Packed::inverse`.
#[derive(Clone, Copy)]
pub struct PackedInverses<const N: usize>;

impl<T: SimdScalar, const N: usize> Formula<T, N, N, N, N> for PackedInverses<N> {
    const COST: Cost = Cost { pivots: 0, ..cost(4, 16, 160) };

    #[inline(always)]
    fn run<V: Vector<Scalar = T>>(
        _: &Self,
        group: &mut Group<V, impl Calls<T>>,
        input: &Stage<V, N, N>,
        output: &mut Stage<V, N, N>,
    ) {
        let m = &mut [[group.zero; 4]; 4];
        input.load(0, m, group.zero);
        let lines = four_by_four::load::<Four<V>>(m);
        let cofactors = formula!(line_cofactors(lines));
        let [a, b, c, d] = (lines[0] * cofactors[0]).entries();
        let adjugate = half_transposed(half_transposed(cofactors));
        output.store(0, &four_by_four::store(four_by_four::divided(adjugate, (a + c) + (b + d))), group.zero);
    }
}
