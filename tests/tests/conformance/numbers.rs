//! Values as lists of numbers, in the order in which a derivative counts their entries.

/// What some consecutive numbers have to be.
#[derive(Clone, Copy)]
pub enum Draw {
    Any(usize),
    Unit(usize),
    Rotation(usize),
}

pub type Numbers<'n> = std::slice::Iter<'n, f64>;

pub trait Flat: Sized {
    fn put(&self, numbers: &mut Vec<f64>);
}

pub trait Drawn: Sized {
    fn draws(draws: &mut Vec<Draw>);
    fn take(numbers: &mut Numbers) -> Self;
}

pub fn flat(value: impl Flat) -> Vec<f64> {
    let mut numbers = Vec::new();
    value.put(&mut numbers);
    numbers
}

pub fn take<T: Drawn>(numbers: &mut Numbers) -> T {
    T::take(numbers)
}

/// A type that is made of another. Its draws are that one's, unless they are stated.
macro_rules! made_of {
    ($([$($generics:tt)*] $Whole:ty: $Parts:ty $(as $draw:expr)?, $join:expr, $split:expr;)+) => {$(
        impl<$($generics)*> Flat for $Whole {
            fn put(&self, numbers: &mut Vec<f64>) {
                let split: fn(Self) -> $Parts = $split;
                split(*self).put(numbers);
            }
        }

        impl<$($generics)*> Drawn for $Whole {
            fn draws(draws: &mut Vec<Draw>) {
                $(return draws.push($draw);)?
                <$Parts>::draws(draws);
            }

            fn take(numbers: &mut Numbers) -> Self {
                let join: fn($Parts) -> Self = $join;
                join(take(numbers))
            }
        }
    )+};
}

impl Flat for f64 {
    fn put(&self, numbers: &mut Vec<f64>) {
        numbers.push(*self);
    }
}

impl Drawn for f64 {
    fn draws(draws: &mut Vec<Draw>) {
        draws.push(Draw::Any(1));
    }

    fn take(numbers: &mut Numbers) -> Self {
        *numbers.next().unwrap()
    }
}

made_of! {
    [] f32: f64, |it| it as f32, f64::from;
    [] usize: f64, |it| it as usize, |it| it as f64;
    [] bool: f64, |it| it > 0.0, f64::from;
}

impl Flat for Vec<f64> {
    fn put(&self, numbers: &mut Vec<f64>) {
        numbers.extend(self);
    }
}

impl<T: Flat> Flat for Option<T> {
    fn put(&self, numbers: &mut Vec<f64>) {
        self.iter().for_each(|contents| contents.put(numbers));
    }
}

impl<T: Flat, const N: usize> Flat for [T; N] {
    fn put(&self, numbers: &mut Vec<f64>) {
        self.iter().for_each(|item| item.put(numbers));
    }
}

impl<T: Drawn, const N: usize> Drawn for [T; N] {
    fn draws(draws: &mut Vec<Draw>) {
        (0..N).for_each(|_| T::draws(draws));
    }

    fn take(numbers: &mut Numbers) -> Self {
        std::array::from_fn(|_| take(numbers))
    }
}

macro_rules! tuples {
    ($(($($T:ident $index:tt)+))+) => {$(
        impl<$($T: Flat),+> Flat for ($($T,)+) {
            fn put(&self, numbers: &mut Vec<f64>) {
                $(self.$index.put(numbers);)+
            }
        }

        impl<$($T: Drawn),+> Drawn for ($($T,)+) {
            fn draws(draws: &mut Vec<Draw>) {
                $($T::draws(draws);)+
            }

            fn take(numbers: &mut Numbers) -> Self {
                ($($T::take(numbers),)+)
            }
        }
    )+};
}

tuples!((A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3));

macro_rules! glam_types {
    ($glam:ident) => {
        use ::$glam::*;
        use $crate::{Case, numbers::*};

        glam_types!(vectors: Vec2 f32 2, Vec3 f32 3, Vec3A f32 3, Vec4 f32 4, DVec2 f64 2, DVec3 f64 3, DVec4 f64 4);
        glam_types!(matrices: Mat2 f32 2, Mat3 f32 3, Mat3A f32 3, Mat4 f32 4, DMat2 f64 2, DMat3 f64 3, DMat4 f64 4);
        glam_types!(affine: Affine2 matrix2 Mat2 Vec2, Affine3A matrix3 Mat3A Vec3A, DAffine2 matrix2 DMat2 DVec2, DAffine3 matrix3 DMat3 DVec3);
        glam_types!(newer $glam);
        made_of! {
            [] Quat: [f32; 4] as Draw::Unit(4), Self::from_array, Self::into;
            [] DQuat: [f64; 4] as Draw::Unit(4), Self::from_array, Self::into;
        }
    };
    (newer glam_030) => {};
    (newer $glam:ident) => {
        glam_types!(affine: Affine3 matrix3 Mat3 Vec3);
    };
    (vectors: $($Vector:ident $T:ident $N:literal),+) => {
        made_of! { $([] $Vector: [$T; $N] as Draw::Any($N), Self::from_array, Self::into;)+ }
    };
    (matrices: $($Matrix:ident $T:ident $N:literal),+) => {
        made_of! { $([] $Matrix: [[$T; $N]; $N] as Draw::Any($N * $N), |it| Self::from_cols_array_2d(&it).transpose(), |it| it.transpose().to_cols_array_2d();)+ }
    };
    (affine: $($Affine:ident $field:ident $Matrix:ident $Vector:ident),+) => {
        made_of! { $([] $Affine: ($Matrix, $Vector), |it| Self { $field: it.0, translation: it.1 }, |it| (it.$field, it.translation);)+ }
    };
}

macro_rules! nalgebra_types {
    ($nalgebra:ident) => {
        use ::$nalgebra::{self as nalgebra, *};
        use std::ops::{AddAssign, SubAssign};
        use $crate::{Case, numbers::*};

        nalgebra_types!(of f32 f64);
    };
    (of $($T:ident)+) => {$(
        made_of! {
            [const R: usize, const C: usize] SMatrix<$T, R, C>: [[$T; C]; R] as Draw::Any(R * C), |it| Self::from_fn(|i, j| it[i][j]), |it| it.transpose().data.0;
            [const N: usize] Point<$T, N>: SVector<$T, N>, Self::from, |it| it.coords;
            [const N: usize] Translation<$T, N>: SVector<$T, N>, Self::from, |it| it.vector;
            [const N: usize] Unit<SVector<$T, N>>: SVector<$T, N> as Draw::Unit(N), Self::new_unchecked, Self::into_inner;
            [const N: usize] Rotation<$T, N>: SMatrix<$T, N, N> as Draw::Rotation(N), Self::from_matrix_unchecked, Self::into_inner;
            [] Quaternion<$T>: Vector4<$T>, Self::from, |it| it.coords;
            [] UnitQuaternion<$T>: Quaternion<$T> as Draw::Unit(4), Self::new_unchecked, Self::into_inner;
            [] UnitComplex<$T>: [$T; 2] as Draw::Unit(2), |it| Self::from_cos_sin_unchecked(it[0], it[1]), |it| [it.re, it.im];
            [] Isometry2<$T>: (Translation2<$T>, UnitComplex<$T>), |it| Self::from_parts(it.0, it.1), |it| (it.translation, it.rotation);
            [] Isometry3<$T>: (Translation3<$T>, UnitQuaternion<$T>), |it| Self::from_parts(it.0, it.1), |it| (it.translation, it.rotation);
        }
    )+};
}
