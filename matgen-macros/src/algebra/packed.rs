//! 4x4 formulas on packed lanes, where one graph value holds four entries.
//!
//! Flipping the same bits in every row number, or every column number, is an even permutation. So
//! if each lane holds the matrix under such a flip, the ordinary formula for one cofactor yields a
//! different cofactor in each lane, with the right sign and the rounding of scalar code.

use super::Matrix;
use super::blocks::Set;
use super::minors::Minors;
use crate::graph::{Graph, TooLarge, Value};

pub const LANES: usize = 4;

const TOP: Set = 0b0011;
const BOTTOM: Set = 0b1100;
const ALL: Set = 0b1111;

/// Adds to each lane the one that `mask` pairs it with.
fn across(graph: &mut Graph, value: Value, mask: usize) -> Value {
    let swapped = graph.swap(value, mask);
    graph.add(value, swapped)
}

/// The determinant, in every lane, from one row in each vector.
pub fn determinant(graph: &mut Graph, rows: &[Value]) -> Result<Value, TooLarge> {
    let matrix = Matrix::from_fn(LANES, LANES, |i, j| graph.swap(rows[i], j));
    let cofactors = Minors::new(graph, &matrix).cofactor(0, 0)?;
    let terms = graph.mul(rows[0], cofactors);
    Ok([2, 1].into_iter().fold(terms, |sum, mask| across(graph, sum, mask)))
}

/// The rows of the cofactor matrix, from one row in each vector.
pub fn cofactors_of_rows(graph: &mut Graph, rows: &[Value]) -> Result<Vec<Value>, TooLarge> {
    let matrix = Matrix::from_fn(LANES, LANES, |i, j| graph.swap(rows[i], j));
    let mut minors = Minors::new(graph, &matrix);
    (0..LANES).map(|row| minors.cofactor(row, 0)).collect()
}

// The other formulas work on tiles. Tile `2i + k` holds the entries (i, 2k), (i + 2, 2k),
// (i, 2k + 1) and (i + 2, 2k + 1). One shuffle makes a tile from two rows, or a column from two
// tiles, and the 2x2 minors of the top and bottom rows are found together.

const OTHER_ROWS: usize = 1;
const OTHER_COLUMN: usize = 2;

fn untile(graph: &mut Graph, tiles: &[Value]) -> Matrix {
    Matrix::from_fn(LANES, LANES, |i, j| {
        graph.swap(tiles[i % 2 * 2 + j / 2], i / 2 * OTHER_ROWS + j % 2 * OTHER_COLUMN)
    })
}

/// Finds the 2x2 minors of the top rows, and takes the others from their lanes.
fn share_minors(minors: &mut Minors) -> Result<(), TooLarge> {
    for columns in [0b0011, 0b1100, 0b0101, 0b1001] {
        let top = minors.minor(TOP, columns)?;
        minors.assume_swapped(BOTTOM, columns, top, OTHER_ROWS);
        if columns != TOP && columns != BOTTOM {
            minors.assume_swapped(TOP, ALL ^ columns, top, OTHER_COLUMN);
            minors.assume_swapped(BOTTOM, ALL ^ columns, top, OTHER_ROWS | OTHER_COLUMN);
        }
    }
    Ok(())
}

/// The tiles of the cofactor matrix, and the determinant in the first lane.
pub fn cofactors(graph: &mut Graph, tiles: &[Value]) -> Result<(Vec<Value>, Value), TooLarge> {
    let matrix = untile(graph, tiles);
    let mut minors = Minors::new(graph, &matrix);
    share_minors(&mut minors)?;
    let cofactors: Vec<Value> =
        (0..LANES).map(|tile| minors.cofactor(tile / 2, tile % 2 * 2)).collect::<Result<_, _>>()?;
    let terms = graph.dot(&tiles[..2], &cofactors[..2]);
    Ok((cofactors, across(graph, terms, OTHER_COLUMN)))
}

/// The permanent and the total of the entries, in the first lane.
pub fn bounds(graph: &mut Graph, tiles: &[Value]) -> Result<[Value; 2], TooLarge> {
    let matrix = untile(graph, tiles);
    let mut minors = Minors::new(graph, &matrix).unsigned();
    share_minors(&mut minors)?;
    // The terms with column 0 in the top rows. The other rows' lanes hold the rest.
    let (mut tops, mut bottoms) = (Vec::new(), Vec::new());
    for columns in [0b0011, 0b0101, 0b1001] {
        tops.push(minors.minor(TOP, columns)?);
        bottoms.push(minors.minor(BOTTOM, ALL ^ columns)?);
    }
    let (terms, total) = (graph.dot(&tops, &bottoms), graph.sum(tiles));
    let total = across(graph, total, OTHER_COLUMN);
    Ok([terms, total].map(|half| across(graph, half, OTHER_ROWS)))
}
