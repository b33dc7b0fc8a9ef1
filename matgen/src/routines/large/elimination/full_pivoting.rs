//! Gauss-Jordan elimination with full pivoting, for any field. It stops short of the last pivot,
//! so the adjugate of a singular matrix needs no division by zero.

/// A matrix `[[A, b], [c, d]]` with its rows and columns reordered, rewritten in place as
/// `[[A⁻¹, A⁻¹b], [-cA⁻¹, d - cA⁻¹b]]`.
pub struct Tableau<T, const N: usize> {
    pub entries: [[T; N]; N],
    /// The original number of each row and column.
    pub rows: [usize; N],
    pub columns: [usize; N],
    /// The determinant of `A`, with the sign of the reordering.
    pub scale: T,
}

macro_rules! full_pivoting {
    ($T:ty, $grid:ident $(, $const:tt)?) => {
        $($const)? fn tableau<const N: usize>(entries: [[$T; N]; N]) -> Tableau<$T, N> {
            let mut order = [0; N];
            repeat!(i in 0, N => {
                order[i] = i;
            });
            Tableau { entries, rows: order, columns: order, scale: Self::one() }
        }

        /// Whether it found N - 1 pivots. A determinant needs only the lower right of each step,
        /// and passes `false` for `whole`.
        $($const)? fn reduce<const N: usize>(tableau: &mut Tableau<$T, N>, whole: bool) -> bool {
            let Tableau { entries: t, rows, columns, scale } = tableau;
            repeat!(k in 0, N.saturating_sub(1) => {
                let (mut best, mut row, mut column) = (0, k, k);
                repeat!(i in k, N => {
                    repeat!(j in k, N => {
                        let weight = Self::pivot_weight(&t[i][j]);
                        if weight > best {
                            (best, row, column) = (weight, i, j);
                        }
                    });
                });
                if best == 0 {
                    return false;
                }
                t.swap(k, row);
                rows.swap(k, row);
                columns.swap(k, column);
                repeat!(i in 0, N => {
                    t[i].swap(k, column);
                });
                *scale = Self::mul(scale, &t[k][k]);
                if (row == k) != (column == k) {
                    *scale = Self::sub(&Self::zero(), scale);
                }
                Self::exchange(t, k, if whole { 0 } else { k + 1 });
            });
            true
        }

        /// Eliminates with pivot (k, k), in the rows and columns from `start` on.
        $($const)? fn exchange<const N: usize>(t: &mut [[$T; N]; N], k: usize, start: usize) {
            let reciprocal = Self::reciprocal(&core::mem::replace(&mut t[k][k], Self::one()));
            repeat!(j in start, N => {
                t[k][j] = Self::mul(&t[k][j], &reciprocal);
            });
            repeat!(i in start, N => {
                if i != k {
                    let factor = core::mem::replace(&mut t[i][k], Self::zero());
                    repeat!(j in start, N => {
                        t[i][j] = Self::sub(&t[i][j], &Self::mul(&factor, &t[k][j]));
                    });
                }
            });
        }

        /// Undoes the reordering, which an inverse or adjugate has the other way round.
        $($const)? fn unscramble<const N: usize>(tableau: &mut Tableau<$T, N>) {
            let Tableau { entries: t, rows, columns, .. } = tableau;
            repeat!(k in 0, N => {
                while columns[k] != k {
                    let home = columns[k];
                    t.swap(k, home);
                    columns.swap(k, home);
                }
                while rows[k] != k {
                    let home = rows[k];
                    repeat!(i in 0, N => {
                        t[i].swap(k, home);
                    });
                    rows.swap(k, home);
                }
            });
        }

        /// The last exchange, multiplied through by the determinant. Each entry is rewritten after
        /// those that read it.
        $($const)? fn finish_adjugate<const N: usize>(tableau: &mut Tableau<$T, N>) {
            let (t, last) = (&mut tableau.entries, N.saturating_sub(1));
            repeat!(i in 0, N => {
                repeat!(j in 0, N => {
                    t[i][j] = Self::mul(&tableau.scale, &match (i == last, j == last) {
                        (false, false) => {
                            Self::sub(&Self::mul(&t[last][last], &t[i][j]), &Self::mul(&t[i][last], &t[last][j]))
                        }
                        (false, true) => Self::sub(&Self::zero(), &t[i][last]),
                        (true, false) => Self::copy(&t[last][j]),
                        (true, true) => Self::one(),
                    });
                });
            });
            Self::unscramble(tableau);
        }
    };
}
