//! Refuses a complex scalar where a formula would have to conjugate it.
//!
//! Generated code may ask for no new bound. So rustc is asked whether a type that it can see has a
//! `conj`, and a type parameter is known by its name once the code runs.

use core::any::type_name;
use core::panic::UnwindSafe;

/// A statement that fails if `$T` is complex: when it is compiled if it can, and otherwise when it runs.
/// `$Use` is the trait that has the message.
#[doc(hidden)]
#[macro_export]
macro_rules! __require_real {
    ($T:ty, $Use:ident) => {{
        use $crate::__private::real::{
            Concrete as _, NotComplex as __NotComplex, Parameter as _, Unconjugated as _, $Use as __Use,
        };
        let _ = |probe__: $crate::__private::real::Probe<$T>| __Use::require(&probe__.matgen_suspect().conj());
        if $crate::__private::real::is_complex::<$T>() {
            <__NotComplex as __Use>::refuse();
        }
    }};
}

macro_rules! uses {
    ($($Use:ident: $message:literal;)+) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "the scalar is complex")]
        pub trait $Use {
            fn require(&self) {}

            #[track_caller]
            fn refuse() {
                panic!($message)
            }
        }

        #[diagnostic::do_not_recommend]
        impl $Use for NotComplex {}
    )+};
}

uses! {
    Definite: "`positive_definite` and `cholesky` do not conjugate, so the scalar must be real; use the plain forms for a \
        Hermitian matrix, with every entry stored, or `symmetric` for one that equals its transpose";
    Norm: "a kernel's norms do not conjugate, so the scalar must be real; call the type's own method by its path, \
        like `Vector2::norm(&v)`";
}

/// Whether `T` is num-complex's type, of any version. It folds to a constant, and a float pays nothing in any build.
#[inline(always)]
pub fn is_complex<T>() -> bool {
    (const { size_of::<T>() >= 2 * align_of::<T>() }) && type_name::<T>().starts_with("num_complex::Complex<")
}

/// `matgen_suspect` gives the scalar only if a `conj` would show it to be complex. rustc tries the three in order.
pub struct Probe<T>(T);

pub struct NotComplex;

/// An ordered number is real, whatever `conj` a trait gives it.
impl<T: PartialOrd> Probe<T> {
    pub fn matgen_suspect(self) -> NotComplex {
        NotComplex
    }
}

pub trait Concrete<T> {
    fn matgen_suspect(self) -> T;
}

/// Any plain number has this trait, and nobody asks it of a type parameter.
impl<T: UnwindSafe> Concrete<T> for Probe<T> {
    fn matgen_suspect(self) -> T {
        self.0
    }
}

/// A parameter's `conj` is from a bound, which real numbers may meet too.
pub trait Parameter {
    fn matgen_suspect(&self) -> NotComplex {
        NotComplex
    }
}

impl<T> Parameter for Probe<T> {}

/// rustc tries `&mut self` last, so any other `conj` is preferred to this one, and is not ambiguous with it.
pub trait Unconjugated {
    fn conj(&mut self) -> NotComplex {
        NotComplex
    }
}

impl<T> Unconjugated for T {}
