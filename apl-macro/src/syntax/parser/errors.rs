//! What to say of a phrase that stands in the wrong place.

use crate::diagnostic::{Class, Diagnostic};
use crate::syntax::ast::{Form, Phrase, Role};

fn describe(phrase: &Phrase) -> String {
    match &phrase.form {
        Form::Name(name) => format!("`{name}`"),
        Form::Primitive(primitive) => format!("`{}`", primitive.symbol),
        Form::Operator(operator) => format!("`{}`", operator.symbol),
        Form::SystemFunction(function) => format!("`{}`", function.symbol),
        Form::Bound(operator, _) => describe(operator),
        _ if phrase.role == Role::Function => "this function".into(),
        _ => "this operator".into(),
    }
}

pub fn missing_operand(operator: &Phrase, side: &str) -> Diagnostic {
    let help = match &operator.form {
        Form::Operator(operator) => {
            format!("{} is written `{}`", operator.name, operator.forms.replace("  ", "` or `"))
        }
        _ => format!("put a function or an array on its {side}"),
    };
    Class::Syntax.error(operator.at, format_args!("{} has no {side} operand", describe(operator)), help)
}

/// The error for a phrase that stands where an array must.
pub fn not_an_array(phrase: &Phrase) -> Diagnostic {
    match (&phrase.form, phrase.role) {
        (Form::Group(inner) | Form::Chain(inner, _), _) => not_an_array(inner),
        (Form::Train(tines), _) if let Some(last) = tines.last() => no_right_argument(last),
        (_, Role::Function | Role::Hybrid) => {
            let message =
                format!("{} is a function, where an array must be", describe(phrase).replace("this function", "this"));
            Class::Syntax.error(phrase.at, message, "give it a right argument")
        }
        _ => missing_operand(phrase, "left"),
    }
}

pub fn no_right_argument(function: &Phrase) -> Diagnostic {
    let help = "put an array on its right; to fix only the left argument, bind it with `∘`, as in `1∘+`";
    Class::Syntax.error(function.at, format_args!("{} has no right argument", describe(function)), help)
}

pub fn misplaced(unit: &Phrase, value: &Phrase) -> Diagnostic {
    match (unit.role, value.role) {
        (Role::MonadicOperator | Role::DyadicOperator, _) => missing_operand(unit, "left"),
        (_, Role::Array) => {
            Class::Syntax.error(unit.at, "this array is next to an assignment", "put the assignment in parentheses")
        }
        _ => not_an_array(value),
    }
}
