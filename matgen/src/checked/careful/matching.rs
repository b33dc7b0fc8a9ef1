//! The assignment problem: pairs rows with columns so that the paired entries have the largest
//! product. No scaling of rows or columns changes that pairing.

/// The state of row `i` and column `i`.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// No entry's weight exceeds its row's and column's potentials together, and paired entries
    /// meet them. They are the logarithms of a scaling that makes every paired entry the largest.
    pub row_potential: i64,
    pub column_potential: i64,
    /// The row that is paired with this column.
    pub row: Option<usize>,
    slack: i64,
    /// The column before this one on the best path from the new row.
    via: Option<usize>,
    visited: bool,
}

const UNREACHED: i64 = i64::MAX / 2;

/// The Hungarian method, adding one row at a time along a shortest path. `weight` is an entry's
/// logarithm, or `None` for a zero. `None` if every pairing meets a zero.
pub fn pair(slots: &mut [Slot], weight: impl Fn(usize, usize) -> Option<i64>) -> Option<()> {
    slots.fill(Slot::default());
    for new_row in 0..slots.len() {
        for slot in slots.iter_mut() {
            (slot.slack, slot.via, slot.visited) = (UNREACHED, None, false);
        }
        let (mut row, mut reached) = (new_row, None);
        loop {
            let (row_potential, mut least, mut nearest) = (slots[row].row_potential, UNREACHED, None);
            for (column, slot) in slots.iter_mut().enumerate().filter(|(_, slot)| !slot.visited) {
                let slack =
                    weight(row, column).map_or(UNREACHED, |weight| row_potential + slot.column_potential - weight);
                if slack < slot.slack {
                    (slot.slack, slot.via) = (slack, reached);
                }
                if slot.slack < least {
                    (least, nearest) = (slot.slack, Some(column));
                }
            }
            let column = nearest?;
            tighten(slots, new_row, least);
            (slots[column].visited, reached) = (true, nearest);
            match slots[column].row {
                Some(paired) => row = paired,
                None => break,
            }
        }
        while let Some(column) = reached {
            reached = slots[column].via;
            slots[column].row = reached.map_or(Some(new_row), |before| slots[before].row);
        }
    }
    Some(())
}

/// Moves the potentials so that the nearest unvisited column has no slack left.
fn tighten(slots: &mut [Slot], new_row: usize, amount: i64) {
    slots[new_row].row_potential -= amount;
    for column in 0..slots.len() {
        match slots[column] {
            Slot { visited: true, row: Some(row), .. } => {
                slots[row].row_potential -= amount;
                slots[column].column_potential += amount;
            }
            Slot { slack: UNREACHED, .. } => {}
            _ => slots[column].slack -= amount,
        }
    }
}
