//! Refuses a complex scalar where a formula would have to conjugate it.
//!
//! Generated code may ask for no new bound. So rustc is asked whether a type that it can see has a
//! `conj`, and a type parameter is known by its name once the code runs.

use core::any::type_name;
use core::panic::UnwindSafe;

/// A statement that fails with `$message` if `$T` is complex: when it is compiled if it can, and otherwise
/// when it runs. The message is a format string.
#[doc(hidden)]
#[macro_export]
macro_rules! __require_real {
    ($T:ty, $message:literal) => {{
        use $crate::__private::real::{Concrete as _, Parameter as _, Unconjugated as _};
        #[diagnostic::on_unimplemented(message = $message, label = "the scalar is complex")]
        trait __MatgenReal {
            fn require(&self) {}
        }
        impl __MatgenReal for $crate::__private::real::NotComplex {}
        let _ = |probe__: $crate::__private::real::Probe<$T>| __MatgenReal::require(&probe__.matgen_suspect().conj());
        if $crate::__private::real::is_complex::<$T>() {
            ::core::panic!($message);
        }
    }};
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
