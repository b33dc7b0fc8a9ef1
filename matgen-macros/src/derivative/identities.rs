//! The derivatives of the matrix operations that are calls, by their identities.

use crate::algebra::{MAX_DIMENSION, Matrix, Policy, Structure};
use crate::graph::{Graph, Loops, Operation, Routine, TooLarge, Value};
use crate::tree::Tree;

/// For more directions than this, one inverse is cheaper than a solve for each.
const MAX_SOLVES: usize = 3;

/// An operation at the point.
pub struct Applied {
    pub operation: Operation,
    is_definite: bool,
    operands: Vec<Matrix>,
    pub result: Matrix,
}

pub enum Rule {
    /// For a scalar result, its slope in each entry.
    Slopes(Matrix),
    Identity(Identity),
}

/// A linear map from changes in an operation's operands to the change in its result.
pub enum Identity {
    /// d(A B) = dA B + A dB
    Product(Matrix, Matrix),
    /// dX = A⁻¹ (dB - dA X). An inverse has no B.
    Solution { inverse: Inverse, solution: Matrix, has_right_side: bool },
    /// A cofactor is linear in each row that it keeps. That needs no division, so it holds in
    /// integers and at a singular matrix.
    Adjugate(Matrix),
    /// dL = L Φ(L⁻¹ dA L⁻ᵀ), where Φ keeps the lower triangle and half of the diagonal.
    Cholesky { lower: Matrix, inverse: Matrix },
}

pub enum Inverse {
    Known(Matrix),
    /// That of this positive definite matrix, whose factors solve for a few columns sooner.
    OfDefinite(Matrix),
}

impl Applied {
    /// The entries of a call's operands. A guarded one's adjugate is not among them.
    pub fn inputs(routine: &Routine, args: &[Tree<Value>]) -> Vec<Value> {
        Self::operands(routine, args).iter().flat_map(|m| m.entries().to_vec()).collect()
    }

    /// The operands that a call's result is proportional to.
    pub fn factors(routine: &Routine, args: &[Tree<Value>]) -> Vec<Matrix> {
        match routine.operation() {
            Some(Operation::Product) => Self::operands(routine, args),
            Some(operation) if operation.solves() => Self::operands(routine, args).split_off(1),
            _ => Vec::new(),
        }
    }

    fn operands(routine: &Routine, args: &[Tree<Value>]) -> Vec<Matrix> {
        let has_second = routine.operation().is_some_and(|it| it.solves() || it == Operation::Product);
        let mut operands: Vec<Matrix> =
            args[..1 + usize::from(has_second)].iter().filter_map(Matrix::from_tree).collect();
        if matches!(routine, Routine::Loops(Loops { is_transposed: true, .. })) {
            operands[0] = operands[0].transpose();
        }
        operands
    }

    /// Applies a routine's operation to other arguments, which may now be few enough to expand. The tree
    /// has the shape of the routine's result.
    pub fn new(
        graph: &mut Graph,
        policy: Policy,
        routine: &Routine,
        args: &[Tree<Value>],
    ) -> Result<(Self, Tree<Value>), TooLarge> {
        let (operation, operands) = (routine.operation().ok_or(TooLarge)?, Self::operands(routine, args));
        let is_definite = routine.is_definite();
        let (result, success) = operation.apply_as(is_definite, graph, policy, &operands)?;
        let tree = match operation {
            Operation::Determinant => Tree::Leaf(result[(0, 0)]),
            _ if operation.solves() && result.columns == 1 => result.to_vector(),
            _ => result.to_tree(),
        };
        let tree = success.map_or(tree.clone(), |success| Tree::tuple([Tree::Leaf(success), tree]));
        Ok((Self { operation, is_definite, operands, result }, tree))
    }

