//! The identities that the graph may use, which depend on the scalar.

#[derive(Clone, Copy, PartialEq)]
pub struct Laws {
    /// `a * b` is `b * a`, and likewise for sums.
    pub commutes: bool,
    /// `b - a` is `-(a - b)`. In floats a zero then changes sign, and in integers one may overflow alone.
    pub signs_leave_sums: bool,
    /// `-a * b` is `-(a * b)`, which in integers may overflow alone.
    pub signs_leave_products: bool,
    /// `-a / b` is `-(a / b)`, which is false of wrapping integers.
    pub signs_leave_quotients: bool,
    /// `-a - b` is to be spelled `-a + -b`.
    pub avoids_subtraction: bool,
    pub can_panic: bool,
    /// Whole numbers up to this size are exact, and so can be folded.
    pub exact_up_to: u64,
    /// An integer type's least value, which has no opposite.
    pub least: Option<i128>,
}

impl Laws {
    /// A scalar that nothing is known of.
    pub const UNKNOWN: Self = Self {
        commutes: false,
        signs_leave_sums: false,
        signs_leave_products: false,
        signs_leave_quotients: false,
        avoids_subtraction: false,
        can_panic: true,
        exact_up_to: u64::MAX,
        least: None,
    };

    /// What holds in any ring.
    pub const RING: Self = Self { signs_leave_sums: true, signs_leave_products: true, ..Self::UNKNOWN };

    /// What determinants, and all that is built on them, assume.
    pub const FIELD: Self = Self::UNKNOWN.as_field();

    /// What keeps every bit of a float with this many digits.
    pub const fn float(digits: u32) -> Self {
        Self { signs_leave_sums: false, can_panic: false, exact_up_to: 1 << digits, ..Self::FIELD }
    }

    pub const fn integer(max: u64) -> Self {
        Self { commutes: true, least: Some(-(max as i128) - 1), ..Self::UNKNOWN }
    }

    /// Every identity, on the same numbers.
    pub const fn as_field(self) -> Self {
        Self { commutes: true, signs_leave_sums: true, signs_leave_products: true, signs_leave_quotients: true, ..self }
    }
}
