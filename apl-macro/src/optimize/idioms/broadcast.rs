//! A scalar function under `¨` or `⍤` needs no loop over cells.

use crate::diagnostic::Offset;
use crate::glyphs::Primitive;
use crate::ir::Argument::{self, Borrowed, Optional};
use crate::ir::{Adverb, Callee, Instruction, Value};

/// A scalar function does `¨` by itself.
pub fn without_idle_each(instruction: Instruction) -> Instruction {
    match (&instruction.callee, &instruction.arguments[..]) {
        (Callee::Operator(Adverb::Each), &[Argument::Glyph(f), Optional(left), Borrowed(right)])
            if f.is_scalar(left.is_some()) =>
        {
            Instruction {
                callee: Callee::Primitive(f),
                arguments: left.into_iter().chain([right]).map(Borrowed).collect(),
                ..instruction
            }
        }
        _ => instruction,
    }
}

/// A scalar function between two arrays, under one `⍤` or a stack of them.
pub struct Broadcast {
    pub glyph: &'static Primitive,
    /// From the outermost in.
    pub ranks: Vec<Value>,
    places: Vec<Offset>,
    pub arguments: [Value; 2],
}

impl Broadcast {
    pub fn of(instruction: &Instruction) -> Option<Self> {
        let [Argument::Glyph(glyph), operands @ .., Optional(Some(left)), Borrowed(right)] = &instruction.arguments[..]
        else {
            return None;
        };
        let (ranks, places) = match (&instruction.callee, operands) {
            (Callee::Operator(Adverb::Rank), [Borrowed(ranks)]) => (vec![*ranks], vec![instruction.at]),
            (Callee::Operator(Adverb::RankStack), [Argument::List(ranks), Argument::Sites(places)]) => {
                (ranks.clone(), places.clone())
            }
            _ => return None,
        };
        glyph.meaning(true)?.scalar.then_some(Broadcast { glyph, ranks, places, arguments: [*left, *right] })
    }
}

/// A scalar function under any number of `⍤` is one broadcast. The inner ones have been stacked already.
pub fn with_ranks_stacked(instruction: Instruction) -> Instruction {
    if let (Callee::Operator(Adverb::Rank), [Argument::Lambda(f), Borrowed(outer), arrays @ ..]) =
        (&instruction.callee, &instruction.arguments[..])
        && let Some(mut inner) = f.body.tail().filter(|_| f.body.instructions.len() == 1).and_then(Broadcast::of)
        && f.parameters == inner.arguments
        && !inner.ranks.iter().any(|ranks| f.parameters.contains(ranks))
    {
        inner.ranks.insert(0, *outer);
        inner.places.insert(0, instruction.at);
        let operands = [Argument::Glyph(inner.glyph), Argument::List(inner.ranks), Argument::Sites(inner.places)];
        let arguments = operands.into_iter().chain(arrays.iter().cloned()).collect();
        return Instruction { callee: Callee::Operator(Adverb::RankStack), arguments, ..instruction };
    }
    instruction
}
