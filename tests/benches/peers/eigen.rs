//! Calls into eigen.cpp.

/// Adds the named function of eigen.cpp to a row, if the `eigen` feature is on. `$inputs` are
/// column-major, and the types must be the ones that the function is defined for.
macro_rules! with_eigen {
    ($row:expr, $function:ident, $inputs:expr, $Input:ty => $Output:ty) => {{
        let row = $row;
        #[cfg(feature = "eigen")]
        #[allow(unsafe_code, reason = "Eigen is C++")]
        let row = row.with_loop("Eigen", $inputs, |input: &[$Input], output: &mut [$Output], mode| {
            unsafe extern "C" {
                fn $function(input: *const u8, output: *mut u8, count: usize, mode: u8, zero: usize);
            }
            assert_eq!(input.len(), output.len());
            // SAFETY: both slices hold `count` arrays of the size that the function was defined
            // for, and the harness aligns them to a cache line.
            unsafe { $function(input.as_ptr().cast(), output.as_mut_ptr().cast(), input.len(), mode as u8, 0) }
        });
        row
    }};
}
