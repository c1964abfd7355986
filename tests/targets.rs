//! Work that takes another path on another processor or target. `.ci/targets` runs it on those.

use apl_runtime::{Array, ErrorKind, apl};

#[test]
fn the_matrix_product_agrees_with_loops() {
    for n in [3, 17, 130] {
        let item = |at: usize| (at % 13) as f64 - 5.5;
        let matrix = Array::from_shape(&[n, n], (0..n * n).map(item).collect::<Vec<f64>>()).unwrap();
        let dot = |at: usize| (0..n).map(|k| item(at / n * n + k) * item(k * n + at % n)).sum();
        let product: Vec<f64> = apl!(",matrix+.×matrix").unwrap().to().unwrap();
        assert_eq!(product, (0..n * n).map(dot).collect::<Vec<f64>>());
    }
}

#[test]
fn the_kernels_agree_with_loops() {
    let x: Vec<i64> = (0..200_000).map(|at| at * 7919 % 100_003 - 50_000).collect();
    let mut sorted = x.clone();
    sorted.sort();
    assert_eq!(apl!("x[⍋x]").unwrap(), Array::from(&sorted));
    assert_eq!(apl!("+/(x>0)/2×x").unwrap(), Array::from(x.iter().map(|x| 2 * x.max(&0)).sum::<i64>()));
    assert_eq!(apl!("≢∪x÷4").unwrap(), Array::from(100_003));
}

#[test]
fn a_loop_needs_no_clock_and_no_thread() {
    assert_eq!(apl!("+/{⍵>2:≢⍳⍵ ⋄ 0}¨⍳1000").unwrap(), Array::from(500_497));
    assert_eq!(apl!("≢∪9?9").unwrap(), Array::from(9));
}

#[test]
fn endless_recursion_and_huge_arrays_are_errors() {
    assert_eq!(apl!("{⍵=0:⍬ ⋄ 1↑∇⍵-1}100").unwrap(), Array::from([0]));
    let endless = apl_runtime::with_memory_budget(64 << 20, || apl!("{1,∇⍵}0"));
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::WsFull);
    let through_operators = apl_runtime::with_memory_budget(64 << 20, || apl!("{0::⎕SIGNAL ⎕EN ⋄ ⊃,/(∇⍤0)¨⍵ ⍵}0"));
    assert_eq!(through_operators.unwrap_err().kind(), ErrorKind::WsFull);
    let unboxed = apl_runtime::with_memory_budget(64 << 20, || apl!("{⍵<0:0 ⋄ 1+∇⍵+1}0"));
    assert_eq!(unboxed.unwrap_err().kind(), ErrorKind::WsFull);
    for length in [(1i64 << 40) + 3, 1 << 60] {
        assert!(matches!(apl!("⌽0.5+⍳length").unwrap_err().kind(), ErrorKind::WsFull | ErrorKind::Limit));
    }
}

#[test]
fn numbers_past_32_bits_are_not_cut_short() {
    let n = (1i64 << 32) + 2;
    assert_eq!(apl!("n⌽1 2 3 4 5").unwrap(), Array::from([4, 5, 1, 2, 3]));
    assert_eq!(apl!("n↓1 2 3").unwrap(), Array::default());
    assert_eq!(apl!("n⊃1 2 3").unwrap_err().kind(), ErrorKind::Index);
    assert_eq!(apl_runtime::with_memory_budget(1 << 20, || apl!("n?n")).unwrap_err().kind(), ErrorKind::WsFull);
}

#[cfg(target_family = "wasm")]
#[test]
fn an_array_may_pass_a_gibibyte() {
    assert_eq!(apl!("1.5E8⍴0.5").unwrap().len(), 150_000_000);
}
