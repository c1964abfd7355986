//! What is valid but probably not meant, and the habits that a Rust programmer brings.

use crate::diagnostic::{Class, Diagnostic, Offset};
use crate::ir::{Input, Program, Type};
use crate::lower::Outside;
use crate::syntax::lexer::Kind;
use crate::syntax::tree::{Compound, Dfn, Statement, Tree};
use crate::syntax::usage::{Usage, assigned_function};
use std::collections::HashSet;

/// A better message for a mistake that comes from writing one of Rust's operators or exponents.
pub fn with_habit(mistake: Diagnostic, text: &str) -> Diagnostic {
    const HABITS: [(&str, &str); 4] = [("!=", "≠"), ("<=", "≤"), (">=", "≥"), ("==", "=")];
    if let Some(exponent) = as_exponent(text, mistake.at).filter(|_| mistake.class == Class::Value) {
        return exponent;
    }
    let start = mistake.at.saturating_sub(1);
    let spelled = text.get(start as usize..).filter(|_| mistake.class == Class::Syntax && mistake.at > 0);
    match HABITS.iter().find(|(rust, _)| spelled.is_some_and(|spelled| spelled.starts_with(rust))) {
        Some((rust, apl)) => {
            Class::Syntax.error(start, format_args!("`{rust}` is Rust, not APL"), format_args!("write `{apl}`"))
        }
        None => mistake,
    }
}

/// The error for `1e-3`, if `at` is its `e`. To APL that is a name, so this is valid where the name has a value.
fn as_exponent(text: &str, at: Offset) -> Option<Diagnostic> {
    let (before, after) = text.split_at_checked(at as usize)?;
    let [b'e' | b'E', sign @ (b'-' | b'+'), b'0'..=b'9', ..] = after.as_bytes() else { return None };
    let start = before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').len();
    let help = if *sign == b'-' { "write the exponent with `¯`, as in `1E¯3`" } else { "leave out the `+`" };
    let has_digits = before[start..].contains(|c: char| c.is_ascii_digit());
    has_digits.then(|| Class::Syntax.error(start as Offset, "this exponent is written as in Rust", help))
}

/// Exponents whose `e` would borrow a Rust variable.
pub fn borrowing_exponents(program: &Program, outside: &Outside, text: &str) -> Vec<Diagnostic> {
    let warning = |input: &Input| {
        let Diagnostic { at, help, .. } = as_exponent(text, input.at)?;
        let message = format!("this is no exponent: it reads the Rust variable `{}`", input.name);
        Some(Class::Warning.error(at, message, format_args!("{help}; or put a space before the name")))
    };
    program.inputs.iter().skip(outside.bindings.len()).filter_map(warning).collect()
}

pub fn warnings(text: &Dfn, program: &Program, outside: &Outside) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    defined_twice(&text.body.statements, "", &mut HashSet::new(), &mut warnings);
    let captured = program.inputs.iter().filter(|input| program.type_of(input.value) == Type::Array);
    let names: Vec<&String> =
        captured.map(|input| &input.name).filter(|name| !outside.written_back.contains(name)).collect();
    lost_assignments(text, &names, &mut warnings);
    warnings
}

/// Functions that are defined again before anything could call them.
fn defined_twice(
    statements: &[Statement],
    namespace: &str,
    uncalled: &mut HashSet<String>,
    warnings: &mut Vec<Diagnostic>,
) {
    for statement in statements {
        let name = match Compound::of(statement) {
            Some(Compound::Traditional(function)) => Some(function.header.name.as_str()),
            Some(Compound::Namespace { name, body }) => {
                defined_twice(&body.body.statements, &format!("{namespace}{name}."), uncalled, warnings);
                continue;
            }
            _ => assigned_function(statement),
        };
        let reads = Usage::of(statement).reads;
        let Some(name) = name else {
            if !reads.is_empty() {
                uncalled.clear();
            }
            continue;
        };
        for read in &reads {
            uncalled.remove(&format!("{namespace}{read}"));
        }
        if !uncalled.insert(format!("{namespace}{name}")) {
            let help = "the earlier definition is never used; remove or rename one";
            warnings.push(Class::Warning.error(statement[0].at(), format_args!("`{name}` is defined twice"), help));
        }
    }
}

/// Assignments to Rust's variables that APL never reads again, and so look as if Rust should see them.
fn lost_assignments(text: &Dfn, captured: &[&String], warnings: &mut Vec<Diagnostic>) {
    if captured.is_empty() {
        return;
    }
    let statements = &text.body.statements;
    let usages: Vec<Usage> = statements.iter().map(|statement| Usage::of(statement)).collect();
    for &name in captured.iter().filter(|name| !usages.iter().any(|usage| usage.latent.contains(**name))) {
        let last =
            usages.iter().zip(statements).rfind(|(usage, _)| usage.reads.contains(name) || usage.writes.contains(name));
        if let Some((_, statement)) = last.filter(|(_, statement)| assigns_first(statement, name)) {
            let message = format!("this changes only APL's copy of `{name}`, which nothing reads");
            let help = format!("to change the Rust variable, assign the macro's result: `{name} = apl!(…)?.to()?`");
            warnings.push(Class::Warning.error(statement[0].at(), message, help));
        }
    }
}

/// `name←`, `name f←`, `name[i]←` or `name[i]f←`, for a primitive `f`.
fn assigns_first(statement: &Statement, name: &str) -> bool {
    let Some(arrow) = statement.iter().position(|tree| tree.is(&Kind::Assign)) else { return false };
    let is_index_or_glyph = |tree: &Tree| matches!(tree, Tree::Brackets(_)) || tree.symbol().is_some();
    arrow > 0 && statement[0].name() == Some(name) && statement[1..arrow].iter().all(is_index_or_glyph)
}
