//! Warns where a name in a kernel is not what the macro takes it for.
//!
//! An inherent item beats a trait's. So each probe gives `Own` in the doubtful case, whose methods are
//! deprecated, and `Known` in any other.

#![allow(non_upper_case_globals)]

use core::marker::PhantomData;

pub struct Own;

impl Own {
    #[deprecated(
        note = "a kernel calls its own function of this name, and not the one in scope; write `self::` before \
        it for yours, or `matgen::` for the kernel's"
    )]
    pub fn function(self) {}

    #[deprecated(
        note = "this type is not glam's or nalgebra's, but a kernel gives this their meaning; for that, bind \
        the value as an array first, and for the type's own, call it by its path, like `Vec3::dot(a, b)`"
    )]
    pub fn method(self) {}

    #[deprecated(note = "this type is not glam's or nalgebra's, but a kernel takes x, y, z and w for the entries of \
        its array, in that order; write an index or an array, or call a function of your own")]
    pub fn entry(self) {}

    pub fn missing(self) {}
}

pub struct Known;

impl Known {
    pub fn function(self) {}
    pub fn method(self) {}
    pub fn entry(self) {}

    #[deprecated(
        note = "in a kernel with one type throughout, this is a call of your own function; write `matgen::` before it for the kernel's"
    )]
    pub fn missing(self) {}
}

pub trait Unclaimed: Sized {
    fn matgen_owner(self) -> Known {
        Known
    }
}

impl<T> Unclaimed for T {}

/// The value of a function's name, where the user has no item of that name.
#[derive(PartialEq, Eq)]
pub struct Unnamed;

/// A name that has been used as a pattern. Its type is still open if it was no constant, and so became a variable.
pub struct Named<T>(pub T);

pub struct Open;

impl Named<Open> {
    pub fn matgen_owner(self) -> Own {
        Own
    }
}

#[diagnostic::on_unimplemented(
    message = "a kernel's patterns cannot test for a constant",
    label = "this is no new variable",
    note = "bind a name, and test that with `if`"
)]
pub trait Variable<T> {}

#[diagnostic::do_not_recommend]
impl Variable<Open> for Open {}

impl<T> Named<T> {
    pub fn require_variable(self)
    where
        Open: Variable<T>,
    {
    }
}

pub struct Missing;

/// Stands in for items that only the types of glam, nalgebra and matgen, and arrays, have.
pub trait Foreign {
    const AXES: Missing = Missing;
    const write_cols_to_slice: Missing = Missing;
    const shape_generic: Missing = Missing;
    const normal_matrix: Missing = Missing;
    const each_ref: Missing = Missing;
    const from_rotation_arc_colinear: Missing = Missing;
    const as_vector_mut: Missing = Missing;
    const as_mut_unchecked: Missing = Missing;
    const matrix_mut_unchecked: Missing = Missing;
    const inverse_mut: Missing = Missing;
    const append_translation_mut: Missing = Missing;
    const inf_sup: Missing = Missing;
    /// The vectors of cgmath and ultraviolet have this. Their entries are in the usual order, but their methods differ.
    const unit_x: Missing = Missing;
}

impl<T> Foreign for T {}

/// What a type has by those names.
pub struct Items<A, B, C, D, E, F>(pub A, pub B, pub C, pub D, pub E, pub F);

impl Items<Missing, Missing, Missing, Missing, Missing, Missing> {
    pub fn matgen_owner(self) -> Own {
        Own
    }
}

/// What a type has by one name.
pub struct Item<T>(pub T);

impl Item<Missing> {
    pub fn matgen_owner(self) -> Own {
        Own
    }
}

#[diagnostic::on_unimplemented(
    message = "the kernel's option takes `{T}` for the library's type of that name, and it is another",
    label = "this is not glam's or nalgebra's",
    note = "remove the option, or give this type another name with `use ... as ...`"
)]
pub trait Claims<T> {
    type Claimed;
    const CLAIMED: Self::Claimed;
}

#[diagnostic::do_not_recommend]
impl<T> Claims<T> for Known {
    type Claimed = Claimed<T>;
    const CLAIMED: Claimed<T> = Claimed(PhantomData);
}

/// If the claim is false, the result has no type, and so what is done with it adds no errors.
#[inline(always)]
pub fn claimed<T, Owner: Claims<T>>(_: Owner) -> Owner::Claimed {
    Owner::CLAIMED
}

pub struct Claimed<T>(PhantomData<T>);

impl<T> Claimed<T> {
    #[inline(always)]
    pub fn shared(self, value: &T) -> &T {
        value
    }

    #[inline(always)]
    pub fn blank(self) -> T
    where
        T: Default,
    {
        T::default()
    }
}
