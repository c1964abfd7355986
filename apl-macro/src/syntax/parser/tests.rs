use super::*;
use crate::syntax::ast::Target;
use crate::syntax::{lexer::tokenize, tree::brackets};

/// The phrase with every binding in brackets. The names `f` and `g` are functions.
fn bindings(text: &str) -> String {
    let program = brackets(tokenize(text).unwrap()).unwrap();
    let mut role_of = |name: &str, _| Ok(if matches!(name, "f" | "g") { Role::Function } else { Role::Array });
    let mut context = Context { role_of: &mut role_of, assigned: HashMap::new(), in_dfn: false };
    parse(&program.statements[0], &mut context).map_or_else(|error| error.message, |phrase| show(&phrase))
}

fn show(phrase: &Phrase) -> String {
    let all = |phrases: &[Phrase]| phrases.iter().map(show).collect::<Vec<_>>().join(" ");
    match &phrase.form {
        Form::Literal(constant) => constant.to_string(),
        Form::Name(name) => name.clone(),
        Form::Primitive(glyph) => glyph.symbol.into(),
        Form::Operator(glyph) => glyph.symbol.into(),
        Form::Strand(items) | Form::Train(items) => format!("<{}>", all(items)),
        Form::Index(array, _) => format!("{}[]", show(array)),
        Form::Derived(operator, left) => format!("({}{})", show(left), show(operator)),
        Form::Bound(operator, right) => format!("{}{}", show(operator), show(right)),
        Form::Group(inner) => show(inner),
        Form::Chain(value, steps) => steps.iter().fold(show(value), |right, step| match step {
            Step::Apply { function, left } => {
                format!("({}{} {right})", left.as_ref().map_or(String::new(), |left| show(left) + " "), show(function))
            }
            Step::Assign { target: Target::Several(names), .. } => format!("({} names←{right})", names.len()),
            Step::Assign { modifier, .. } => format!("({}←{right})", modifier.as_ref().map_or(String::new(), show)),
        }),
        _ => "?".into(),
    }
}

#[test]
fn functions_take_everything_on_their_right() {
    assert_eq!(bindings("a+f b c×d"), "(a + (f (<b c> × d)))");
}

#[test]
fn operators_reach_far_left_and_one_step_right() {
    assert_eq!(bindings("f∘g¨⍣n⊢x"), "((((f∘g)¨)⍣n) (⊢ x))");
    assert_eq!(bindings("a ∘ . f¨ b"), "(a ((f∘.)¨) b)");
}

#[test]
fn slash_is_an_operator_only_after_a_function() {
    assert_eq!(bindings("a/+/b"), "(a / ((+/) b))");
    assert_eq!(bindings("f∘a/b"), "(((f∘a)/) b)");
    assert_eq!(bindings("a⊢⍤/b"), "(a (⊢⍤/) b)");
}

#[test]
fn brackets_index_the_run_of_arrays_before_them() {
    assert_eq!(bindings("a[i] b c[j] d"), "<a[] <b c>[] d>");
}

#[test]
fn minus_is_a_sign_only_in_the_dialects_pattern() {
    assert_eq!(bindings("f -1 2 + x"), "(f ((¯1⋄2⋄) + x))");
    for negate in ["-1 2+x", "- 1 2 + x", "-1 + x", "a -1 2 + x"] {
        assert!(!bindings(negate).contains('¯'), "{negate}");
    }
}

#[test]
fn assignments_change_roles_further_left() {
    assert_eq!(bindings("h (h←-) 3"), "(h ((←-) 3))");
    assert_eq!(bindings("f a b←c,←3"), "(f (2 names←(,←3)))");
}

#[test]
fn a_function_with_only_a_left_argument_is_refused() {
    assert_eq!(bindings("1 2+"), "`+` has no right argument");
    assert_eq!(bindings("1×+"), "<1 × +>");
}
