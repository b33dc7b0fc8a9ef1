//! Elimination with a matrix in each lane.
//!
//! As in `in_vectors`, no row moves. A pivot's row differs from lane to lane, so its entries are
//! picked out by masks. Each function works in place, and gives the lanes that it leaves to the scalar form.

use super::{tag, tag_mask};
use crate::scalar::float::Float;
use crate::simd::Vector;
use core::ops::Range;

/// For each row, the lanes in which it is the pivot.
type Pivot<V, const N: usize> = [<V as Vector>::Mask; N];

/// What each row's entry is masked with to make its key. It is zero once the row is used.
struct Tags<V, const N: usize>([V; N]);

impl<V: Vector, const N: usize> Tags<V, N> {
    #[inline(always)]
    fn new(like: V) -> Self {
        let mut tags = [like; N];
        for i in 0..N {
            tags[i] = V::splat(like.level(), Float::from_top_word(tag(i)));
        }
        Self(tags)
    }

    /// Uses up the best row for column `k`, and gives its number in the bits of a tag.
    #[inline(always)]
    fn take_best(&mut self, m: &[[V; N]; N], k: usize) -> (Pivot<V, N>, V) {
        let (level, zero) = (m[0][0].level(), m[0][0].filled(0.0));
        let (spare, mut best) = (V::splat(level, Float::from_top_word(tag_mask(N))), zero);
        for i in 0..N {
            best = best.larger_words(m[i][k].or(spare).and(self.0[i]));
        }
        // With the exponent of one, these are ordinary numbers whatever the entries were.
        let (row, mut pivot) = (best.and(spare).xor(spare).or(zero.filled(1.0)), [V::truth(level, false); N]);
        for i in 0..N {
            pivot[i] = row.equal(V::splat(level, Float::from_top_word(i as u32)).or(zero.filled(1.0)));
            self.0[i] = V::select(pivot[i], zero, self.0[i]);
        }
        (pivot, row)
    }
}

/// The pivot row's entry in column `j`.
#[inline(always)]
fn pick<V: Vector, const N: usize, const C: usize>(m: &[[V; C]; N], j: usize, pivot: &Pivot<V, N>) -> V {
    let mut halves = [m[0][j].filled(0.0); 2];
    for i in 0..N {
        halves[i % 2] = V::include(pivot[i], m[i][j], halves[i % 2]);
    }
    halves[0].or(halves[1])
}

/// Subtracts the multiples of the pivot row from these columns.
#[inline(always)]
fn reduce<V: Vector, const N: usize, const C: usize>(
    m: &mut [[V; C]; N],
    columns: Range<usize>,
    factors: &[V; N],
    pivot: &Pivot<V, N>,
) {
    for j in columns {
        let entry = pick(m, j, pivot);
        for i in 0..N {
            m[i][j] = m[i][j] - factors[i] * entry;
        }
    }
}

/// Eliminates below each pivot, in `m` and `b`. `visit` sees each step's pivot, and a sign that is
/// set where it passes an odd number of unused rows.
#[inline(always)]
fn triangulate<V: Vector, const N: usize, const C: usize>(
    m: &mut [[V; N]; N],
    b: &mut [[V; C]; N],
    mut visit: impl FnMut(usize, &Pivot<V, N>, V, V),
) {
    let (mut tags, zero) = (Tags::new(m[0][0]), m[0][0].filled(0.0));
    for k in 0..N {
        let (pivot, _) = tags.take_best(m, k);
        let (divisor, mut factors) = (pick(m, k, &pivot), [zero; N]);
        let (mut passed, mut sign) = (zero, zero);
        for i in 0..N {
            let is_unused = !tags.0[i].equal(zero);
            sign = V::include(pivot[i], passed, sign);
            (passed, factors[i]) = (passed.xor(V::keep(is_unused, -zero)), V::keep(is_unused, m[i][k]));
        }
        visit(k, &pivot, divisor, sign);
        if k + 1 < N {
            for factor in &mut factors {
                *factor = *factor / divisor;
            }
            reduce(m, k + 1..N, &factors, &pivot);
            reduce(b, 0..C, &factors, &pivot);
        }
    }
}

#[inline(always)]
pub fn determinant<V: Vector, const N: usize>(m: &mut [[V; N]; N]) -> (V, V::Mask) {
    let mut product = m[0][0].filled(1.0);
    triangulate(
        m,
        &mut [[]; N],
        #[inline(always)]
        |_, _, pivot, sign| product = product * pivot.xor(sign),
    );
    (product, !product.is_finite())
}

#[inline(always)]
pub fn solve<V: Vector, const N: usize, const C: usize>(
    m: &mut [[V; N]; N],
    b: &mut [[V; C]; N],
) -> ([[V; C]; N], V::Mask) {
    let (mut x, zero) = (*b, m[0][0].filled(0.0));
    let (mut steps, mut doubtful) = ([([!zero.is_finite(); N], zero); N], !zero.is_finite());
    triangulate(
        m,
        b,
        #[inline(always)]
        |k, pivot, divisor, _| steps[k] = (*pivot, zero.filled(1.0) / divisor),
    );
    for k in (0..N).rev() {
        for j in 0..C {
            let solved = pick(b, j, &steps[k].0) * steps[k].1;
            for i in 0..N {
                b[i][j] = b[i][j] - m[i][k] * solved;
            }
            (x[k][j], doubtful) = (solved + zero, doubtful | !solved.is_finite());
        }
    }
    (x, doubtful)
}

/// `put` takes a lane, a row, a column, and that entry of the inverse.
#[inline(always)]
pub fn invert<V: Vector, const N: usize>(
    m: &mut [[V; N]; N],
    put: impl FnMut(usize, usize, usize, V::Scalar),
) -> V::Mask {
    let (zero, one) = (m[0][0].filled(0.0), m[0][0].filled(1.0));
    let (mut tags, mut rows, mut scales, mut poison) = (Tags::new(zero), [zero; N], [zero; N], zero);
    for k in 0..N {
        let (pivot, row) = tags.take_best(m, k);
        let (reciprocal, mut factors) = (one / pick(m, k, &pivot), [zero; N]);
        for i in 0..N {
            (factors[i], m[i][k]) = (V::keep(!pivot[i], m[i][k]) * reciprocal, V::keep(pivot[i], one));
            scales[i] = V::include(pivot[i], reciprocal, scales[i]);
        }
        reduce(m, 0..N, &factors, &pivot);
        rows[k] = row;
    }
    for i in 0..N {
        for entry in &mut m[i] {
            *entry = *entry * scales[i] + zero;
            poison = poison.or(*entry * zero);
        }
    }
    unscramble(m, &rows, put);
    !poison.equal(zero)
}

/// Inlined into AVX-512 code, it would become gathers and scatters, which are slower.
#[inline(never)]
fn unscramble<V: Vector, const N: usize>(
    m: &[[V; N]; N],
    rows: &[V; N],
    mut put: impl FnMut(usize, usize, usize, V::Scalar),
) {
    for lane in 0..V::LEN {
        let order = rows.each_ref().map(|row| ((row.lane(lane).top_word() & tag_mask(N)) as usize).min(N - 1));
        for k in 0..N {
            for j in 0..N {
                put(lane, k, order[j], m[order[k]][j].lane(lane));
            }
        }
    }
}
