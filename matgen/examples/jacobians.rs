//! Inverts the Jacobians of a tetrahedral mesh in batches, spread over threads, to find
//! each element's volume and the gradient of a field in it.

use matgen::{Matrix, kernel};
use std::thread;

const CELLS: usize = 40;
const THREADS: usize = 4;
const CHUNK: usize = 1024;
const GRADIENT: [f64; 3] = [2.0, -3.0, 0.5];

/// Its rows are the edges from an element's first corner.
#[derive(Clone, Copy, Matrix)]
#[matrix(batch)]
struct Jacobian([[f64; 3]; 3]);

#[kernel]
fn edges(corners: &[[f64; 3]; 4]) -> [[f64; 3]; 3] {
    let [origin, a, b, c] = corners;
    [a - origin, b - origin, c - origin]
}

#[kernel]
fn apply(m: &[[f64; 3]; 3], v: [f64; 3]) -> [f64; 3] {
    m * v
}

/// A grid point of the unit cube, displaced unless it is on the surface.
fn node(index: [usize; 3]) -> [f64; 3] {
    let [x, y, z] = index.map(|i| i as f64 / CELLS as f64);
    let bulge = 3.0 * x * (1.0 - x) * y * (1.0 - y) * z * (1.0 - z);
    [x + bulge, y - bulge * x, z + bulge * y]
}

/// Six elements for each cell, one for each order of the steps along its three axes.
fn mesh() -> Vec<Jacobian> {
    let element = |number: usize| {
        let (cell, order) =
            (number / 6, [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]][number % 6]);
        let mut index = [cell % CELLS, cell / CELLS % CELLS, cell / CELLS / CELLS];
        let mut corners = [node(index); 4];
        for (corner, axis) in corners[1..].iter_mut().zip(order) {
            index[axis] += 1;
            *corner = node(index);
        }
        Jacobian(edges(&corners))
    };
    (0..6 * CELLS.pow(3)).map(element).collect()
}

/// The volume of some elements, and the total error in the gradients recovered in them.
fn integrate(jacobians: &[Jacobian]) -> (f64, f64) {
    let (mut determinants, mut inverses) = (vec![0.0; jacobians.len()], vec![None; jacobians.len()]);
    Jacobian::determinant_batch(jacobians, &mut determinants);
    Jacobian::try_inverse_batch(jacobians, &mut inverses);
    let error = |(jacobian, inverse): (&Jacobian, Option<Jacobian>)| {
        let rises_along_edges = apply(&jacobian.0, GRADIENT);
        let gradient = apply(&inverse.expect("no element is flat").0, rises_along_edges);
        (0..3).map(|axis| (gradient[axis] - GRADIENT[axis]).abs()).sum::<f64>()
    };
    (
        determinants.iter().map(|determinant| determinant.abs() / 6.0).sum(),
        jacobians.iter().zip(inverses).map(error).sum(),
    )
}

fn main() {
    let jacobians = mesh();
    let add = |a: (f64, f64), b: (f64, f64)| (a.0 + b.0, a.1 + b.1);
    let (volume, error) = thread::scope(|scope| {
        let parts = jacobians.chunks(jacobians.len().div_ceil(THREADS));
        let workers: Vec<_> =
            parts.map(|part| scope.spawn(move || part.chunks(CHUNK).map(integrate).fold((0.0, 0.0), add))).collect();
        workers.into_iter().map(|worker| worker.join().unwrap()).fold((0.0, 0.0), add)
    });
    let error = error / jacobians.len() as f64;
    println!("{} elements fill a volume of {volume:.12}", jacobians.len());
    println!("the mean error in a recovered gradient is {error:.1e}");
    assert!((volume - 1.0).abs() < 1e-10 && error < 1e-13);
}
