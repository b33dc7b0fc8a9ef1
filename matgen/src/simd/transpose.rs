//! Moves between rows in memory and vectors that have a lane for each row.
//!
//! Loads and stores put each block in its place for free, so only shuffles within blocks remain.

use super::Vector;

/// The most lanes in a block.
const MAX_BLOCK: usize = 16;

/// Runs `$body` for each number below a constant. Written out, so that vectors stay in registers.
macro_rules! unrolled {
    ($index:ident < $end:expr => $body:expr) => {
        unrolled!($index, $end, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident, $end:expr, $body:expr, $($value:literal)+) => {{$(
        if const { $value < $end } {
            let $index: usize = $value;
            $body;
        }
    )+}};
}

pub(crate) use unrolled;

/// Transposes each square of blocks. Only as many vectors count as a block has lanes.
#[inline(always)]
fn transposed<V: Vector>(mut vectors: [V; MAX_BLOCK]) -> [V; MAX_BLOCK] {
    for _ in 0..V::BLOCK.ilog2() {
        let from = vectors;
        unrolled!(k < V::BLOCK / 2 => [vectors[2 * k % MAX_BLOCK], vectors[(2 * k + 1) % MAX_BLOCK]] = from[k].zip_blocks(from[(V::BLOCK / 2 + k) % MAX_BLOCK]));
    }
    vectors
}

/// Transposes a square in each block, whose rows `load` gives.
#[inline(always)]
pub fn square<V: Vector>(load: impl Fn(usize) -> V) -> [V; MAX_BLOCK] {
    let mut vectors = [load(0); MAX_BLOCK];
    unrolled!(row < V::BLOCK => vectors[row] = load(row));
    transposed(vectors)
}

/// The first column of each square that covers a row of `length`. The last may overlap the one before.
#[inline(always)]
pub fn square_start<V: Vector>(square: usize, length: usize) -> usize {
    (square * V::BLOCK).min(length - V::BLOCK)
}

/// Takes vectors whose blocks hold some rows in order to a vector for each column, or back if `UNDO`.
/// There are as many rows as a block has lanes, B, and as many vectors as columns, K.
///
/// - If K is even: interleaving the halves of a sequence of length L takes item i to
///   2i mod (L - 1). Doing it log2(B) times takes column c of row r, at r K + c, to c B + r.
/// - If K is odd, each lane already holds every column once. Blends, which cost less than shuffles,
///   bring each column into one vector, and a permutation lines the rows up.
#[inline(always)]
pub fn reorder<V: Vector, const R: usize, const C: usize, const UNDO: bool>(vectors: &[[V; C]; R]) -> [[V; C]; R] {
    /// Runs a round for each bit of a number below `$end`. Written out, so that the vectors stay in registers.
    macro_rules! rounds {
        ($round:ident, $end:expr, $vectors:expr) => {
            rounds!($round, $end, $vectors, 0 1 2 3)
        };
        ($round:ident, $end:expr, $vectors:expr, $($bit:literal)+) => {{
            let mut vectors = $vectors;
            $(if const { 1 << $bit < V::BLOCK && 1 << $bit < $end } {
                vectors = $round::<V, R, C, UNDO>(&vectors, $bit);
            })+
            vectors
        }};
    }
    if const { (R * C).is_multiple_of(2) } {
        rounds!(interleaved, V::BLOCK, *vectors)
    } else if const { UNDO } {
        by_first_lane::<V, R, C, UNDO>(&rounds!(shifted, R * C, lined_up::<V, R, C, UNDO>(vectors)))
    } else {
        lined_up::<V, R, C, UNDO>(&rounds!(shifted, R * C, by_first_lane::<V, R, C, UNDO>(vectors)))
    }
}

#[inline(always)]
fn interleaved<V: Vector, const R: usize, const C: usize, const UNDO: bool>(
    vectors: &[[V; C]; R],
    _: usize,
) -> [[V; C]; R] {
    let (mut result, half) = (*vectors, R * C / 2);
    let (from, to) = (vectors.as_flattened(), result.as_flattened_mut());
    for k in 0..half {
        if UNDO {
            [to[k], to[half + k]] = from[2 * k].unzip_blocks(from[2 * k + 1]);
        } else {
            [to[2 * k], to[2 * k + 1]] = from[k].zip_blocks(from[half + k]);
        }
    }
    result
}

/// Puts each vector at the number of the column that is in its first lane.
#[inline(always)]
fn by_first_lane<V: Vector, const R: usize, const C: usize, const UNDO: bool>(vectors: &[[V; C]; R]) -> [[V; C]; R] {
    let mut result = *vectors;
    for k in 0..R * C {
        let places = [k, k * V::BLOCK % (R * C)];
        result.as_flattened_mut()[places[!UNDO as usize]] = vectors.as_flattened()[places[UNDO as usize]];
    }
    result
}

/// For each bit, the lanes that have it set in their number within a block, modulo `count`.
const fn lanes_by_bit(block: usize, count: usize) -> [u64; 4] {
    let (mut masks, mut place) = ([0; 4], 0);
    while place < 4 * u64::BITS as usize {
        let (lane, bit) = (place / 4, place % 4);
        masks[bit] |= (((lane % block % count) >> bit & 1) as u64) << lane;
        place += 1;
    }
    masks
}

/// Moves the lanes that `bit` picks 2^bit vectors on, in a ring.
#[inline(always)]
fn shifted<V: Vector, const R: usize, const C: usize, const UNDO: bool>(
    vectors: &[[V; C]; R],
    bit: usize,
) -> [[V; C]; R] {
    let (mut result, count, lanes) = (
        *vectors,
        R * C,
        V::mask(vectors[0][0].level(), const { lanes_by_bit(V::BLOCK, if R * C == 0 { 1 } else { R * C }) }[bit]),
    );
    let (from, to) = (vectors.as_flattened(), result.as_flattened_mut());
    let step = if UNDO { 1 << bit } else { (count - 1) << bit } % count;
    // Two loops, because a remainder in one keeps it from being unrolled.
    for k in 0..count - step {
        to[k] = V::select(lanes, from[k + step], from[k]);
    }
    for k in count - step..count {
        to[k] = V::select(lanes, from[k + step - count], from[k]);
    }
    result
}

/// Row r of column c is in lane r K + c. The cube of an odd K is its inverse modulo B.
#[inline(always)]
fn lined_up<V: Vector, const R: usize, const C: usize, const UNDO: bool>(vectors: &[[V; C]; R]) -> [[V; C]; R] {
    let (mut result, count) = (*vectors, R * C);
    unrolled!(first < if R * C < V::BLOCK { R * C } else { V::BLOCK } => {
        let source = |lane: usize| if UNDO { (lane + V::BLOCK - first) * (count % V::BLOCK).pow(3) } else { lane * count + first } % V::BLOCK;
        for lap in 0..(count - first).div_ceil(V::BLOCK) {
            let vector = &mut result.as_flattened_mut()[first + lap * V::BLOCK];
            *vector = vector.permute_blocks(source);
        }
    });
    result
}
