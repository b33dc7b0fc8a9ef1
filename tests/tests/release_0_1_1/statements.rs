//! A kernel's statements and expressions.

use crate::assert_close;
use matgen::kernel;

const M: [[f64; 3]; 3] = [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 8.0, 10.0]];

#[test]
fn bindings_and_assignments() {
    #[kernel]
    fn changed(m: [[f64; 3]; 3], mut v: glam::DVec3) -> ([[f64; 3]; 3], glam::DVec3, f64) {
        const N: usize = 3;
        const HALF: f64 = 0.5;
        let [first, _, [x, .., z]] = m;
        let (mut result, mut pair): ([[f64; N]; N], (f64, f64)) = (m, (x, z));
        result[1] = first;
        result[2][0] -= 1.0;
        result[(0, 0)] *= 4.0;
        result[(0..2, 1..3)] += identity(2);
        result[2] /= 2.0;
        v.y = pair.1;
        v *= HALF;
        pair.0 += v.x;
        (result, v, pair.0)
    }
    let expected = [[4.0, 3.0, 3.0], [1.0, 2.0, 4.0], [3.0, 4.0, 5.0]];
    assert_close(changed(M, [2.0, 4.0, 6.0].into()), (expected, [1, 5, 3], 8));
}

#[test]
fn operators_and_selections() {
    #[kernel]
    fn parts(m: [[f64; 3]; 3], v: [f64; 4]) -> ([f64; 3], [[f64; 2]; 2], [[f64; 3]; 2], [f64; 2]) {
        let head = v[0..3];
        let form: f64 = transpose(head) * m * head;
        (-m[1] + head / 2, m[(0..2, 1..3)], [m[0] - head; 2], [form, v.x + v.y * v.z - v.w + m[(2, 1)]])
    }
    let expected = ([-3.5, -4.0, -4.5], [[2, 3], [5, 6]], [[0; 3]; 2], [237, 11]);
    assert_close(parts(M, [1.0, 2.0, 3.0, 4.0]), expected);

    #[kernel]
    const fn halved(v: [i32; 2], k: i32) -> [i32; 2] {
        v / k
    }
    assert_eq!(const { halved([7, -7], 2) }, [3, -3]);
}

#[test]
fn literals() {
    #[kernel]
    fn decimals<T>(x: T, v: [T; 2]) -> [T; 2] {
        0.25 * v + [x / 2, 3]
    }
    #[kernel]
    fn structural(x: f32, y: f32) -> [f32; 2] {
        [[1, 0], [0, 2]] * [x, y]
    }
    assert_close(decimals(1.0f32, [2.0, 4.0]), [1, 4]);
    assert_eq!(structural(3.0, f32::NAN)[0], 3.0);
}

#[test]
fn loops() {
    #[kernel]
    fn unrolled(m: [[f64; 3]; 3]) -> [f64; 4] {
        let mut totals = [0.0; 4];
        for i in 0..3 {
            for j in 0..=2 {
                if j == i {
                    continue;
                }
                if j > i + 1 {
                    break;
                }
                totals[0] += m[i][j];
            }
            totals[1] += m[i / 2][i % 2] * i as f64;
        }
        for row in m {
            totals[2] += row[0];
        }
        for i in 0..m.len() {
            totals[3] += m[i.min(1)][i.abs_diff(2).max(1)];
        }
        totals
    }
    assert_close(unrolled(M), [27, 10, 12, 13]);
}

/// The same tokens as a kernel and as plain Rust.
macro_rules! as_in_rust {
    ($($name:ident($($parameter:ident: $Type:ty),+) -> $Result:ty $body:block on $($arguments:tt),+;)+) => {$(
        #[test]
        fn $name() {
            #[kernel]
            fn compiled($($parameter: $Type),+) -> $Result $body
            fn plain($($parameter: $Type),+) -> $Result $body
            $(assert_close(compiled $arguments, plain $arguments);)+
        }
    )+};
}

