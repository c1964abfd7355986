//! Makes plain loops of the operators whose operand is in the text.

use super::fuse::call_of;
use super::heat::Heat;
use crate::facts::Facts;
use crate::glyphs::Op;
use crate::ir::Argument::{self, Glyph};
use crate::ir::{Adverb, Callee, Instruction, Program, Routine, Type};

pub fn inline_operands(program: &mut Program, certain: &Facts) {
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
        block.instructions = out.into_iter().flat_map(|call| with_enclosure_apart(program, certain, call)).collect();
    });
}

/// A fold over a vector as a loop, and then the enclosure of what that gives.
fn with_enclosure_apart(program: &mut Program, certain: &Facts, mut call: Instruction) -> Vec<Instruction> {
    let is_over_vector =
        matches!(call.arguments[..], [_, Argument::Borrowed(items), _] if certain.of(program, items).rank() == Some(1));
    if !is_over_vector || disclosed(&call) != Some(Adverb::FoldLoop) {
        return vec![call];
    }
    let total = program.value(Type::Array);
    let arguments = vec![Argument::Shape(Vec::new()), Argument::List(vec![total])];
    let enclosure = Instruction::new(call.result, Callee::Pure(Routine::Arrange), arguments, call.at);
    call.callee = Callee::Operator(Adverb::FoldLoop);
    call.result = total;
    vec![call, enclosure]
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

/// Gives a loop that is entered once its state in the narrowest type, which every round then gains from.
pub fn narrow_states(program: &mut Program, heat: &Heat) {
    heat.rewrite_blocks(program, &mut |program, block, is_hot| {
        let mut out = Vec::new();
        for mut instruction in std::mem::take(&mut block.instructions) {
            let carries = matches!(instruction.callee, Callee::Operator(adverb) if adverb.is_loop() && adverb != Adverb::EachLoop);
            if let Some(Argument::Borrowed(start)) = instruction.arguments.last_mut()
                && carries
                && !is_hot
                && instruction.shortcut.is_none()
                && program.constant(*start).is_none()
            {
                let narrowed = program.value(program.type_of(*start));
                out.push(Instruction::new(narrowed, Callee::Pure(Routine::Narrowed), vec![Argument::Owned(*start)], instruction.at));
                *start = narrowed;
            }
            out.push(instruction);
        }
        block.instructions = out;
    });
}
