//! Makes plain loops of the operators whose operand is in the text.

use super::fuse::call_of;
use crate::glyphs::Op;
use crate::ir::Argument::{self, Glyph};
use crate::ir::{Adverb, Callee, Instruction, Program};

pub fn inline_operands(program: &mut Program) {
    let uses = program.use_counts();
    program.rewrite_blocks(|program, block| {
        let mut out = Vec::<Instruction>::new();
        for mut instruction in std::mem::take(&mut block.instructions) {
            if let Some(reduction) = out.last_mut().filter(|last| uses[last.result.0] == 1)
                && instruction.as_op() == Some((Op::First, None, reduction.result))
                && let Some(adverb) = disclosed(reduction)
            {
                reduction.callee = Callee::Operator(adverb);
                reduction.result = instruction.result;
                continue;
            }
            if let Some(adverb) = as_loop(program, &uses, &mut instruction) {
                instruction.callee = Callee::Operator(adverb);
            }
            out.push(instruction);
        }
        block.instructions = out;
    });
}

/// What gives a reduction's first item with no enclosure on the way.
fn disclosed(reduction: &Instruction) -> Option<Adverb> {
    match (&reduction.callee, reduction.arguments.first()?) {
        _ if reduction.shortcut.is_some() => None,
        (Callee::Operator(Adverb::ReduceOnto), Argument::Lambda(_)) => Some(Adverb::FoldLoop),
        (Callee::Operator(Adverb::Reduce), Argument::Lambda(_)) => Some(Adverb::FirstOfReduce),
        _ => None,
    }
}

fn as_loop(program: &mut Program, uses: &[usize], instruction: &mut Instruction) -> Option<Adverb> {
    let (Callee::Operator(adverb), [Argument::Lambda(_), second, ..]) =
        (&instruction.callee, &mut instruction.arguments[..])
    else {
        return None;
    };
    match (adverb, second) {
        (Adverb::Each, _) => Some(Adverb::EachLoop),
        (Adverb::Power, _) => Some(Adverb::PowerLoop),
        (Adverb::PowerUntil, Argument::Lambda(done)) if uses[done.parameters[1].0] == 0 => Some(Adverb::UntilNextLoop),
        (Adverb::PowerUntil, Argument::Lambda(_)) => Some(Adverb::UntilLoop),
        // Match cannot fail, so no error needs a place in it.
        (Adverb::PowerUntil, done) => {
            let Glyph(glyph) = *done else { return None };
            glyph.meaning(true).filter(|meaning| meaning.op == Op::Match)?;
            *done = Argument::Lambda(call_of(program, glyph, true, instruction.at));
            Some(Adverb::UntilLoop)
        }
        _ => None,
    }
}
