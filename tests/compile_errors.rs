//! One file for each mistake. `TRYBUILD=overwrite cargo test --test compile_errors` rewrites the expected messages.

#[test]
fn each_mistake_gets_its_message() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/compile_errors/*.rs");
    if cfg!(not(any(feature = "regex", feature = "full"))) {
        cases.compile_fail("tests/compile_errors/without_features/*.rs");
    }
}
