//! Finds the nodes that a result or an effect needs.

use super::signs;
use crate::graph::{Formula, Gives, Node, NodeId, Order, Value};
use crate::tree::Tree;
use std::collections::HashMap;

pub struct Liveness {
    pub uses: Vec<usize>,
    /// The values that leave the arithmetic.
    pub wanted: Vec<Value>,
    /// For a choice between chains of effects, whether its branch is there at all.
    pub forks: Vec<bool>,
    is_scalar: Vec<bool>,
}

fn order(node: &Node) -> Option<Order> {
    node.external().map(|external| external.order)
}

pub fn has_effect(formula: &Formula) -> bool {
    formula.nodes.iter().any(|node| order(node) == Some(Order::Effect))
}

/// For each part of the chain, the last part up to it that cannot be left out.
fn last_kept(nodes: &[Node]) -> Vec<NodeId> {
    let mut kept = vec![0; nodes.len()];
    for (id, node) in nodes.iter().enumerate() {
        kept[id] = match *node {
            Node::Then(before, link) if order(&nodes[link]) == Some(Order::Read) => kept[before],
            Node::Drop(before, _) => kept[before],
            Node::Select { gives: Gives::Nothing, sides: [a, b], .. } if kept[a.node] == kept[b.node] => kept[a.node],
            _ => id,
        };
    }
    kept
}

impl Liveness {
    /// `arguments` gives the form in which a call takes an argument.
    pub fn new(
        formula: &Formula,
        result: &Tree<Value>,
        arguments: &dyn Fn(&Tree<Value>) -> Tree<Value>,
        is_ordered: bool,
    ) -> Self {
        let (nodes, count) = (&formula.nodes, formula.nodes.len());
        let mut live = Self {
            uses: vec![0; count],
            wanted: result.leaves(),
            forks: vec![false; count],
            is_scalar: vec![false; count],
        };
        for value in result.leaves() {
            live.uses[value.node] += 1;
            live.is_scalar[value.node] = true;
        }
        formula.last_effect.filter(|_| is_ordered).into_iter().for_each(|id| live.uses[id] += 1);
        let (kept, mut choices) = (last_kept(nodes), HashMap::<usize, Vec<NodeId>>::new());
        for (id, node) in nodes.iter().enumerate() {
            // A choice's variable comes before the choice between chains, and so shows that it is used.
            if let Node::Select { branch, gives, .. } = if let Node::Place(held) = *node { &nodes[held] } else { node }
                && *gives != Gives::Nothing
            {
                choices.entry(branch.number).or_default().push(id);
            }
        }
        for (id, node) in nodes.iter().enumerate().rev() {
            live.uses[id] += usize::from(matches!(node, Node::Exit { .. }));
            if live.uses[id] == 0 {
                continue;
            }
            let mut operands = node.operands();
            match node {
                Node::Then(..) if kept[id] != id => operands.truncate(1),
                Node::Exit { .. } if !is_ordered => operands.truncate(1),
                Node::Select { branch, gives: Gives::Nothing, sides } => {
                    let mut others = choices.get(&branch.number).into_iter().flatten();
                    live.forks[id] = kept[id] == id || others.any(|&other| live.uses[other] > 0);
                    operands = if live.forks[id] { operands } else { vec![sides[0]] };
                }
                _ => {}
            }
            if let Node::Call(_, args) | Node::Exit { args, .. } = node {
                operands.extend(args.iter().flat_map(|arg| arguments(arg).leaves()));
            }
            let takes_scalars = match node {
                Node::Select { gives: Gives::Guess, .. } => live.is_scalar[id],
                _ => !matches!(node, Node::Then(..) | Node::Place(_) | Node::Select { gives: Gives::Owner, .. }),
            };
            for value in &operands {
                live.uses[value.node] += 1;
                live.is_scalar[value.node] |= takes_scalars;
            }
            if !signs::can_move_through(node) {
                live.wanted.extend(operands);
            }
        }
        live
    }

    /// What a node gives, with a guess settled by its uses.
    pub fn gives(&self, id: NodeId, gives: Gives) -> Gives {
        match gives {
            Gives::Guess if self.is_scalar[id] => Gives::Scalar,
            Gives::Guess => Gives::Owner,
            known => known,
        }
    }
}
