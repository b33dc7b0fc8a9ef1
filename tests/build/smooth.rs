//! Seeded formulas for tests/smooth. `MATGEN_FORMULAS=30..300` writes other seeds.

use fastrand::Rng;

fn formula(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return ["x[0]", "x[1]", "x[2]", "x[0]", "x[1]", "p[0]", "p[1]"][rng.usize(..7)].into();
    }
    let choice = rng.usize(..16);
    let (a, b) = (formula(rng, depth - 1), {
        let depth = rng.usize(..depth);
        formula(rng, depth)
    });
    match choice {
        0 | 1 => format!("({a} + {b})"),
        2 => format!("({a} - {b})"),
        3..=5 => format!("({a} * {b})"),
        6 | 7 => format!("({a} / {b})"),
        8 => format!("({b} / norm([{a}, x[2]]))"),
        9 => format!("{a}.hypot({b})"),
        10 => format!("{a}.max(0.0).sqrt()"),
        11 => format!("{a}.min({b})"),
        12 => format!("{a}.abs()"),
        13 => format!("({a} / {b}).{}()", ["atan", "tanh", "sin"][rng.usize(..3)]),
        14 => format!("(if {b} > 0.0 {{ {a} }} else {{ k(0.0) }})"),
        _ => format!("{a}.powi({})", [-2, -1, 2, 3][rng.usize(..4)]),
    }
}

pub fn write() -> String {
    let seeds = crate::seeds("MATGEN_FORMULAS", 0..24);
    let case = |seed| format!("seed_{seed}[3, 2]: |x, p, k| x[0] * {};\n", formula(&mut Rng::with_seed(seed), 3));
    format!("smooth! {{\nOfSlopes:\n{}}}", seeds.map(case).collect::<String>())
}
