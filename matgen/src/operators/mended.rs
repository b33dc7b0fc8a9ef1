//! Arithmetic for the types of other crates whose own operators can be silently wrong: ratios and
//! complex numbers of fixed-width integers wrap in a release build, a complex integer's reciprocal
//! truncates, and a complex float's overflows long before its value does.

use core::mem::{ManuallyDrop, transmute_copy};
use core::ops::{Add, Div, Mul, Neg, Sub};
use num_traits::Inv;

/// Each operation is right or panics. No implementing type has a lifetime parameter.
pub trait Mended: Clone + 'static {
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn neg(self) -> Self;
    fn try_inv(self) -> Option<Self>;
}

pub fn fitting<T>(result: Option<T>) -> T {
    result.expect("exact arithmetic overflowed or divided by zero; use a wider integer, or `BigInt`")
}

/// Calls `$apply!(Type)` for each mended type.
macro_rules! each_type {
    ($apply:ident) => {
        #[cfg(feature = "num-rational")]
        each_type!($apply, |I| num_rational::Ratio<I>, i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
        #[cfg(feature = "num-complex")]
        each_type!($apply, |P| num_complex::Complex<P>, i8 i16 i32 i64 i128 isize f32 f64);
        #[cfg(all(feature = "num-complex", feature = "num-rational"))]
        each_type!($apply, |I| num_complex::Complex<num_rational::Ratio<I>>, i8 i16 i32 i64 i128 isize);
        #[cfg(all(feature = "num-complex", feature = "num-bigint"))]
        each_type!($apply, |I| num_complex::Complex<I>, num_bigint::BigInt num_bigint_04::BigInt);
    };
    ($apply:ident, |$Part:ident| $Type:ty, $($part:ty)+) => {$({
        type $Part = $part;
        $apply!($Type);
    })+};
}

const fn has_layout_of<T, Known>() -> bool {
    size_of::<T>() == size_of::<Known>() && align_of::<T>() == align_of::<Known>()
}

/// Rules out most scalars at compile time, so that they pay nothing even in a debug build.
pub const fn may_include<T>() -> bool {
    let mut found = false;
    macro_rules! compare {
        ($Known:ty) => {
            found |= has_layout_of::<T, $Known>()
        };
    }
    each_type!(compare);
    found
}

#[inline(always)]
fn is<T, Known: Mended>() -> bool {
    typeid::of::<T>() == typeid::of::<Known>()
}

/// `value` under another name for its type, which is also `Known`.
#[allow(unsafe_code, reason = "`Any` needs a `'static` bound, which generated code may not add")]
#[inline(always)]
fn rename<From, To, Known: Mended>(value: From) -> To {
    assert!(is::<From, Known>() && is::<To, Known>());
    // SAFETY: the identities are equal, so the three types differ at most in lifetimes, and a
    // mended type has none. The original is not dropped.
    unsafe { transmute_copy(&ManuallyDrop::new(value)) }
}

macro_rules! operators {
    ($($Trait:ident::$name:ident($($b:ident: $B:ident)?)),+) => {$(
        #[inline]
        pub fn $name<A: $Trait $(<$B>, $B)?>(a: A $(, $b: $B)?) -> A::Output {
            macro_rules! attempt {
                ($Known:ty) => {
                    if const { has_layout_of::<A, $Known>() } && is::<A, $Known>() $(&& is::<$B, $Known>())? {
                        let result = <$Known as Mended>::$name(rename::<_, _, $Known>(a) $(, rename::<_, _, $Known>($b))?);
                        return rename::<_, _, $Known>(result);
                    }
                };
            }
            each_type!(attempt);
            $Trait::$name(a $(, $b)?)
        }
    )+};
}

operators!(Add::add(b: B), Sub::sub(b: B), Mul::mul(b: B), Div::div(b: B), Neg::neg());

#[inline]
pub fn try_inv<T: Inv<Output = T>>(value: T) -> Option<T> {
    macro_rules! attempt {
        ($Known:ty) => {
            if const { has_layout_of::<T, $Known>() } && is::<T, $Known>() {
                return <$Known as Mended>::try_inv(rename::<_, _, $Known>(value)).map(rename::<_, _, $Known>);
            }
        };
    }
    each_type!(attempt);
    Some(value.inv())
}
