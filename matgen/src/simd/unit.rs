//! An instruction set that is chosen once for a whole formula, whose routines are then inlined.

use super::{SimdScalar, Task, baseline};

pub trait Unit: Copy {
    fn run<T: SimdScalar, Work: Task<T>>(self, task: Work) -> Work::Output;
}

/// That of the build flags.
#[derive(Clone, Copy)]
pub struct Narrow;

impl Unit for Narrow {
    #[inline(always)]
    fn run<T: SimdScalar, Work: Task<T>>(self, task: Work) -> Work::Output {
        task.run::<T::Narrow>(baseline())
    }
}

/// Chooses at each call. Tasks of one type then share their code.
#[derive(Clone, Copy)]
pub struct Widest;

impl Unit for Widest {
    #[inline]
    fn run<T: SimdScalar, Work: Task<T>>(self, task: Work) -> Work::Output {
        task.dispatch()
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86 {
    use super::{Narrow, SimdScalar, Task, Unit};
    use fearless_simd::{Avx2, Avx512, Level};

    impl Unit for Avx2 {
        #[inline(always)]
        fn run<T: SimdScalar, Work: Task<T>>(self, task: Work) -> Work::Output {
            if const { Work::WIDEST >= 32 } { task.run::<T::Avx2>(self) } else { Narrow.run(task) }
        }
    }

    impl Unit for Avx512 {
        #[inline(always)]
        fn run<T: SimdScalar, Work: Task<T>>(self, task: Work) -> Work::Output {
            if const { Work::WIDEST >= 64 } {
                return task.run::<T::Avx512>(self);
            }
            Level::Avx512(self).as_avx2().expect("AVX-512 includes AVX2").run(task)
        }
    }
}

/// Compiles `$body` for each instruction set, and runs it with the widest as `$unit`.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __in_vectors {
    (|$unit:ident| -> $result:ty $body:block) => {{
        let level = $crate::__private::units::current_level();
        if let ::core::option::Option::Some($unit) = level.as_avx512() {
            $crate::__private::units::Simd::vectorize(
                $unit,
                #[inline(always)]
                || -> $result { $body },
            )
        } else if let ::core::option::Option::Some($unit) = level.as_avx2() {
            $crate::__private::units::Simd::vectorize(
                $unit,
                #[inline(always)]
                || -> $result { $body },
            )
        } else {
            let $unit = $crate::__private::units::Narrow;
            $crate::__private::units::apart(
                #[inline(always)]
                || -> $result { $body },
            )
        }
    }};
}

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
#[doc(hidden)]
#[macro_export]
macro_rules! __in_vectors {
    (|$unit:ident| -> $result:ty $body:block) => {{
        let $unit = $crate::__private::units::Narrow;
        $crate::__private::units::apart(
            #[inline(always)]
            || -> $result { $body },
        )
    }};
}

/// Keeps the narrow code's stack frame out of the wide code's way.
#[inline(never)]
pub fn apart<A>(code: impl FnOnce() -> A) -> A {
    code()
}
