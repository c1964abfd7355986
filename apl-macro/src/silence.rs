//! Which code may give no result.

use crate::flow::{reachable, reversed};
use crate::ir::{Block, Callee, Exit, Instruction, Program, Routine, Type};
use std::collections::BTreeSet;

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
pub struct Silence(BTreeSet<usize>);

impl Silence {
    pub fn of(program: &Program) -> Silence {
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
        Silence(reachable(&reversed(&calls), &silent))
    }

    pub fn may_follow(&self, program: &Program, call: &Instruction) -> bool {
        let mut causes = Causes::default();
        causes.of_call(program, call);
        causes.itself || !causes.procedures.is_disjoint(&self.0)
    }

    pub fn may_end(&self, program: &Program, block: &Block) -> bool {
        let mut causes = Causes::default();
        causes.of_block(program, block);
        causes.itself || !causes.procedures.is_disjoint(&self.0)
    }
}
