//! The slopes of a value that is one of several: those of the side that is taken.

use super::Fault;
use super::replay::Replay;
use crate::graph::{Branch, Comparison, Gives, NodeId, TooLarge, Value};

/// The derivative of a node that takes one of several values.
pub enum Choice {
    /// The point decides it.
    Side(Value),
    /// Its slope in each variable. The chain rule stops here, or the side not taken could leak a NaN.
    Slopes(Result<Vec<Value>, Fault>),
}

impl Replay<'_> {
    /// Makes a branch's choices again, together with those between their slopes.
    pub fn branch(&mut self, branch: Branch, members: &[NodeId]) -> Result<(), TooLarge> {
        if members.iter().filter(|&&id| self.is_affected(id)).count() == 0 {
            return Ok(());
        }
        self.has_moved_effects |= members.iter().any(|&id| self.graph.node(id).gives() == Some(Gives::Nothing));
        let parts = |id: NodeId| self.graph.node(id).operands();
        let branch = Branch { condition: self.image(parts(members[0])[0]).node, ..branch };
        let sides: Vec<[Value; 2]> = members.iter().map(|&id| [parts(id)[1], parts(id)[2]]).collect();
        if let Some(truth) = self.graph.as_truth(Value::of(branch.condition)) {
            for (&id, side) in members.iter().zip(sides.iter().map(|sides| sides[usize::from(!truth)])) {
                self.states[id - self.start].image = Some(self.image(side));
                self.states[id - self.start].varies = self.varies(side);
                self.take_side(id, side);
            }
            return Ok(());
        }
        let sloped: Vec<usize> = (0..members.len()).filter(|&k| self.has_slopes(members[k])).collect();
        let slopes = [0, 1].map(|side| self.on_side(&sloped.iter().map(|&k| sides[k][side]).collect::<Vec<_>>()));
        let slopes = self.between(branch, slopes);
        for &k in sloped.iter().filter(|&&k| self.study.zeros.is_watched(members[k])) {
            let sides = sides[k].map(|side| self.held(side));
            let held = self.choose_held(branch, sides);
            self.holds.insert(members[k], held);
        }
        for (row, &k) in sloped.iter().enumerate() {
            let row = |all: &Vec<Value>| all[row * self.variable_count..][..self.variable_count].to_vec();
            self.choices.insert(members[k], Choice::Slopes(slopes.as_ref().map(row).map_err(|&fault| fault)));
        }
        for (&id, sides) in members.iter().zip(sides) {
            let gives = self.graph.node(id).gives().unwrap_or(Gives::Scalar);
            let sides = sides.map(|side| self.image(side));
            self.states[id - self.start].image = Some(self.graph.select_as(branch, gives, sides));
        }
        self.graph.spend(0)
    }

    fn take_side(&mut self, id: NodeId, side: Value) {
        self.states[id - self.start].varies = self.varies(side);
        self.choices.insert(id, Choice::Side(side));
        if self.study.zeros.is_watched(id) {
            let held = self.held(side);
            self.holds.insert(id, held);
        }
    }

    /// Gives a `min`, `max` or `clamp` the slopes of the first argument that equals its `result`, unless that leaves a tie.
    pub fn pick(&mut self, id: NodeId, result: Value) {
        let (args, always) = (self.graph.node(id).operands_and_arguments(), self.graph.truth(true));
        let is_folded = args.iter().any(|&arg| self.image(arg) == result);
        let equals = |&arg: &Value| match is_folded {
            true => self.graph.truth(self.image(arg) == result),
            false => self.graph.compare(Comparison::Equal, result, self.image(arg)),
        };
        let mut conditions: Vec<Value> = args.iter().map(equals).collect();
        for index in 1..args.len() {
            let leaves = self.leaves((id, index - 1));
            let yields = self.graph.and(leaves, conditions[index]);
            let stays = self.graph.not(yields);
            conditions[0] = self.graph.and(stays, conditions[0]);
        }
        conditions[args.len() - 1] = always;
        let mut sides =
            Vec::from_iter(args.into_iter().zip(conditions).filter(|it| self.graph.as_truth(it.1) != Some(false)));
        sides.truncate(sides.iter().position(|it| it.1 == always).map_or(0, |last| last + 1));
        let Some((&(last, _), others @ [_, ..])) = sides.split_last() else {
            return self.take_side(id, sides[0].0);
        };
        let (mut slopes, mut held) = (self.on_side(&[last]), self.study.zeros.is_watched(id).then(|| self.held(last)));
        for &(arg, condition) in others.iter().rev() {
            let (taken, sides) = (self.on_side(&[arg]), held.map(|otherwise| [self.held(arg), otherwise]));
            let branch = self.graph.branch(condition);
            slopes = self.between(branch, [taken, slopes]);
            held = sides.map(|sides| self.choose_held(branch, sides));
        }
        self.choices.insert(id, Choice::Slopes(slopes));
        self.holds.extend(held.map(|it| (id, it)));
    }

    /// A side that is singular at a constant point is usually not the one taken, so it is no error.
    pub fn on_side(&mut self, values: &[Value]) -> Result<Vec<Value>, Fault> {
        let mark = self.graph.mark();
        let slopes = match self.derivatives(values, false) {
            Err(Fault::Singular(_)) => {
                Ok(vec![self.graph.div(Value::ZERO, Value::ZERO); values.len() * self.variable_count])
            }
            other => other,
        };
        self.graph.leave_side(mark);
        slopes
    }

    fn between(
        &mut self,
        branch: Branch,
        [first, second]: [Result<Vec<Value>, Fault>; 2],
    ) -> Result<Vec<Value>, Fault> {
        let (mark, slopes) = (self.graph.mark(), self.choose_each(branch, true, [first?, second?]));
        self.note_derived(mark, &slopes);
        Ok(slopes)
    }

    pub fn choose_each(&mut self, branch: Branch, are_scalars: bool, [first, second]: [Vec<Value>; 2]) -> Vec<Value> {
        first.into_iter().zip(second).map(|sides| self.graph.select(branch, are_scalars, sides.into())).collect()
    }
}
