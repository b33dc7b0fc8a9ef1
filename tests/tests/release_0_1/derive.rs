//! Every layout, option and method of the derive, and what is `const`.

use crate::{assert_close, scaling};
use glam::Vec2;
use matgen::Matrix;
use std::marker::PhantomData;

const TWO: usize = 2;
type Real = f64;
type Grid = [[f32; 2]; 2];

/// `$m` has the lines 1, 2 and 3, 4, and `$second` reads the entry that holds the 2.
macro_rules! layouts {
    ($($name:ident: { $item:item } $m:expr, $second:expr;)+) => {$(
        #[test]
        fn $name() {
            #[derive(Matrix)]
            $item

            let m = $m;
            let results = [m.inverse(), m.try_inverse().unwrap(), m.adjugate(), m.cofactors(), m.transpose()];
            assert_close(&results.map($second), &[1.0, 1.0, -2.0, -3.0, 3.0]);
            assert_close(&[m.determinant()], &[-2.0]);
            assert_close(&[m.solve(&[5.0, 11.0]), m.try_solve(&[5.0, 11.0]).unwrap()].concat(), &[1.0, 2.0, 1.0, 2.0]);
        }
    )+};
}

layouts! {
    nested: { #[matrix(row_major)] struct M([[f64; 2]; 2]); } M([[1.0, 2.0], [3.0, 4.0]]), |m| m.0[0][1];
    flat: { struct M { values: [f32; 4] } } M { values: [1.0, 2.0, 3.0, 4.0] }, |m| m.values[1];
    scalars: { struct M(f32, f32, f32, f32); } M(1.0, 2.0, 3.0, 4.0), |m| m.1;
    arrays: { struct M([f64; 2], [f64; 2]); } M([1.0, 2.0], [3.0, 4.0]), |m| m.0[1];
    vectors: { #[matrix(size = 2, scalar = f32)] struct M(Vec2, Vec2); }
        M(Vec2::new(1.0, 2.0), Vec2::new(3.0, 4.0)), |m| m.0.y;
    vector_array: { #[matrix(scalar = f32)] struct M([Vec2; 2]); }
        M([Vec2::new(1.0, 2.0), Vec2::new(3.0, 4.0)]), |m| m.0[0].y;
    alias: { #[matrix(size = 2, scalar = f32)] struct M(Grid); } M([[1.0, 2.0], [3.0, 4.0]]), |m| m.0[0][1];
    scalar_alias: { struct M([Real; 4]); } M([1.0, 2.0, 3.0, 4.0]), |m| m.0[1];
    named_size: { struct M([f64; TWO * TWO]); } M([1.0, 2.0, 3.0, 4.0]), |m| m.0[1];
    generic: { struct M<T, const N: usize>([[T; N]; N]); } M([[1.0f64, 2.0], [3.0, 4.0]]), |m| m.0[0][1];
    marker: { struct M<S>([f32; 4], PhantomData<S>); } M::<()>([1.0, 2.0, 3.0, 4.0], PhantomData), |m| m.0[1];
    packed: { #[repr(C, packed)] struct M([f64; 4]); } M([1.0, 2.0, 3.0, 4.0]), |m| m.0[1];
    expanded: { #[matrix(expand, crate = ::matgen)] struct M([f64; 4]); } M([1.0, 2.0, 3.0, 4.0]), |m| m.0[1];
}

#[test]
fn columns_and_structures() {
    macro_rules! solved {
        ($($option:ident),+) => {{
            #[derive(Matrix)]
            #[matrix($($option),+)]
            struct M([[f64; 2]; 2]);
            M([[1.0, 2.0], [3.0, 5.0]]).solve(&[1.0, 1.0])
        }};
    }
    assert_close(&solved!(column_major), &[-2.0, 1.0]);
    assert_close(&solved!(symmetric), &[3.0, -1.0]);
    assert_close(&solved!(affine), &[-1.0, 1.0]);
    assert_close(&solved!(upper_triangular), &[0.6, 0.2]);
    assert_close(&solved!(lower_triangular), &[1.0, -0.4]);
    assert_close(&solved!(column_major, upper_triangular), &[0.4, 0.2]);
}

#[test]
fn batches() {
    #[derive(Clone, Copy, Matrix)]
    #[matrix(batch)]
    struct All([[f32; 2]; 2]);
    #[derive(Clone, Copy, Matrix)]
    #[matrix(only(determinant_batch, inverse_batch, try_inverse_batch))]
    struct Listed([[f64; 9]; 9]);

    macro_rules! run {
        ($M:ident, $determinant:expr) => {
            let input = [$M(scaling(2.0, 0.0)); 19];
            let (mut determinants, mut inverses, mut checked) = ([0.0; 19], input, [None; 19]);
            $M::determinant_batch(&input, &mut determinants);
            $M::inverse_batch(&input, &mut inverses);
            $M::try_inverse_batch(&input, &mut checked);
            assert_close(&determinants, &[$determinant; 19]);
            assert_close(&inverses.map(|m| m.0[1][1]), &[0.5; 19]);
            assert_close(&checked.map(|m| m.unwrap().0[1][1]), &[0.5; 19]);
        };
    }
    run!(All, 4.0);
    run!(Listed, 512.0);
}

#[test]
fn every_method_can_be_listed() {
    #[derive(Matrix)]
    #[matrix(only(determinant, cofactors, adjugate, transpose, inverse, solve, try_inverse, try_solve))]
    struct Floats([f64; 4]);
    #[derive(Matrix)]
    #[matrix(only(checked_determinant))]
    struct Integers([i8; 4]);

    assert_eq!(Floats([1.0, 2.0, 3.0, 4.0]).determinant(), -2.0);
    assert_eq!(Integers([100, 0, 0, 100]).checked_determinant(), None);
}

macro_rules! const_floats {
    ($($T:ident $n:literal $($option:ident)*),+) => {$({
        #[derive(Matrix)]
        #[matrix($($option),*)]
        struct M([[$T; $n]; $n]);
        const A: M = M(scaling(1.0, 0.0));
        const RESULTS: [$T; 3] = [A.determinant(), A.inverse().0[0][0], A.solve(&[1.0; $n])[0]];
        assert_close(&RESULTS, &[1.0; 3]);
    })+};
}

#[test]
fn floats_are_const() {
    const_floats!(f32 1, f32 2, f32 3, f32 4, f64 4, f64 5, f64 6, f32 7, f64 7, f64 8, f64 12, f32 16);
    const_floats!(f64 4 symmetric, f64 7 affine, f64 8 affine, f64 9 upper_triangular, f32 9 lower_triangular);
    const_floats!(f32 4 column_major batch, f64 8 column_major symmetric, f64 7 expand);

    #[derive(Matrix)]
    struct Any<const N: usize>([[f64; N]; N]);
    #[derive(Matrix)]
    #[matrix(scalar = f64, size = 2)]
    struct Aliased([Real; 4]);
    #[derive(Matrix)]
    struct Fields(f32, f32, f32, f32);

    const fn all<const N: usize>(m: Any<N>) -> [f64; 6] {
        let rearranged = [m.transpose().0[0][0], m.cofactors().0[0][0], m.adjugate().0[0][0]];
        [m.determinant(), m.inverse().0[0][0], m.solve(&[1.0; N])[0], rearranged[0], rearranged[1], rearranged[2]]
    }
    assert_close(&const { all::<3>(Any(scaling(2.0, 0.0))) }, &[8.0, 0.5, 0.5, 2.0, 4.0, 4.0]);
    assert_close(&const { all::<8>(Any(scaling(2.0, 0.0))) }, &[256.0, 0.5, 0.5, 2.0, 128.0, 128.0]);
    assert_close(&const { Aliased([1.0, 2.0, 3.0, 4.0]).inverse().0 }, &[-2.0, 1.0, 1.5, -0.5]);
    assert_close(&[const { Fields(1.0, 2.0, 3.0, 4.0).adjugate().1 }], &[-2.0]);
}

#[test]
fn integers_are_const() {
    macro_rules! integers {
        ($($T:ident $n:literal),+) => {$({
            #[derive(Matrix)]
            struct M([[$T; $n]; $n]);
            const A: M = M(scaling(-1, 0));
            const RESULTS: [$T; 4] = [A.determinant(), A.adjugate().0[0][0], A.cofactors().0[0][0], A.transpose().0[0][0]];
            assert_eq!((RESULTS, const { A.checked_determinant() }), ([1, -1, -1, -1], Some(1)));
        })+};
    }
    integers!(i8 2, i16 4, i32 6, i64 8, i128 2, isize 10);
}
