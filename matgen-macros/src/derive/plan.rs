//! Decides, for one operation, which sizes get straight-line code, and builds their programs.

use super::layout::{Layout, Size};
use crate::algebra::{MAX_DIMENSION, MAX_GUARDED, Matrix, Policy, Structure, guard};
use crate::graph::{Graph, Guard, Laws, Loops, Operation, PACKED_SIZE, TooLarge};
use crate::print::Bounds;
use crate::program::{Counts, Program};
use crate::scalar::Scalar;
use crate::tree::{Shape, Tree};
use std::fmt::Write;

pub struct Expansion {
    pub size: usize,
    /// From the matrix and any right-hand side to the result. If there is a guard, to the adjugate.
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
    /// Whether it goes by L D Lᵀ. A checked program then gives a flag and the result.
    pub is_definite: bool,
}

impl Plan {
    pub fn new(
        operation: Operation,
        Layout { size, scalar, .. }: &Layout,
        structure: Option<Structure>,
        policy: Policy,
    ) -> Result<Self, TooLarge> {
        let known = if let Size::Known(size) = *size { Some(size) } else { None };
        let has_vectors =
            !operation.is_checked() && (operation != Operation::Adjugate || known.is_none_or(|it| it == PACKED_SIZE));
        let is_definite = structure == Some(Structure::PositiveDefinite) && operation.has_definite_form();
        let in_vectors = policy == Policy::Vectors
            && if is_definite { known.is_some_and(|size| operation.has_definite_vectors(size)) } else { has_vectors };
        let mut plan =
            Self { operation, size: known, expansions: Vec::new(), loops: known.is_none(), in_vectors, is_definite };
        let sizes = match *size {
            Size::Known(size) => size..=size,
            Size::Named(_) => 1..=MAX_GUARDED,
        };
        for size in sizes {
            match plan.expand(graph(scalar), size, structure, policy) {
                Ok(expansion) => plan.expansions.push(expansion),
                Err(TooLarge) if policy != Policy::Expand || operation.is_checked() => plan.loops = true,
                Err(TooLarge) => return Err(TooLarge),
            }
        }
        Ok(plan)
    }

    /// The loops. A size that the macro cannot see is given as zero.
    pub fn routine(&self) -> Loops {
        Loops {
            is_definite: self.is_definite,
            ..Loops::square(self.operation, self.size.unwrap_or(0), self.in_vectors)
        }
    }

    fn expand(
        &self,
        mut graph: Graph,
        size: usize,
        structure: Option<Structure>,
        policy: Policy,
    ) -> Result<Expansion, TooLarge> {
        let (operation, is_guarded) = (self.operation, self.operation.is_checked() && !self.is_definite);
        if size > if is_guarded { MAX_GUARDED } else { MAX_DIMENSION } {
            return Err(TooLarge);
        }
        let m = input(&mut graph, size, structure, false);
        let operands = [m, Matrix::from_column(graph.input(1, &Shape::list(size)).leaves())];
        let guard = is_guarded.then(|| guard(&operands[0])).transpose()?;
        let (result, success) = match (self.is_definite, is_guarded) {
            (true, _) => operation.expand_definite(&mut graph, policy, &operands)?,
            (_, true) => (Operation::Adjugate.expand(&mut graph, Policy::Expand, &operands)?, None),
            _ => (operation.expand(&mut graph, policy, &operands)?, None),
        };
        let result = match operation {
            Operation::Determinant => Tree::Leaf(result[(0, 0)]),
            _ if operation.solves() && !is_guarded => result.to_vector(),
            _ => result.to_tree(),
        };
        let result = success.map_or(result.clone(), |success| Tree::tuple([Tree::Leaf(success), result]));
        Ok(Expansion { size, program: Program::new(&graph.finish(result)), guard })
    }

    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::default();
        if self.loops || self.operation.is_checked() {
            bounds.add_routine(self.operation, self.is_definite);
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
        let loops = Counts::of_loops(&self.routine());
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

pub fn graph(scalar: &Scalar) -> Graph {
    Graph::new(Laws { can_panic: scalar.laws().can_panic, ..Laws::FIELD })
}
