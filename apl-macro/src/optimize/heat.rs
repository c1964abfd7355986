//! Which code may run many times.

use crate::flow::{Cycles, calls_in, reachable};
use crate::ir::{Adverb, Block, Callee, Instruction, Program};
use std::collections::BTreeSet;

pub struct Heat {
    /// The procedures that a loop or a recursion reaches.
    hot: BTreeSet<usize>,
    recursions: Cycles,
}

/// Whether its operands may be called many times.
pub fn repeats_operands(instruction: &Instruction) -> bool {
    matches!(instruction.callee, Callee::Operator(adverb) if !matches!(adverb, Adverb::At | Adverb::AtMask | Adverb::AtWhere))
}

impl Heat {
    /// `is_function` says that Rust calls the whole program as a function, perhaps in a loop.
    pub fn of(program: &Program, is_function: bool) -> Heat {
        let calls: Vec<BTreeSet<usize>> =
            program.procedures.iter().map(|procedure| calls_in(&procedure.body)).collect();
        let recursions = Cycles::of(&calls);
        let mut repeated: BTreeSet<usize> =
            (0..calls.len()).filter(|&index| !recursions.through(index).is_empty()).collect();
        for procedure in program.procedures.iter().chain([&program.main]) {
            procedure.body.walk(&mut |block| {
                let operands =
                    block.instructions.iter().filter(|call| repeats_operands(call)).flat_map(Instruction::blocks);
                repeated.extend(operands.flat_map(calls_in));
            });
        }
        let mut hot = reachable(&calls, &repeated);
        if is_function {
            hot.extend(0..=calls.len());
        }
        Heat { hot, recursions }
    }

    /// Rewrites every block, inner ones first, and tells whether it is hot.
    pub fn rewrite_blocks(&self, program: &mut Program, rewrite: &mut dyn FnMut(&mut Program, &mut Block, bool)) {
        let mut index = 0;
        program.rewrite_bodies(|program, body| {
            rewrite_block(program, body, self.is_hot(index), rewrite);
            index += 1;
        });
    }

    /// The main body comes after the procedures.
    pub fn is_hot(&self, body: usize) -> bool {
        self.hot.contains(&body)
    }

    pub fn is_recursive(&self, procedure: usize) -> bool {
        !self.recursions.through(procedure).is_empty()
    }
}

fn rewrite_block(
    program: &mut Program,
    block: &mut Block,
    is_hot: bool,
    rewrite: &mut dyn FnMut(&mut Program, &mut Block, bool),
) {
    for instruction in &mut block.instructions {
        let is_hot = is_hot || repeats_operands(instruction);
        instruction.blocks_mut().for_each(|inner| rewrite_block(program, inner, is_hot, rewrite));
    }
    block.exit.blocks_mut().into_iter().for_each(|inner| rewrite_block(program, inner, is_hot, rewrite));
    rewrite(program, block, is_hot);
}
