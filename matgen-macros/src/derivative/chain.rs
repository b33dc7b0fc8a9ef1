//! Links the slopes of a tape's steps into a linear graph.

use super::choices::Choice;
use super::identities::{Applied, Identity, Inverse, Rule};
use super::linear::{Block, Linear, Slope};
use super::replay::{Part, Replay};
use super::rules::{self, Call};
use super::{Fault, search};
use crate::graph::{Node, NodeId, Operator, Routine, Value};
use crate::tree::Tree;
use std::collections::{BTreeSet, HashMap};

/// The largest solve or inverse whose identity becomes plain edges.
const MAX_OPENED_ROWS: usize = 4;

/// How a node of the tape changes with its operands.
enum Link {
    Slopes(Vec<(Value, Slope)>),
    /// A call with these inputs, whose result has this many entries.
    Block(Identity, Vec<Value>, usize),
    /// An entry of such a call's result.
    Entry(NodeId, usize),
}

impl Replay<'_> {
    /// For each of these values of the tape, its slope in each variable. With `is_upper`, only from the diagonal on.
    pub fn derivatives(&mut self, values: &[Value], is_upper: bool) -> Result<Vec<Value>, Fault> {
        let (laws, mark) = (self.graph.laws, self.graph.mark());
        self.graph.laws = laws.as_field();
        let images: Vec<Value> = values.iter().map(|&value| self.image(value)).collect();
        self.ranges.limit_to(self.graph, &images);
        let linear = self.linear(values, is_upper);
        let entries = linear.and_then(|it| Ok(search::cheapest(self.graph, &mut self.ranges, self.policy, &it)?));
        self.graph.laws = laws;
        entries.inspect(|entries| self.note_derived(mark, entries))
    }

    fn linear(&mut self, results: &[Value], is_upper: bool) -> Result<Linear, Fault> {
        let (mut waiting, mut links) = (BTreeSet::new(), Vec::new());
        waiting.extend(results.iter().filter(|&&value| self.varies(value)).map(|value| value.node));
        while let Some(id) = waiting.pop_last().filter(|&id| id >= self.start + self.variable_count) {
            let link = self.link(id)?;
            let operands = match &link {
                Link::Slopes(slopes) => slopes.iter().map(|(operand, _)| *operand).collect(),
                Link::Block(_, inputs, _) => inputs.clone(),
                Link::Entry(call, _) => vec![Value::of(*call)],
            };
            self.graph.spend(6 + operands.len())?;
            waiting.extend(operands.into_iter().filter(|&value| self.varies(value)).map(|value| value.node));
            links.push((id, link));
        }

        let mut linear = Linear::new(self.variable_count, is_upper);
        let mut vertices: HashMap<NodeId, usize> = (self.start..).zip(0..self.variable_count).collect();
        let add = |linear: &mut Linear, vertices: &HashMap<NodeId, usize>, slopes: Vec<(Value, Slope)>| {
            let edge = |(operand, slope): (Value, Slope)| {
                Some((*vertices.get(&operand.node)?, slope.negated_if(operand.negated)))
                    .filter(|edge| !edge.1.is_zero())
            };
            linear.edges.push(slopes.into_iter().filter_map(edge).collect());
        };
        for (id, link) in links.into_iter().rev() {
            let next = linear.edges.len();
            let vertex = match link {
                Link::Slopes(slopes) => {
                    add(&mut linear, &vertices, slopes);
                    linear.values.push(self.image(Value::of(id)));
                    next
                }
                // As plain edges it can be searched, together with the rest of the function.
                Link::Block(
                    Identity::Solution { inverse: Inverse::Known(inverse), solution, has_right_side },
                    inputs,
                    count,
                ) if inverse.rows <= MAX_OPENED_ROWS => {
                    let (size, columns) = (solution.rows, solution.columns);
                    for (i, j) in (0..count).map(|k| (k / columns, k % columns)) {
                        let of_matrix = (0..size).map(|k| (inputs[i * size + k], Slope::of([(-solution[(k, j)], 1)])));
                        let of_right_side = has_right_side.then(|| (inputs[size * size + i * columns + j], Slope::ONE));
                        add(&mut linear, &vertices, of_matrix.chain(of_right_side).collect());
                    }
                    for (i, j) in (0..count).map(|k| (k / columns, k % columns)) {
                        let edges = (0..size).map(|k| (next + k * columns + j, Slope::of([(inverse[(i, k)], 1)])));
                        linear.edges.push(edges.filter(|edge| !edge.1.is_zero()).collect());
                    }
                    next + count
                }
                Link::Block(identity, inputs, count) => {
                    let middle = next + inputs.len();
                    inputs.into_iter().for_each(|input| add(&mut linear, &vertices, vec![(input, Slope::ONE)]));
                    linear.edges.resize(middle + count, Vec::new());
                    linear.blocks.push(Block { identity, inputs: next..middle, outputs: middle..middle + count });
                    middle
                }
                Link::Entry(call, index) => vertices[&call] + index,
            };
            vertices.insert(id, vertex);
        }
        linear.result_count = results.len();
        results.iter().for_each(|&result| add(&mut linear, &vertices, vec![(result, Slope::ONE)]));
        Ok(linear)
    }

    fn link(&mut self, id: NodeId) -> Result<Link, Fault> {
        let node = self.graph.node(id).clone();
        let slopes = match (self.choices.get(&id), node.as_binary()) {
            (Some(Choice::Side(side)), _) => vec![(*side, Slope::ONE)],
            (Some(Choice::Slopes(slopes)), _) => (self.start..)
                .map(Value::of)
                .zip(slopes.clone()?.into_iter().map(|slope| Slope::of([(slope, 1)])))
                .collect(),
            (_, Some((Operator::Div, ..))) if !self.graph.divides_exactly() => return Err(Fault::IntegerDivision(id)),
            (_, Some((operator, a, b))) => {
                let slopes = rules::of_operator(operator, [a, b, Value::of(id)].map(|value| self.image(value)));
                [a, b].into_iter().zip(slopes).collect()
            }
            _ => match self.link_call(id)? {
                Link::Slopes(slopes) => slopes,
                other => return Ok(other),
            },
        };
        let slopes: Vec<_> = slopes.into_iter().filter(|&(operand, _)| self.varies(operand)).collect();
        // Zeros fold, and one that folded an infinite slope away would leave a wrong number.
        if slopes.iter().any(|(_, slope)| slope.is_singular()) {
            Err(Fault::Singular(id))
        } else {
            Ok(Link::Slopes(slopes))
        }
    }

    fn link_call(&mut self, id: NodeId) -> Result<Link, Fault> {
        if let Node::Stated(_, slopes) = self.graph.node(id) {
            let edge = |&[operand, slope]: &[Value; 2]| (operand, Slope::of([(self.image(slope), 1)]));
            return Ok(Link::Slopes(slopes.iter().map(edge).collect()));
        }
        let &Part { call, offset, .. } = self.parts.get(&id).ok_or(Fault::NoRule(id))?;
        let Node::Call(routine, args) = self.graph.node(call) else { unreachable!("a part is of a call") };
        if let Routine::External(external) = *routine {
            let scalars: Vec<Value> = args.iter().flat_map(Tree::leaves).collect();
            let args = args.iter().map(|arg| arg.map(&mut |&value| self.image(value))).collect();
            let is_flat = |k: usize| external.function.is_some_and(|it| it.is_flat_in(k));
            let varying: Vec<usize> = (0..scalars.len()).filter(|&k| self.varies(scalars[k]) && !is_flat(k)).collect();
            let results = self.parts[&call].image.leaves();
            let leaves = self.leaves((call, 0));
            let Self { graph, calls, ranges, is_float, .. } = self;
            let mut call = Call {
                graph,
                calls: *calls,
                ranges,
                external,
                args,
                results,
                index: offset,
                leaves,
                is_float: *is_float,
            };
            let slopes = varying.into_iter().map(|k| Some((scalars[k], call.slope(k)?)));
            return slopes.collect::<Option<_>>().map(Link::Slopes).ok_or(Fault::NoRule(id));
        }
        let applied = &self.applied[&call];
        if id != call {
            // A checked operation's flag comes first. It is constant wherever there is a derivative.
            let index = offset.checked_sub(applied.operation.is_checked().into());
            return Ok(index.map_or(Link::Slopes(Vec::new()), |index| Link::Entry(call, index)));
        }
        let inputs = Applied::inputs(routine, args);
        Ok(match applied.rule(self.graph, self.policy)?.ok_or(Fault::Singular(id))? {
            Rule::Slopes(slopes) => Link::Slopes(
                inputs.into_iter().zip(slopes.entries().iter().map(|&slope| Slope::of([(slope, 1)]))).collect(),
            ),
            Rule::Identity(identity) => Link::Block(identity, inputs, applied.result.entries().len()),
        })
    }
}
