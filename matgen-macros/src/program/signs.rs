//! Chooses the sign under which each node is stored, so that results need no negation.
//!
//! A difference can be stored either way round for free, and products pass that freedom on.

use crate::graph::{Formula, Node, NodeId, Value};

/// Any other node takes its operands with exactly their signs.
pub fn can_move_through(node: &Node) -> bool {
    matches!(node, Node::Sum(..) | Node::Product(..) | Node::Quotient(..) | Node::Reciprocal(_) | Node::Swap(..))
}

/// Whether each node is stored negated. `wanted` are the values that leave the arithmetic.
pub fn choose(formula: &Formula, uses: &[usize], wanted: &[Value]) -> Vec<bool> {
    let nodes = &formula.nodes;
    let mut free = vec![false; nodes.len()];
    for (id, node) in nodes.iter().enumerate() {
        free[id] = match node {
            Node::Sum(_, b) if b.negated => true,
            _ => can_move_through(node) && node.operands().iter().any(|operand| free[operand.node]),
        };
    }
    let labelled = |id: NodeId| formula.labels[id].as_ref().is_some_and(|label| label.negated);
    let negated = settle(nodes, (0..nodes.len()).map(labelled).collect());
    // A sum with terms of both signs can be turned round without disturbing anything else.
    let mut is_mixed = vec![false; nodes.len()];
    for (id, node) in nodes.iter().enumerate() {
        if let Node::Sum(a, b) = *node {
            is_mixed[id] = negated[a] != (negated[b.node] != b.negated) || is_mixed[a] || is_mixed[b.node];
        }
    }
    let mut plan = Plan { negated, free };
    for value in wanted {
        plan.pin(value.node, value.negated);
    }
    for id in (0..nodes.len()).rev().filter(|&id| uses[id] > 0) {
        let sign = plan.negated[id];
        match nodes[id] {
            Node::Product(a, b) | Node::Quotient(a, b) => {
                // The order of factors must not matter, or it could change which operators are needed.
                let (a, b) = if matches!(nodes[id], Node::Product(..)) { (a.min(b), a.max(b)) } else { (a, b) };
                // The more widely used factor keeps its sign, as its other users expect.
                let keeps = |node: NodeId| (!plan.free[node], uses[node]);
                let (kept, other) = if keeps(a) >= keeps(b) { (a, b) } else { (b, a) };
                plan.pin(kept, plan.negated[kept]);
                plan.pin(other, sign != plan.negated[kept]);
            }
            Node::Sum(a, b) => {
                // One positive term is enough: the other can be subtracted from it.
                let mut terms = [(a, sign), (b.node, sign != b.negated)];
                terms.sort_by_key(|&(node, _)| !is_mixed[node]);
                let positive = terms.iter().find(|&&(node, sign)| plan.negated[node] == sign);
                if let Some(&(node, sign)) = positive.or(terms.iter().find(|term| plan.free[term.0])) {
                    plan.pin(node, sign);
                }
            }
            Node::Reciprocal(a) | Node::Swap(a, _) => plan.pin(a, sign),
            _ => {}
        }
    }
    settle(nodes, plan.negated)
}

struct Plan {
    negated: Vec<bool>,
    free: Vec<bool>,
}

impl Plan {
    fn pin(&mut self, node: NodeId, negated: bool) {
        if std::mem::take(&mut self.free[node]) {
            self.negated[node] = negated;
        }
    }
}

/// Keeps each preferred sign where the operands allow it, and takes the forced one elsewhere.
fn settle(nodes: &[Node], mut negated: Vec<bool>) -> Vec<bool> {
    for (id, node) in nodes.iter().enumerate() {
        negated[id] = match *node {
            Node::Sum(a, b) if negated[a] != (negated[b.node] != b.negated) => negated[id],
            Node::Sum(a, _) | Node::Reciprocal(a) | Node::Swap(a, _) => negated[a],
            Node::Product(a, b) | Node::Quotient(a, b) => negated[a] != negated[b],
            _ => false,
        };
    }
    negated
}
