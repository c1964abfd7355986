//! Calls that may give no result: an error where the result is used, and none where the call is a whole statement.
//!
//! The emitter lets a missing result out only through a block's last call. So such a call must not stay last when its
//! value was also assigned or passed on.

use crate::ir::{Argument, Callee, Exit, Instruction, Program, Routine, Type, Value};
use crate::silence::Silence;
use std::collections::HashSet;

#[derive(Default)]
pub struct Uses {
    /// Values that were assigned, or were a function's argument.
    pub needed: HashSet<Value>,
    /// The values of whole statements.
    pub statements: HashSet<Value>,
}

impl Uses {
    pub fn settle(&self, program: &mut Program) {
        let silence = Silence::of(program);
        program.rewrite_blocks(|program, block| {
            for call in &mut block.instructions {
                let is_statement = self.statements.contains(&call.result) && !self.needed.contains(&call.result);
                call.is_statement = is_statement && silence.may_follow(program, call);
            }
            if let Some(call) = block.tail()
                && self.needed.contains(&call.result)
                && silence.may_follow(program, call)
            {
                let copy = program.value(Type::Array);
                let arguments = vec![Argument::Borrowed(call.result)];
                block.instructions.push(Instruction::new(copy, Callee::Pure(Routine::ArrayClone), arguments, call.at));
                block.exit = Exit::Return(copy);
            }
        });
    }
}
