//! Hands arrays over at their last use, to the calls that can reuse them.

use crate::ir::Argument::{self, Borrowed, Glyph, Owned, Path};
use crate::ir::{Adverb, Callee, Instruction, Routine, Value};
use std::borrow::Cow;
use std::collections::HashSet;

/// Whether an operator gives its operand arrays that it has no more use for.
pub fn hands_over(instruction: &Instruction) -> bool {
    matches!(
        instruction.callee,
        Callee::Operator(
            Adverb::Power
                | Adverb::At
                | Adverb::AtMask
                | Adverb::AtWhere
                | Adverb::ReduceOnto
                | Adverb::FirstOfReduce
                | Adverb::Reduce
                | Adverb::ReduceFirst
                | Adverb::ReduceAxis
        )
    )
}

/// The instruction in the form that takes what it can of the `movable` values.
pub fn with_moves<'i>(instruction: &'i Instruction, movable: &HashSet<Value>) -> Cow<'i, Instruction> {
    let (callee, arguments) = match (&instruction.callee, &instruction.arguments[..]) {
        (
            Callee::Operator(
                Adverb::PowerLoop
                | Adverb::UntilLoop
                | Adverb::UntilNextLoop
                | Adverb::FoldLoop
                | Adverb::Power
                | Adverb::PowerUntil
                | Adverb::At
                | Adverb::AtMask
                | Adverb::AtWhere
                | Adverb::ReduceOnto,
            ),
            [earlier @ .., Borrowed(right)],
        ) => (instruction.callee.clone(), earlier.iter().cloned().chain([Owned(*right)]).collect()),
        (Callee::Pure(Routine::Strand | Routine::Arrange), [earlier @ .., Argument::List(items)]) => {
            (instruction.callee.clone(), earlier.iter().cloned().chain([Argument::OwnedList(items.clone())]).collect())
        }
        (Callee::Runtime(Routine::StateUnpack), &[Owned(state)]) if !movable.contains(&state) => {
            (Callee::Runtime(Routine::StateShares), vec![Borrowed(state)])
        }
        (Callee::Edit(Routine::Update), [array, Glyph(f), rest @ ..]) if f.is_scalar(true) => {
            let op = f.meaning(true).map(|meaning| Argument::ScalarFunction(meaning.op));
            (
                Callee::Edit(Routine::UpdateNumbers),
                [array.clone()].into_iter().chain(op).chain(rest.iter().cloned()).collect(),
            )
        }
        _ if let Some(reusing) = reusing(instruction, movable) => reusing,
        _ => return Cow::Borrowed(instruction),
    };
    Cow::Owned(Instruction {
        is_statement: instruction.is_statement,
        ..Instruction::new(instruction.result, callee, arguments, instruction.at)
    })
}

fn reusing(instruction: &Instruction, movable: &HashSet<Value>) -> Option<(Callee, Vec<Argument>)> {
    let (Callee::Primitive(glyph), (op, Some(left), right)) = (&instruction.callee, instruction.as_op()?) else {
        return None;
    };
    let is_scalar = op.meaning().scalar;
    let [reuses_left, reuses_right] = if is_scalar { [true, true] } else { op.reuses() };
    let (given, side, other) = match (reuses_left && movable.contains(&left), reuses_right && movable.contains(&right))
    {
        (true, true) if !is_scalar => {
            return Some((Callee::Runtime(Routine::Consume), vec![Glyph(glyph), Owned(left), Owned(right)]));
        }
        (_, true) => (Owned(right), Path("Given::Right"), Borrowed(left)),
        (true, _) => (Owned(left), Path("Given::Left"), Borrowed(right)),
        _ => return None,
    };
    Some(match is_scalar {
        true => (Callee::Runtime(Routine::Reuse), vec![Argument::ScalarFunction(op), given, side, other]),
        false => (Callee::Edit(Routine::Update), vec![given, Glyph(glyph), side, other]),
    })
}
