use crate::diagnostic::Class;
use crate::ir::{Program, Type};

fn lowered(text: &str) -> Program {
    crate::compile::program(text, &Default::default(), false).unwrap()
}

/// The class of the error, and the text from its caret on.
fn refused(text: &str) -> (Class, &str) {
    let error = crate::compile::program(text, &Default::default(), false).err().unwrap();
    (error.class, &text[error.at as usize..])
}

#[test]
fn only_free_names_are_inputs() {
    let program = lowered("a←b+1 ⋄ f←{c←⍵ ⋄ c×d} ⋄ f a");
    assert_eq!(program.inputs.iter().map(|input| input.name.as_str()).collect::<Vec<_>>(), ["b", "d"]);
}

#[test]
fn the_last_statement_decides_what_the_macro_gives() {
    let gives = |text| crate::emit::result_type(&lowered(text));
    assert_eq!(
        ["+/⍳3", "f←+/ ⋄ f", "1+⍵", "{⍵}1"].map(gives),
        [Type::Array, Type::Function, Type::Function, Type::Array]
    );
}

#[test]
fn a_certain_error_is_reported_unless_a_guard_could_catch_it() {
    assert_eq!(refused("a←⍳2 ⋄ a+1 2 3"), (Class::Length, "+1 2 3"));
    assert!(lowered("{5::0 ⋄ 1 2+1 2 3}0").inputs.is_empty());
    assert_eq!(refused("{0::0 ⋄ ⎕NEW ⍵}0"), (Class::Nonce, "⎕NEW ⍵}0"));
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nested = |depth: usize| format!("{}1{}", "(-".repeat(depth), ")".repeat(depth));
    assert!(lowered(&nested(250)).inputs.is_empty());
    assert_eq!(refused(&nested(100_000)).0, Class::Limit);
    assert_eq!(refused(&format!("+{}1", "¨".repeat(100_000))).0, Class::Limit);
    assert_eq!(lowered(&format!("{}x", "1+".repeat(50_000))).inputs.len(), 1);
}

#[test]
fn code_that_doubles_with_each_definition_still_compiles() {
    let definitions: String = (0..60).map(|n| format!("f{}←{{f{n} f{n} ⍵}} ⋄ ", n + 1)).collect();
    assert_eq!(lowered(&format!("f0←{{⍵+1}} ⋄ {definitions} f60 x")).inputs.len(), 1);
}

#[test]
fn a_chain_of_functions_with_variables_of_their_own_grows_in_proportion() {
    let size = |count: usize, last: &str| {
        let link = |n: usize| format!("c{n}←⍳{n} ⋄ f{}←{{⍵<0:0 ⋄ c{n}+←1 ⋄ 1+f{n} ⍵}} ⋄ ", n + 1);
        let text = format!("f0←⊢ ⋄ {}f{count} {last}", (0..count).map(link).collect::<String>());
        crate::emit::module(&lowered(&text)).to_string().len()
    };
    for last in ["1", "⍵", ""] {
        assert!(size(400, last) < 5 * size(100, last), "{last}");
    }
}

#[test]
fn a_traditional_function_prints_what_is_neither_assigned_nor_shy() {
    let prints = |statement: &str| {
        let helpers = "∇{r}←Shy x\nr←x\n∇\n∇Mute x\n∇\n∇r←Loud\nr←1\n∇\nquiet←{r←⍵} ⋄ loud←{⍵}";
        let program = lowered(&format!("{helpers}\n∇F x\n{statement}\n∇\nF 1"));
        crate::emit::module(&program).to_string().contains("print")
    };
    for statement in ["'text'", "x", "1+Shy x", "(Shy x)", "Loud", "loud x", "(y←x)"] {
        assert!(prints(statement), "{statement}");
    }
    for statement in ["y←x", "Shy x", "Shy¨x", "Mute x", "quiet x", "{}x", "⎕DL 0", "⍎'y←x'", "⎕FX'G' 'y←1'"]
    {
        assert!(!prints(statement), "{statement}");
    }
}

#[test]
fn long_chains_of_calls_compile_or_are_refused_within_the_stack() {
    let chain = |count: usize, link: fn(usize) -> String| {
        format!("{}f{count}←⊢ ⋄ f0 1", (0..count).map(link).collect::<String>())
    };
    let guarded = |n: usize| format!("f{n}←{{0::0 ⋄ 1+f{} ⍵}}\n", n + 1);
    let looping = |n: usize| format!("∇r←f{n} x;i\n:For i :In x\n:Trap 0\nr←1+f{}¨x\n:End\n:End\n∇\n", n + 1);
    assert!(lowered(&chain(1000, guarded)).procedures.len() >= 1000);
    assert!(lowered(&chain(1000, looping)).procedures.len() >= 1000);
    let nested = |n: usize| format!("f{n}←{{⍵:0 ⋄ {}f{} ⍵{}}}\n", "(".repeat(250), n + 1, ")".repeat(250));
    assert_eq!(refused(&chain(2500, nested)).0, Class::Limit);
    assert_eq!(refused(&format!("{{{}⍵}}1", "0::0 ⋄ ".repeat(300))).0, Class::Limit);
}
