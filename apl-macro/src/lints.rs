//! What is valid but probably not meant, and the habits that a Rust programmer brings.

use crate::diagnostic::{Class, Diagnostic};
use crate::ir::{Program, Type};
use crate::lower::Outside;
use crate::syntax::lexer::Kind;
use crate::syntax::tree::{Compound, Dfn, Statement, Tree};
use crate::syntax::usage::{Usage, assigned_function};
use std::collections::HashSet;

/// A better message for a mistake that comes from writing one of Rust's operators.
pub fn with_habit(mistake: Diagnostic, text: &str) -> Diagnostic {
    const HABITS: [(&str, &str); 4] = [("!=", "≠"), ("<=", "≤"), (">=", "≥"), ("==", "=")];
    let start = mistake.at.saturating_sub(1);
    let spelled = text.get(start as usize..).filter(|_| mistake.class == Class::Syntax && mistake.at > 0);
    match HABITS.iter().find(|(rust, _)| spelled.is_some_and(|spelled| spelled.starts_with(rust))) {
        Some((rust, apl)) => {
            Class::Syntax.error(start, format_args!("`{rust}` is Rust, not APL"), format_args!("write `{apl}`"))
        }
        None => mistake,
    }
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
