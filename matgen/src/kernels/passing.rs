//! Has rustc settle what a macro cannot see of the user's own calls.

/// A value that a kernel has taken for a scalar, for want of a type.
pub struct Guess<U>(pub U);

#[diagnostic::on_unimplemented(
    message = "a kernel takes this for `{Self}`, and it is `{U}`",
    label = "a macro cannot see this type",
    note = "bind it first with `let` and its type, like `let v: Vec3 = ...;`"
)]
pub trait Is<U> {
    fn same(value: U) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T> Is<T> for T {
    #[inline(always)]
    fn same(value: T) -> T {
        value
    }
}

impl<U> Guess<U> {
    #[inline(always)]
    pub fn scalar<T: Is<U>>(self) -> T {
        T::same(self.0)
    }
}

/// What a function may take where it is given a kernel's `&mut`, which also stands for its value.
#[diagnostic::on_unimplemented(message = "this is a `&mut {T}`, and the function takes `{Self}`")]
pub trait Argument<'a, T> {
    fn from_mutable(reference: &'a mut T) -> Self;
}

macro_rules! arguments {
    ($([$($generics:tt)*] $from:ty => $to:ty: |$reference:ident| $value:expr;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Argument<'a, $from> for $to {
            #[inline(always)]
            fn from_mutable($reference: &'a mut $from) -> Self {
                $value
            }
        }
    )+};
}

arguments! {
    [T: Clone] T => T: |reference| reference.clone();
    [T] T => &'a T: |reference| reference;
    [T] T => &'a mut T: |reference| reference;
    [T, const N: usize] [T; N] => &'a [T]: |reference| reference;
    [T, const N: usize] [T; N] => &'a mut [T]: |reference| reference;
}
