//! Modified assignment's way to a variable.

use super::Lowering;
use super::scope::Binding;
use super::trail::NOWHERE;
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
                // The optimiser may lift the change out of its closure, so its own places name the inlined callers.
                let caller = self.caller;
                let change = self.lambda(false, |this, _, old| this.with_caller(caller, |this| change(this, old)))?;
                let modify = Callee::Runtime(Routine::SharedModify);
                let arguments = vec![Borrowed(cell), Lambda(change)];
                self.with_caller(None, |this| this.emit(Type::Unit, modify, arguments, NOWHERE));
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
