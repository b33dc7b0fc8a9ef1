//! Warns where a name in a kernel is not what the macro takes it for.
//!
//! An inherent item beats a trait's. So each probe finds a deprecated method in the doubtful case, and
//! `Unclaimed`'s in any other.

#![allow(non_upper_case_globals)]

/// The value of a function's name, where the user has no item of that name.
#[derive(PartialEq, Eq)]
pub struct Unnamed;

/// What a pattern of that name has bound. Its type is still open only if the user has such a function.
pub struct Named<T>(pub T);

pub struct Open;

impl Named<Open> {
    #[deprecated(
        note = "a kernel calls its own function of this name, and not the one in scope; write `self::` before \
        it for yours, or `matgen::` for the kernel's"
    )]
    pub fn matgen_function(self) {}
}

/// A name in a pattern that cannot take this is a constant, for which a kernel does not test.
pub struct NewVariable;

pub struct Missing;

/// Stands in for items that only glam's vectors and matrices, nalgebra's, matgen's and arrays have.
pub trait Foreign {
    const AXES: Missing = Missing;
    const write_cols_to_slice: Missing = Missing;
    const shape_generic: Missing = Missing;
    const normal_matrix: Missing = Missing;
    const each_ref: Missing = Missing;
    /// The vectors of cgmath and ultraviolet have this. Their entries are in the usual order, but their methods differ.
    const unit_x: Missing = Missing;
}

impl<T> Foreign for T {}

pub struct Items<Known, Ordered>(pub Known, pub Ordered);

type AllMissing = (Missing, Missing, Missing, Missing, Missing);

impl<Ordered> Items<AllMissing, Ordered> {
    #[deprecated(
        note = "this type is not glam's or nalgebra's, but a kernel gives this their meaning; for that, bind \
        the value as an array first, and for the type's own, call it by its path, like `Vec3::dot(a, b)`"
    )]
    pub fn matgen_method(self) {}
}

impl Items<AllMissing, Missing> {
    #[deprecated(note = "this type is not glam's or nalgebra's, but a kernel takes x, y, z and w for the entries of \
        its array, in that order; write an index or an array, or call a function of your own")]
    pub fn matgen_entry(self) {}
}

pub trait Unclaimed: Sized {
    fn matgen_function(self) {}
    fn matgen_method(self) {}
    fn matgen_entry(self) {}
}

impl<T> Unclaimed for T {}
