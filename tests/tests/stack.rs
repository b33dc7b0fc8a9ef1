//! The stack that docs/derive.md promises for a size. CI runs this in debug and in release.

use matgen::Matrix;
use num_complex::Complex;
use std::hint::black_box;
use std::thread;

const N: usize = 128;
const COPIES: usize = 12;
const MARGIN: usize = 64 << 10;

/// Runs `call` on a thread with the stated stack. Overflowing it aborts the process.
fn within<M: Sync, R: Send>(entry_size: usize, m: &M, call: impl FnOnce(&M) -> R + Send) -> R {
    let builder = thread::Builder::new().stack_size(COPIES * N * N * entry_size.max(8) + MARGIN);
    thread::scope(|scope| builder.spawn_scoped(scope, || call(m)).unwrap().join().unwrap())
}

/// Regular, in mixed units, and singular: each takes a longer path than the last.
fn entry(kind: usize, i: usize, j: usize) -> f64 {
    let (i, j) = if kind == 2 { (i.max(1), j.max(1)) } else { (i, j) };
    let unit = |k: usize| if kind == 1 { 4f64.powi((k % 9) as i32) } else { 1.0 };
    (((i + 1) * (j + 1) % 7) as f64 + if i == j { 500.0 } else { 0.0 }) * unit(i) * unit(j) / 512.0
}

macro_rules! fits {
    ($($name:ident: $T:ty = $convert:expr, $item:item $M:ty, |$entries:ident| $build:expr;)+) => {$(
        #[test]
        fn $name() {
            #[derive(Matrix)]
            $item

            let check = || for kind in 0..3 {
                let $entries: Vec<$T> = (0..N * N).map(|k| $convert(entry(kind, k / N, k % N))).collect();
                let (m, b): (Box<$M>, _) = (Box::new($build), [$convert(1.0); N]);
                assert_eq!(within(size_of::<$T>(), &*m, |m| black_box(&m.try_inverse()).is_some()), kind < 2);
                assert_eq!(within(size_of::<$T>(), &*m, |m| m.try_solve(&b).is_some()), kind < 2);
                if kind > 0 {
                    continue;
                }
                within(size_of::<$T>(), &*m, |m| black_box((m.determinant(), m.solve(&b))));
                within(size_of::<$T>(), &*m, |m| _ = black_box(&m.inverse()));
                within(size_of::<$T>(), &*m, |m| _ = black_box(&m.adjugate()));
            };
            thread::Builder::new().stack_size(32 << 20).spawn(check).unwrap().join().unwrap();
        }
    )+};
}

fn rows<T: Copy>(entries: &[T]) -> [[T; N]; N] {
    std::array::from_fn(|i| std::array::from_fn(|j| entries[i * N + j]))
}

fits! {
    nested: f64 = f64::from, struct M([[f64; 128]; 128]); M, |entries| M(rows(&entries));
    single: f32 = |x: f64| x as f32, struct M([[f32; 128]; 128]); M, |entries| M(rows(&entries));
    generic: f64 = f64::from, struct M<T, const K: usize>([[T; K]; K]); M<f64, N>, |entries| M(rows(&entries));
    structured: f64 = f64::from, #[matrix(column_major, symmetric)] struct M([f64; N * N]); M, |entries| M(entries.try_into().unwrap());
    definite: f64 = f64::from, #[matrix(column_major, positive_definite)] struct M([f64; N * N]); M, |entries| M(entries.try_into().unwrap());
    complex: Complex<f64> = Complex::<f64>::from, struct M([[Complex<f64>; 128]; 128]); M, |entries| M(rows(&entries));
}

#[test]
fn a_default_thread_holds_the_matrix_too() {
    #[derive(Matrix)]
    struct M([[f64; N]; N]);

    let run = || {
        let mut m = M([[0.0; N]; N]);
        for kind in 0..3 {
            (0..N * N).for_each(|k| m.0[k / N][k % N] = entry(kind, k / N, k % N));
            let inverse = m.try_inverse();
            assert_eq!(inverse.is_some(), kind < 2);
        }
    };
    thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}

/// Inlined, these would also take the optimiser many minutes.
#[test]
fn the_products_of_a_kernel_share_their_stack() {
    #[matgen::kernel]
    fn turned(a: &[[f64; 12]; 12], p: &mut [[f64; 12]; 12]) {
        for _ in 0..50 {
            *p = a * *p * transpose(a);
        }
    }
    let shift = std::array::from_fn(|i| std::array::from_fn(|j| f64::from((i + 1) % 12 == j)));
    let at = |step: usize| std::array::from_fn(|i| std::array::from_fn(|j| entry(0, (i + step) % 12, (j + step) % 12)));
    let mut p = at(0);
    thread::scope(|scope| {
        _ = thread::Builder::new().stack_size(512 << 10).spawn_scoped(scope, || turned(&shift, &mut p)).unwrap();
    });
    assert_eq!(p, at(50));
}

#[test]
fn inverses_in_vectors() {
    macro_rules! sizes {
        ($($T:ident $size:literal $($structure:ident)?),+) => {$({
            #[derive(Matrix)]
            #[matrix($($structure,)? simd, only(inverse))]
            struct M([[$T; $size]; $size]);

            let m = M(std::array::from_fn(|i| std::array::from_fn(|j| if i == j { 4.0 } else { 0.0 })));
            let builder = thread::Builder::new().stack_size(COPIES * $size * $size * 8 + MARGIN);
            let corner = thread::scope(|scope| builder.spawn_scoped(scope, || m.inverse().0[0][0]).unwrap().join());
            assert_eq!(corner.unwrap(), 0.25);
        })+};
    }
    sizes!(f32 14 positive_definite, f64 32 positive_definite, f32 7, f64 32);
}
