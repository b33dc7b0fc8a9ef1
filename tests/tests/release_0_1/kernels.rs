//! Every form, function and option of the kernel language.

use crate::{assert_close, scaling};
use matgen::kernel;

const M: [[f64; 3]; 3] = [[1.0, 2.0, 3.0], [0.0, 1.0, 4.0], [5.0, 6.0, 0.0]];

#[test]
fn functions_are_const() {
    #[kernel]
    const fn scalars(m: &[[f64; 3]; 3], v: [f64; 3]) -> [f64; 9] {
        let views =
            [det(symmetric(m)), det(affine(m)), det(upper_triangular(m + identity(3))), trace(lower_triangular(m))];
        let [a, b, c, d] = views;
        [det(m), trace(m), dot(v, m[1]), det(minor(m, 0, 1)), (transpose(v) * m * v)[0], a, b, c, d]
    }
    #[kernel]
    const fn vectors(m: [[f64; 3]; 3], v: [f64; 3]) -> [[f64; 3]; 6] {
        [cofactors(m)[0], adjugate(m)[0], inverse(m)[1], solve(m, v), solve(m, m)[2], cross(v, -m[0]) / 2]
    }
    #[kernel]
    const fn large(m: &[[f32; 12]; 12], b: [[f32; 2]; 12]) -> [f32; 5] {
        [det(m), inverse(m)[0][0], adjugate(m)[0][0], solve(m, b)[0][1], (m * m)[3][3]]
    }
    #[kernel]
    const fn whole(m: [[i32; 2]; 2], x: i32) -> i32 {
        det(m) / x - 3
    }
    assert_close(&const { scalars(&M, [1.0, -1.0, 2.0]) }, &[1.0, 2.0, 7.0, -20.0, -4.0, 23.0, 1.0, 4.0, 2.0]);
    let expected = [
        [-24.0, 20.0, -5.0],
        [-24.0, 18.0, 5.0],
        [20.0, -15.0, -4.0],
        [-32.0, 27.0, -7.0],
        [0.0, 0.0, 1.0],
        [3.5, 0.5, -1.5],
    ];
    assert_close(const { vectors(M, [1.0, -1.0, 2.0]) }.as_flattened(), expected.as_flattened());
    assert_close(&const { large(&scaling(2.0, 0.0), [[1.0; 2]; 12]) }, &[4096.0, 0.5, 2048.0, 0.5, 4.0]);
    assert_eq!(const { whole([[3, 1], [2, 3]], 2) }, 0);
}

#[test]
fn checked_functions() {
    #[kernel]
    fn both(m: [[f64; 3]; 3], b: [[f64; 2]; 3]) -> Option<([[f64; 3]; 3], [[f64; 2]; 3])> {
        Some((try_inverse(m)?, try_solve(m, b)?))
    }
    #[kernel]
    fn last(m: [[f32; 8]; 8], b: [f32; 8]) -> core::option::Option<[f32; 8]> {
        try_solve(m, b)
    }
    let (inverse, x) = both(M, [[1.0, 0.0]; 3]).unwrap();
    assert_close(&[inverse[0][0], x[0][0], x[0][1]], &[-24.0, -1.0, 0.0]);
    assert_eq!(both([[1.0; 3]; 3], [[1.0; 2]; 3]), None);
    assert_close(&last(scaling(2.0, 0.0), [1.0; 8]).unwrap(), &[0.5; 8]);
}

#[test]
fn forms() {
    #[kernel]
    fn mix([first, .., last]: [i32; 4], pair: (i32, [i32; 2]), _: i32, r: &i32) -> (i32, ([i32; 2],), [i32; 3]) {
        let (a, [b, _]) = pair;
        let a = {
            let b: i32 = b * 10;
            a + b
        };
        let (column, unused) = (1, a);
        let &c = &r.clone();
        (a - b + *r - c, (pair.1,), [first * last / pair.1[column]; 1 + 2])
    }
    #[kernel]
    fn literals<T>(x: T) -> (T, T) {
        (x * (1 / 2) - 1000 + 2.0, -1)
    }
    #[kernel]
    fn decimals(x: f32) -> [f32; 3] {
        let half = 1 / 2;
        [0.25 * x + 1e3 - 1.0f32, 0 * (x / (x - x)), half]
    }
    #[kernel]
    fn constant() -> [[f32; 2]; 2] {
        2 * identity(2)
    }
    assert_eq!(mix([7, 0, 0, -3], (1, [2, 4]), 0, &5), (19, ([2, 4],), [-5; 3]));
    assert_eq!((literals(3.0), literals(3)), ((-996.5, -1.0), (-998, -1)));
    assert_eq!((decimals(2.0), constant()), ([999.5, 0.0, 0.5], scaling(2.0, 0.0)));
}

const TABLE: [[f64; 2]; 2] = [[1.0, 2.0], [3.0, 4.0]];
const STEPS: usize = 8;

fn times(x: f64, factor: u8) -> f64 {
    x * f64::from(factor)
}

fn plus(x: &f64, other: impl Into<f64>) -> f64 {
    x + other.into()
}

fn dot(a: f64, b: f64) -> f64 {
    a - b
}

fn pair(x: f64) -> [f64; 2] {
    [x, -x]
}

fn entry<I: std::slice::SliceIndex<[f64], Output = f64>>(x: f64, index: I) -> f64 {
    x * TABLE[1][..][index]
}

#[test]
fn what_passes_through() {
    #[kernel]
    fn formula(x: f64) -> [f64; 11] {
        let (sin, cos) = x.sin_cos();
        let table: [[f64; 2]; 2] = TABLE;
        let [_, opposite] = pair(x);
        [
            det([[cos, -sin], [sin, cos]] * table).abs(),
            times(x + 1, 3),
            plus(&x, 2),
            (-x).powi(3 / 2 + 1).max(TABLE[0][0]),
            std::f64::consts::PI / STEPS as f64,
            self::dot(x, x * x),
            opposite,
            f64::max(x, 2.5),
            (STEPS / 3) as f64 * const { 1.0 + 1.0 },
            entry(x, 1),
            x.powi(-1) + x.mul_add(2.0, x),
        ]
    }
    #[kernel]
    fn bounded<T: num_traits::Float>(x: T) -> T {
        x.powi(2) + T::from(3).unwrap() * T::one()
    }
    assert_close(&formula(2.0), &[2.0, 9.0, 4.0, 4.0, 0.392_699, -2.0, -2.0, 2.5, 4.0, 8.0, 6.5]);
    assert_eq!(bounded(2.0), 7.0);
}

#[test]
fn options_and_places() {
    use matgen as renamed;

    #[renamed::kernel(crate = renamed, expand, listing = LISTING)]
    #[inline(never)]
    pub fn eight<T>(m: &[[T; 8]; 8]) -> T {
        det(m)
    }

    struct Host;

    impl Host {
        #[kernel]
        fn doubled(v: [f32; 2]) -> [f32; 2] {
            v + v
        }
    }

    macro_rules! declare {
        ($name:ident, $T:ty, $n:expr) => {
            #[kernel]
            fn $name(m: [[$T; $n]; $n]) -> $T {
                trace(m) * $n
            }
        };
    }
    declare!(traced, i64, 1 + 1);

    const TEXT: &str = LISTING;
    assert!(TEXT.contains("fn eight"));
    assert_eq!((eight(&scaling(2, 0)), Host::doubled([1.0, 2.0]), traced([[1, 2], [3, 4]])), (256, [2.0, 4.0], 10));
}
