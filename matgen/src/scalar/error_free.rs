//! A sum or product of two `f64`s, with its rounding error.

#[inline(always)]
pub fn exact_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// Exact unless something underflows. If something overflows, the error is not finite.
#[inline(always)]
pub fn exact_product(a: f64, b: f64) -> (f64, f64) {
    let (product, (a, a_low), (b, b_low)) = (a * b, halves(a), halves(b));
    (product, a * b - product + a * b_low + a_low * b + a_low * b_low)
}

/// Two halves of 26 bits, whose products are exact without a fused multiply-add.
#[inline(always)]
fn halves(value: f64) -> (f64, f64) {
    let spread = value * 134_217_729.0;
    let upper = spread - (spread - value);
    (upper, value - upper)
}
