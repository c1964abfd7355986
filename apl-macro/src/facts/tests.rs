use super::{Outlook, infer};

fn fact(text: &str, outlook: Outlook) -> String {
    let program = crate::compile::program(text, &Default::default(), false).unwrap();
    infer(&program, None, outlook).of(&program, program.main.body.exit.value().unwrap()).to_string()
}

#[test]
fn facts_follow_primitives_and_operators() {
    for (text, expected) in [
        ("2 3⍴⍳≢x", "[2, 3] of integers"),
        ("(⍳4)∘.=0,⍳2", "[4, 3] of booleans"),
        ("+/0.5×3 4⍴1", "[3] of numbers"),
        ("↓2 3⍴'a'", "[2] of ([3] of characters)"),
        ("(≢x)(⍴x)", "(integer) ([_] of integers)"),
        ("⌽x", "any array"),
    ] {
        assert_eq!(fact(text, Outlook::Certain), expected, "{text}");
    }
}

#[test]
fn facts_cross_calls_loops_and_variables() {
    for (text, expected) in [
        ("{⍵≤1:,1 ⋄ ⍵,∇⍵-1}≢x", "[_] of integers"),
        ("{a b←⍵ ⋄ (a÷2)(b,'c')}⍣n⊢1 'ab'", "(number) ([_] of characters)"),
        ("v←⍳3 ⋄ _←{v[⍵]←0.5}¨1 2 ⋄ v", "[3] of numbers"),
    ] {
        assert_eq!(fact(text, Outlook::Certain), expected, "{text}");
    }
}

#[test]
fn a_loop_that_keeps_nesting_has_a_fixed_point() {
    assert!(fact("{⊂⍵ ⍵}⍣n⊢0", Outlook::Certain).starts_with("[] of"));
}

#[test]
fn an_unknown_input_is_likely_simple() {
    assert_eq!(fact("1+⊃x", Outlook::Likely), "number");
    assert_eq!(fact("(⍸x),⍳⍴x", Outlook::Likely), "[_] of integers");
    assert_eq!(fact("1+⊃x", Outlook::Certain), "any array");
}
