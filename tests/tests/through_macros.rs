//! Expressions that arrive through `macro_rules!` keep their grouping, wherever they stand.

#![deny(warnings)]

use matgen::{Matrix, kernel};

const TABLE: [f64; 5] = [10.0, 11.0, 12.0, 13.0, 14.0];
const TWO: usize = 2;

fn times<const A: i32, const B: i32>(x: f64) -> f64 {
    x * f64::from(A * B)
}

macro_rules! twice {
    ($value:expr) => {
        $value * 2.0
    };
}

#[test]
fn in_calls_and_constants() {
    macro_rules! declare {
        ($two:expr, $sum:expr, $negative:expr, $cast:expr, $choice:expr, $literal:literal) => {
            #[kernel]
            fn formula(x: f64) -> [f64; 9] {
                [
                    x.powi($two * 2),
                    x.powi(1 + 1 * 2),
                    TABLE[$two * 2],
                    $sum.max(x),
                    $negative.abs() * x,
                    $cast.min(x),
                    x.max(twice!($sum * 2.0)),
                    x.max({ $choice * 2.0 }),
                    times::<$literal, { $two * 2 }>(x),
                ]
            }
        };
    }
    declare!(1 + 1, TABLE[0] - 9.0, -TABLE[0], TWO as f64, if TWO > 1 { 3.0 } else { 4.0 }, -2);
    assert_eq!(formula(2.0), [16.0, 8.0, 14.0, 2.0, 20.0, 2.0, 4.0, 6.0, -16.0]);
}

#[test]
fn in_lengths() {
    macro_rules! declare {
        ($two:expr, $named:expr) => {
            #[kernel]
            fn doubled(v: [f64; $two * 2]) -> [f64; $two * 2] {
                let w: [f64; $two * 2] = [1; $two * 2];
                2 * v + w
            }
            #[derive(Matrix)]
            struct Flat([f64; $two * 2]);
            #[derive(Matrix)]
            struct Named([[f64; $named * 2]; $named * 2]);
            #[derive(Matrix)]
            struct Squared([f64; $named * $named]);
            #[derive(Matrix)]
            #[matrix(size = $named * 2, scalar = f64)]
            struct Stated([f64; 16]);
        };
    }
    declare!(1 + 1, TWO - 1 + 1);
    assert_eq!(doubled([1.0, 2.0, 3.0, 4.0]), [3.0, 5.0, 7.0, 9.0]);
    assert_eq!([Flat([1.0, 2.0, 3.0, 4.0]).determinant(), Squared([1.0, 2.0, 3.0, 4.0]).determinant()], [-2.0; 2]);
    let rows: [[f64; 4]; 4] = std::array::from_fn(|i| std::array::from_fn(|j| if i == j { 2.0 } else { 0.0 }));
    assert_eq!([Named(rows).determinant(), Stated(rows.concat().try_into().unwrap()).determinant()], [16.0; 2]);
}
