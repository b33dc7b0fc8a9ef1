//! Elimination with partial pivoting for `f32` and `f64`, written so that it vectorises.
//!
//! Each step updates whole stretches of rows whose lengths are constants, so the compiler unrolls
//! them into vector instructions and keeps the pivot row in registers. The stretch shrinks two
//! columns at a time, which keeps every load within one earlier store. Pivots are found by
//! integer maxima, without a branch.

/// Where a rank has its key.
pub const KEY_SHIFT: u32 = 33;

/// Calls `$step::<N, WIDTH>` for each column `k`, with a constant `WIDTH` of at least `N - k`.
macro_rules! each_column {
    ($step:ident $(::<$extra:ident>)? ($($arg:expr),*)) => {
        each_column!(@phase $step [$($extra)?] ($($arg),*), N, 16);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 16, 14);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 14, 12);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 12, 10);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 10, 8);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 8, 6);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 6, 4);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 4, 2);
        each_column!(@phase $step [$($extra)?] ($($arg),*), 2, 0);
    };
    (@phase $step:ident [$($extra:ident)?] ($($arg:expr),*), $width:tt, $next:literal) => {
        if const { N > $next } {
            repeat!(k in N.saturating_sub($width), N - $next => {
                Self::$step::<N, $width $(, $extra)?>(k, $($arg),*);
            });
        }
    };
}

/// The state of an elimination.
pub struct Elimination<T, const N: usize> {
    pub rows: [[T; N]; N],
    /// Each row's first place, shifted to where a rank has it.
    pub origins: [u64; N],
    /// The best pivot so far in the next column: its key, and below that its row.
    pub candidate: u64,
}

