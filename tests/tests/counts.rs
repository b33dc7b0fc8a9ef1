//! What the generated code costs, as counted by a scalar that counts.

use matgen::{Matrix, kernel};
use matgen_tests::{build, oracle, to_rows};
use num_rational::BigRational;
use num_traits::{Inv, One, Zero};
use std::cell::Cell;
use std::ops::{Add, Mul, Neg, Sub};

/// Products, sums, negations and reciprocals.
type Cost = [usize; 4];

thread_local!(static SPENT: Cell<Cost> = const { Cell::new([0; 4]) });

/// It does not implement `matgen::Scalar`, so code that falls back to loops fails to compile.
#[derive(Clone, Copy)]
struct Counting;

fn spend(kind: usize) -> Counting {
    let mut cost = SPENT.get();
    cost[kind] += 1;
    SPENT.set(cost);
    Counting
}

macro_rules! counts_as {
    ($($Trait:ident::$method:ident($($other:ty)?) = $kind:literal),+) => {$(
        impl $Trait for Counting {
            type Output = Self;
            fn $method(self $(, _: $other)?) -> Self {
                spend($kind)
            }
        }
    )+};
}

counts_as!(Mul::mul(Self) = 0, Add::add(Self) = 1, Sub::sub(Self) = 1, Neg::neg() = 2, Inv::inv() = 3);

impl Zero for Counting {
    fn zero() -> Self {
        Self
    }

    fn is_zero(&self) -> bool {
        false
    }
}

impl One for Counting {
    fn one() -> Self {
        Self
    }
}

fn cost<R>(run: impl FnOnce() -> R) -> Cost {
    SPENT.set([0; 4]);
    run();
    SPENT.get()
}

const fn square<const N: usize>() -> [[Counting; N]; N] {
    [[Counting; N]; N]
}

macro_rules! cost_of {
    ($method:ident, $n:literal $(, $option:ident)?) => {{
        #[derive(Matrix)]
        #[matrix(only($method) $(, $option)?)]
        struct M<T>([[T; $n]; $n]);
        cost(|| M(square()).$method())
    }};
}

macro_rules! from_3_to_6 {
    ($cost:ident!($first:ident $(, $option:ident)?)) => {
        [$cost!($first, 3 $(, $option)?), $cost!($first, 4 $(, $option)?), $cost!($first, 5 $(, $option)?), $cost!($first, 6 $(, $option)?)]
    };
}

const DENSE_INVERSES: [Cost; 4] = [[30, 11, 0, 1], [92, 47, 0, 1], [240, 149, 0, 1], [582, 409, 0, 1]];

#[test]
fn dense_determinants() {
    assert_eq!(from_3_to_6!(cost_of!(determinant)), [[9, 5, 0, 0], [28, 17, 0, 0], [75, 49, 0, 0], [186, 129, 0, 0]]);
    assert_eq!(cost_of!(determinant, 7), [441, 321, 0, 0]);
    assert_eq!(cost_of!(determinant, 8, expand), [1016, 769, 0, 0]);
}

#[test]
fn dense_inverses() {
    assert_eq!(from_3_to_6!(cost_of!(inverse)), DENSE_INVERSES);
    assert_eq!(from_3_to_6!(cost_of!(inverse, column_major)), DENSE_INVERSES);
    assert_eq!(cost_of!(inverse, 7, expand), [1358, 1035, 0, 1]);
    assert_eq!(cost_of!(inverse, 8, expand), [3096, 2491, 0, 1]);
}

macro_rules! cost_of_view {
    ($view:ident, $n:literal) => {{
        #[kernel]
        fn invert<T>(m: [[T; $n]; $n]) -> [[T; $n]; $n] {
            inverse(matgen::$view(m))
        }
        cost(|| invert(square()))
    }};
}

macro_rules! structure_costs {
    ($($structure:ident: $expected:expr,)+) => {$(
        #[test]
        fn $structure() {
            let costs = from_3_to_6!(cost_of!(inverse, $structure));
            assert_eq!(costs, $expected);
            assert_eq!(from_3_to_6!(cost_of_view!($structure)), costs);
            for (structured, dense) in costs.iter().zip(DENSE_INVERSES) {
                assert!(structured[0] < dense[0] && structured.iter().sum::<usize>() < dense.iter().sum());
            }
        }
    )+};
}

