//! System functions, operators and values.

use super::Lowering;
use super::scope::{Binding, Body, Fun, FunForm, Kind, Operand};
use super::traditional::IS_MONADIC;
use crate::constant::{Constant, Number};
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, List, Optional};
use crate::ir::{Callee, Routine, Type, Value};
use crate::syntax::ast::Role;
use crate::system_names::{ATOMIC_VECTOR, Call, SystemFunction, SystemValue};

fn wrong_valence<T>(symbol: &str, has_left: bool, at: Offset) -> Result<T> {
    let (fault, help) = match has_left {
        true => ("takes no", "remove the array on its left"),
        false => ("needs a", "put an array on its left"),
    };
    Class::Syntax.fail(at, format_args!("`{symbol}` {fault} left argument"), help)
}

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
    pub(super) fn system_value(&mut self, value: &SystemValue, at: Offset) -> Result<Value> {
        if let Some(variable) = value.variable {
            return Ok(self.emit(
                Type::Array,
                Callee::Effect(Routine::VariableGet),
                vec![Argument::Path(variable)],
                at,
            ));
        }
        let constant = match value.symbol {
            "⎕A" => Constant::Text(('A'..='Z').collect()),
            "⎕D" => Constant::Text(('0'..='9').collect()),
            "⎕AV" => Constant::Text(ATOMIC_VECTOR.into()),
            "⎕TC" => Constant::Text("\u{8}\n\r".into()),
            "⎕ML" => Constant::int(self.migration_level),
            "⎕EN" => return Ok(self.emit(Type::Array, Callee::Effect(Routine::ErrorNumber), Vec::new(), at)),
            "⎕TS" => return Ok(self.runtime(Routine::System("system::ts"), Vec::new(), at)),
            "⎕AI" => return Ok(self.runtime(Routine::System("system::ai"), Vec::new(), at)),
            "⎕DM" => return Ok(self.runtime(Routine::System("system::dm"), Vec::new(), at)),
            "⎕DMX" => return Ok(self.runtime(Routine::System("system::dmx"), Vec::new(), at)),
            symbol => match (self.find(symbol), value.idle_default()) {
                (Some((Binding::Array(assigned), _)), _) => return Ok(assigned),
                (_, Some(default)) => Constant::Number(default),
                _ => {
                    let message = format!("`{symbol}` stands outside a traditional function");
                    return Class::Nonce.fail(at, message, "an error's trace gives the lines of a dfn");
                }
            },
        };
        Ok(self.program.literal(constant))
    }

    /// Applies a function under the options of its `⍠`s, the innermost first.
    pub(super) fn with_options(
        &mut self,
        f: &Fun,
        mut options: Vec<Value>,
        left: Option<Value>,
        right: Value,
    ) -> Result<Value> {
        let (function, arguments) = match &f.form {
            FunForm::Derived(operator, Operand::Function(inner), Some(Operand::Array(option)))
                if operator.symbol == "⍠" =>
            {
                options.insert(0, *option);
                return self.with_options(inner, options, left, right);
            }
            FunForm::Derived(operator, Operand::Array(patterns), Some(transform))
                if matches!(operator.symbol, "⎕S" | "⎕R") =>
            {
                let (function, transform) = match (operator.symbol, transform) {
                    ("⎕S", Operand::Array(array)) => ("search_with_array", Borrowed(*array)),
                    (_, Operand::Array(array)) => ("replace_with_array", Borrowed(*array)),
                    ("⎕S", Operand::Function(f)) => ("search_with_function", self.callable_function(f, false)?),
                    (_, Operand::Function(f)) => ("replace_with_function", self.callable_function(f, false)?),
                };
                (function, vec![Borrowed(*patterns), transform])
            }
            FunForm::System(SystemFunction { call: Call::WithOptions(function), .. }) => (*function, Vec::new()),
            _ => {
                return Class::Domain.fail(
                    f.at,
                    "this function takes no options",
                    "`⍠` serves `⎕S`, `⎕R`, `⎕CSV` and the file functions",
                );
            }
        };
        let arguments = arguments.into_iter().chain([List(options), Optional(left), Borrowed(right)]).collect();
        Ok(self.runtime(Routine::System(function), arguments, f.at))
    }

    pub(super) fn system_function(
        &mut self,
        f: &Fun,
        function: &SystemFunction,
        left: Option<Value>,
        right: Value,
    ) -> Result<Value> {
        let (symbol, at) = (function.symbol, f.at);
        match (&function.call, left) {
            (Call::WithOptions(_), _) => self.with_options(f, Vec::new(), left, right),
            (Call::Plain(Some(monadic), _), None) => Ok(self.runtime(*monadic, vec![Borrowed(right)], at)),
            (Call::Plain(_, Some(dyadic)), Some(left)) => {
                Ok(self.runtime(*dyadic, vec![Borrowed(left), Borrowed(right)], at))
            }
            (Call::Compiler, _) if matches!(symbol, "⎕FX" | "⎕CY") => {
                let help = match symbol {
                    "⎕FX" => {
                        "code is settled at compile time: give it literal lines, or write the function between `∇`s"
                    }
                    _ => {
                        "code is settled at compile time: make `⎕CY 'path'` a statement of its own, outside any function"
                    }
                };
                Class::Nonce.fail(at, format_args!("`{symbol}` is not available here"), help)
            }
            (Call::Compiler, None) => self.compile_time_function(symbol, right, at),
            _ => wrong_valence(symbol, left.is_some(), at),
        }
    }

    fn compile_time_function(&mut self, symbol: &str, right: Value, at: Offset) -> Result<Value> {
        match symbol {
            "⍎" => {
                let level = Argument::Count(self.migration_level as usize);
                Ok(self.runtime(Routine::System("system::execute"), vec![level, Borrowed(right)], at))
            }
            "900⌶" => {
                let is_monadic = match self.scopes[self.scope].kind {
                    Kind::Traditional(_) => self.variable(IS_MONADIC, at)?,
                    _ => {
                        let is_monadic = self.find("⍺").is_none();
                        self.program.literal(Constant::int(is_monadic.into()))
                    }
                };
                self.classes.insert(is_monadic);
                Ok(is_monadic)
            }
            _ => self.about_names(symbol, right, at),
        }
    }

    /// `⎕NC`, `⎕EX` or `⎕SHADOW`.
    fn about_names(&mut self, symbol: &str, right: Value, at: Offset) -> Result<Value> {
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
