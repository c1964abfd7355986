//! Spellings that mean the same as a simpler one. These rules apply with or without optimisation.

use crate::constant::{Constant, Number};
use crate::ir::Argument::{self, Borrowed};
use crate::ir::{Adverb, Callee, Instruction, Lambda, Program};

pub fn normalize(program: &mut Program) {
    program.rewrite_blocks(|program, block| {
        block.instructions.iter_mut().for_each(|instruction| reverse_pairs(program, instruction))
    });
}

/// `2 f⍨/` is `¯2 f/`, whose operand the runtime can see. Its errors point at the `/`, as those of `f/` do.
fn reverse_pairs(program: &mut Program, instruction: &mut Instruction) {
    if let (Callee::Operator(Adverb::Windows | Adverb::WindowsFirst), [f, Borrowed(width), _]) =
        (&instruction.callee, &mut instruction.arguments[..])
        && let Argument::Lambda(Lambda { parameters, body }) = f
        && program.constant(*width).and_then(Constant::integer) == Some(2)
        && let Some(call) = body.tail().filter(|call| body.instructions.len() == 1 && call.is_scalar_function())
        && call.own_uses().eq(parameters.iter().rev().copied())
        && let Callee::Primitive(glyph) = call.callee
    {
        *f = Argument::Glyph(glyph);
        *width = program.literal(Constant::Number(Number::Int(-2)));
    }
}
