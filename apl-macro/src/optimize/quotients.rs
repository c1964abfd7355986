//! Rounds a quotient as it is made, so that integers need not become floats on the way.
//!
//! This pass comes late, since the earlier ones know the two functions and not their pair.

use crate::glyphs::Op;
use crate::ir::Argument::{Borrowed, Flag};
use crate::ir::{Block, Callee, Instruction, Program, Routine};
use std::collections::HashMap;

pub fn round_at_once(program: &mut Program) {
    let uses = program.use_counts();
    program.rewrite_blocks(|_, block| {
        for instruction in &mut block.instructions {
            if let Callee::Plan(_, plain) = &mut instruction.callee {
                let mut reads = HashMap::new();
                plain.own_uses().for_each(|value| *reads.entry(value.0).or_insert(0) += 1);
                merge(plain, |value| reads.get(&value) == Some(&1));
            }
        }
        merge(block, |value| uses[value] == 1);
    });
}

/// Rounding a quotient cannot fail, so the pair has the division's place.
fn merge(block: &mut Block, has_one_reader: impl Fn(usize) -> bool) {
    let mut out = Vec::<Instruction>::new();
    for instruction in std::mem::take(&mut block.instructions) {
        if let Some((op @ (Op::Floor | Op::Ceiling), None, quotient)) = instruction.as_op()
            && let Some(division) = out.last_mut().filter(|last| last.result == quotient && has_one_reader(quotient.0))
            && let Some((Op::Divide, Some(left), right)) = division.as_op()
        {
            let arguments = vec![Flag(op == Op::Ceiling), Borrowed(left), Borrowed(right)];
            *division =
                Instruction::new(instruction.result, Callee::Runtime(Routine::RoundedQuotient), arguments, division.at);
        } else {
            out.push(instruction);
        }
    }
    block.instructions = out;
}
