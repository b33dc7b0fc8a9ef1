//! Routines that move entries, and products.
//!
//! `$grid!(ROWS, COLUMNS, |i, j| entry)` builds a nested array.
//!
//! In a debug build they are not inlined, or each one's arrays would stay in its caller's frame.

/// These need only `copy`.
macro_rules! rearrangements {
    ($T:ty, $grid:ident $(, $const:tt)?) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn transpose<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            // Smaller ones vanish into the formulas that use them.
            matgen_macros::if_it_gathers!(if const { N > 6 } {
                let mut result = $grid!(N, N, |i, j| Self::copy(&m[i][j]));
                repeat!(i in 0, N => {
                    repeat!(j in 0, N => {
                        result[j][i] = Self::copy(&m[i][j]);
                    });
                    super::forbid_gathers(&mut result);
                });
                return result;
            });
            $grid!(N, N, |i, j| Self::copy(&m[j][i]))
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn symmetric<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            $grid!(N, N, |i, j| Self::copy(if i <= j { &m[i][j] } else { &m[j][i] }))
        }

        /// For two names of one size.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn resize<const N: usize, const M: usize>(m: &[[$T; N]; N]) -> [[$T; M]; M] {
            $grid!(M, M, |i, j| Self::copy(&m[i][j]))
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn resize_vector<const N: usize, const M: usize>(v: &[$T; N]) -> [$T; M] {
            let [vector] = $grid!(1, M, |_i, j| Self::copy(&v[j]));
            vector
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn from_flat<const K: usize, const N: usize>(flat: &[$T; K]) -> [[$T; N]; N] {
            $grid!(N, N, |i, j| Self::copy(&flat[i * N + j]))
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn to_flat<const K: usize, const N: usize>(m: &[[$T; N]; N]) -> [$T; K] {
            let [flat] = $grid!(1, K, |_i, k| Self::copy(&m[k / N][k % N]));
            flat
        }

        /// Mirrors a packed triangle, so that no zero is needed.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn from_packed<const K: usize, const N: usize>(packed: &[$T; K], is_upper: bool) -> [[$T; N]; N] {
            const { assert!(2 * K == N * (N + 1), "a packed matrix of size N has N(N+1)/2 entries") };
            $grid!(N, N, |i, j| {
                let (low, high) = if i < j { (i, j) } else { (j, i) };
                Self::copy(&packed[if is_upper { low * N + high - low * (low + 1) / 2 } else { high * (high + 1) / 2 + low }])
            })
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn to_packed<const K: usize, const N: usize>(m: &[[$T; N]; N], is_upper: bool) -> [$T; K] {
            let positions = if is_upper { const { &$crate::routines::shapes::triangle::<K, N>(true) } } else { const { &$crate::routines::shapes::triangle::<K, N>(false) } };
            let [packed] = $grid!(1, K, |_i, k| Self::copy(&m[positions[k].0][positions[k].1]));
            packed
        }
    };
}

/// These need `zero`, `one` and the operators too.
macro_rules! views_and_products {
    ($T:ty, $grid:ident $(, $const:tt)?) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn affine<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            $grid!(N, N, |i, j| match (i + 1 == N, j + 1 == N) {
                (true, true) => Self::one(),
                (true, false) => Self::zero(),
                (false, _) => Self::copy(&m[i][j]),
            })
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn upper_triangular<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            $grid!(N, N, |i, j| if i <= j { Self::copy(&m[i][j]) } else { Self::zero() })
        }

        #[cfg_attr(not(debug_assertions), inline(always))]
        pub $($const)? fn lower_triangular<const N: usize>(m: &[[$T; N]; N]) -> [[$T; N]; N] {
            $grid!(N, N, |i, j| if i >= j { Self::copy(&m[i][j]) } else { Self::zero() })
        }

        pub $($const)? fn product<const R: usize, const K: usize, const C: usize>(
            a: &[[$T; K]; R],
            b: &[[$T; C]; K],
        ) -> [[$T; C]; R] {
            let mut result = $grid!(R, C, |_i, _j| Self::zero());
            repeat!(i in 0, R => {
                repeat!(k in 0, K => {
                    repeat!(j in 0, C => {
                        result[i][j] = Self::add_product(&result[i][j], &a[i][k], &b[k][j]);
                    });
                });
                super::forbid_gathers(&mut result);
            });
            result
        }

        /// `patterns` have a bit for each entry of `a` and `b` that takes part. The rest are literal
        /// zeros, which an infinity must not turn into NaN.
        pub $($const)? fn sparse_product<const R: usize, const K: usize, const C: usize>(
            a: &[[$T; K]; R],
            b: &[[$T; C]; K],
            patterns: (&[u64; R], &[u64; K]),
        ) -> [[$T; C]; R] {
            let mut result = $grid!(R, C, |_i, _j| Self::zero());
            repeat!(i in 0, R => {
                each_bit!(k in patterns.0[i] => {
                    if patterns.1[k].count_ones() as usize == C {
                        repeat!(j in 0, C => {
                            result[i][j] = Self::add_product(&result[i][j], &a[i][k], &b[k][j]);
                        });
                    } else {
                        each_bit!(j in patterns.1[k] => {
                            result[i][j] = Self::add_product(&result[i][j], &a[i][k], &b[k][j]);
                        });
                    }
                });
            });
            result
        }
    };
}

/// The positions in a triangle, row after row.
pub const fn triangle<const K: usize, const N: usize>(is_upper: bool) -> [(usize, usize); K] {
    let (mut positions, mut k) = ([(0, 0); K], 1);
    while k < K {
        let (i, j) = positions[k - 1];
        let is_last = if is_upper { j + 1 == N } else { j == i };
        positions[k] = if is_last { (i + 1, if is_upper { i + 1 } else { 0 }) } else { (i, j + 1) };
        k += 1;
    }
    positions
}
