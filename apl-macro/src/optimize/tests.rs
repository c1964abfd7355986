//! That each rule applies. `tests/properties` checks that it changes no result.

use crate::ir::{Callee, Program};

fn optimized(text: &str) -> Program {
    crate::compile::program(text, &Default::default(), true).unwrap()
}

/// What the main block calls, apart from literals.
fn calls(text: &str) -> Vec<&'static str> {
    let name = |callee: &Callee| match callee {
        Callee::Plan(..) => Some("plan"),
        Callee::Primitive(glyph) => Some(glyph.symbol),
        Callee::Runtime(routine) => Some(routine.path()),
        Callee::Operator(adverb) => adverb.path().strip_prefix("operators::"),
        _ => None,
    };
    optimized(text).main.body.instructions.iter().filter_map(|instruction| name(&instruction.callee)).collect()
}

#[test]
fn a_chain_is_one_plan_however_it_is_spelled() {
    for text in ["+/(x-y)×x-y", "+/×⍨x-y", "d←x-y ⋄ +/d×d", "x(+/-×-)y", "square←{⍵×⍵} ⋄ +/square x-y"]
    {
        assert_eq!(calls(text), ["plan"], "{text}");
    }
}

#[test]
fn joins_ranks_and_results_that_share_a_name_are_one_plan() {
    for text in ["x⌈y,z+1↓x", "(0 1↓x,0)-1 0↓y", "+/2*⍨x-⍤1⍤1 2⊢y", "e÷⍤1 0+/e←*x", "m←2≥|x ⋄ (x×~m)(y+m)"]
    {
        assert_eq!(calls(text), ["plan"], "{text}");
    }
}

#[test]
fn a_join_that_can_grow_in_place_stays_out_of_plans() {
    assert_eq!(calls("x,1+2×y"), ["plan", ","]);
    assert!(calls("m←2×y ⋄ (x,m)(m+1)").contains(&","));
}

#[test]
fn an_effect_ends_a_plan() {
    assert_eq!(calls("+/1+?2×x"), ["×", "?", "plan"]);
}

#[test]
fn small_nests_become_calls_on_plain_arrays() {
    assert!(!calls("↑1 g∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂g").iter().any(|name| name.ends_with("product")));
}

#[test]
fn idioms_drop_the_array_in_between() {
    assert_eq!([calls("x[⍋x]"), calls("⊃⌽x"), calls("x(+⍤1⍤1 2)y")], [["sort"], ["last"], ["rank_stack"]]);
    assert_eq!(calls("x(+⍤0⍤1⍤1 2⍤¯1)y"), ["rank_stack"]);
    assert_eq!(calls("y[⍋x]"), ["⍋", "index"]);
}

#[test]
fn an_idiom_follows_a_value_to_its_definition() {
    assert_eq!(calls("r←⌽x ⋄ n←?y ⋄ n,⊃r"), ["last", "?", ","]);
    assert_eq!(calls("i←⍋x ⋄ n←?y ⋄ n,3↑i"), ["start_of_grade", "?", ","]);
    assert_eq!(calls("i←⊂⍋x ⋄ n←?y ⋄ n,i⌷x"), ["sort_cells", "?", ","]);
    assert_eq!(calls("all←x,⊂y ⋄ n←?y ⋄ {⍺,n,⍵}/all"), ["?", "reduce_onto"]);
}

#[test]
fn an_idiom_moves_no_error_past_another() {
    assert_eq!(calls("i←⍋x ⋄ n←?y ⋄ x[i]"), ["⍋", "?", "index"]);
    assert_eq!(calls("v←∊x ⋄ i←⍋v ⋄ n←?y ⋄ v[i]"), ["∊", "sort", "?"]);
    assert_eq!(calls("i←⍸x ⋄ n←?y ⋄ n@i⊢z"), ["⍸", "?", "at"]);
    assert_eq!(calls("i←⍸x∊y ⋄ n←?y ⋄ n@i⊢z"), ["∊", "?", "at_where"]);
}

#[test]
fn an_idiom_does_not_cross_a_change_of_origin() {
    assert!(calls("v←∊x ⋄ i←⍋v ⋄ ⎕IO←0 ⋄ v[i]").contains(&"index"));
}

#[test]
fn a_computed_scalar_unrolls_as_a_literal_does() {
    assert_eq!(calls("⊃(≢z)⌽¨x y"), ["≢", "⌽", "⌽"]);
}

#[test]
fn scalar_code_is_left_out_where_the_facts_show_it_would_give_up() {
    let shortcut = |text| {
        let program = optimized(text);
        let mut codes = Vec::new();
        program.main.body.walk(&mut |block| {
            codes.extend(block.instructions.iter().filter_map(|call| Some(call.shortcut.as_ref()?.code)))
        });
        codes.first().map(|&code| program.scalar_code[code].may_stay_exact)
    };
    assert_eq!(shortcut("{⍵<0:0 ⋄ ⍵+1}¨x"), Some(true));
    assert_eq!(shortcut("v←0.5×x ⋄ {⍵<0:0 ⋄ ⍵+≢v}¨x"), Some(true));
    for floats in ["{⍵<0:0 ⋄ ⍟⍵}¨x", "{⍵<0:0 ⋄ ⍵+1}¨0.5×x", "v←○x ⋄ {⍵<0:0 ⋄ v[⍵]}¨y"] {
        assert_eq!(shortcut(floats), Some(false), "{floats}");
    }
    for arrays in ["{⍵<0:0 ⋄ ⍵+1}¨↓2 2⍴x", "{⍵=y:0 ⋄ 1}¨⍕x", "{⍵×2}⍣n⊢,x"] {
        assert_eq!(shortcut(arrays), None, "{arrays}");
    }
}

