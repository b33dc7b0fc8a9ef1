//! The structs that users really have. Each holds the same unsymmetric matrix.

use glam::{DVec3, Vec3, Vec3A};
use matgen::Matrix;
use std::marker::PhantomData;

const ROWS: [[i8; 3]; 3] = [[1, 2, 3], [0, 1, 4], [5, 6, 0]];
const INVERSE: [[i8; 3]; 3] = [[-24, 18, 5], [20, -15, -4], [-5, 4, 1]];

fn lines<T: From<i8>>(rows: [[i8; 3]; 3], flipped: bool) -> [[T; 3]; 3] {
    std::array::from_fn(|i| std::array::from_fn(|j| if flipped { rows[j][i] } else { rows[i][j] }.into()))
}

/// Declares the struct in both orders, and checks every method through `$build`, which takes its lines.
macro_rules! layout {
    ($name:ident: $T:ty, $(#[$attribute:meta])* { $($item:tt)+ } |$lines:pat_param| $build:expr) => {
        mod $name {
            layout!(@ row_major, false, $T, $(#[$attribute])* { $($item)+ } $lines, $build);
            layout!(@ column_major, true, $T, $(#[$attribute])* { $($item)+ } $lines, $build);
        }
    };
    (@ $order:ident, $flipped:literal, $T:ty, $(#[$attribute:meta])* { $($item:tt)+ } $lines:pat_param, $build:expr) => {
        #[test]
        fn $order() {
            use crate::*;

            #[derive(Clone, Copy, Debug, PartialEq, Matrix)]
            #[matrix($order)]
            $(#[$attribute])*
            $($item)+

            let build = |rows, transposed: bool| {
                let $lines = lines::<$T>(rows, $flipped != transposed);
                $build
            };
            let (m, inverse) = (build(ROWS, false), build(INVERSE, false));
            assert_eq!(m.determinant(), 1.0);
            assert_eq!([m.inverse(), m.adjugate(), m.try_inverse().unwrap()], [inverse; 3]);
            assert_eq!([m.transpose(), m.cofactors()], [build(ROWS, true), build(INVERSE, true)]);
            assert_eq!([m.solve(&[14.0, 14.0, 17.0]), m.try_solve(&[14.0, 14.0, 17.0]).unwrap()], [[1.0, 2.0, 3.0]; 2]);
        }
    };
}

fn flat<T: Copy>(lines: [[T; 3]; 3]) -> [T; 9] {
    lines.as_flattened().try_into().unwrap()
}

const DIM: usize = 3;
const LENGTH: usize = 9;
type Real = f64;
type Line = [f64; 3];
type Grid = [[f32; 3]; 3];
type Flat = [f32; 9];

#[derive(Clone, Copy, Debug, PartialEq)]
struct Own<T>(T, T, T);

impl<T> From<[T; 3]> for Own<T> {
    fn from([x, y, z]: [T; 3]) -> Self {
        Self(x, y, z)
    }
}

impl<T> From<Own<T>> for [T; 3] {
    fn from(Own(x, y, z): Own<T>) -> Self {
        [x, y, z]
    }
}

layout!(nested: f32, { struct M([[f32; 3]; 3]); } |lines| M(lines));
layout!(flat_array: f64, { struct M { values: [f64; 9] } } |lines| M { values: flat(lines) });
layout!(flat_product: f64, { struct M([f64; 3 * 3]); } |lines| M(flat(lines)));
layout!(scalars: f32, { struct M(f32, f32, f32, f32, f32, f32, f32, f32, f32); } |[[a, b, c], [d, e, f], [g, h, i]]| M(a, b, c, d, e, f, g, h, i));
layout!(arrays: f64, { struct M { x: [f64; 3], y: [f64; 3], r#in: [f64; 3] } } |[x, y, z]| M { x, y, r#in: z });
layout!(generic: f64, { struct M<T>([[T; 3]; 3]); } |lines| M(lines));
layout!(generic_flat: f32, { struct M<T = f32>([T; 9]); } |lines| M(flat(lines)));
layout!(generic_arrays: f32, { struct M<T>([T; 3], [T; 3], [T; 3]); } |[x, y, z]| M(x, y, z));
layout!(const_generic: f32, { struct M<const N: usize>([[f32; N]; N]); } |lines| M(lines));
layout!(where_clause: f64, { struct M<T: Copy, const N: usize>([[T; N]; N]) where T: num_traits::Float; } |lines| M(lines));
layout!(named_length: f64, { struct M([[f64; DIM]; DIM]); } |lines| M(lines));
layout!(named_length_with_size: f64, #[matrix(size = 3)] { struct M([[f64; DIM]; DIM]); } |lines| M(lines));
layout!(named_square: f64, { struct M([f64; DIM * DIM]); } |lines| M(flat(lines)));
layout!(named_flat_length: f64, #[matrix(size = 3)] { struct M([f64; LENGTH]); } |lines| M(flat(lines)));
layout!(scalar_alias: f64, { struct M([[Real; 3]; 3]); } |lines| M(lines));
layout!(scalar_alias_stated: f64, #[matrix(scalar = f64, size = 3)] { struct M([Real; 9]); } |lines| M(flat(lines)));
layout!(line_alias: f64, #[matrix(scalar = f64)] { struct M([Line; 3]); } |lines| M(lines));
layout!(nested_alias: f32, #[matrix(size = 3, scalar = f32)] { struct M(Grid); } |lines| M(lines));
layout!(flat_alias: f32, #[matrix(size = DIM, scalar = f32)] { struct M(Flat); } |lines| M(flat(lines)));
layout!(glam_fields: f32, #[matrix(size = 3, scalar = f32)] { struct M(Vec3, Vec3A, Vec3); } |[x, y, z]| M(x.into(), y.into(), z.into()));
layout!(glam_array: f64, #[matrix(size = 3, scalar = f64)] { struct M([DVec3; 3]); } |lines| M(lines.map(DVec3::from)));
layout!(own_vectors: f64, #[matrix(size = 3, scalar = T)] { struct M<T>(Own<T>, Own<T>, Own<T>); } |[x, y, z]| M(x.into(), y.into(), z.into()));
layout!(repr_c: f32, #[repr(C, align(32))] { struct M([[f32; 3]; 3]); } |lines| M(lines));
layout!(packed: f64, #[repr(C, packed)] { struct M([[f64; 3]; 3]); } |lines| M(lines));
layout!(packed_generic: f64, #[repr(C, packed(2))] { struct M<T>([T; 3], [T; 3], [T; 3]); } |[x, y, z]| M(x, y, z));
layout!(packed_vectors: f32, #[repr(C, packed)] #[matrix(scalar = f32)] { struct M([Vec3; 3]); } |lines| M(lines.map(Vec3::from)));
layout!(marker: f32, { struct M<'a, Space>([[f32; 3]; 3], PhantomData<&'a Space>); } |lines| M::<()>(lines, PhantomData));

#[test]
fn types_and_lengths_that_arrive_through_a_macro() {
    macro_rules! declare {
        ($name:ident, $scalar:ty, $line:ty, $length:expr) => {
            #[derive(Matrix)]
            struct $name([$line; $length]);

            #[matgen::kernel]
            fn trace_of(m: &[[$scalar; $length]; $length]) -> $scalar {
                trace(m) * $length
            }
        };
    }
    declare!(M, i32, [i32; 3], 1 + 2);
    const DETERMINANT: i32 = M([[2, 1, 0], [0, 3, 0], [0, 0, 4]]).determinant();
    assert_eq!((DETERMINANT, trace_of(&lines(ROWS, false))), (24, 6));
}

#[test]
fn only_leaves_the_other_names_free() {
    #[derive(Matrix)]
    #[matrix(only(determinant, try_inverse))]
    struct Rotation {
        a: f32,
        b: f32,
        c: f32,
        d: f32,
    }

    impl Rotation {
        fn adjugate(&self) -> f32 {
            self.b
        }

        fn inverse(&self) -> f32 {
            self.c
        }
    }

    let m = Rotation { a: 0.0, b: -2.0, c: 2.0, d: 0.0 };
    assert_eq!((m.determinant(), m.try_inverse().unwrap().b, m.adjugate(), m.inverse()), (4.0, 0.5, -2.0, 2.0));
}
