//! LIBXSMM's products, which it generates at run time for the processor that it finds.

#![allow(unsafe_code, reason = "LIBXSMM is C")]

use crate::harness::Row;
use std::ffi::c_int;
use std::ptr::null;

type Product = unsafe extern "C" fn(a: *const f64, b: *const f64, result: *mut f64);

#[link(name = "xsmm")]
#[link(name = "xsmmnoblas")]
unsafe extern "C" {
    fn libxsmm_dmmdispatch(
        m: c_int,
        n: c_int,
        k: c_int,
        lda: *const c_int,
        ldb: *const c_int,
        ldc: *const c_int,
        alpha: &f64,
        beta: &f64,
        flags: *const c_int,
        prefetch: *const c_int,
    ) -> Option<Product>;
}

/// The factors are column-major.
pub fn with_product<const N: usize>(row: Row, factors: &[[[[f64; N]; N]; 2]]) -> Row {
    let size = N as c_int;
    // SAFETY: a null pointer asks for the default: dense storage, no flags and no prefetch.
    let product = unsafe { libxsmm_dmmdispatch(size, size, size, null(), null(), null(), &1.0, &0.0, null(), null()) };
    let product = product.expect("LIBXSMM supports this processor");
    row.with_loop("LIBXSMM", factors, move |input, output: &mut [[[f64; N]; N]], _| {
        for ([a, b], result) in input.iter().zip(output) {
            // SAFETY: it was generated for three matrices of this size.
            unsafe { product(a.as_ptr().cast(), b.as_ptr().cast(), result.as_mut_ptr().cast()) }
        }
    })
}
