//! In scalar code every other value is one number, so short vectors such as `⍵-1 2` unroll too.

use super::{Nest, Unroller, rename, unroll_block};
use crate::glyphs::{Op, primitive};
use crate::ir::Argument::{self, Borrowed, Optional};
use crate::ir::{Adverb, Block, Callee, Exit, Instruction, Program, Routine, Type, Value};
use crate::optimize::scalar::as_item;
use std::collections::{HashMap, HashSet};

/// A copy of a body that does the same if its arguments and the variables that it reads are single numbers.
pub fn for_numbers(program: &mut Program, body: &Block) -> Block {
    let (mut body, mut aliases, mut read) = (body.clone(), HashMap::new(), HashSet::new());
    body.walk_mut(&mut |block| unroll_block(program, block, &mut aliases, true));
    body.walk_mut(&mut |block| rename(block, &aliases));
    body.walk(&mut |block| read.extend(block.own_uses()));
    let is_needed = |call: &Instruction| !matches!(call.callee, Callee::Pure(_)) || read.contains(&call.result);
    body.walk_mut(&mut |block| block.instructions.retain(is_needed));
    body
}

impl Unroller<'_> {
    pub(super) fn unrolled_numbers(&mut self, instruction: &Instruction) -> Option<Nest> {
        let is_vector = |nest: &Nest| nest.shape.len() == 1;
        let (index, choices) = match (&instruction.callee, &instruction.arguments[..], instruction.as_op()) {
            (Callee::Pure(Routine::Arrange), [Argument::Shape(shape), Argument::List(items)], _)
                if !shape.is_empty() =>
            {
                return Some(Nest { shape: shape.clone(), items: items.clone() });
            }
            (Callee::Operator(Adverb::Each), [Argument::Lambda(f), Optional(None), Borrowed(right)], _) => {
                let is_call =
                    |call: &Instruction| call.is_scalar_function() || matches!(call.callee, Callee::Procedure(_));
                let straight = matches!(f.body.exit, Exit::Return(_)) && f.body.instructions.iter().all(is_call);
                let Nest { shape, items } = self.nests.get(right).filter(|_| straight)?.clone();
                return Some(Nest {
                    shape,
                    items: items.into_iter().map(|item| self.inlined(f, &[item])).collect::<Option<_>>()?,
                });
            }
            (_, _, Some((Op::MemberOf, Some(left), right))) => {
                self.pair(left, right).filter(|(left, right)| left.shape.is_empty() && is_vector(right))?;
                let matches = self.each(primitive("=")?, Some(left), right)?;
                return self.reduce(primitive("∨")?, &matches, 0);
            }
            _ => as_item(instruction).and_then(|(array, indices)| Some((indices.try_into().ok()?, array)))?,
        };
        let [index]: [Value; 1] = index;
        let (_, Nest { items, .. }) =
            self.pair(index, choices).filter(|(index, all)| index.shape.is_empty() && is_vector(all))?;
        let result = self.program.value(Type::Array);
        self.out.push(Instruction::new(
            result,
            Callee::Runtime(Routine::Choose),
            vec![Borrowed(index), Argument::List(items)],
            self.at,
        ));
        Some(Nest::single(result))
    }
}
