//! What a program costs, and the sentence that says so in the rustdoc.

use super::{Program, Step};
use crate::graph::{Guard, Loops, Operation, Operator, Routine};
use std::fmt;

#[derive(Default)]
pub struct Counts {
    products: usize,
    sums: usize,
    negations: usize,
    divisions: usize,
    reciprocals: usize,
    comparisons: usize,
    calls: usize,
    loops: Vec<String>,
    /// The packed formulas, whose operations are not counted.
    packed: Vec<&'static str>,
    guarded: bool,
}

impl Counts {
    pub fn of(program: &Program) -> Self {
        let mut counts = Self::default();
        counts.add(program);
        counts
    }

    /// With no rows, only the method is described.
    pub fn of_loops(loops: &Loops) -> Self {
        let mut counts = Self::default();
        counts.add_loops(loops);
        counts
    }

    fn add_loops(&mut self, loops: &Loops) {
        if loops.is_packed() {
            return self.packed.push(loops.operation.name());
        }
        let text = describe_loops(loops);
        if !self.loops.contains(&text) {
            self.loops.push(text);
        }
        self.products += loops.terms();
        self.sums += loops.terms();
    }

    fn add(&mut self, program: &Program) {
        let is_constant = |id: &usize| matches!(program.steps[*id], Step::Constant(_));
        for step in &program.steps {
            match step {
                // That is how a fraction is written.
                Step::Binary(Operator::Div, a, b) if is_constant(a) && is_constant(b) => {}
                Step::Binary(Operator::Mul, ..) => self.products += 1,
                Step::Binary(Operator::Add | Operator::Sub, ..) => self.sums += 1,
                Step::Binary(Operator::Div, ..) => self.divisions += 1,
                Step::Negation(a) if !is_constant(a) => self.negations += 1,
                Step::Reciprocal(_) => self.reciprocals += 1,
                Step::Call(Routine::Guarded(operation, guard), _) => self.add_guard(*operation, guard),
                Step::Call(Routine::Loops(loops), _) => self.add_loops(loops),
                Step::Call(Routine::Factored(loops), _) => {
                    let roots = if loops.operation == Operation::Cholesky { loops.rows } else { 0 };
                    self.products += roots * (loops.rows - 1) / 2;
                    (self.calls, self.guarded) = (self.calls + roots, true);
                }
                Step::Call(Routine::Sign(polynomial), _) => {
                    [&polynomial.formula, &polynomial.magnitude].into_iter().for_each(|it| self.add(&Program::new(it)));
                    self.guarded = true;
                }
                Step::Call(Routine::External(external), _) => self.calls += usize::from(external.is_call),
                Step::Compare(..) => self.comparisons += 1,
                _ => {}
            }
        }
    }

    /// Adds what a checked operation does once it has the adjugate.
    pub fn add_guard(&mut self, operation: Operation, guard: &Guard) {
        let size = guard.size;
        self.add(&Program::new(&guard.bounds));
        // After the determinant, an inverse scales the adjugate. A solve applies it, and finds the residual.
        let (products, sums) =
            if operation.solves() { (2 * size * (size + 1), size * (2 * size - 1)) } else { (size * size, 0) };
        self.products += size + products;
        self.sums += size - 1 + sums;
        self.reciprocals += 1;
        self.guarded = true;
    }

    pub fn list(&self) -> String {
        let counts = [
            (self.products, "product"),
            (self.sums, "sum"),
            (self.negations, "negation"),
            (self.divisions, "division"),
            (self.reciprocals, "reciprocal"),
            (self.comparisons, "comparison"),
            (self.calls, "call"),
        ];
        let phrases: Vec<String> = counts
            .into_iter()
            .filter(|&(count, _)| count > 0)
            .map(|(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }))
            .collect();
        if phrases.is_empty() { "no arithmetic".into() } else { phrases.join(", ") }
    }
}

fn describe_loops(loops: &Loops) -> String {
    let method = match loops.operation {
        Operation::Inverse if loops.is_definite && loops.in_vectors => {
            "an inverse by elimination with no search (about N³ products)"
        }
        Operation::Inverse | Operation::TryInverse if loops.is_definite => "an inverse by L D Lᵀ (about N³/2 products)",
        Operation::Solve | Operation::TrySolve if loops.is_definite => "a solve by L D Lᵀ (about N³/6 products)",
        Operation::Determinant if loops.is_definite => "a determinant by L D Lᵀ (about N³/6 products)",
        Operation::Cholesky => "a Cholesky factor by L D Lᵀ (about N³/6 products)",
        Operation::Determinant => {
            "a determinant by pivoted elimination (about N³/3 products), or for rings by \
             Berkowitz's division-free method (N⁴/4)"
        }
        Operation::Adjugate => {
            "an adjugate by elimination with full pivoting (about N³ products), or for rings by \
             Berkowitz's division-free method (N⁴)"
        }
        Operation::Inverse => "an inverse by pivoted elimination (about N³ products)",
        Operation::Solve => "a solve by pivoted elimination (at most about N³ products)",
        Operation::TryInverse | Operation::TrySolve => "a checked inverse by pivoted elimination (about N³ products)",
        Operation::Product => "a matrix product (one product and one sum for each term)",
    };
    if loops.in_vectors { format!("in vectors, {method}") } else { method.into() }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.loops.is_empty() && !self.packed.is_empty() && self.products + self.sums == 0 {
            f.write_str("Straight-line code.")?;
        } else if self.loops.is_empty() {
            write!(f, "Straight-line code: {}.", self.list())?;
        } else {
            write!(f, "Loops: {}.", self.loops.join("; "))?;
            if self.products > 0 {
                write!(f, " In all, with the work inside them: about {}.", self.list())?;
            }
        }
        if !self.packed.is_empty() {
            write!(f, " Packed into vectors at 4x4: {}.", self.packed.join(", "))?;
        }
        if self.guarded {
            f.write_str(" That includes a guard, which sends doubtful matrices to a slower path.")?;
        }
        Ok(())
    }
}