as_in_rust! {
    closures(v: [f64; 3], k: f64) -> ([f64; 3], [f64; 3], f64) {
        let scaled = |x: f64| x * k;
        let mut total = 0.0;
        let mut add = |x: f64| total += x;
        add(v[0]);
        add(scaled(v[1]));
        let shifted: [f64; 3] = core::array::from_fn(|i| v[(i + 1) % 3]);
        (v.map(scaled), shifted.map(f64::sqrt), total + v.iter().fold(1.0, |so_far, x| so_far * k + x))
    } on ([1.0, 4.0, 9.0], 2.0);

    iterators(v: [f64; 5], w: [f64; 5]) -> ([f64; 4], [f64; 5]) {
        let mut result = w;
        for (i, entry) in result.iter_mut().enumerate().skip(1) {
            *entry += v[i - 1];
        }
        let totals = [
            v.iter().zip(w).map(|(a, b)| a * b).sum::<f64>(),
            v.iter().rev().take(2).product::<f64>(),
            v.into_iter().step_by(2).sum(),
            (0..4).rev().map(|i| v[i] * i as f64).sum(),
        ];
        (totals, result)
    } on ([1.0, 2.0, 3.0, 4.0, 5.0], [7.0, 11.0, 13.0, 17.0, 19.0]);

    conditions(x: f32, y: f32, flag: bool) -> [f32; 3] {
        let mut z = 1.0;
        if x < y && !flag {
            z = x;
        } else if x == y || x >= 3.0 {
            z *= y + 1.0;
        }
        if x != 0.0 && y <= x {
            return [y / x, z, 0.0];
        }
        [if flag { x } else { y }, z, if 1 > 2 { x } else { 7.0 }]
    } on (1.0, 2.0, false), (1.0, 2.0, true), (0.0, 0.0, false), (4.0, 2.0, true);

    options(a: Option<f64>, b: Option<f64>, x: f64) -> Option<[f64; 6]> {
        let Some(first) = a else { return None };
        let second = if let Some(b) = b { b } else { -1.0 };
        let third = match b {
            Some(b) => b * first,
            None => x,
        };
        let fourth = b.map(|b| b + x).unwrap_or(5.0) + b.unwrap_or_else(|| x * x);
        let fifth = if b.is_some() && !a.is_none() { 1.0 } else { 0.0 };
        Some([first, second, third, fourth, fifth, (x > 0.0).then_some(x)? + (x < 9.0).then(|| 1.0 / x)?])
    } on (None, None, 1.0), (Some(2.0), None, 3.0), (Some(2.0), Some(4.0), 3.0), (Some(2.0), None, -3.0);
}

#[test]
fn the_side_not_taken_does_nothing() {
    #[kernel]
    fn quotient(a: i32, b: i32) -> i32 {
        if b == 0 { 0 } else { a / b }
    }
    #[kernel]
    fn update(x: &mut [f64; 2], m: [[f64; 2]; 2]) -> Option<()> {
        x[0] += 1.0;
        *x = try_inverse(m)? * *x;
        Some(())
    }
    assert_eq!([quotient(7, 0), quotient(7, 2)], [0, 3]);
    let mut x = [1.0, 2.0];
    assert_eq!((update(&mut x, [[1.0; 2]; 2]), x), (None, [2.0, 2.0]));
    assert_eq!(update(&mut x, [[2.0, 0.0], [0.0, 4.0]]), Some(()));
    assert_close(x, [1.5, 0.5]);
}

#[test]
fn products_keep_their_factors_in_order() {
    use nalgebra::Quaternion;

    #[kernel]
    fn product<T>(m: [[T; 2]; 2], v: [T; 2]) -> [T; 2] {
        m * v
    }
    let [i, j] = [Quaternion::new(0.0, 1.0, 0.0, 0.0), Quaternion::new(0.0, 0.0, 1.0, 0.0)];
    assert_eq!(product([[i, i], [j, i]], [j, i]), [i * j + i * i, j * j + i * i]);
}
