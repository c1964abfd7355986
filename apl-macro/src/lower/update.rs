//! Modified assignment's way to a variable.

use super::Lowering;
use super::scope::{Binding, Fun};
use crate::diagnostic::{Class, Offset, Result};
use crate::ir::Argument::{Borrowed, Owned};
use crate::ir::{Callee, Type, Value};
use crate::syntax::survey::is_special;

impl Lowering {
    /// Replaces a variable's value in the scope that has it. `sealed` says that `change` runs no APL code
    /// that could look at the variable.
    pub(super) fn update(
        &mut self,
        name: &str,
        at: Offset,
        sealed: bool,
        change: impl FnOnce(&mut Self, Value) -> Result<Value>,
    ) -> Result<()> {
        if is_special(name) {
            return Class::Syntax.fail(at, format_args!("`{name}` cannot be modified"), "assign it to a name first");
        }
        match self.resolve(name, at)? {
            (Binding::Shared(cell), _) => {
                let old = match sealed && self.errors_are_final {
                    true => self.emit(Type::Array, Callee::Effect("Shared::take"), vec![Borrowed(cell)], at),
                    false => self.read_cell(cell, at),
                };
                let new = change(self, old)?;
                self.emit(Type::Unit, Callee::Effect("Shared::set"), vec![Borrowed(cell), Owned(new)], at);
            }
            (Binding::Array(old), _) => {
                let new = change(self, old)?;
                self.bind(name, Binding::Array(new), at);
            }
            _ => {
                return Class::Syntax.fail(
                    at,
                    format_args!("`{name}` is not an array"),
                    "only a variable can be modified",
                );
            }
        }
        Ok(())
    }
}

impl Fun {
    pub(super) fn is_primitive(&self) -> bool {
        use super::scope::{FunForm, Operand};
        let is_primitive = |operand: &Operand| if let Operand::Function(f) = operand { f.is_primitive() } else { true };
        match &self.form {
            FunForm::Primitive(_) => true,
            FunForm::Derived(_, left, right) => is_primitive(left) && right.as_ref().is_none_or(is_primitive),
            FunForm::Axis(f, _) => f.is_primitive(),
            _ => false,
        }
    }
}
