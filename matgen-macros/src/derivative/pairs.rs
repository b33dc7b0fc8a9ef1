//! Finds the pairs that several products, or several sums, have in common.

use super::sizes::Size;
use std::cmp::Reverse;

/// An operand by its number, and whether it is negated.
pub type Operand = (usize, bool);

/// Past this many operands a list has too many pairs to count.
const MAX_LENGTH: usize = 16;

#[derive(Clone, Copy)]
pub enum Sharing {
    /// The pairs that at least so many lists have.
    Among(usize),
    /// Those that are a whole list, and so are computed anyway.
    Wholes,
}

pub struct Pairs<F> {
    /// Each in order.
    pub lists: Vec<Vec<Operand>>,
    /// Whether two operands are worth sharing.
    pub is_costly: F,
    /// For products, the size of each operand, and the limit on a pair's.
    pub sizes: Option<(Vec<Size>, Size)>,
    pub work: usize,
}

impl<F: Fn(usize, usize) -> bool> Pairs<F> {
    /// Replaces pairs, commonest first. Returns them; they are numbered from `next` on.
    pub fn share(&mut self, sharing: Sharing, next: usize) -> Vec<[Operand; 2]> {
        let mut shared = Vec::new();
        let mut active: Vec<usize> = (0..self.lists.len()).collect();
        loop {
            let uses = self.uses(&active);
            let is_shared = |uses: &&[(u64, usize)]| match sharing {
                Sharing::Among(least) => uses.len() >= least,
                Sharing::Wholes => uses.len() > 1 && uses.iter().any(|&(_, list)| self.lists[list].len() == 2),
            };
            let mut pairs: Vec<_> = uses.chunk_by(|a, b| a.0 == b.0).filter(is_shared).collect();
            if let Some((sizes, limit)) = &self.sizes {
                let keeps_range = |[a, b]: [Operand; 2]| (sizes[a.0] + sizes[b.0]).is_within(*limit);
                pairs.retain(|uses| keeps_range(pair_of(uses[0].0)));
            }
            // Of equals, one that extends the latest pair goes first.
            pairs.sort_by_key(|uses| Reverse((uses.len(), uses[0].0 as u32)));
            let Some(most) = pairs.first().map(|uses| uses.len()) else {
                return shared;
            };
            // A list with no common pair gains none, as a new operand only takes the place of two.
            active = pairs.iter().flat_map(|uses| uses.iter().map(|&(_, list)| list)).collect();
            active.sort_unstable();
            active.dedup();
            // Rarer pairs wait, as sharing these may make better ones.
            for uses in pairs.into_iter().take_while(|uses| 4 * uses.len() > 3 * most) {
                let pair = pair_of(uses[0].0);
                let places: Option<Vec<_>> = uses.iter().map(|&(_, list)| find(&self.lists[list], pair)).collect();
                for (&(_, list), (first, second)) in uses.iter().zip(places.iter().flatten()) {
                    let list = &mut self.lists[list];
                    list.remove(*second);
                    let (_, is_negated) = list.remove(*first);
                    list.push((next + shared.len(), is_negated));
                }
                if let (Some(_), Some((sizes, _))) = (&places, &mut self.sizes) {
                    sizes.push(sizes[pair[0].0] + sizes[pair[1].0]);
                }
                shared.extend(places.map(|_| pair));
            }
        }
    }

    /// Each pair as one number, with a list that has it, in order.
    fn uses(&mut self, active: &[usize]) -> Vec<(u64, usize)> {
        let mut uses = Vec::new();
        for &index in active.iter().filter(|&&index| self.lists[index].len() <= MAX_LENGTH) {
            let list = &self.lists[index];
            for (i, a) in list.iter().enumerate() {
                for b in list[i + 1..].iter().filter(|b| (self.is_costly)(a.0, b.0)) {
                    uses.push(((a.0 as u64) << 32 | (b.0 as u64) << 1 | u64::from(a.1 != b.1), index));
                }
            }
        }
        self.work += uses.len();
        uses.sort_unstable();
        uses.dedup();
        uses
    }
}

fn pair_of(key: u64) -> [Operand; 2] {
    [((key >> 32) as usize, false), ((key as u32 >> 1) as usize, key & 1 == 1)]
}

fn find(list: &[Operand], [a, b]: [Operand; 2]) -> Option<(usize, usize)> {
    (0..list.len()).filter(|&i| list[i].0 == a.0).find_map(|i| {
        let second = (i + 1..list.len()).find(|&j| list[j] == (b.0, b.1 != list[i].1))?;
        Some((i, second))
    })
}
