use crate::{Arithmetic, Scalar};

impl Scalar for num_bigint::BigInt {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::ring();
}

impl Scalar for num_bigint_04::BigInt {
    const ARITHMETIC: Arithmetic<Self> = Arithmetic::ring();
}
