//! System functions, operators and values.

use super::Lowering;
use super::apply::wrong_valence;
use super::scope::{Binding, Fun, FunForm, Kind, Operand};
use super::traditional::IS_MONADIC;
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::ir::Argument::{self, Borrowed, List, Optional};
use crate::ir::{Callee, Routine, Type, Value};
use crate::system_names::{ATOMIC_VECTOR, Call, SystemFunction, SystemValue};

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
        let symbol = function.symbol;
        let at = f.at;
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
            _ => wrong_valence(&format!("`{symbol}`"), left.is_some(), at),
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
}
