//! Each mistake gives one error, at its token. `TRYBUILD=overwrite` rewrites the expected output.

#[test]
fn mistakes() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
