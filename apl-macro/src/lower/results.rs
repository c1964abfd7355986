//! Calls that may give no result: an error where the result is used, and none where the call is a whole statement.
//!
//! The emitter lets a missing result out only through a block's last call. So such a call must not stay last when its
//! value was also assigned or passed on.

use crate::flow::{reachable, reversed};
use crate::ir::{Argument, Block, Callee, Exit, Instruction, Program, Routine, Type, Value};
use std::collections::{BTreeSet, HashSet};

#[derive(Default)]
pub struct Uses {
    /// Values that were assigned, or were a function's argument.
    pub needed: HashSet<Value>,
    /// The values of whole statements.
    pub statements: HashSet<Value>,
}

/// Why some code may give no result.
#[derive(Default)]
struct Causes {
    itself: bool,
    /// It gives none if one of these procedures gives none.
    procedures: BTreeSet<usize>,
}

impl Causes {
    fn of_call(&mut self, program: &Program, call: &Instruction) {
        if !call.passes_on_no_result() {
            return;
        }
        if let Some(callee) = call.procedure() {
            self.procedures.insert(callee);
            return;
        }
        self.itself |= matches!(call.callee, Callee::Runtime(Routine::NoResult));
        self.itself |= call.own_uses().any(|value| program.type_of(value) == Type::Function);
        call.blocks().for_each(|operand| self.of_block(program, operand));
    }

    fn of_block(&mut self, program: &Program, block: &Block) {
        self.itself |= matches!(block.exit, Exit::NoResult);
        for instruction in &block.instructions {
            if let Callee::Guard(guarded) = &instruction.callee {
                self.of_block(program, guarded);
            }
        }
        block.exit.blocks().into_iter().for_each(|inner| self.of_block(program, inner));
        block.tail().into_iter().for_each(|call| self.of_call(program, call));
    }
}

/// The procedures that may give no result.
fn silent_procedures(program: &Program) -> BTreeSet<usize> {
    let mut silent = BTreeSet::new();
    let mut calls = Vec::new();
    for (index, procedure) in program.procedures.iter().enumerate() {
        let mut causes = Causes::default();
        causes.of_block(program, &procedure.body);
        if causes.itself {
            silent.insert(index);
        }
        calls.push(causes.procedures);
    }
    reachable(&reversed(&calls), &silent)
}

impl Uses {
    pub fn settle(&self, program: &mut Program) {
        let silent = silent_procedures(program);
        let may_give_none = |program: &Program, call: &Instruction| {
            let mut causes = Causes::default();
            causes.of_call(program, call);
            causes.itself || !causes.procedures.is_disjoint(&silent)
        };
        program.rewrite_blocks(|program, block| {
            for call in &mut block.instructions {
                let is_statement = self.statements.contains(&call.result) && !self.needed.contains(&call.result);
                call.is_statement = is_statement && may_give_none(program, call);
            }
            if let Some(call) = block.tail()
                && self.needed.contains(&call.result)
                && may_give_none(program, call)
            {
                let copy = program.value(Type::Array);
                let arguments = vec![Argument::Borrowed(call.result)];
                block.instructions.push(Instruction::new(copy, Callee::Pure(Routine::ArrayClone), arguments, call.at));
                block.exit = Exit::Return(copy);
            }
        });
    }
}
