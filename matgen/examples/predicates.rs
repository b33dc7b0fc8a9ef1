//! Exact orientation and in-circle tests on integer points, where floats get the sign wrong.
//!
//! With coordinates of up to 900 million, no intermediate leaves an `i128`.

use matgen::kernel;

/// Positive if `a`, `b`, `c` turn anticlockwise, and zero if they are on a line.
#[kernel]
const fn orientation(a: [i128; 2], b: [i128; 2], c: [i128; 2]) -> i128 {
    det([b - a, c - a])
}

/// Positive if `d` is inside the circle through the anticlockwise `a`, `b`, `c`, and zero if on it.
#[kernel]
fn in_circle<T>(a: [T; 2], b: [T; 2], c: [T; 2], d: [T; 2]) -> T {
    let (a, b, c) = (a - d, b - d, c - d);
    det([[a[0], a[1], dot(a, a)], [b[0], b[1], dot(b, b)], [c[0], c[1], dot(c, c)]])
}

/// Consecutive Fibonacci numbers: as close to a line as lattice points get.
const THIN_TRIANGLE: [[i128; 2]; 3] = [[0, 0], [701_408_733, 433_494_437], [433_494_437, 267_914_296]];
const TURN: i128 = orientation(THIN_TRIANGLE[0], THIN_TRIANGLE[1], THIN_TRIANGLE[2]);

fn main() {
    let [_, b, c] = THIN_TRIANGLE.map(|point| point.map(|coordinate| coordinate as f64));
    println!("a thin triangle: {TURN} exactly, at compile time; {} in f64", b[0] * c[1] - b[1] * c[0]);
    assert_eq!(TURN, -1);

    // Points on one circle, from the Pythagorean triple 3, 4, 5.
    let [a, b, c, d] = [[5, 0], [3, 4], [-4, 3], [-3, -4]].map(|point| point.map(|unit: i128| unit * 123_456_789));
    let rounded = |point: [i128; 2]| point.map(|coordinate| coordinate as f64);
    println!(
        "a point on a circle: {} exactly; {:e} in f64",
        in_circle(a, b, c, d),
        in_circle(rounded(a), rounded(b), rounded(c), rounded(d))
    );
    assert!(orientation(a, b, c) > 0);
    assert_eq!([-1, 0, 1].map(|step| in_circle(a, b, c, [d[0] + step, d[1]]).signum()), [-1, 0, 1]);
}