    /// `None` if the matrix's zeros leave it no inverse.
    pub fn rule(&self, graph: &mut Graph, policy: Policy) -> Result<Option<Rule>, TooLarge> {
        let (m, operation) = (&self.operands[..1], self.operation);
        if operation.divides() && m[0].is_singular_by_zeros() {
            return Ok(None);
        }
        let inverse = match operation {
            Operation::Determinant => {
                return Ok(Some(Rule::Slopes(Operation::Adjugate.apply(graph, policy, m)?.0.transpose())));
            }
            Operation::Product => {
                return Ok(Some(Rule::Identity(Identity::Product(m[0].clone(), self.operands[1].clone()))));
            }
            Operation::Adjugate => return Ok(Some(Rule::Identity(Identity::Adjugate(m[0].clone())))),
            Operation::Cholesky => {
                let lower = self.result.clone();
                if lower.is_singular_by_zeros() {
                    return Ok(None);
                }
                let (inverse, _) = Operation::Inverse.apply(graph, policy, std::slice::from_ref(&lower))?;
                return Ok(Some(Rule::Identity(Identity::Cholesky { lower, inverse })));
            }
            Operation::Inverse | Operation::TryInverse => self.result.clone(),
            Operation::Solve if self.is_definite => {
                return Ok(Some(self.of_solution(Inverse::OfDefinite(m[0].clone()))));
            }
            Operation::Solve => Operation::Inverse.apply(graph, policy, m)?.0,
            Operation::TrySolve => {
                // A solution may be finite where the inverse overflows. Its slopes are then NaN.
                let (inverse, success) = Operation::TryInverse.apply_as(self.is_definite, graph, policy, m)?;
                let entries = graph.or_nan(success.ok_or(TooLarge)?, inverse.entries());
                Matrix::from_fn(inverse.rows, inverse.rows, |i, j| entries[i * inverse.rows + j])
            }
        };
        Ok(Some(self.of_solution(Inverse::Known(inverse))))
    }

    fn of_solution(&self, inverse: Inverse) -> Rule {
        Rule::Identity(Identity::Solution {
            inverse,
            solution: self.result.clone(),
            has_right_side: self.operation.solves(),
        })
    }
}

/// Matrix algebra on one matrix for each direction of change.
pub struct Directions<'a> {
    pub graph: &'a mut Graph,
    pub policy: Policy,
}

type Each = Result<Vec<Matrix>, TooLarge>;

