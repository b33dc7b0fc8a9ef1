//! Building something only to learn its price.

use super::{Graph, Node, NodeId, Routine, TooLarge, Value};

/// The most work on one price.
const MAX_WORK: usize = 80_000;

impl Graph {
    /// The operations that `build`'s results add to the graph, or `None` past `allowance`. Its nodes are
    /// taken back, and its work counts only as effort.
    pub fn price(
        &mut self,
        allowance: usize,
        build: impl FnOnce(&mut Self) -> Result<Vec<Value>, TooLarge>,
    ) -> Option<usize> {
        let (mark, work, misfit, mut price) = (self.mark(), self.spent.work, self.misfit.take(), None);
        let _: Result<(), _> = self.attempt(allowance, |graph| {
            graph.ceiling.work = graph.ceiling.work.min(work + MAX_WORK);
            let results = build(graph)?;
            price = graph.misfit.is_none().then(|| graph.live_operations(mark, &results));
            Err(TooLarge)
        });
        self.effort += std::mem::replace(&mut self.spent.work, work) - work;
        self.misfit = misfit;
        price
    }

    fn live_operations(&self, mark: NodeId, results: &[Value]) -> usize {
        let (mut is_live, mut count) = (vec![false; self.mark() - mark], 0);
        let mut operands = results.to_vec();
        for id in (mark..self.mark()).rev() {
            operands.drain(..).filter(|value| value.node >= mark).for_each(|value| is_live[value.node - mark] = true);
            if is_live[id - mark] {
                operands = self.nodes[id].operands_and_arguments();
                count += match &self.nodes[id] {
                    Node::Call(Routine::Loops(loops), _) => 2 * loops.terms(),
                    node => usize::from(node.is_arithmetic() && !self.of_constants[id]),
                };
            }
        }
        count
    }

    /// Takes operations that nothing will use off the count.
    pub fn discount(&mut self, operations: usize) {
        self.spent.operations -= operations;
    }
}