#[test]
fn only_dfns_of_scalar_functions_get_scalar_code() {
    let has_scalar_code = |text| crate::emit::module(&optimized(text)).to_string().contains("scalar ::");
    assert!(has_scalar_code("{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}n"));
    assert!(has_scalar_code("{⍵∊0 1:⍵ ⋄ +/∇¨⍵-1 2}n"));
    assert!(!has_scalar_code("{⍵<2:⍵ ⋄ ⌽∇⍵-1}n"));
}

fn rust(text: &str) -> String {
    crate::emit::pretty::print(crate::emit::module(&optimized(text)))
}

#[test]
fn a_state_that_is_taken_apart_is_never_built() {
    for text in [
        "⊃{a b←⍵ ⋄ (a+1)(b,x)}⍣n⊢0 y",
        "⊃⊃{a b←⍵ ⋄ ⍺>0:(a+⍺)b ⋄ a(b,⍺)}/x,⊂0 y",
        "{a b←⍵ ⋄ a=0:b ⋄ ∇(a-1)(b,a)}n y",
        "f←{⍵=0:x y ⋄ a b←∇⍵-1 ⋄ b a} ⋄ a b←f n ⋄ a+b",
    ] {
        let rust = rust(text);
        assert!(rust.contains("State::Apart") && !rust.contains("arrange(") && !rust.contains("packed("), "{rust}");
    }
}

#[test]
fn pairs_that_only_feed_a_loop_are_never_built() {
    for text in ["⊃{a b←⍺ ⋄ ⍵+a×b}/(x,¨y),⊂0", "p←⌽x,¨y ⋄ ⊃{⍵,⍺}/p,⊂⍬", "{a b←⍵ ⋄ a>b:⍳a ⋄ b}¨x,¨y"]
    {
        assert!(rust(text).contains("Pairs::of"), "{text}");
    }
    assert!(!rust("p←x,¨y ⋄ (≢p),⊃{⍵,⍺}/p,⊂⍬").contains("Pairs::of"));
}

#[test]
fn only_hot_code_on_likely_small_arrays_gets_small_code() {
    assert!(rust("{1+⌽⍵×x}⍣n⊢y").contains("small::power("));
    assert!(rust("{0=≢⍵:0 ⋄ (+/⍵×⍵)+∇1↓⍵}x").contains("attempt_recursion("));
    assert!(rust("{⎕←(1+⍵)×⍵-⌽⍵ ⋄ ⍵}⍣n⊢y").contains("small::chain("));
    for text in ["1+⌽x×y", "{1+⌽⍵×2}⍣n⊢⍳2000", "{1+⌽⍵×2}⍣n⊢(1 2)(3 4)"] {
        assert!(!rust(text).contains("small::"), "{text}");
    }
}

#[test]
fn what_a_loop_does_not_change_is_computed_once() {
    assert_eq!(rust("{⍵∊∪1000⍴x}¨y").matches("Once::get").count(), 1);
    assert!(!rust("{⍵∊?1000⍴⍵}¨y").contains("Once::get"));
}

#[test]
fn only_a_hot_chain_on_floats_gets_a_compiled_loop() {
    for text in ["{(⍵×x)+y÷1+|⍵}⍣n⊢z", "{(⍵∘.-x)*2}¨y", "{c+0J1×⍵×⍵}⍣n⊢z"] {
        assert!(rust(text).contains("compiled::"), "{text}");
    }
    for text in ["(z×x)+y÷1+|z", "{(⍵×⍵)+⍵-1}¨{⍳5000+≢⍵}¨y"] {
        assert!(!rust(text).contains("compiled::"), "{text}");
    }
}

#[test]
fn a_loop_that_changes_its_own_variables_is_small_code() {
    assert!(rust("v←⍳n ⋄ k←0 ⋄ _←{v[⍵]←k ⋄ k+←v[1] ⋄ ⍵+1}⍣n⊢1 ⋄ v k").contains("small::power("));
}

#[test]
fn a_quotient_that_is_only_rounded_is_one_call() {
    assert!(rust("?⌊x÷y").contains("rounded_quotient"));
    assert!(!rust("q←x÷y ⋄ (?⌊q),q").contains("rounded_quotient"));
}

#[test]
fn each_operator_on_an_operator_does_not_double_the_work() {
    let size = |text: String| crate::emit::module(&optimized(&text)).to_string().len();
    for operator in ["/", "¨", "⍣2", "⍣≡", "⍤1", "⌸", "@1", ".="] {
        let tacit = |depth| format!("x(={})⊖y", format!("{operator} ").repeat(depth));
        assert!(size(tacit(40)) < 5 * size(tacit(20)), "{operator}");
    }
    for operator in ["/", "\\", "¨", "⍣2", "⍣≡", "⍤1", "⌸", "⌺3", "@1"] {
        let dfns = |depth| format!("{{{}⍵=⌽⍵{}}}y", "{".repeat(depth), format!("}}{operator}⊢⍵+1").repeat(depth));
        assert!(size(dfns(40)) < 5 * size(dfns(20)), "{operator}");
    }
}