impl Directions<'_> {
    /// For each direction, from the entries of the operands' changes to those of the result's.
    pub fn forward(&mut self, identity: &Identity, changes: &[Vec<Value>]) -> Result<Vec<Vec<Value>>, TooLarge> {
        let results = match identity {
            Identity::Product(a, b) => {
                let first = self.right(&shaped(changes, 0, a), b)?;
                let second = self.left(a, &shaped(changes, a.entries().len(), b))?;
                self.add(&first, &second)
            }
            Identity::Solution { inverse, solution, has_right_side } => {
                let (Inverse::Known(m) | Inverse::OfDefinite(m)) = inverse;
                let mut rest = self.right(&shaped(changes, 0, m), &solution.map(|entry| -entry))?;
                if *has_right_side {
                    rest = self.add(&rest, &shaped(changes, m.entries().len(), solution));
                }
                self.solved(inverse, false, &rest)?
            }
            Identity::Adjugate(m) => self.of_adjugate(m, &shaped(changes, 0, m))?,
            Identity::Cholesky { lower, inverse } => {
                let inner = self.between(inverse, &shaped(changes, 0, lower))?;
                let halved = self.lower_halves(&inner);
                self.left(lower, &halved)?
            }
        };
        Ok(flattened(&[results]))
    }

    /// The transpose of that map.
    pub fn reverse(&mut self, identity: &Identity, weights: &[Vec<Value>]) -> Result<Vec<Vec<Value>>, TooLarge> {
        Ok(flattened(&match identity {
            Identity::Product(a, b) => {
                let weights = shaped(weights, 0, &Matrix::from_fn(a.rows, b.columns, |_, _| Value::ZERO));
                vec![self.right(&weights, &b.transpose())?, self.left(&a.transpose(), &weights)?]
            }
            Identity::Solution { inverse, solution, has_right_side } => {
                let of_right_side = self.solved(inverse, true, &shaped(weights, 0, solution))?;
                let of_matrix = self.right(&of_right_side, &solution.transpose().map(|entry| -entry))?;
                [of_matrix].into_iter().chain(has_right_side.then_some(of_right_side)).collect()
            }
            Identity::Cholesky { lower, inverse } => {
                let inner = self.left(&lower.transpose(), &shaped(weights, 0, lower))?;
                let halved = self.lower_halves(&inner);
                vec![self.between(&inverse.transpose(), &halved)?]
            }
            // It is the determinant's second derivative, and so symmetric.
            Identity::Adjugate(m) => vec![transposes(&self.of_adjugate(m, &transposes(&shaped(weights, 0, m)))?)],
        }))
    }

    /// `m` times each. Side by side they make few products, which are then large enough for loops.
    fn left(&mut self, m: &Matrix, each: &[Matrix]) -> Each {
        let (mut products, width) = (Vec::new(), each.first().map_or(1, |first| first.columns));
        for chunk in each.chunks(MAX_DIMENSION / width) {
            let joined = Matrix::from_fn(m.columns, chunk.len() * width, |i, j| chunk[j / width][(i, j % width)]);
            self.graph.spend((joined.entries().len() + m.rows * joined.columns) / 2)?;
            let (product, _) = Operation::Product.apply(self.graph, self.policy, &[m.clone(), joined])?;
            products
                .extend((0..chunk.len()).map(|k| Matrix::from_fn(m.rows, width, |i, j| product[(i, k * width + j)])));
        }
        Ok(products)
    }

    /// The inverse, or its transpose, times each.
    fn solved(&mut self, inverse: &Inverse, is_transposed: bool, each: &[Matrix]) -> Each {
        let (graph, policy) = (&mut *self.graph, self.policy);
        match inverse {
            Inverse::Known(inverse) if is_transposed => self.left(&inverse.transpose(), each),
            Inverse::Known(inverse) => self.left(inverse, each),
            Inverse::OfDefinite(m) if each.len() <= MAX_SOLVES => {
                let solve = |b: &Matrix| Operation::Solve.apply_as(true, graph, policy, &[m.clone(), b.clone()]);
                each.iter().map(solve).map(|solved| Ok(solved?.0)).collect()
            }
            Inverse::OfDefinite(m) => {
                let (inverse, _) = Operation::Inverse.apply_as(true, graph, policy, std::slice::from_ref(m))?;
                self.left(&inverse, each)
            }
        }
    }

    fn right(&mut self, each: &[Matrix], m: &Matrix) -> Each {
        Ok(transposes(&self.left(&m.transpose(), &transposes(each))?))
    }

    /// `m` times each, times the transpose of `m`.
    fn between(&mut self, m: &Matrix, each: &[Matrix]) -> Each {
        let products = self.left(m, each)?;
        self.right(&products, &m.transpose())
    }

    fn lower_halves(&mut self, each: &[Matrix]) -> Vec<Matrix> {
        let two = self.graph.constant(2);
        let halve = |m: &Matrix| {
            let lower = Structure::LowerTriangular.view(m);
            Matrix::from_fn(m.rows, m.rows, |i, j| if i == j { self.graph.div(m[(i, i)], two) } else { lower[(i, j)] })
        };
        each.iter().map(halve).collect()
    }

    fn add(&mut self, first: &[Matrix], second: &[Matrix]) -> Vec<Matrix> {
        let add = |(a, b): (&Matrix, &Matrix)| {
            Matrix::from_fn(a.rows, a.columns, |i, j| self.graph.add(a[(i, j)], b[(i, j)]))
        };
        first.iter().zip(second).map(add).collect()
    }

    fn of_adjugate(&mut self, m: &Matrix, changes: &[Matrix]) -> Each {
        let of_change = |change: &Matrix| {
            let mut sum = m.map(|_| Value::ZERO);
            for row in (0..m.rows).filter(|&row| change.row(row).iter().any(|entry| !entry.is_zero())) {
                let replaced =
                    Matrix::from_fn(m.rows, m.rows, |i, j| if i == row { change[(i, j)] } else { m[(i, j)] });
                let (adjugate, _) = Operation::Adjugate.apply(self.graph, self.policy, &[replaced])?;
                let term = |i, j| if j == row { Value::ZERO } else { adjugate[(i, j)] };
                sum = Matrix::from_fn(m.rows, m.rows, |i, j| self.graph.add(sum[(i, j)], term(i, j)));
            }
            Ok(sum)
        };
        changes.iter().map(of_change).collect()
    }
}

/// For each direction, the entries from `start` on as a matrix of the shape of `like`.
fn shaped(directions: &[Vec<Value>], start: usize, like: &Matrix) -> Vec<Matrix> {
    let shaped =
        |entries: &Vec<Value>| Matrix::from_fn(like.rows, like.columns, |i, j| entries[start + i * like.columns + j]);
    directions.iter().map(shaped).collect()
}

fn flattened(operands: &[Vec<Matrix>]) -> Vec<Vec<Value>> {
    (0..operands[0].len()).map(|k| operands.iter().flat_map(|each| each[k].entries().to_vec()).collect()).collect()
}

fn transposes(each: &[Matrix]) -> Vec<Matrix> {
    each.iter().map(Matrix::transpose).collect()
}
