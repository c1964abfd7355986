//! Modified assignment's way to a variable.

use super::Lowering;
use super::scope::Binding;
use crate::diagnostic::{Class, Offset, Result};
use crate::ir::Argument::{Borrowed, Lambda};
use crate::ir::{Callee, Routine, Type, Value};
use crate::syntax::survey::is_special;

impl Lowering {
    /// Replaces a variable's value in the scope that has it.
    pub(super) fn update(
        &mut self,
        name: &str,
        at: Offset,
        change: impl FnOnce(&mut Self, Value) -> Result<Value>,
    ) -> Result<()> {
        if is_special(name) {
            return Class::Syntax.fail(at, format_args!("`{name}` cannot be modified"), "assign it to a name first");
        }
        match self.resolve(name, at)? {
            (Binding::Shared(cell), _) => {
                let change = self.lambda(false, |this, _, old| change(this, old))?;
                self.emit(Type::Unit, Callee::Runtime(Routine::SharedModify), vec![Borrowed(cell), Lambda(change)], at);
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
