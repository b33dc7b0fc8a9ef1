//! Writes random kernel formulas, and evaluates each plainly as it goes.

use super::dual::Dual;
use super::plain::{self, Plain, build, map, number};
use crate::graph::Function;
use fastrand::Rng;

pub const INPUTS: usize = 12;
pub const MAX_SIZE: usize = 5;

pub struct Writer {
    pub rng: Rng,
    /// The value of the parameter `x`.
    pub inputs: Vec<Dual>,
    /// Whether it writes a function to differentiate. That takes `x`, and captures its value as `y`.
    pub is_closure: bool,
    /// Earlier matrices, so that formulas share parts.
    pub lets: Vec<(String, Plain)>,
}

impl Writer {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let inputs = (0..INPUTS).map(|_| number(rng.i64(-9..=9)) / number(rng.i64(1..=2))).collect();
        Self { rng, inputs, is_closure: false, lets: Vec::new() }
    }

    pub fn declarations(&self) -> String {
        self.lets.iter().enumerate().map(|(index, (text, _))| format!("let m{index} = {text};\n")).collect()
    }

    pub fn scalar(&mut self, depth: usize) -> (String, Dual) {
        let size = self.rng.usize(1..=MAX_SIZE);
        if self.is_closure && depth > 0 && self.rng.u8(..3) == 0 {
            return self.call(depth - 1);
        }
        match self.rng.u8(..if depth == 0 { 3 } else { 14 }) {
            1 if self.is_closure && self.rng.u8(..4) == 0 => {
                let index = self.rng.usize(..INPUTS);
                (format!("y[{index}]"), self.inputs[index].0[0].clone().into())
            }
            0 => {
                let value = self.rng.i64(-1..=2);
                (format!("({value})"), number(value))
            }
            1 | 2 => {
                let index = self.rng.usize(..INPUTS);
                (format!("x[{index}]"), self.inputs[index].clone())
            }
            3..=5 => {
                let ((a, left), (b, right)) = (self.scalar(depth - 1), self.scalar(depth - 1));
                match self.rng.u8(..5) {
                    0 => (format!("({a} + {b})"), left + right),
                    1 => (format!("({a} - {b})"), left - right),
                    2 => (format!("(-{a} - {b})"), -left - right),
                    3 if !right.is_zero() => (format!("({a} / {b})"), left / right),
                    _ => (format!("({a} * {b})"), left * right),
                }
            }
            6 | 7 => {
                let (text, m) = self.matrix(size, size, depth - 1);
                (format!("det({text})"), plain::determinant(&m))
            }
            8 => {
                let (text, m) = self.matrix(size, size, depth - 1);
                (format!("trace({text})"), (0..size).map(|i| m[i][i].clone()).sum())
            }
            9 => {
                let ((condition, holds), (a, left), (b, right)) =
                    (self.condition(depth - 1), self.scalar(depth - 1), self.scalar(depth - 1));
                (format!("(if {condition} {{ {a} }} else {{ {b} }})"), if holds { left } else { right })
            }
            10 => {
                let ((text, m), (a, point)) = (self.matrix(1, size, depth - 1), self.scalar(depth - 1));
                let horner =
                    format!("let mut s = 0; for k in (0..{size}).rev() {{ s *= {a}; s += {text}[(0, k)]; }} s");
                (format!("({{ {horner} }})"), m[0].iter().rev().fold(number(0), |sum, entry| sum * &point + entry))
            }
            11 => {
                let ((text, m), k) = (self.matrix(size, 3, depth - 1), self.rng.usize(..size * 3));
                (format!("concat(flatten({text}), {text}.column(1))[{k}..].x"), m.concat()[k].clone())
            }
            12 => {
                let (text, m) = self.matrix(3, 3, depth - 1);
                (format!("{text}[0].dot(skew({text}[1]) * {text}[2])"), plain::determinant(&m))
            }
            _ => {
                let (text, m) = self.matrix(3, 3, depth - 1);
                (format!("dot(cross({text}[0], {text}[1]), {text}[2])"), plain::determinant(&m))
            }
        }
    }

    /// A scalar's own function, or a division that an `if` guards.
    fn call(&mut self, depth: usize) -> (String, Dual) {
        let ((a, x), (b, y), exponent) = (self.scalar(depth), self.scalar(depth), self.rng.i32(-2..=3));
        let (function, rest, args) = match self.rng.u8(..9) {
            0 => (Function::Abs, String::new(), vec![x]),
            1 => (Function::Min, b, vec![x, y]),
            2 => (Function::Max, b, vec![x, y]),
            3 => (Function::Clamp, format!("{b}, {b} + 2"), vec![x, y.clone(), y + number(2)]),
            4 => (Function::MulAdd, format!("{b}, {a}"), vec![x.clone(), y, x]),
            5 if !x.is_zero() => (Function::Recip, String::new(), vec![x]),
            6 if !x.is_zero() => (Function::Powi(Some(exponent)), exponent.to_string(), vec![x]),
            _ => {
                let (divisor, y) = if self.rng.bool() { (b, y) } else { (format!("({b} - {b})"), number(0)) };
                return (
                    format!("(if {divisor} + y[0] * 0 != 0 {{ {a} / {divisor} }} else {{ {a} }})"),
                    if y.is_zero() { x } else { x / y },
                );
            }
        };
        let value = plain::function(function, &args).expect("nothing divides by zero");
        // Mentioning `y` keeps a call on literals in the kernel.
        (format!("({a} + y[0] * 0).{}({rest})", function.name()), value)
    }

    fn condition(&mut self, depth: usize) -> (String, bool) {
        if depth > 0 && self.rng.bool() {
            let ((a, left), (b, right)) = (self.condition(depth - 1), self.condition(depth - 1));
            return if self.rng.bool() {
                (format!("({a} && !{b})"), left && !right)
            } else {
                (format!("({a} || {b})"), left || right)
            };
        }
        let ((a, left), (b, right)) = (self.scalar(depth), self.scalar(depth));
        let answers = [
            ("<", left < right),
            ("<=", left <= right),
            (">", left > right),
            (">=", left >= right),
            ("==", left == right),
            ("!=", left != right),
        ];
        let (operator, holds) = answers[self.rng.usize(..answers.len())];
        (format!("({a} {operator} {b})"), holds)
    }

    /// A matrix that is put together, cut out or assigned to.
    fn assembled(&mut self, rows: usize, columns: usize, depth: usize) -> (String, Plain) {
        let (top, left) = (self.rng.usize(..rows), self.rng.usize(..columns));
        let (text, m) = self.matrix(rows, columns, depth);
        let (part, corner) = self.matrix(rows - top, columns - left, depth);
        let with_corner = |rest: &dyn Fn(usize, usize) -> Dual| {
            map(&m, |i, j| if i >= top && j >= left { corner[i - top][j - left].clone() } else { rest(i, j) })
        };
        match self.rng.u8(..5) {
            0 if top > 0 && left > 0 => (
                format!(
                    "blocks([[block({text}, 0..{top}, 0..{left}), 0], [{text}.block({top}..{rows}, ..{left}), {part}]])"
                ),
                with_corner(&|i, j| if j < left { m[i][j].clone() } else { number(0) }),
            ),
            0 | 1 => {
                let (condition, holds) = self.condition(depth);
                (
                    format!("{{ let mut a = {text}; if {condition} {{ a[({top}.., {left}..)] = {part}; }} a }}"),
                    if holds { with_corner(&|i, j| m[i][j].clone()) } else { m },
                )
            }
            2 => {
                let (a, factor) = self.scalar(depth);
                (
                    format!("{text}.map(|row| row.map(|entry| entry * {a} - 1))"),
                    map(&m, |i, j| &m[i][j] * &factor - number(1)),
                )
            }
            3 => (
                format!("{{ let mut a = {text}; for i in 1..{rows} {{ let above = a[i - 1]; a[i] -= above; }} a }}"),
                map(&m, |i, j| (0..=i).fold(number(0), |above, k| &m[k][j] - above)),
            ),
            _ => (
                format!("diagonal(column({text}, {left})) * {text} * identity({columns})"),
                map(&m, |i, j| &m[i][left] * &m[i][j]),
            ),
        }
    }

    pub fn matrix(&mut self, rows: usize, columns: usize, depth: usize) -> (String, Plain) {
        let earlier = self.lets.iter().position(|(_, m)| (m.len(), m[0].len()) == (rows, columns));
        if let Some(index) = earlier.filter(|_| self.rng.u8(..3) == 0) {
            return (format!("m{index}"), self.lets[index].1.clone());
        }
        let (text, m) = match depth {
            0 => self.literal(rows, columns),
            _ if self.rng.u8(..4) == 0 => self.assembled(rows, columns, depth - 1),
            _ => self.compound(rows, columns, depth - 1),
        };
        self.lets.push((text, m.clone()));
        (format!("m{}", self.lets.len() - 1), m)
    }

    fn literal(&mut self, rows: usize, columns: usize) -> (String, Plain) {
        let (zeros, mut texts) = (self.rng.u8(..3) * 3, Vec::new());
        let m = build(rows, columns, |_, _| {
            let (text, value) = if self.rng.u8(..10) < zeros { ("0".into(), number(0)) } else { self.scalar(0) };
            texts.push(text);
            value
        });
        let rows: Vec<String> = texts.chunks(columns).map(|row| format!("[{}]", row.join(", "))).collect();
        (format!("[{}]", rows.join(", ")), m)
    }

    fn compound(&mut self, rows: usize, columns: usize, depth: usize) -> (String, Plain) {
        match self.rng.u8(..if rows == columns { 12 } else { 6 }) {
            0 => {
                let ((a, left), (b, right)) = (self.matrix(rows, columns, depth), self.matrix(rows, columns, depth));
                (format!("{a} - {b}"), map(&left, |i, j| &left[i][j] - &right[i][j]))
            }
            1 => {
                let inner = self.rng.usize(1..=MAX_SIZE);
                let ((a, left), (b, right)) = (self.matrix(rows, inner, depth), self.matrix(inner, columns, depth));
                (format!("{a} * {b}"), plain::product(&left, &right))
            }
            2 => {
                let ((a, factor), (b, m)) = (self.scalar(depth), self.matrix(rows, columns, depth));
                (format!("-{b} * {a}"), map(&m, |i, j| -&m[i][j] * &factor))
            }
            3 => {
                let (text, m) = self.matrix(columns, rows, depth);
                (format!("transpose({text})"), plain::transpose(&m))
            }
            4 if rows.max(columns) < MAX_SIZE => {
                let ((text, m), i, j) =
                    (self.matrix(rows + 1, columns + 1, depth), self.rng.usize(..=rows), self.rng.usize(..=columns));
                (format!("minor({text}, {i}, {j})"), plain::minor(&m, i, j))
            }
            4 | 5 => {
                let ((a, m), (b, right)) = (self.structured(rows, depth), self.matrix(rows, columns, depth));
                match plain::inverse(&m).map(|inverse| plain::product(&inverse, &right)) {
                    Some(x) if self.rng.bool() => (format!("solve({a}, {b})"), x),
                    x => (format!("try_solve({a}, {b}).unwrap_or({b})"), x.unwrap_or(right)),
                }
            }
            choice => {
                let (text, m) = self.structured(rows, depth);
                match (choice, plain::inverse(&m)) {
                    (6, inverse) => (format!("try_inverse({text}).unwrap_or({text})"), inverse.unwrap_or(m)),
                    (7 | 8, Some(inverse)) => (format!("inverse({text})"), inverse),
                    (9, _) => (format!("cofactors({text})"), plain::transpose(&plain::adjugate(&m))),
                    (10, _) => {
                        (format!("{text} + identity({rows})"), map(&m, |i, j| &m[i][j] + number((i == j).into())))
                    }
                    _ => (format!("adjugate({text})"), plain::adjugate(&m)),
                }
            }
        }
    }

    fn structured(&mut self, size: usize, depth: usize) -> (String, Plain) {
        let (text, m) = self.matrix(size, size, depth);
        if self.rng.u8(..6) == 0 {
            let square = plain::product(&m, &plain::transpose(&m));
            let shifted = map(&square, |i, j| &square[i][j] + number((i == j).into()));
            return (format!("positive_definite({text} * transpose({text}) + identity({size}))"), shifted);
        }
        let view = ["", "", "", "symmetric", "affine", "upper_triangular", "lower_triangular"][self.rng.usize(..7)];
        (format!("{view}({text})"), plain::view(view, &m))
    }
}