structure_costs! {
    symmetric: [[21, 8, 0, 1], [66, 34, 0, 1], [175, 108, 0, 1], [438, 303, 0, 1]],
    affine: [[10, 3, 2, 1], [39, 17, 3, 1], [108, 59, 4, 1], [265, 169, 5, 1]],
    upper_triangular: [[7, 1, 2, 3], [16, 4, 3, 4], [30, 10, 4, 5], [50, 20, 5, 6]],
    lower_triangular: [[7, 1, 2, 3], [16, 4, 3, 4], [30, 10, 4, 5], [50, 20, 6, 6]],
}

#[test]
fn transforms_fold_their_zeros_and_ones() {
    #[kernel]
    fn translate<T>(m: [[T; 4]; 4], x: T, y: T, z: T) -> [[T; 4]; 4] {
        m * [[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]]
    }
    #[kernel]
    fn scale<T>(m: [[T; 4]; 4], x: T, y: T, z: T) -> [[T; 4]; 4] {
        m * [[x, 0, 0, 0], [0, y, 0, 0], [0, 0, z, 0], [0, 0, 0, 1]]
    }
    #[kernel]
    fn rotate<T>(m: [[T; 4]; 4], [[a, b, c], [d, e, f], [g, h, i]]: [[T; 3]; 3]) -> [[T; 4]; 4] {
        m * [[a, b, c, 0], [d, e, f, 0], [g, h, i, 0], [0, 0, 0, 1]]
    }
    assert_eq!(cost(|| translate(square(), Counting, Counting, Counting)), [12, 12, 0, 0]);
    assert_eq!(cost(|| scale(square(), Counting, Counting, Counting)), [12, 0, 0, 0]);
    assert_eq!(cost(|| rotate(square(), square())), [36, 24, 0, 0]);
}

#[test]
fn a_determinant_is_free_beside_an_inverse() {
    macro_rules! both {
        ($det:ident, $n:literal) => {{
            #[kernel]
            fn first<T>(m: [[T; $n]; $n]) -> (T, [[T; $n]; $n]) {
                ($det(m), inverse(m))
            }
            #[kernel]
            fn last<T>(m: [[T; $n]; $n]) -> ([[T; $n]; $n], T) {
                (inverse(m), $det(m))
            }
            assert_eq!(cost(|| first(square())), cost(|| last(square())));
            cost(|| first(square()))
        }};
    }
    assert_eq!(from_3_to_6!(both!(det)), DENSE_INVERSES);
}

#[test]
fn a_large_sparse_matrix_still_expands() {
    macro_rules! tridiagonal {
        ($($name:ident -> $Result:ty: |$m:ident, $b:ident| $formula:expr;)+) => {$(
            #[kernel]
            fn $name<T>(l: [T; 16], d: [T; 16], u: [T; 16]) -> $Result {
                let $b = l + u;
                let $m = [
                    [d[0], u[0], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
                    [l[1], d[1], u[1], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
                    [0, l[2], d[2], u[2], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
                    [0, 0, l[3], d[3], u[3], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
                    [0, 0, 0, l[4], d[4], u[4], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
                    [0, 0, 0, 0, l[5], d[5], u[5], 0, 0, 0, 0, 0, 0, 0, 0, 0],
                    [0, 0, 0, 0, 0, l[6], d[6], u[6], 0, 0, 0, 0, 0, 0, 0, 0],
                    [0, 0, 0, 0, 0, 0, l[7], d[7], u[7], 0, 0, 0, 0, 0, 0, 0],
                    [0, 0, 0, 0, 0, 0, 0, l[8], d[8], u[8], 0, 0, 0, 0, 0, 0],
                    [0, 0, 0, 0, 0, 0, 0, 0, l[9], d[9], u[9], 0, 0, 0, 0, 0],
                    [0, 0, 0, 0, 0, 0, 0, 0, 0, l[10], d[10], u[10], 0, 0, 0, 0],
                    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, l[11], d[11], u[11], 0, 0, 0],
                    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, l[12], d[12], u[12], 0, 0],
                    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, l[13], d[13], u[13], 0],
                    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, l[14], d[14], u[14]],
                    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, l[15], d[15]],
                ];
                $formula
            }
        )+};
    }
    tridiagonal! {
        determinant -> T: |m, _b| det(m);
        invert -> [[T; 16]; 16]: |m, _b| inverse(m);
        solve_for -> [T; 16]: |m, b| solve(m, b);
    }
    let v = [Counting; 16];
    assert_eq!(
        [cost(|| determinant(v, v, v)), cost(|| invert(v, v, v)), cost(|| solve_for(v, v, v))],
        [[44, 15, 0, 0], [1062, 120, 95, 1], [918, 336, 0, 1]]
    );

    let [l, d, u] = [1, 2, 3].map(|band| std::array::from_fn::<i64, 16, _>(|i| (i as i64 * band + band) % 7 + 1));
    let band = |i: usize, j: usize| [l[i], d[i], u[i]].get((j + 1).wrapping_sub(i)).copied().unwrap_or(0);
    let m = oracle::big(&build(16, band));
    let [l, d, u] = [l, d, u].map(|band| band.map(|entry| BigRational::from_integer(entry.into())));
    assert_eq!(determinant(l.clone(), d.clone(), u.clone()).to_integer(), oracle::determinant(&m));
    assert_eq!(Some(to_rows(&invert(l, d, u), Clone::clone)), oracle::inverse(&m));
}

