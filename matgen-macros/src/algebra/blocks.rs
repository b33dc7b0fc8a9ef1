//! Splits a sparse submatrix into the diagonal blocks of its block triangular form. Its
//! determinant is the signed product of theirs.

/// A set of rows or columns, one bit each.
pub type Set = u64;

pub fn first(count: usize) -> Set {
    Set::MAX.checked_shr(Set::BITS - count as u32).unwrap_or(0)
}

pub fn members(mut set: Set) -> Vec<usize> {
    let mut members = Vec::with_capacity(set.count_ones() as usize);
    while set != 0 {
        members.push(set.trailing_zeros() as usize);
        set &= set - 1;
    }
    members
}

/// Whether moving `part` to the front of `whole` is an odd permutation.
pub fn is_odd(part: Set, whole: Set) -> bool {
    let passed = |member: usize| (whole & !part & first(member)).count_ones();
    members(part).into_iter().map(passed).sum::<u32>() % 2 == 1
}

/// The rows and columns of each block, or `None` if the zeros alone make the submatrix singular.
/// `pattern[i]` holds the columns where row `i` is not zero.
pub fn split(pattern: &[Set], rows: Set, columns: Set) -> Option<Vec<(Set, Set)>> {
    let mut matching = Matching { pattern, columns, free: columns, row_of: [0; 64] };
    for row in members(rows) {
        if !matching.augment(row, &mut 0) {
            return None;
        }
    }
    let mut blocks = Vec::new();
    let mut remaining = columns;
    while remaining != 0 {
        let block = matching.cycle_through(remaining & remaining.wrapping_neg(), remaining);
        let block_rows = members(block).into_iter().map(|column| 1 << matching.row_of[column]);
        blocks.push((block_rows.sum(), block));
        remaining &= !block;
    }
    Some(blocks)
}

/// Pairs each column with a row that has an entry in it.
struct Matching<'a> {
    pattern: &'a [Set],
    columns: Set,
    free: Set,
    row_of: [usize; 64],
}

impl Matching<'_> {
    fn augment(&mut self, row: usize, visited: &mut Set) -> bool {
        let open = self.pattern[row] & self.free;
        if open != 0 {
            self.row_of[open.trailing_zeros() as usize] = row;
            self.free &= !(open & open.wrapping_neg());
            return true;
        }
        let taken = self.pattern[row] & self.columns & !*visited;
        *visited |= taken;
        for column in members(taken) {
            if self.augment(self.row_of[column], visited) {
                self.row_of[column] = row;
                return true;
            }
        }
        false
    }

    /// The columns that `start` reaches through paired rows and that reach it in turn.
    fn cycle_through(&self, start: Set, within: Set) -> Set {
        let (mut reached, mut expanded) = (start, 0);
        while reached != expanded {
            let column = (reached & !expanded).trailing_zeros() as usize;
            expanded |= 1 << column;
            reached |= self.pattern[self.row_of[column]] & within;
        }
        let candidates = members(reached);
        let (mut cycle, mut before) = (start, 0);
        while cycle != before {
            before = cycle;
            for &column in &candidates {
                if self.pattern[self.row_of[column]] & cycle != 0 {
                    cycle |= 1 << column;
                }
            }
        }
        cycle
    }
}
