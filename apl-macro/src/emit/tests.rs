use super::{module, pretty};

fn rust(text: &str) -> String {
    let program = crate::compile::program(text, &Default::default(), true).unwrap();
    pretty::print(module(&program))
}

#[test]
fn a_tail_call_is_a_loop() {
    let rust = rust("{0=≢⍵:⍺ ⋄ (⍺,⊃⍵)∇1↓⍵}⍨x");
    assert!(rust.contains("loop {") && rust.contains("continue"), "{rust}");
}

#[test]
fn the_code_grows_in_proportion_to_the_text() {
    let size = |statements: usize| rust(&format!("a←x{}", " ⋄ a←⌽a,1".repeat(statements))).len();
    assert!(size(4000) < 12 * size(400));
}

#[test]
fn a_long_literal_is_data_and_not_calls() {
    let numbers: Vec<String> = (0..20_000).map(|n| n.to_string()).collect();
    assert!(rust(&numbers.join(" ")).matches('(').count() < 30);
}