macro_rules! partial_pivoting {
    ($T:ty) => {
        #[inline(always)]
        const fn offer<const N: usize>(state: &mut Elimination<$T, N>, row: usize, column: usize) {
            if column < N {
                let magnitude = (state.rows[row][column].to_bits() as u64) << (65 - 8 * size_of::<$T>());
                let spare = ((tag_mask(N) as u64 + 1) << KEY_SHIFT) - 1;
                let rank = (magnitude | spare) - state.origins[row] - row as u64;
                state.candidate = if rank > state.candidate { rank } else { state.candidate };
            }
        }

        #[inline(always)]
        const fn offer_first_column<const N: usize>(state: &mut Elimination<$T, N>) {
            repeat!(i in 0, N => {
                state.origins[i] = (i as u64) << KEY_SHIFT;
                Self::offer(state, i, 0);
            });
        }

        /// Finishes row `i`, which came from row `from`.
        #[inline(always)]
        const fn offer_next<const N: usize>(state: &mut Elimination<$T, N>, (i, from): (usize, usize), k: usize) {
            state.origins[i] = state.origins[from];
            Self::offer(state, i, k + 1);
        }

        /// The pivot row's number, the pivot, and a copy of the row.
        #[inline(always)]
        const fn take_pivot<const N: usize, const WIDTH: usize>(
            k: usize,
            state: &mut Elimination<$T, N>,
        ) -> (usize, $T, [$T; N]) {
            let row = !core::mem::replace(&mut state.candidate, 0) as usize & tag_mask(N) as usize;
            let (pivot, mut pivot_row) = (state.rows[row][k], [0.0; N]);
            repeat!(j in N.saturating_sub(WIDTH), N => {
                pivot_row[j] = state.rows[row][j];
            });
            (row, pivot, pivot_row)
        }

        /// Sets part of row `to` to row `from` less a multiple of the pivot row.
        ///
        /// This is also how rows are swapped: the one that the pivot leaves is read from row `k`.
        /// A store to a computed row instead would hold up, or roll back, the loads after it.
        #[inline(always)]
        const fn subtract<const N: usize>(
            rows: &mut [[$T; N]],
            (to, from): (usize, usize),
            factor: $T,
            pivot_row: &[$T; N],
            (start, end): (usize, usize),
        ) {
            let mut result = [0.0; N];
            repeat!(j in start, end => {
                result[j] = rows[from][j] - factor * pivot_row[j];
            });
            repeat!(j in start, end => {
                rows[to][j] = result[j];
            });
        }

        /// Where row `i` comes from when rows `k` and `pivot` swap. The mask keeps it from being a branch.
        #[inline(always)]
        const fn source(i: usize, k: usize, pivot: usize) -> usize {
            i ^ ((i ^ k) & ((i == pivot) as usize).wrapping_neg())
        }

        #[inline(always)]
        const fn determinant_step<const N: usize, const WIDTH: usize>(
            k: usize,
            state: &mut Elimination<$T, N>,
            product: &mut $T,
        ) {
            let (row, pivot, pivot_row) = Self::take_pivot::<N, WIDTH>(k, state);
            *product *= <$T>::from_bits(pivot.to_bits() ^ if row == k { 0 } else { (-0.0 as $T).to_bits() });
            // Under a zero pivot the column is zero, and nothing needs subtracting.
            let divisor = if pivot == 0.0 { 1.0 } else { pivot };
            repeat!(i in k + 1, N => {
                let from = Self::source(i, k, row);
                let factor = state.rows[from][k] / divisor;
                Self::subtract(&mut state.rows, (i, from), factor, &pivot_row, (N.saturating_sub(WIDTH), N));
                Self::offer_next(state, (i, from), k);
            });
        }

        pub const fn determinant<const N: usize>(m: &[[$T; N]; N]) -> $T {
            let mut state = Elimination { rows: *m, origins: [0; N], candidate: 0 };
            Self::offer_first_column(&mut state);
            let mut product = 1.0;
            each_column!(determinant_step(&mut state, &mut product));
            product
        }

        /// Leaves row `k` of the upper triangle in place.
        #[inline(always)]
        const fn solve_step<const N: usize, const WIDTH: usize, const C: usize>(
            k: usize,
            state: &mut Elimination<$T, N>,
            b: &mut [[$T; C]; N],
        ) {
            let (row, pivot, pivot_row) = Self::take_pivot::<N, WIDTH>(k, state);
            let pivot_b = b[row];
            repeat!(i in k + 1, N => {
                let from = Self::source(i, k, row);
                let factor = state.rows[from][k] / pivot;
                Self::subtract(&mut state.rows, (i, from), factor, &pivot_row, (N.saturating_sub(WIDTH), N));
                Self::subtract(b, (i, from), factor, &pivot_b, (0, C));
                Self::offer_next(state, (i, from), k);
            });
            b[k] = pivot_b;
            repeat!(j in N.saturating_sub(WIDTH), N => {
                state.rows[k][j] = pivot_row[j];
            });
        }

        #[inline]
        pub const fn solve_columns<const N: usize, const C: usize>(m: &[[$T; N]; N], b: &[[$T; C]; N]) -> [[$T; C]; N] {
            let mut state = Elimination { rows: *m, origins: [0; N], candidate: 0 };
            Self::offer_first_column(&mut state);
            let mut x = *b;
            each_column!(solve_step::<C>(&mut state, &mut x));
            repeat!(step in 0, N => {
                let k = N - 1 - step;
                // The reciprocal need not wait for `x`, but a subnormal pivot may have none.
                let (pivot, reciprocal) = (state.rows[k][k], 1.0 / state.rows[k][k]);
                repeat!(j in 0, C => {
                    x[k][j] = if reciprocal.is_finite() { x[k][j] * reciprocal } else { x[k][j] / pivot };
                });
                let solved = x[k];
                repeat!(j in 0, C => {
                    x[k][j] += 0.0;
                });
                repeat!(i in 0, k => {
                    Self::subtract(&mut x, (i, i), state.rows[i][k], &solved, (0, C));
                    // This loop goes down a column.
                    matgen_macros::if_it_gathers!(core::hint::black_box(&mut state););
                });
            });
            x
        }

        pub const fn solve<const N: usize>(m: &[[$T; N]; N], b: &[$T; N]) -> [$T; N] {
            let x = Self::solve_columns(m, &const_grid!(N, 1, |i, _j| b[i]));
            const_grid!(1, N, |_i, j| x[j][0])[0]
        }

        /// A Gauss-Jordan step. `right` began as the identity; its columns are kept in the order of
        /// the pivots, so that only the first `k + 1` are in use. Rows are divided by their pivots last.
        #[inline(always)]
        const fn inverse_step<const N: usize, const WIDTH: usize>(
            k: usize,
            state: &mut Elimination<$T, N>,
            right: &mut [[$T; N]; N],
            pivots: &mut [(usize, $T); N],
            peaks: &mut [$T; N],
        ) {
            let start = N.saturating_sub(WIDTH);
            let end = if WIDTH > 16 || N + 2 - WIDTH > N { N } else { N + 2 - WIDTH };
            let (row, pivot, pivot_row) = Self::take_pivot::<N, WIDTH>(k, state);
            let (reciprocal, mut pivot_right) = (1.0 / pivot, [0.0; N]);
            pivots[k] = ((state.origins[row] >> KEY_SHIFT) as usize, reciprocal);
            repeat!(j in start, N => {
                peaks[j] = if peaks[j] > pivot_row[j].abs() { peaks[j] } else { pivot_row[j].abs() };
            });
            let unit = &const { Self::identity::<N>() }[k];
            repeat!(j in 0, end => {
                pivot_right[j] = right[row][j] + unit[j];
            });
            repeat!(i in k + 1, N => {
                let from = Self::source(i, k, row);
                let factor = state.rows[from][k] * reciprocal;
                Self::subtract(&mut state.rows, (i, from), factor, &pivot_row, (start, N));
                Self::subtract(right, (i, from), factor, &pivot_right, (0, end));
                Self::offer_next(state, (i, from), k);
            });
            repeat!(i in 0, k => {
                let factor = state.rows[i][k] * reciprocal;
                Self::subtract(&mut state.rows, (i, i), factor, &pivot_row, (start, N));
                Self::subtract(right, (i, i), factor, &pivot_right, (0, end));
            });
            repeat!(j in start, N => {
                state.rows[k][j] = pivot_row[j];
            });
            repeat!(j in 0, end => {
                right[k][j] = pivot_right[j];
            });
        }

        const fn identity<const N: usize>() -> [[$T; N]; N] {
            const_grid!(N, N, |i, j| if i == j { 1.0 } else { 0.0 })
        }

        /// Returns the largest magnitude in any pivot row, which bounds the inverse's rounding.
        #[inline(never)]
        pub(crate) const fn invert<const N: usize>(m: &[[$T; N]; N], inverse: &mut [[$T; N]; N]) -> $T {
            let mut state = Elimination { rows: *m, origins: [0; N], candidate: 0 };
            Self::offer_first_column(&mut state);
            let (mut pivots, mut peaks, mut peak) = ([(0, 0.0); N], [0.0; N], 0.0);
            repeat!(i in 0, N => {
                inverse[i] = [0.0; N];
            });
            each_column!(inverse_step(&mut state, inverse, &mut pivots, &mut peaks));
            repeat!(i in 0, N => {
                peak = if peak > peaks[i] { peak } else { peaks[i] };
                let mut row = inverse[i];
                repeat!(j in 0, N => {
                    row[j] = row[j] * pivots[i].1 + 0.0;
                });
                repeat!(j in 0, N => {
                    inverse[i][pivots[j].0] = row[j];
                });
            });
            peak
        }

        #[inline]
        pub const fn inverse<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            let mut inverse = [[0.0; N]; N];
            Self::invert(m, &mut inverse);
            inverse
        }
    };
}
