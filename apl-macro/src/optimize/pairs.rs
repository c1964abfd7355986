//! Leaves `x,¨y` unbuilt where it only feeds a loop, which then reads its items from `x` and `y`.

use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Optional, Owned};
use crate::ir::{Adverb, Callee, Instruction, Program, Routine, Type, Value};
use std::collections::HashSet;

/// What a loop runs over, if it could take pairs.
fn items_of(call: &Instruction) -> Option<Value> {
    match (&call.callee, &call.arguments[..]) {
        _ if call.shortcut.is_some() => None,
        (Callee::Operator(Adverb::FoldLoop), &[_, Borrowed(items), _])
        | (Callee::Operator(Adverb::EachLoop), &[_, Optional(None), Borrowed(items)]) => Some(items),
        _ => None,
    }
}

fn is_catenate(f: &Argument) -> bool {
    match f {
        Argument::Planned(.., plain) => is_catenate(plain),
        Argument::Glyph(glyph) => glyph.meaning(true).is_some_and(|meaning| meaning.op == Op::Catenate),
        _ => false,
    }
}

fn makes_pairs(call: &Instruction) -> bool {
    matches!((&call.callee, &call.arguments[..]), (Callee::Operator(Adverb::Each), [f, Optional(Some(_)), _]) if is_catenate(f))
}

/// The `x` of `⌽x`.
fn reversed(call: &Instruction) -> Option<Value> {
    if let Some((Op::Reverse, None, items)) = call.as_op() { Some(items) } else { None }
}

pub fn leave_unbuilt(program: &mut Program) {
    let uses = program.use_counts();
    program.rewrite_blocks(|program, block| {
        let mut looped = HashSet::<Value>::new();
        for call in block.instructions.iter().rev() {
            let items = if looped.contains(&call.result) { reversed(call) } else { items_of(call) };
            looped.extend(items.filter(|items| uses[items.0] == 1));
        }
        for call in block.instructions.iter_mut().filter(|call| looped.contains(&call.result) && !call.is_statement) {
            match reversed(call) {
                Some(pairs) if program.type_of(pairs) == Type::Pairs => {
                    call.callee = Callee::Runtime(Routine::PairsReversed);
                    call.arguments = vec![Owned(pairs)];
                }
                _ if makes_pairs(call) => call.callee = Callee::Runtime(Routine::PairsOf),
                _ => continue,
            }
            program.values[call.result.0].ty = Type::Pairs;
        }
    });
}
