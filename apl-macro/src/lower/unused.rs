//! Checks the functions that nothing calls.

use super::Lowering;
use super::dynamic::Frame;
use super::names::RUST;
use super::namespace::ROOT;
use super::scope::{Body, Definition};
use crate::diagnostic::Result;
use crate::ir::Type;
use std::rc::Rc;

impl Lowering {
    /// Reports bad syntax in this scope's dfns that nothing has called. The code made on the way is not used.
    pub(super) fn check_unused(&mut self) -> Result<()> {
        if self.reach.guarded {
            return Ok(());
        }
        for definition in self.scopes[self.scope].definitions.clone() {
            if definition.used.get() || matches!(definition.body, Body::Tacit(_)) {
                continue;
            }
            let inputs = self.program.inputs.len();
            let prologue = self.prologue.len();
            let outermost = self.scopes[RUST].names.clone();
            let known: Vec<_> =
                self.enclosing().chain([ROOT]).map(|scope| (scope, self.scopes[scope].procedures.clone())).collect();
            let outcome = self.try_every_use(&definition);
            self.program.inputs.truncate(inputs);
            self.prologue.truncate(prologue);
            self.scopes[RUST].names = outermost;
            known.into_iter().for_each(|(scope, procedures)| self.scopes[scope].procedures = procedures);
            outcome?;
        }
        Ok(())
    }

    /// Succeeds if some choice of operands and valence compiles.
    fn try_every_use(&mut self, definition: &Rc<Definition>) -> Result<()> {
        let mut first_error = None;
        for choice in 0..2 << definition.operands() {
            let types = (0..definition.operands())
                .map(|operand| if choice >> (1 + operand) & 1 == 0 { Type::Function } else { Type::Array });
            let reach = self.reach;
            self.reach.conditional = true;
            let outcome =
                self.nested(0, |this| this.procedure(definition, &Frame::new(), types.collect(), choice & 1 == 0));
            self.reach = reach;
            match outcome {
                Ok(_) => return Ok(()),
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        first_error.map_or(Ok(()), Err)
    }
}
