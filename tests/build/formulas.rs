//! Seeded function bodies that are both kernels and plain Rust, for tests/differential.

use fastrand::Rng;
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Float,
    Integer,
    /// Its constants are calls to `number`.
    Other,
    /// A type parameter, which has no constants.
    Generic,
}

/// Each test's name, its scalar, and how the function names that.
const SCALARS: [(&str, &str, Kind); 10] = [
    ("f32", "f32", Kind::Float),
    ("f64", "f64", Kind::Float),
    ("i8", "i8", Kind::Integer),
    ("i32", "i32", Kind::Integer),
    ("wrapping", "Wrapping<u32>", Kind::Other),
    ("skewed", "Skewed", Kind::Other),
    ("generic_f64", "f64", Kind::Generic),
    ("generic_i32", "i32", Kind::Generic),
    ("generic_wrapping", "Wrapping<i8>", Kind::Generic),
    ("generic_skewed", "Skewed", Kind::Generic),
];

const CASES: u64 = 24;

struct Writer {
    rng: Rng,
    kind: Kind,
    scalar: &'static str,
    variables: Vec<String>,
    /// The expressions that a macro passes as `$e0`, `$e1` and so on, in a case that has one.
    fragments: Option<Vec<String>>,
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    fn variable(&mut self) -> String {
        self.variables[self.rng.usize(..self.variables.len())].clone()
    }

    /// Never zero, which in a kernel is structural.
    fn constant(&mut self) -> String {
        match self.kind {
            Kind::Float => self.pick(&["1.0", "-1.0", "2.0", "0.1", "(16777216.0 + 1.0 + 1.0)", "(1.0 / 3.0)"]).into(),
            Kind::Integer => self.pick(&["1", "-1", "2", "-7", "-128", "(-127 - 1)", "(7 / 2)"]).into(),
            Kind::Other => format!("number::<{}>({})", self.scalar, self.rng.i32(1..4)),
            Kind::Generic => self.variable(),
        }
    }

    /// With no brackets but the ones that it draws, so that precedence is tested too.
    fn scalar(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.variable();
        }
        let operator = self.pick(&["+", "-", "-", "*", "*", "/"]);
        match self.rng.u8(..12) {
            0 => format!("{} {operator} {}", self.operand(depth), self.constant()),
            1 => format!("{} {operator} {}", self.constant(), self.operand(depth)),
            // Both ways round, which invites the two to be shared.
            2..=4 => {
                let (a, b) = (self.operand(depth), self.operand(depth));
                format!("({a} {operator} {b}) {} ({b} {operator} {a})", self.pick(&["+", "-", "*", "/"]))
            }
            5 if self.kind == Kind::Float => format!("({}).atan2({})", self.scalar(depth - 1), self.scalar(depth - 1)),
            6 if self.kind == Kind::Float => format!("{}.powi({} * 2)", self.variable(), self.fragment("1 + 1".into())),
            _ => format!("{} {operator} {}", self.operand(depth), self.operand(depth)),
        }
    }

    fn operand(&mut self, depth: usize) -> String {
        let depth = self.rng.usize(..depth);
        let operand = match self.rng.u8(..4) {
            0 if self.fragments.is_some() => {
                // A fragment is written outside the macro, where only the parameters are known.
                let (fragments, locals) = (self.fragments.take(), self.variables.split_off(3));
                let text = self.scalar(depth.max(1)).replace('$', "");
                self.fragments = fragments;
                self.variables.extend(locals);
                self.fragment(text)
            }
            _ if depth == 0 => self.variable(),
            _ => format!("({})", self.scalar(depth)),
        };
        if self.rng.u8(..3) == 0 { format!("-{operand}") } else { operand }
    }

    fn fragment(&mut self, text: String) -> String {
        let Some(fragments) = &mut self.fragments else {
            return format!("({text})");
        };
        fragments.push(text);
        format!("$e{}", fragments.len() - 1)
    }

    fn matrix(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.pick(&["p", "q", "-p", "transpose(q)"]).into();
        }
        let (a, b, x) = (self.matrix(depth - 1), self.matrix(depth - 1), self.variable());
        match self.rng.u8(..6) {
            0 => format!("({a} * {x} - {b})"),
            1 if self.kind != Kind::Generic => format!("({x} * {a} + {b})"),
            2 => format!("({a} * {b} - {b} * {a})"),
            3 => format!("({a} - {b}) / {x}"),
            _ => format!("({a} * {b})"),
        }
    }

    fn body(&mut self) -> String {
        let mut body = String::new();
        for index in 0..self.rng.usize(..3) {
            let _ = write!(body, "let v{index} = {}; ", self.scalar(1));
            self.variables.push(format!("v{index}"));
        }
        let depth = if self.kind == Kind::Integer { 2 } else { 3 };
        format!("{{ {body}([{}, {}], {}) }}", self.scalar(depth), self.scalar(1), self.matrix(depth - 1))
    }
}

fn case(seed: u64, scalar: &'static str, kind: Kind) -> String {
    let is_through_macro = seed % 2 == 1;
    let parameters = ["a", "b", "c"].map(|name| format!("{}{name}", if is_through_macro { "$" } else { "" }));
    let (rng, fragments) = (Rng::with_seed(seed), is_through_macro.then(Vec::new));
    let mut writer = Writer { rng, kind, scalar, variables: parameters.to_vec(), fragments };
    let body = writer.body();
    let (generics, t) = if kind == Kind::Generic {
        ("<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T> + Neg<Output = T>>", "T")
    } else {
        ("", scalar)
    };
    let function = |name: &str, m: String| {
        format!("fn {name}{generics}([{}]: [{t}; 3], p: {m}, q: {m}) -> ([{t}; 2], {m}) {body}", parameters.join(", "))
    };
    let mut items = format!(
        "#[matgen::kernel] {}\n{}",
        function("kernel", format!("[[{t}; 2]; 2]")),
        function("plain", format!("Plain<{t}>"))
    );
    if let Some(fragments) = writer.fragments {
        let names: String = (0..fragments.len()).map(|index| format!(", $e{index}:expr")).collect();
        let values: String = fragments.iter().map(|text| format!(", {text}")).collect();
        items = format!(
            "macro_rules! both {{ ($a:ident, $b:ident, $c:ident{names}) => {{ {items} }}; }}\nboth!(a, b, c{values});"
        );
    }
    format!("compared += {{\n{items}\ncompare::<{scalar}>(kernel, plain, {items:?})\n}};\n")
}

pub fn write() -> String {
    let test = |(index, (name, scalar, kind)): (u64, (&str, &'static str, Kind))| {
        let cases: String = (0..CASES).map(|seed| case(index * CASES + seed, scalar, kind)).collect();
        format!("#[test]\nfn {name}() {{\nlet mut compared = 0;\n{cases}require_enough(compared, {CASES});\n}}\n")
    };
    (0..).zip(SCALARS).map(test).collect()
}
