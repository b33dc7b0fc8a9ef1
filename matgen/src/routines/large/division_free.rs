//! Berkowitz's method: the characteristic polynomial of a matrix over any commutative ring, and
//! from it the determinant and the adjugate.

macro_rules! division_free {
    ($T:ty, $grid:ident $(, $const:tt)?) => {
        $($const)? fn partial_dot<const N: usize>(a: &[$T; N], b: &[$T; N], length: usize) -> $T {
            let mut sum = Self::zero();
            repeat!(j in 0, length => {
                sum = Self::add(&sum, &Self::mul(&a[j], &b[j]));
            });
            sum
        }

        /// The coefficients after the leading 1, grown from those of each top left block.
        $($const)? fn characteristic<const N: usize>(m: &[[$T; N]; N]) -> [$T; N] {
            let [mut coefficients, mut walks, mut column, mut next] = $grid!(4, N, |_i, _j| Self::zero());
            repeat!(k in 0, N => {
                // With A the block so far, `walks[j]` is the new row times A^(j-1) times the new column.
                walks[0] = Self::copy(&m[k][k]);
                repeat!(i in 0, k => {
                    column[i] = Self::copy(&m[i][k]);
                });
                repeat!(j in 1, k + 1 => {
                    walks[j] = Self::partial_dot(&m[k], &column, k);
                    repeat!(i in 0, k => {
                        next[i] = Self::partial_dot(&m[i], &column, k);
                    });
                    core::mem::swap(&mut column, &mut next);
                });
                repeat!(step in 0, k + 1 => {
                    let i = k - step;
                    coefficients[i] = Self::sub(&coefficients[i], &walks[i]);
                    repeat!(j in 0, i => {
                        let term = Self::mul(&walks[j], &coefficients[i - 1 - j]);
                        coefficients[i] = Self::sub(&coefficients[i], &term);
                    });
                });
            });
            coefficients
        }

        pub(crate) $($const)? fn ring_determinant<const N: usize>(m: &[[$T; N]; N]) -> $T {
            match Self::characteristic(m).last() {
                Some(constant) if N % 2 == 1 => Self::sub(&Self::zero(), constant),
                Some(constant) => Self::copy(constant),
                None => Self::one(),
            }
        }

        /// By Cayley and Hamilton, the adjugate is a polynomial in the matrix.
        $($const)? fn ring_adjugate<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            let (coefficients, columns) = (Self::characteristic(m), Self::transpose(m));
            let mut sum = $grid!(N, N, |i, j| if i == j { Self::one() } else { Self::zero() });
            repeat!(k in 1, N => {
                sum = $grid!(N, N, |i, j| Self::partial_dot(&sum[i], &columns[j], N));
                repeat!(i in 0, N => {
                    sum[i][i] = Self::add(&sum[i][i], &coefficients[k - 1]);
                });
            });
            if N % 2 == 1 { sum } else { $grid!(N, N, |i, j| Self::sub(&Self::zero(), &sum[i][j])) }
        }
    };
}
