//! Orientation and in-circle tests that are never wrong, on points where plain floats are.

mod formulas;

use formulas::exact::{incircle, insphere, orient2d, orient3d};
use std::cmp::Ordering::{Equal, Greater, Less};

fn main() {
    // Points within a few roundings of the line y = x. The truth is which side of it they are on.
    let (b, c, mut wrong) = ([12.0, 12.0], [24.0, 24.0], 0);
    for (i, j) in (0..256).flat_map(|i| (0..256).map(move |j| (i, j))) {
        let a = [i, j].map(|steps| 0.5 + f64::from(steps) * f64::EPSILON / 2.0);
        let rounded = (a[0] - c[0]) * (b[1] - c[1]) - (a[1] - c[1]) * (b[0] - c[0]);
        wrong += usize::from(rounded.partial_cmp(&0.0) != Some(j.cmp(&i)));
        assert_eq!(orient2d(a, b, c), Some(j.cmp(&i)));
    }
    println!("of 65536 points near a line, plain f64 misplaces {wrong}, and orient2d none");

    let volume = orient3d(
        [36569.0, 5957284.0, 600211.0],
        [-10110.0, 2276334.0, 232673.0],
        [39676.0, 6450463.0, 649889.0],
        [0.0; 3],
    );
    println!("a determinant of 1 that f64 takes for -16: {volume:?}");
    assert_eq!(volume, Some(Greater));

    // From the triples 3, 4, 5 and 1, 2, 2, 3, in units whose powers overflow and underflow.
    for unit in [123_456_789.0, 2f64.powi(1000), f64::MIN_POSITIVE / 1024.0] {
        let [a, b, c, d] = [[5.0, 0.0], [3.0, 4.0], [-4.0, 3.0], [-3.0, -4.0]].map(|point| point.map(|x| x * unit));
        let moved = [d[0].next_down(), d[0], d[0].next_up()].map(|x| incircle(a, b, c, [x, d[1]]));
        assert_eq!(moved, [Less, Equal, Greater].map(Some));

        let corners = [[3.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 3.0], [-1.0, -2.0, -2.0], [2.0, -1.0, 2.0]];
        let [a, b, c, d, e] = corners.map(|point| point.map(|x| x * unit));
        let moved = [e[0].next_up(), e[0], e[0].next_down()].map(|x| insphere(a, b, c, d, [x, e[1], e[2]]));
        assert_eq!((orient3d(a, b, c, d), moved), (Some(Greater), [Less, Equal, Greater].map(Some)));
        println!("in units of {unit:e}, one rounding takes a point off a circle or a sphere, either way");
    }
    assert_eq!(orient2d([f64::NAN, 0.0], b, c), None);
}
