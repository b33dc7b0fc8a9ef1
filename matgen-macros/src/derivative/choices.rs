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
            let sides = sides[k].map(|side| self.stillness_of(side));
            let stillness = self.choose_each(branch, false, sides);
            self.stillness.insert(members[k], stillness);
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
            let stillness = self.stillness_of(side);
            self.stillness.insert(id, stillness);
        }
    }

    /// Gives a `min`, `max` or `clamp` the slopes of the first argument that equals its `result`, in the order of its ties.
    pub fn pick(&mut self, id: NodeId, result: Value) {
        let args = self.study.ties.in_order(id, self.graph.node(id));
        if let Some(&folded) = args.iter().find(|&&arg| self.image(arg) == result) {
            return self.take_side(id, folded);
        }
        let ((last, others), is_watched) =
            (args.split_last().expect("a function has arguments"), self.study.zeros.is_watched(id));
        let (mut slopes, mut stillness) = (self.on_side(&[*last]), is_watched.then(|| self.stillness_of(*last)));
        for &arg in others.iter().rev() {
            let (taken, equals) =
                (self.on_side(&[arg]), self.graph.compare(Comparison::Equal, result, self.image(arg)));
            let (sides, branch) =
                (stillness.map(|otherwise| [self.stillness_of(arg), otherwise]), self.graph.branch(equals));
            slopes = self.between(branch, [taken, slopes]);
            stillness = sides.map(|sides| self.choose_each(branch, false, sides));
        }
        self.choices.insert(id, Choice::Slopes(slopes));
        self.stillness.extend(stillness.map(|it| (id, it)));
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

    fn choose_each(&mut self, branch: Branch, are_scalars: bool, [first, second]: [Vec<Value>; 2]) -> Vec<Value> {
        first.into_iter().zip(second).map(|sides| self.graph.select(branch, are_scalars, sides.into())).collect()
    }
}
