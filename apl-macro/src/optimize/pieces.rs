//! Lets threads share a `¨`, `∘.` or `⍤` whose operand has no effect.
//!
//! The operator's code, with its small code or its plan, becomes a function of its arguments. The runtime calls that
//! on the whole of them, or on pieces.

use super::effects::Effects;
use crate::ir::Argument::{self, Borrowed, Optional};
use crate::ir::small::{Action, Need, Operand, Region, Step};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Lambda, Program, Type, Value, Walk};

pub fn share_among_threads(program: &mut Program) {
    let effects = Effects::of(program);
    program.rewrite_bodies(|program, body| rewrite(program, &effects, body));
}

fn rewrite(program: &mut Program, effects: &Effects, block: &mut Block) {
    for instruction in &mut block.instructions {
        match in_pieces(program, effects, instruction) {
            Some(wrapped) => *instruction = wrapped,
            None => instruction.blocks_mut().for_each(|inner| rewrite(program, effects, inner)),
        }
    }
    block.exit.blocks_mut().into_iter().for_each(|inner| rewrite(program, effects, inner));
}

/// The small code of a `¨` over an array of any size, and its plain form.
fn each_in_region(instruction: &mut Instruction) -> Option<(&mut Region, &mut Instruction)> {
    let Callee::Region(region, plain) = &mut instruction.callee else { return None };
    region.code.steps.iter().any(Step::gives_array).then_some((region, plain.instructions.first_mut()?))
}

/// How it goes over its arguments, and those.
fn walk_of(call: &Instruction) -> Option<(Walk, Option<Value>, Value)> {
    let (Callee::Operator(adverb), [operand, rest @ ..]) = (&call.callee, &call.arguments[..]) else { return None };
    match (adverb, rest) {
        _ if call.is_statement || is_one_pass(operand, rest) => None,
        (Adverb::Each | Adverb::EachLoop, &[Optional(left), Borrowed(right)]) => Some((Walk::Items, left, right)),
        (Adverb::OuterProduct, &[Borrowed(left), Borrowed(right)]) => Some((Walk::Pairs, Some(left), right)),
        (Adverb::Rank, &[Borrowed(ranks), Optional(left), Borrowed(right)]) => Some((Walk::Cells(ranks), left, right)),
        _ => None,
    }
}

fn in_pieces(program: &mut Program, effects: &Effects, instruction: &mut Instruction) -> Option<Instruction> {
    let (walk, left, right) = match each_in_region(instruction) {
        Some((_, each)) => walk_of(each)?,
        None => walk_of(instruction)?,
    };
    let mut body = Block { instructions: vec![instruction.clone()], exit: Exit::Return(instruction.result) };
    if !effects.is_self_contained(program, &body) {
        return None;
    }
    let parameters = [(); 2].map(|()| program.value(Type::Array));
    let inner = &mut body.instructions[0];
    let shortcut = inner.shortcut.take();
    match each_in_region(inner) {
        Some((region, each)) => {
            let captured: Vec<Value> = each.blocks().flat_map(|operand| effects.reads(program, operand)).collect();
            region.needs.retain(|value, _| captured.contains(value) || Some(*value) != left && *value != right);
            read_sides(region, if left.is_some() { parameters } else { [parameters[1]; 2] });
            take_parameters(program, effects, each, parameters);
        }
        None => take_parameters(program, effects, inner, parameters),
    }
    let whole = Argument::Lambda(Lambda { parameters: parameters.to_vec(), body });
    let arguments = vec![Argument::Pace, Argument::Walk(walk), whole, Optional(left), Borrowed(right)];
    let wrapper = Instruction::new(instruction.result, Callee::Operator(Adverb::InPieces), arguments, instruction.at);
    Some(Instruction { shortcut, ..wrapper })
}

/// Makes the operator go over these values, and rewrites its operand in turn.
fn take_parameters(program: &mut Program, effects: &Effects, call: &mut Instruction, parameters: [Value; 2]) {
    for (argument, parameter) in call.arguments.iter_mut().rev().zip(parameters.into_iter().rev()) {
        argument.values_mut().into_iter().for_each(|side| *side = parameter);
    }
    call.blocks_mut().for_each(|operand| rewrite(program, effects, operand));
}

/// Makes the small code of a `¨` go over these values.
fn read_sides(region: &mut Region, sides: [Value; 2]) {
    if let [Step { action: Action::Call(_, operands), .. }] = &mut region.code.steps[..] {
        let sources = operands.iter_mut().filter(|operand| matches!(operand, Operand::Source(_)));
        sources.zip(sides).for_each(|(source, side)| *source = Operand::Source(side));
    }
    region.needs.extend(sides.map(|side| (side, Need::Source)));
}

/// A scalar function needs no call for each item, and its kernels have threads of their own.
fn is_one_pass(operand: &Argument, arrays: &[Argument]) -> bool {
    let is_dyadic = !matches!(arrays, [.., Optional(None), _]);
    match operand {
        Argument::Planned(.., plain) => is_one_pass(plain, arrays),
        Argument::Glyph(glyph) => glyph.is_scalar(is_dyadic),
        other => other.lambdas().is_empty(),
    }
}
