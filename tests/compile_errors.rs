//! One file for each mistake. `TRYBUILD=overwrite cargo test --test compile_errors` rewrites the expected messages.

#[test]
fn each_mistake_gets_its_message() {
    trybuild::TestCases::new().compile_fail("tests/compile_errors/*.rs");
}
