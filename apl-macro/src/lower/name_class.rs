//! `⎕NC`, `⎕EX` and `⎕SHADOW`, whose names are literals.

use super::Lowering;
use super::scope::{Binding, Body};
use crate::constant::{Constant, Number};
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed};
use crate::ir::{Callee, Routine, Type, Value};
use crate::syntax::ast::Role;

/// The form of an array of names.
#[derive(Clone, Copy)]
enum Names {
    Letter,
    Word,
    Enclosed,
    List,
    Matrix,
}

impl Names {
    fn after(self, op: Op) -> Option<Names> {
        Some(match (op, self) {
            (Op::Enclose | Op::Mix, Names::Letter) => Names::Letter,
            (Op::Enclose, Names::Word) => Names::Enclosed,
            (Op::Ravel, Names::Enclosed | Names::List) => Names::List,
            (Op::Mix, Names::List) => Names::Matrix,
            (Op::Ravel, Names::Letter) | (Op::Mix, Names::Enclosed) | (_, Names::Word) => Names::Word,
            _ => return None,
        })
    }
}

impl Lowering {
    pub(super) fn about_names(&mut self, symbol: &str, right: Value, at: Offset) -> Result<Value> {
        let Some((names, form)) = self.literal_names(right) else {
            let help = format!("names are settled at compile time, so write them in quotes: `{symbol}'name'`");
            return Class::Nonce.fail(at, format_args!("`{symbol}` of a computed name is not available"), help);
        };
        let mut answers = Vec::new();
        for name in names.iter().map(|name| name.trim()) {
            answers.push(match symbol {
                "⎕NC" => self.name_class(name, matches!(form, Names::Enclosed | Names::List), at),
                "⎕EX" => self.erase(name, at)?,
                _ => self.program.literal(Constant::int(1)),
            });
        }
        Ok(if matches!(form, Names::List | Names::Matrix) { self.vector(answers, at) } else { answers[0] })
    }

    /// The names in a literal, which `⊂`, `,` and `↑` may have shaped.
    fn literal_names(&self, value: Value) -> Option<(Vec<String>, Names)> {
        match self.program.constant(value) {
            Some(Constant::List(items)) => {
                Some((items.iter().map(Constant::text).collect::<Option<_>>()?, Names::List))
            }
            Some(Constant::Char(letter)) => Some((vec![letter.to_string()], Names::Letter)),
            Some(constant) => Some((vec![constant.text()?], Names::Word)),
            None => {
                let shaping = self.instructions.iter().rfind(|instruction| instruction.result == value)?;
                let (op @ (Op::Enclose | Op::Ravel | Op::Mix), _, argument) = shaping.as_op()? else { return None };
                let (names, form) = self.literal_names(argument)?;
                Some((names, form.after(op)?))
            }
        }
    }

    /// A list of names gets the subclasses too.
    fn name_class(&mut self, name: &str, with_subclass: bool, at: Offset) -> Value {
        if self.find(name).is_none() && self.is_made_by_functions(name) {
            self.make_global(self.home_of_names(), name, at);
        }
        let binding = self.find(name).map_or(Binding::Unset, |found| found.0);
        let unsure = match binding {
            Binding::Unsure(value) => Some(value),
            Binding::Shared(cell) => Some(self.read_cell(cell, at)),
            _ => None,
        };
        if let Some(value) = unsure {
            return self.emit(
                Type::Array,
                Callee::Pure(Routine::NameClass),
                vec![Borrowed(value), Argument::Flag(with_subclass)],
                at,
            );
        }
        let class = match (&binding, binding.role()) {
            (Binding::Unset, _) => 0,
            (Binding::Namespace(_), _) => 9,
            (Binding::Niladic(_), _) | (_, Role::Function | Role::Hybrid) => 3,
            (_, Role::Array) => 2,
            _ => 4,
        };
        let subclass = match binding.definition().map(|definition| &definition.body) {
            _ if !with_subclass || class == 0 => 0,
            Some(Body::Dfn(_)) => 2,
            None | Some(Body::Tacit(_)) if matches!(class, 3 | 4) => 3,
            _ => 1,
        };
        let value = self.program.literal(Constant::Number(Number::from_float(f64::from(10 * class + subclass) / 10.0)));
        self.classes.insert(value);
        value
    }

    fn erase(&mut self, name: &str, at: Offset) -> Result<Value> {
        match self.find(name) {
            Some((Binding::Shared(cell), _)) if self.may_be_empty.contains(&cell) => {
                let nothing = self.unassigned(at);
                self.set_cell(cell, nothing, at);
            }
            // A function that assigns the name later makes it anew.
            Some((_, scope)) if scope == self.scope && self.is_namespace(scope) && self.is_made_by_functions(name) => {
                self.rebind(name, None);
            }
            Some((binding, scope)) if scope == self.scope && !matches!(binding, Binding::Shared(_)) => {
                self.rebind(name, Some(Binding::Unset));
            }
            None if !self.is_made_by_functions(name) => {}
            None => {
                self.make_global(self.home_of_names(), name, at);
                return self.erase(name, at);
            }
            Some(_) => {
                let message = format!("`{name}` is defined outside, and cannot be erased from here");
                return Class::Nonce.fail(at, message, "assign it an empty array instead");
            }
        }
        Ok(self.program.literal(Constant::int(1)))
    }

    /// Compares a name's class now, so that code for another class need not make sense.
    pub(super) fn class_test(&mut self, symbol: &str, left: Option<Value>, right: Value) -> Option<Value> {
        left.into_iter().chain([right]).find(|value| self.classes.contains(value))?;
        let integer = |value: Value| self.program.constant(value)?.integer();
        let right = integer(right)?;
        let truth = match (symbol, left.map(integer)) {
            ("~", None) if right <= 1 => right == 0,
            ("×", None) => right > 0,
            ("=", Some(left)) => left? == right,
            ("≠", Some(left)) => left? != right,
            ("<", Some(left)) => left? < right,
            (">", Some(left)) => left? > right,
            _ => return None,
        };
        let value = self.program.literal(Constant::int(truth.into()));
        self.classes.insert(value);
        Some(value)
    }
}
