//! What a tape shows before it is run: which nodes matter, and to what.

use super::Tape;
use super::identities::Applied;
use crate::graph::{External, Function, Graph, Node, NodeId, Routine, Value};
use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub is_needed: bool,
    /// Whether a result depends on it other than through a condition.
    pub is_carried: bool,
    /// Whether it depends on a variable other than through a condition. At the point it may turn out not to.
    pub may_vary: bool,
    /// Whether a choice or a kink that may vary comes before it.
    pub is_bent: bool,
    /// A bit for each result that depends on it. Results may share a bit.
    pub results: u64,
    /// Whether it decides if the function has a result.
    pub decides: bool,
}

pub struct Survey {
    pub variables: Range<NodeId>,
    uses: Vec<Uses>,
}

impl Survey {
    pub fn new(graph: &Graph, tape: &Tape) -> Self {
        let start = tape.variables[0].node;
        let mut survey =
            Self { variables: start..start + tape.variables.len(), uses: vec![Uses::default(); graph.mark() - start] };
        let needed = Uses { is_needed: true, ..Uses::default() };
        for (k, &result) in tape.results.iter().enumerate() {
            survey.add(&[result], Uses { is_carried: true, results: 1 << (k % 64), ..needed });
        }
        survey.add(&[tape.condition], Uses { decides: true, results: u64::MAX, ..needed });
        survey.add(&[tape.effects], needed);
        survey.spread(graph);
        survey.uses[..tape.variables.len()].iter_mut().for_each(|uses| uses.may_vary = true);
        for id in survey.steps() {
            let (node, of) =
                (graph.node(id), |values: &[Value]| Vec::from_iter(values.iter().map(|&it| survey.of(it))));
            let (values, function) = (of(&operands(node).1), node.external().and_then(|it| it.function));
            let bends =
                matches!(node, Node::Select { .. }) || function.is_some_and(|it| it.is_choice() || it == Function::Abs);
            let may_vary = values.iter().any(|it| it.may_vary);
            let is_bent = may_vary && (bends || values.iter().any(|it| it.is_bent));
            survey.uses[id - start] = Uses { may_vary, is_bent, ..survey.uses[id - start] };
        }
        survey
    }

    /// Asks for the slopes of these values too.
    pub fn carry(&mut self, graph: &Graph, values: &[Value]) {
        self.add(values, Uses { is_carried: true, ..Uses::default() });
        self.spread(graph);
    }

    pub fn len(&self) -> usize {
        self.uses.len()
    }

    /// The nodes that are needed, apart from the variables, in order.
    pub fn steps(&self) -> Vec<NodeId> {
        (self.variables.end..self.variables.start + self.len()).filter(|&id| self.of(Value::of(id)).is_needed).collect()
    }

    pub fn of(&self, value: Value) -> Uses {
        value.node.checked_sub(self.variables.start).and_then(|index| self.uses.get(index)).copied().unwrap_or_default()
    }

    fn spread(&mut self, graph: &Graph) {
        for index in (0..self.len()).rev() {
            if let uses @ Uses { is_needed: true, .. } = self.uses[index] {
                let (conditions, values) = operands(graph.node(self.variables.start + index));
                self.add(&conditions, Uses { is_carried: false, ..uses });
                self.add(&values, uses);
            }
        }
    }

    fn add(&mut self, values: &[Value], more: Uses) {
        for value in values.iter().filter(|value| value.node >= self.variables.start) {
            let uses = &mut self.uses[value.node - self.variables.start];
            uses.is_needed |= more.is_needed;
            uses.is_carried |= more.is_carried;
            uses.results |= more.results;
            uses.decides |= more.decides;
        }
    }
}

/// The operands that only decide a condition, and the others.
pub fn operands(node: &Node) -> (Vec<Value>, Vec<Value>) {
    match node {
        Node::Select { branch, sides, .. } => (vec![Value::of(branch.condition)], sides.to_vec()),
        Node::Not(_) | Node::Compare(..) | Node::Then(..) | Node::Drop(..) => (node.operands(), Vec::new()),
        Node::Call(Routine::External(External { function: Some(function), .. }), _) => {
            let arguments = node.operands_and_arguments().into_iter().enumerate();
            let (flat, others): (Vec<_>, Vec<_>) = arguments.partition(|(k, _)| function.is_flat_in(*k));
            (flat.into_iter().map(|it| it.1).collect(), others.into_iter().map(|it| it.1).collect())
        }
        Node::Stated(value, slopes) => {
            (slopes.iter().map(|pair| pair[1]).chain([*value]).collect(), slopes.iter().map(|pair| pair[0]).collect())
        }
        Node::Call(Routine::Sign(_), _) => (node.operands_and_arguments(), Vec::new()),
        Node::Call(routine @ (Routine::Loops(_) | Routine::Guarded(..) | Routine::Factored(_)), args) => {
            (Vec::new(), Applied::inputs(routine, args))
        }
        _ => (Vec::new(), node.operands_and_arguments()),
    }
}
