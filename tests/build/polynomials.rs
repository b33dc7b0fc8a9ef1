//! Writes random polynomials for tests/signs, each as a kernel's expression and as an exact one.

use fastrand::Rng;

const COUNT: u64 = 36;
const INPUTS: usize = 6;

/// It has this degree, and terms of lower ones.
fn polynomial(rng: &mut Rng, degree: usize, sums: usize) -> [String; 2] {
    if sums > 0 && rng.u8(..5) < 3 {
        let (lower, operator) = (if rng.bool() { degree } else { rng.usize(..=degree) }, ["+", "-"][rng.usize(..2)]);
        let (a, b) = (polynomial(rng, degree, sums - 1), polynomial(rng, lower, sums - 1));
        return [0, 1].map(|form| format!("({} {operator} {})", a[form], b[form]));
    }
    match degree {
        0 => {
            let constant = rng.u8(1..10);
            [constant.to_string(), format!("Exact::from({constant}.0)")]
        }
        1 => {
            let index = rng.usize(..INPUTS);
            [format!("x[{index}]"), format!("at({index})")]
        }
        _ => {
            let part = rng.usize(1..degree);
            let a = polynomial(rng, part, sums);
            let b = if 2 * part == degree && rng.bool() { a.clone() } else { polynomial(rng, degree - part, sums) };
            [0, 1].map(|form| format!("({} * {})", a[form], b[form]))
        }
    }
}

pub fn cases() -> String {
    let case = |seed: u64| {
        let [kernel, exact] = polynomial(&mut Rng::with_seed(seed), 1 + seed as usize / 3, 3);
        format!("case!({}, |x| {kernel}, |at| {exact}),\n", if seed.is_multiple_of(3) { "f32" } else { "f64" })
    };
    format!("[{}]", (0..COUNT).map(case).collect::<String>())
}
