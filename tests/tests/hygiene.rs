//! Generated code is silent under the strictest lints, and does not depend on what is in scope.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused_qualifications, unused_results, clippy::pedantic)]

/// Every name that generated code might reach for means something else here.
#[no_implicit_prelude]
pub mod shadowed {
    use ::matgen as renamed;

    macro_rules! decoys {
        ($($name:ident)+) => {$(
            /// A decoy.
            pub struct $name;
        )+};
    }
    decoys!(Option Some None Clone Copy Into From Add Sub Mul Neg Zero One Inv Scalar Default Sized Ordering Step);

    macro_rules! constants {
        ($($name:ident)+) => {$(
            /// A decoy, which a variable of the same name could not shadow.
            #[allow(non_upper_case_globals)]
            pub const $name: usize = 2;
        )+};
    }
    constants!(m b abs this rows input output mul first values part0 m0_0 t0 t1 det inv_det m12_12 argument0);
    constants!(slices item call numbers results slot group shared stage lines v0 v1 v2 active0 side1);
    constants!(x tiny value sizes sign found is_found is_finite pivot0 inv_pivot0);

    /// A decoy.
    pub mod core {}
    /// A decoy.
    pub mod matgen {}

    macro_rules! matrices {
        ($($(#[$attribute:meta])* struct $name:ident $([$($generics:tt)+])? ($($field:ty),+);)+) => {$(
            /// A matrix.
            #[derive(renamed::Matrix)]
            #[matrix(crate = renamed)]
            $(#[$attribute])*
            pub struct $name $(<$($generics)+>)? ($(pub $field),+);
        )+};
    }

    matrices! {
        #[matrix(batch)] struct Small([[f32; 2]; 2]);
        #[matrix(batch, column_major, symmetric)] struct Large([f64; 81]);
        #[matrix(batch, affine)] struct AnySize[const N: usize]([[f64; N]; N]);
        #[matrix(size = 2, scalar = f32)] struct Vectors(::glam::Vec2, ::glam::Vec2);
        #[matrix(simd, batch)] struct Packed([[f32; 4]; 4]);
        #[matrix(simd, column_major)] struct Eliminated([[f64; 8]; 8]);
        #[matrix(positive_definite, exact_sign, batch)] struct Definite([[f32; 3]; 3]);
        #[matrix(positive_definite)] struct AnyDefinite[T, const N: usize]([[T; N]; N]);
        #[matrix(exact_sign, upper_triangular)] struct AnySign[const N: usize]([[f64; N]; N]);
        struct SizedByDecoy([[f64; m]; m]);
        struct Integers(i32, i32, i32, i32);
        struct Exact([[::num_rational::BigRational; 3]; 3]);
        struct Generic[T, const N: usize]([[T; N]; N]);
    }

    /// A kernel.
    #[renamed::kernel(crate = renamed, listing = LISTING)]
    pub fn halved<T>(a: &[[T; 2]; 2]) -> ::core::option::Option<[[T; 2]; 2]> {
        Some(try_inverse(a * 2)? + identity(2))
    }

    /// A kernel with temporaries.
    #[renamed::kernel(crate = renamed)]
    #[must_use]
    pub fn inverted([p, q, r]: [[f64; 3]; 3]) -> [[f64; 3]; 3] {
        inverse([p, q, r])
    }

    /// A kernel with each thing that a batch does.
    #[renamed::kernel(crate = renamed, simd, batch(a))]
    #[must_use]
    pub fn batched(a: &[[f32; 4]; 4], scale: f32) -> ::core::option::Option<[f32; 4]> {
        let y = try_inverse(a * a)?[0];
        Some(if det(a) > 0 { y * norm(y).sin() } else { y / scale })
    }
}

/// Derived directly, where lints see the user's own tokens.
#[derive(Clone, Copy, Debug, matgen::Matrix)]
#[matrix(batch)]
pub struct Plain(pub [[f64; 4]; 4]);

#[derive(matgen::Matrix)]
struct MostlyUnused([[i64; 2]; 2]);

/// Its parameters have the names that the generator gives its own values.
#[matgen::kernel(listing = CLASHING)]
#[must_use]
pub fn clashing(det: [[f64; 3]; 3], inv_det: f64, t0: f64, m12_12: f64) -> (f64, [[f64; 3]; 3]) {
    let m = inv_det * t0 + m12_12;
    (m * m + det(det), inverse(det))
}

/// A bound of the user's own, and a parameter that folds away.
#[matgen::kernel]
pub fn bounded<T: num_traits::Float>(angle: T, ignored: T) -> T {
    angle.cos() * angle.cos() + 0 * ignored
}

#[test]
fn everything_still_computes() {
    use approx::assert_ulps_eq;

    assert_eq!(shadowed::Integers(1, 2, 3, 4).checked_determinant(), Some(-2));
    assert_eq!(MostlyUnused([[1, 2], [3, 4]]).determinant(), -2);
    assert_eq!(shadowed::halved(&[[0.25, 0.0], [0.0, 0.5]]), Some([[3.0, 0.0], [0.0, 2.0]]));
    assert_ulps_eq!(bounded(0.0, f64::NAN), 1.0);

    let (number, inverse) = clashing([[2.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 1.0]], 2.0, 3.0, 4.0);
    assert_ulps_eq!(number, 108.0);
    assert_ulps_eq!(inverse[1][1], 0.25);
    for parameter in ["det", "inv_det", "t0", "m12_12"] {
        assert!(!CLASHING.contains(&format!("let {parameter} ")), "{CLASHING}");
    }
}
