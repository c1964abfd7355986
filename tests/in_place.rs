//! Loops that change an array with one owner allocate no more for many rounds than for a few.
//!
//! The arrays are too large for the cache of small blocks and too small for the spare large ones, so each copy would
//! reach the allocator.

use apl_runtime::prelude::*;

const ROUNDS: u64 = 400;

#[track_caller]
fn stays_in_place(text: &str, program: Function, expected: Function) {
    let mut result = Array::default();
    program.monadic(1).unwrap();
    let allocations = allocation_counter::measure(|| result = program.monadic(ROUNDS).unwrap());
    assert!(allocations.bytes_total < 600_000, "{text} allocated {} bytes", allocations.bytes_total);
    assert_eq!(result, expected.monadic(ROUNDS).unwrap(), "{text}");
}

/// Each program has its rounds in `⍵`, and a vector of 32,000 bytes to work on.
macro_rules! in_place {
    ($($text:literal => $expected:literal,)*) => { $(stays_in_place($text, apl!($text), apl!($expected));)* };
}

#[test]
fn the_measure_sees_copies() {
    let copying = apl!("⊃{⌽⍵}⍣⍵⊢0.5+⍳4000");
    assert!(allocation_counter::measure(|| drop(copying.monadic(ROUNDS))).bytes_total >= ROUNDS * 32_000);
}

#[test]
fn power_and_reduce_hand_their_state_on() {
    in_place! {
        "⊃{⍵+1}⍣⍵⊢0.5+⍳4000" => "1.5+⍵",
        "⊃{1-⍵}⍣⍵⊢0.5+⍳4000" => "1.5+0×⍵",
        "≢{⍵,1}⍣⍵⊢0.5+⍳4000" => "4000+⍵",
        "≢{1,⍵}⍣⍵⊢0.5+⍳4000" => "4000+⍵",
        "⊃{(1↓⍵),0}⍣⍵⊢0.5+⍳4000" => "1.5+⍵",
        "≢{¯1↓⍵}⍣⍵⊢0.5+⍳4000" => "4000-⍵",
        "≢{⍵⍪1 2}⍣⍵⊢2000 2⍴0.5" => "2000+⍵",
        "+/0=⊃{0@⍺⊢⍵}/(⍳⍵),⊂0.5+⍳4000" => "⍵",
        "≢⊃{⍺,⍵}/(⍳⍵),⊂0.5+⍳4000" => "4000+⍵",
        "+/0=⊃{a i←⍵ ⋄ a[i]←0 ⋄ a(i+1)}⍣⍵⊢(0.5+⍳4000)1" => "⍵",
    }
}

#[test]
fn tail_calls_and_guards_do_too() {
    in_place! {
        "≢⍵{⍺=0:⍵ ⋄ (⍺-1)∇⍵,⍺}0.5+⍳4000" => "4000+⍵",
        "+/0={0::¯1 ⋄ a←⍵ ⋄ a[1+a[4000]]←0 ⋄ a[4000]+←1 ⋄ a}⍣⍵⊢4000↑3999⍴0.5" => "⍵",
    }
}

#[test]
fn outer_variables_change_where_they_lie() {
    in_place! {
        "a←0.5+⍳4000 ⋄ _←{a[⍵]←0}¨⍳⍵ ⋄ +/a=0" => "⍵",
        "a←0.5+⍳4000 ⋄ _←{a[⍵]-←a[⍵]}¨⍳⍵ ⋄ +/a=0" => "⍵",
        "a←0.5+⍳4000 ⋄ _←{0::0 ⋄ a,←⍵}¨⍳⍵ ⋄ ≢a" => "4000+⍵",
        "a←0.5+⍳4000 ⋄ _←{a,⍨←⍵}¨⍳⍵ ⋄ ≢a" => "4000+⍵",
        "a←0.5+⍳4000 ⋄ _←{a↓⍨←1 ⋄ ⍵}¨⍳⍵ ⋄ ≢a" => "4000-⍵",
        "a←0.5+⍳4000 ⋄ _←{a∘←a,⍵ ⋄ 0}¨⍳⍵ ⋄ ≢a" => "4000+⍵",
        "a←0(0.5+⍳4000) ⋄ _←{(2⊃a),←⍵}¨⍳⍵ ⋄ ≢2⊃a" => "4000+⍵",
        "a←0(0.5+⍳4000) ⋄ _←{(⍵⊃2⊃a)←0}¨⍳⍵ ⋄ +/0=2⊃a" => "⍵",
        "a←2000 2⍴0.5 ⋄ _←{a[⍵;]←0}¨⍳⍵ ⋄ +/0=a[;1]" => "⍵",
    }
}

#[test]
fn small_arrays_come_from_the_cache() {
    let run = || apl!("{⌽(1↓⍵),1+⊃⍵}⍣1000⊢⍳12").unwrap();
    run();
    assert_eq!(allocation_counter::measure(|| drop(run())).count_total, 0);
}

#[test]
fn a_borrowed_slice_is_copied_once() {
    let x = vec![0.5; 4000];
    let allocations = allocation_counter::measure(|| assert_eq!(apl!("x{⊂⍺}⍤1 0⊢⍳50").unwrap().len(), 50));
    assert!(allocations.bytes_total < 2 * 32_000, "{allocations:?}");
}

#[test]
fn a_list_takes_no_block_for_each_vector() {
    let words: Vec<String> = (0..5000).map(|n| n.to_string()).collect();
    let allocations =
        allocation_counter::measure(|| assert_eq!(apl!("+/≢¨∪⌽¨words[⍋words]").unwrap(), Array::from(18_890)));
    // Each piece that a thread takes has buffers of its own.
    assert!(allocations.count_total < words.len() as u64 / 10, "{allocations:?}");
}
