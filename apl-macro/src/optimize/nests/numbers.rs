//! In scalar code every other value is one number, so short vectors such as `⍵-1 2` unroll too.

use super::{Nest, Unroller, rename};
use crate::facts::Facts;
use crate::glyphs::{Op, primitive};
use crate::ir::Argument::{self, Borrowed, Optional};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Program, Routine, Type, Value};
use crate::optimize::scalar::as_item;
use std::collections::{HashMap, HashSet};

/// A copy of a body that does the same if its arguments and the variables that it reads are single numbers.
pub fn for_numbers(program: &mut Program, certain: &Facts, body: &Block) -> Block {
    let mut body = body.clone();
    let mut aliases = HashMap::new();
    body.walk_mut(&mut |block| {
        Unroller { on_numbers: true, ..Unroller::new(program, certain, &mut aliases) }.block(block)
    });
    body.walk_mut(&mut |block| rename(block, &aliases));
    let mut read = HashSet::new();
    body.walk(&mut |block| read.extend(block.own_uses()));
    let is_needed = |call: &Instruction| !matches!(call.callee, Callee::Pure(_)) || read.contains(&call.result);
    body.walk_mut(&mut |block| block.instructions.retain(is_needed));
    body
}

impl Unroller<'_> {
    pub(super) fn unrolled_numbers(&mut self, instruction: &Instruction) -> Option<Nest> {
        match (&instruction.callee, &instruction.arguments[..], instruction.as_op()) {
            (Callee::Pure(Routine::Arrange), [Argument::Shape(shape), Argument::List(items)], _)
                if !shape.is_empty() =>
            {
                Some(Nest { shape: shape.clone(), items: items.clone() })
            }
            (Callee::Operator(Adverb::Each), [Argument::Lambda(f), Optional(None), Borrowed(right)], _) => {
                let is_call =
                    |call: &Instruction| call.is_scalar_function() || matches!(call.callee, Callee::Procedure(_));
                let is_straight = matches!(f.body.exit, Exit::Return(_)) && f.body.instructions.iter().all(is_call);
                let nest = self.nests.get(right).filter(|_| is_straight)?.clone();
                self.each_inlined(f, nest)
            }
            (_, _, Some((Op::MemberOf, Some(left), right))) => {
                self.items_beside(left, right)?;
                let matches = self.each(primitive("=")?, Some(left), right)?;
                self.reduce(primitive("∨")?, &matches, 0)
            }
            _ => {
                let (choices, indices) = as_item(instruction)?;
                let [index] = indices[..] else { return None };
                let arguments = vec![Borrowed(index), Argument::List(self.items_beside(index, choices)?)];
                let result = self.program.value(Type::Array);
                self.out.push(Instruction::new(result, Callee::Runtime(Routine::Choose), arguments, self.at));
                Some(Nest::single(result))
            }
        }
    }

    /// The items of a short vector, if the other argument is one number.
    fn items_beside(&mut self, number: Value, vector: Value) -> Option<Vec<Value>> {
        let (number, vector) = self.pair(number, vector)?;
        (number.shape.is_empty() && vector.shape.len() == 1).then_some(vector.items)
    }
}
