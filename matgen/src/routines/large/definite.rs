//! L D Lᵀ in loops, for a positive definite matrix. Only its upper triangle reaches a result.
//!
//! Each row is a combination of other rows, summed a stretch at a time so that it stays in registers.

pub struct Factors<T, const N: usize> {
    /// D on the diagonal, L below it, and Lᵀ above.
    pub entries: [[T; N]; N],
    /// Of D.
    pub reciprocals: [T; N],
}

/// Entries outside a triangle are computed too, to fill a stretch of `$width`.
macro_rules! definite {
    ($T:ty, $grid:ident, $width:expr $(, $const:tt)?) => {
        /// Sets these columns of row `i` to `start`, less each row above it times its factor, or each row
        /// below it if it goes `UP`. If `LOWER`, row k is zero past column k.
        ///
        /// The rows come as one borrow. Given two parts of them, LLVM 22 takes the parts to be apart in
        /// every turn of the caller's loop, and reads rows before they are written.
        #[inline(always)]
        $($const)? fn combine<const R: usize, const N: usize, const UP: bool, const LOWER: bool>(
            rows: &mut [[$T; N]; R],
            i: usize,
            start: &[$T; N],
            factors: &[$T; R],
            (from, to): (usize, usize),
        ) {
            let width = if N < $width { N } else { $width };
            repeat!(stretch in from / width, to.div_ceil(width) => {
                let first = if (stretch + 1) * width > N { N - width } else { stretch * width };
                let [mut sums] = $grid!(1, $width, |_i, j| Self::copy(&start[first + j % width]));
                repeat!(step in if LOWER { first } else { 0 }, if UP { R - 1 - i } else { i } => {
                    // The row that was written last is waited for least.
                    let k = if UP { R - 1 - step } else { step };
                    repeat!(j in 0, width => {
                        sums[j] = Self::sub(&sums[j], &Self::mul(&factors[k], &rows[k][first + j]));
                    });
                });
                repeat!(j in 0, width => {
                    rows[i][first + j] = Self::copy(&sums[j]);
                });
            });
        }

        #[inline]
        pub(crate) $($const)? fn blank_factors<const N: usize>() -> Factors<$T, N> {
            let [reciprocals] = $grid!(1, N, |_i, _j| Self::zero());
            Factors { entries: $grid!(N, N, |_i, _j| Self::zero()), reciprocals }
        }

        /// Fills blank `factors`. If it `stops`, a zero pivot ends it, and those after are left zero.
        #[inline]
        pub(crate) $($const)? fn factor<const N: usize>(m: &[[$T; N]; N], factors: &mut Factors<$T, N>, stops: bool) {
            let mut reduced = $grid!(N, N, |_i, _j| Self::zero());
            repeat!(i in 0, N => {
                repeat!(k in 0, i => {
                    factors.entries[i][k] = Self::mul(&reduced[k][i], &factors.reciprocals[k]);
                    factors.entries[k][i] = Self::copy(&factors.entries[i][k]);
                });
                Self::combine::<N, N, false, false>(&mut reduced, i, &m[i], &factors.entries[i], (i, N));
                if stops && Self::is_zero(&reduced[i][i]) {
                    break;
                }
                factors.entries[i][i] = Self::copy(&reduced[i][i]);
                factors.reciprocals[i] = Self::inverted(&reduced[i][i]);
            });
        }

        #[inline]
        pub(crate) $($const)? fn substitute<const N: usize, const C: usize>(
            Factors { entries, reciprocals }: &Factors<$T, N>,
            b: &[[$T; C]; N],
        ) -> [[$T; C]; N] {
            let mut x = $grid!(N, C, |_i, _j| Self::zero());
            repeat!(i in 0, N => {
                Self::combine::<N, C, false, false>(&mut x, i, &b[i], &entries[i], (0, C));
            });
            repeat!(step in 0, N => {
                Self::substitute_back(&mut x, (entries, reciprocals), N - 1 - step, C);
            });
            x
        }

        #[inline(always)]
        $($const)? fn substitute_back<const N: usize, const C: usize>(
            x: &mut [[$T; C]; N],
            (entries, reciprocals): (&[[$T; N]; N], &[$T; N]),
            i: usize,
            columns: usize,
        ) {
            let [start] = $grid!(1, C, |_i, j| Self::mul(&x[i][j], &reciprocals[i]));
            Self::combine::<N, C, true, false>(x, i, &start, &entries[i], (0, columns));
        }

        /// Solves for the lower triangle of the identity, and mirrors it.
        #[inline]
        pub(crate) $($const)? fn invert_factors<const N: usize>(
            Factors { entries, reciprocals }: &Factors<$T, N>,
            x: &mut [[$T; N]; N],
        ) {
            repeat!(i in 0, N => {
                repeat!(j in 0, N => {
                    x[i][j] = Self::zero();
                });
                x[i][i] = Self::one();
            });
            repeat!(i in 0, N => {
                let [unit] = $grid!(1, N, |_i, j| Self::copy(&x[i][j]));
                Self::combine::<N, N, false, true>(x, i, &unit, &entries[i], (0, i));
            });
            repeat!(step in 0, N => {
                Self::substitute_back(x, (entries, reciprocals), N - 1 - step, N - step);
            });
            repeat!(i in 0, N => {
                repeat!(j in 0, i => {
                    x[j][i] = Self::copy(&x[i][j]);
                });
            });
        }

        pub $($const)? fn definite_determinant<const N: usize>(m: &[[$T; N]; N]) -> $T {
            let (factors, mut product) = (&mut Self::blank_factors(), Self::one());
            Self::factor(m, factors, false);
            repeat!(i in 0, N => {
                product = Self::mul(&product, &factors.entries[i][i]);
            });
            product
        }

        #[inline]
        pub $($const)? fn definite_inverse<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            let factors = &mut Self::blank_factors();
            Self::factor(m, factors, false);
            let mut inverse = $grid!(N, N, |_i, _j| Self::zero());
            Self::invert_factors(factors, &mut inverse);
            inverse
        }

        #[inline]
        pub $($const)? fn definite_solve_columns<const N: usize, const C: usize>(
            m: &[[$T; N]; N],
            b: &[[$T; C]; N],
        ) -> [[$T; C]; N] {
            let factors = &mut Self::blank_factors();
            Self::factor(m, factors, false);
            Self::substitute(factors, b)
        }

        pub $($const)? fn definite_solve<const N: usize>(m: &[[$T; N]; N], b: &[$T; N]) -> [$T; N] {
            let x = Self::definite_solve_columns(m, &$grid!(N, 1, |i, _j| Self::copy(&b[i])));
            let [x] = $grid!(1, N, |_i, j| Self::copy(&x[j][0]));
            x
        }
    };
}
