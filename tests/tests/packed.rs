//! Packed storage, against the same matrix in full.

use matgen::Matrix;
use std::array;

const FULL: [[f64; 4]; 4] =
    [[9.0, 2.0, 3.0, -1.0], [5.0, 17.0, 1.0, 4.0], [-2.0, 7.0, 23.0, 6.0], [8.0, -3.0, 11.0, 29.0]];

macro_rules! packed {
    ($($name:ident: $structure:ident, $order:ident, $is_kept:expr;)+) => {$(
        #[test]
        fn $name() {
            #[derive(Matrix)]
            #[matrix($structure, $order)]
            struct Full([[f64; 4]; 4]);

            #[derive(Matrix)]
            #[matrix($structure, $order, packed, batch)]
            struct Packed([f64; 10]);

            #[derive(Matrix)]
            #[matrix($structure, $order, packed, size = N, only(determinant, inverse))]
            struct Generic<T, const N: usize, const K: usize>([T; K]);

            let pack = |m: Full| -> [f64; 10] {
                let kept = (0..16).map(|k| (k / 4, k % 4)).filter($is_kept);
                kept.map(|(line, k)| m.0[line][k]).collect::<Vec<_>>().try_into().unwrap()
            };
            let (full, packed, b) = (Full(FULL), Packed(pack(Full(FULL))), [1.0, -2.0, 3.0, 5.0]);
            assert_eq!(packed.determinant(), full.determinant());
            assert_eq!(packed.adjugate().0, pack(full.adjugate()));
            assert_eq!(packed.inverse().0, pack(full.inverse()));
            assert_eq!(packed.try_inverse().unwrap().0, pack(full.try_inverse().unwrap()));
            assert_eq!((packed.solve(&b), packed.try_solve(&b)), (full.solve(&b), full.try_solve(&b)));
            assert_eq!(Generic::<f64, 4, 10>(packed.0).inverse().0, packed.inverse().0);

            let mut inverses: [Packed; 9] = array::from_fn(|_| Packed([0.0; 10]));
            Packed::inverse_batch(&array::from_fn::<_, 9, _>(|_| Packed(packed.0)), &mut inverses);
            assert!(inverses.iter().all(|inverse| inverse.0 == packed.inverse().0));
        }
    )+};
}

packed! {
    symmetric_rows: symmetric, row_major, |(line, k)| k >= line;
    symmetric_columns: symmetric, column_major, |(line, k)| k <= line;
    upper_rows: upper_triangular, row_major, |(line, k)| k >= line;
    upper_columns: upper_triangular, column_major, |(line, k)| k <= line;
    lower_rows: lower_triangular, row_major, |(line, k)| k <= line;
    lower_columns: lower_triangular, column_major, |(line, k)| k >= line;
}

#[test]
fn fields_and_aliases_hold_a_triangle() {
    #[derive(Debug, PartialEq, Matrix)]
    #[matrix(symmetric, packed)]
    struct Moments {
        xx: i32,
        xy: i32,
        yy: i32,
    }

    type Three = [i32; 3];

    #[derive(Matrix)]
    #[matrix(symmetric, packed, size = 2, scalar = i32)]
    struct Aliased(Three);

    const ADJUGATE: Moments = Moments { xx: 2, xy: 3, yy: 7 }.adjugate();
    assert_eq!(ADJUGATE, Moments { xx: 7, xy: -3, yy: 2 });
    assert_eq!(Aliased([2, 3, 7]).determinant(), 5);
}
