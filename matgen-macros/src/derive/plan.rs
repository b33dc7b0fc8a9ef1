//! Decides, for one operation, which sizes get straight-line code, and builds their programs.

use super::layout::Size;
use crate::algebra::{MAX_DIMENSION, MAX_GUARDED, Matrix, Policy, Structure, guard};
use crate::graph::{Graph, Guard, Laws, Operation, PACKED_SIZE, TooLarge};
use crate::print::Bounds;
use crate::program::{Counts, Program};
use crate::tree::{Shape, Tree};
use std::fmt::Write;

pub struct Expansion {
    pub size: usize,
    /// From the matrix and any right-hand side to the result. For a checked operation, to the adjugate.
    pub program: Program,
    pub guard: Option<Guard>,
}

pub struct Plan {
    pub operation: Operation,
    size: Option<usize>,
    pub expansions: Vec<Expansion>,
    /// Whether any size is left to the loops.
    pub loops: bool,
    /// Whether those are the routines of `simd`.
    pub in_vectors: bool,
}

impl Plan {
    pub fn new(
        operation: Operation,
        size: &Size,
        structure: Option<Structure>,
        policy: Policy,
    ) -> Result<Self, TooLarge> {
        let known = if let Size::Known(size) = *size { Some(size) } else { None };
        let has_vectors =
            !operation.is_checked() && (operation != Operation::Adjugate || known.is_none_or(|it| it == PACKED_SIZE));
        let in_vectors = policy == Policy::Vectors && has_vectors;
        let mut plan = Self { operation, size: known, expansions: Vec::new(), loops: known.is_none(), in_vectors };
        let sizes = match *size {
            Size::Known(size) => size..=size,
            Size::Named(_) => 1..=MAX_GUARDED,
        };
        for size in sizes {
            match expand(operation, size, structure, policy) {
                Ok(expansion) => plan.expansions.push(expansion),
                Err(TooLarge) if policy != Policy::Expand || operation.is_checked() => plan.loops = true,
                Err(TooLarge) => return Err(TooLarge),
            }
        }
        Ok(plan)
    }

    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::default();
        if self.loops || self.operation.is_checked() {
            bounds.add_routine(self.operation);
        }
        self.expansions.iter().for_each(|expansion| bounds.add_program(&expansion.program));
        bounds
    }

    /// The method and the operation counts, for the rustdoc.
    pub fn describe(&self) -> String {
        let counts = |expansion: &Expansion| {
            let mut counts = Counts::of(&expansion.program);
            if let Some(guard) = &expansion.guard {
                counts.add_guard(self.operation, guard);
            }
            counts
        };
        let loops = Counts::of_loops(self.operation, self.size, self.in_vectors);
        match (self.expansions.as_slice(), self.loops) {
            ([], _) => loops.to_string(),
            ([only], false) => counts(only).to_string(),
            (expansions, _) => {
                let mut text = String::from("Straight-line code at small sizes:\n\n");
                for expansion in expansions {
                    let _ = writeln!(text, "- {0}x{0}: {1}", expansion.size, counts(expansion).list());
                }
                format!("{text}\nOther sizes are not expanded. {loops}")
            }
        }
    }
}

/// The matrix that the first input holds, or holds the transpose of.
pub fn input(graph: &mut Graph, size: usize, structure: Option<Structure>, is_transposed: bool) -> Matrix {
    let entries = graph.input(0, &Shape::matrix(size, size)).leaves();
    let dense = Matrix::from_fn(size, size, |i, j| entries[if is_transposed { j * size + i } else { i * size + j }]);
    structure.map_or_else(|| dense.clone(), |structure| structure.view(&dense))
}

fn expand(
    operation: Operation,
    size: usize,
    structure: Option<Structure>,
    policy: Policy,
) -> Result<Expansion, TooLarge> {
    if size > if operation.is_checked() { MAX_GUARDED } else { MAX_DIMENSION } {
        return Err(TooLarge);
    }
    let mut graph = Graph::new(Laws::FIELD);
    let m = input(&mut graph, size, structure, false);
    let b = Matrix::from_column(graph.input(1, &Shape::list(size)).leaves());
    let operands = [m, b];
    let guard = operation.is_checked().then(|| guard(&operands[0])).transpose()?;
    let expanded = if operation.is_checked() { Operation::Adjugate } else { operation };
    let result =
        expanded.expand(&mut graph, if operation.is_checked() { Policy::Expand } else { policy }, &operands)?;
    let result = match expanded {
        Operation::Determinant => Tree::Leaf(result[(0, 0)]),
        Operation::Solve => result.to_vector(),
        _ => result.to_tree(),
    };
    Ok(Expansion { size, program: Program::new(&graph.finish(result)), guard })
}
