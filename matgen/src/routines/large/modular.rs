//! Checks an integer result that may have wrapped, by redoing it modulo primes.

/// A prime, and the start of the search for more. Two residues multiply within a `u64`.
const LARGEST_PRIME: u64 = (1 << 31) - 1;

/// Every minor, and every partial sum in its expansion, is below 2 to this power.
#[inline(always)]
pub const fn minor_bits<const N: usize>(m: &[[i128; N]; N]) -> usize {
    let mut bits = 0;
    repeat!(i in 0, N => {
        let mut row = 1;
        repeat!(j in 0, N => {
            row |= m[i][j].unsigned_abs();
        });
        bits += (row.ilog2() + 1 + N.next_power_of_two().ilog2()) as usize;
    });
    bits
}

/// Whether `candidate` is the determinant. It is so once the two agree modulo primes whose product
/// exceeds any difference that they could have.
pub const fn is_determinant<const N: usize>(m: &[[i128; N]; N], candidate: i128) -> bool {
    let (minors, own) = (minor_bits(m), 128 - candidate.unsigned_abs().leading_zeros() as usize);
    let needed = 1 + if minors > own { minors } else { own };
    let mut prime = LARGEST_PRIME;
    repeat!(round in 0, needed.div_ceil(30) => {
        if round > 0 {
            prime = previous_prime(prime);
        }
        if determinant(reduce_all(m, prime), prime) != reduce(candidate, prime) {
            return false;
        }
    });
    true
}

/// Tests `det(m + u vᵀ) = det(m) + vᵀ adj(m) u` for one scrambled `u` and `v`, modulo one prime.
/// A wrapped adjugate passes about once in 2^31 times.
pub const fn may_be_adjugate<const N: usize>(m: &[[i128; N]; N], adjugate: &[[i128; N]; N]) -> bool {
    const P: u64 = LARGEST_PRIME;
    let mut updated = reduce_all(m, P);
    let mut expected = determinant(updated, P);
    repeat!(i in 0, N => {
        repeat!(j in 0, N => {
            let update = power(48_271, i as u64 + 1, P) * power(69_621, j as u64 + 1, P) % P;
            updated[i][j] = (updated[i][j] + update) % P;
            expected = (expected + update * reduce(adjugate[j][i], P)) % P;
        });
    });
    determinant(updated, P) == expected
}

const fn reduce(value: i128, prime: u64) -> u64 {
    value.rem_euclid(prime as i128) as u64
}

const fn reduce_all<const N: usize>(m: &[[i128; N]; N], prime: u64) -> [[u64; N]; N] {
    let mut residues = [[0; N]; N];
    repeat!(i in 0, N => {
        repeat!(j in 0, N => {
            residues[i][j] = reduce(m[i][j], prime);
        });
    });
    residues
}

const fn determinant<const N: usize>(mut m: [[u64; N]; N], prime: u64) -> u64 {
    // Rows are scaled instead of divided, so that one inversion at the end serves them all.
    let (mut product, mut scaling) = (1, 1);
    repeat!(k in 0, N => {
        let mut row = k;
        while m[row][k] == 0 {
            row += 1;
            if row == N {
                return 0;
            }
        }
        m.swap(k, row);
        let pivot = m[k][k];
        product = product * if row == k { pivot } else { prime - pivot } % prime;
        repeat!(i in k + 1, N => {
            scaling = scaling * pivot % prime;
            repeat!(j in k + 1, N => {
                m[i][j] = (m[i][j] * pivot + (prime - m[i][k]) * m[k][j]) % prime;
            });
        });
    });
    product * power(scaling, prime - 2, prime) % prime
}

const fn power(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * base % modulus;
        }
        base = base * base % modulus;
        exponent /= 2;
    }
    result
}

/// The next smaller prime of the form 4k + 3. For those the strong probable-prime test is one
/// power, and the bases 2, 7 and 61 make it a proof below 2^32.
const fn previous_prime(mut candidate: u64) -> u64 {
    const fn passes(base: u64, n: u64) -> bool {
        let root = power(base, n / 2, n);
        root == 1 || root == n - 1
    }
    loop {
        candidate -= 4;
        if passes(2, candidate) && passes(7, candidate) && passes(61, candidate) {
            return candidate;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_moduli_are_prime() {
        let mut prime = LARGEST_PRIME;
        for _ in 0..300 {
            assert!((2..=prime.isqrt()).all(|divisor| !prime.is_multiple_of(divisor)), "{prime}");
            prime = previous_prime(prime);
        }
    }
}
