//! Has rustc settle what a macro cannot see of the user's own calls.

/// A value that a kernel has taken for a scalar, for want of a type.
pub struct Guess<U>(pub U);

#[diagnostic::on_unimplemented(
    message = "a kernel takes this for `{Self}`, and it is `{U}`",
    label = "a macro cannot see this type",
    note = "bind it first with its type, like `let name: {U} = ...;`, or if it comes from glam or nalgebra, add `#[kernel(glam)]` or `#[kernel(nalgebra)]`",
    note = "for a reference to a `{Self}`, write `*` before it, or `.copied()` on its `Option`"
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

#[diagnostic::on_unimplemented(
    message = "a kernel takes this for a `Result`, and it is `{Self}`",
    note = "in a function that returns a `Result`, write `.ok_or(error)` after an `Option`"
)]
pub trait Fallible {
    type Success;
    type Error;

    fn split(self) -> (Option<Self::Success>, Option<Self::Error>);
}

#[diagnostic::do_not_recommend]
impl<T, E> Fallible for Result<T, E> {
    type Success = T;
    type Error = E;

    #[inline(always)]
    fn split(self) -> (Option<T>, Option<E>) {
        match self {
            Ok(success) => (Some(success), None),
            Err(error) => (None, Some(error)),
        }
    }
}

/// Gives a callee an argument in the form that it asks for. `selector` is an integer literal, whose type picks the
/// form. A generic callee asks for none, and Rust then takes the literal for an `i32`, which is the default.
#[inline(always)]
pub fn passed<Selector: Pass<From, To>, From, To>(_selector: Selector, argument: From) -> To {
    Selector::pass(argument)
}

#[diagnostic::on_unimplemented(message = "the function takes `{To}` here, and a kernel cannot give this as one")]
pub trait Pass<From, To> {
    fn pass(argument: From) -> To;
}

/// A whole number with no type, which a kernel has held as a scalar.
pub struct Number<T>(pub T);

/// One that the scalar would round.
pub struct Large(pub i128);

/// A `usize` that is known at compile time. A kernel may give it for any integer.
pub struct Index(pub usize);

macro_rules! forms {
    ($($Selector:ty: [$($generics:tt)*] $From:ty => $To:ty, |$argument:ident| $value:expr;)+) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Pass<$From, $To> for $Selector {
            #[inline(always)]
            fn pass($argument: $From) -> $To {
                $value
            }
        }
    )+};
}

// In a kernel, a reference also stands for its value.
forms! {
    i32: [T: Clone] &T => T, |reference| reference.clone();
    u8: ['a, T] &'a T => &'a T, |reference| reference;
    u16: ['a, T, const N: usize] &'a [T; N] => &'a [T], |reference| reference;
    i32: [T: Clone] &mut T => T, |reference| reference.clone();
    u8: ['a, T] &'a mut T => &'a T, |reference| reference;
    u16: ['a, T, const N: usize] &'a mut [T; N] => &'a [T], |reference| reference;
    i8: ['a, T] &'a mut T => &'a mut T, |reference| reference;
    i16: ['a, T, const N: usize] &'a mut [T; N] => &'a mut [T], |reference| reference;
    u128: [T] Number<T> => T, |number| number.0;
    i32: [] Index => usize, |index| index.0;
}

macro_rules! integers {
    ($From:ty: $($Selector:ty => $To:ty),+) => {
        forms! { $($Selector: [] $From => $To, |number| number.0 as $To;)+ }
    };
}

macro_rules! to_each_integer {
    ($($From:ty),+) => {$(
        integers!($From: i8 => i8, i16 => i16, i64 => i64, isize => isize, u8 => u8, u16 => u16, u32 => u32, u64 => u64);
    )+};
}

to_each_integer!(Number<f32>, Number<f64>, Large, Index);
integers!(Number<f32>: i32 => i32, usize => usize);
integers!(Number<f64>: i32 => i32, usize => usize);
integers!(Large: i32 => i32, usize => usize, u128 => f32, i128 => f64);
integers!(Index: usize => i32, i128 => i128);
