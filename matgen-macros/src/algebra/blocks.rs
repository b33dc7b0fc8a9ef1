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
    let matching = Matching::new(pattern, rows, columns)?;
    let mut blocks = Vec::new();
    let mut remaining = columns;
    while remaining != 0 {
        let block = matching.cycle_through(remaining & remaining.wrapping_neg(), remaining);
        blocks.push((matching.rows_of(block), block));
        remaining &= !block;
    }
    Some(blocks)
}

/// The pattern of the inverse, or `None` if the zeros alone make the matrix singular.
pub fn inverse_pattern(pattern: &[Set]) -> Option<Vec<Set>> {
    let all = first(pattern.len());
    let matching = Matching::new(pattern, all, all)?;
    Some((0..pattern.len()).map(|column| matching.rows_of(matching.reach(1 << column, all))).collect())
}

/// Pairs each column with a row that has an entry in it.
struct Matching<'a> {
    pattern: &'a [Set],
    columns: Set,
    free: Set,
    row_of: [usize; 64],
}

impl<'a> Matching<'a> {
    fn new(pattern: &'a [Set], rows: Set, columns: Set) -> Option<Self> {
        let mut matching = Self { pattern, columns, free: columns, row_of: [0; 64] };
        members(rows).into_iter().all(|row| matching.augment(row, &mut 0)).then_some(matching)
    }

    fn rows_of(&self, columns: Set) -> Set {
        members(columns).into_iter().map(|column| 1 << self.row_of[column]).sum()
    }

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

    /// The columns that `start` reaches through paired rows.
    fn reach(&self, start: Set, within: Set) -> Set {
        let (mut reached, mut expanded) = (start, 0);
        while reached != expanded {
            let column = (reached & !expanded).trailing_zeros() as usize;
            expanded |= 1 << column;
            reached |= self.pattern[self.row_of[column]] & within;
        }
        reached
    }

    /// The columns that `start` reaches and that reach it in turn.
    fn cycle_through(&self, start: Set, within: Set) -> Set {
        let candidates = members(self.reach(start, within));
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