#[test]
fn the_listing_states_the_counted_cost() {
    #[kernel(listing = LISTING)]
    fn invert<T>(m: [[T; 5]; 5]) -> [[T; 5]; 5] {
        inverse(m)
    }
    let [products, sums, _, _] = cost(|| invert(square()));
    assert!(LISTING.starts_with(&format!("// Straight-line code: {products} products, {sums} sums, 1 reciprocal.")));
}

/// The products and the sums in a listing's first line.
fn listed(listing: &str) -> [usize; 2] {
    let words: Vec<&str> = listing.lines().next().unwrap().rsplit(':').next().unwrap().split(' ').collect();
    let before = |noun| words.windows(2).find(|pair| pair[1].starts_with(noun)).unwrap()[0];
    ["product", "sum"].map(|noun| before(noun).replace(',', "").parse().unwrap())
}

#[test]
fn a_chain_keeps_its_written_order() {
    type M = nalgebra::Matrix6<f64>;
    type V = nalgebra::Vector6<f64>;

    #[kernel(expand, listing = FREE, shapes(M = [[f64; 6]; 6], V = [f64; 6]))]
    fn free(a: M, b: M, c: M, v: V) -> V {
        a * b * c * v
    }
    #[kernel(listing = BRACKETED, shapes(M = [[f64; 6]; 6], V = [f64; 6]))]
    fn bracketed(a: M, b: M, c: M, v: V) -> V {
        a * (b * (c * v))
    }
    assert_eq!([listed(FREE), listed(BRACKETED)], [[468, 390], [108, 90]]);
    let [a, b, c] = [1, 2, 3].map(|k| M::from_fn(|i, j| ((k * i + j * j) % 7) as f64));
    let v = V::new(1.0, -2.0, 3.0, 5.0, -7.0, 11.0);
    assert_eq!([free(a, b, c, v), bracketed(a, b, c, v)], [a * b * c * v; 2]);
}

#[test]
fn a_sparse_joseph_update_is_expanded() {
    #[kernel(listing = LISTING)]
    fn update(p: &[[f64; 24]; 24], h: [f64; 5], gain: [f64; 24], r: f64) -> [[f64; 24]; 24] {
        let h = transpose(concat(h, [0; 19]));
        let keep = identity(24) - gain * h;
        matgen::symmetric(keep * matgen::symmetric(p) * transpose(keep) + gain * r * transpose(gain))
    }
    assert!(
        LISTING.starts_with("// Straight-line code: ") && listed(LISTING)[0] < 6000,
        "{:?}",
        LISTING.lines().next()
    );

    let p = nalgebra::SMatrix::<f64, 24, 24>::from_fn(|i, j| ((i * j + i + j) % 11) as f64);
    let h = nalgebra::SVector::<f64, 24>::from_fn(|i, _| if i < 5 { i as f64 - 7.0 } else { 0.0 });
    let gain = nalgebra::SVector::<f64, 24>::from_fn(|i, _| (i % 5) as f64 - 1.0);
    let keep = nalgebra::SMatrix::<f64, 24, 24>::identity() - gain * h.transpose();
    let expected: [[f64; 24]; 24] = (keep * p * keep.transpose() + gain * 3.0 * gain.transpose()).into();
    assert_eq!(update(&p.into(), std::array::from_fn(|i| h[i]), gain.into(), 3.0), expected);
}

#[test]
fn counts_include_calls_and_loops() {
    #[kernel(listing = LISTING)]
    fn scaled(a: &[[f64; 32]; 32], b: &[[f64; 32]; 32], x: f64) -> ([[f64; 32]; 32], f64) {
        (a * b, x.sin() * x.cos())
    }
    assert_eq!(scaled(&[[1.0; 32]; 32], &[[2.0; 32]; 32], 0.0), ([[64.0; 32]; 32], 0.0));
    assert_eq!(listed(LISTING), [32 * 32 * 32 + 1, 32 * 32 * 32]);
    assert!(LISTING.lines().next().unwrap().contains("2 calls"), "{LISTING}");
}
