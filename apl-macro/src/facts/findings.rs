//! What the facts show must fail.
//!
//! Only code that always runs is judged. Behind a guard, a function may well tell its arguments' shapes apart.

use super::mistakes::{check_condition, check_indices, check_join, check_scalar_function, check_sharing};
use super::{Axes, Fact, Facts, Known};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::glyphs::Op;
use crate::ir::Argument::{Borrowed, Count, Indices, Owned};
use crate::ir::{Adverb, Block, Callee, Instruction, Program, Routine, Value};
use std::collections::BTreeSet;

struct Judge<'a> {
    program: &'a Program,
    facts: &'a Facts,
    may_change_origin: bool,
    visited: BTreeSet<usize>,
    found: Vec<Diagnostic>,
}

/// Their places are those that instructions carry.
pub fn findings(program: &Program, facts: &Facts, may_change_origin: bool) -> Vec<Diagnostic> {
    let mut judge = Judge { program, facts, may_change_origin, visited: BTreeSet::new(), found: Vec::new() };
    judge.block(&program.main.body);
    judge.found
}

/// The mistake, if a function's return type cannot take such a result.
pub fn wrong_result(result: &Fact, wanted: &Axes, at: Offset) -> Option<Diagnostic> {
    let axes = result.axes.as_ref()?;
    let cells = axes.first().copied().unwrap_or(Some(1));
    let (class, returns) = match wanted[..] {
        [] if axes.len() > 1 => (Class::Rank, "a scalar".into()),
        [] if cells? != 1 => (Class::Length, "a scalar".into()),
        [Some(length)] if cells? != length => (Class::Length, format!("{length} items")),
        _ => return None,
    };
    let message = format!("the result has the shape {}, and the function returns {returns}", result.spelled_shape());
    Some(class.error(at, message, "change the function's return type, or the APL"))
}

impl Judge<'_> {
    fn block(&mut self, block: &Block) {
        for instruction in &block.instructions {
            if let Err(mistake) = self.check(instruction) {
                return self.found.push(mistake);
            }
            match (&instruction.callee, &instruction.arguments[..]) {
                (Callee::Guard(_), _) => return,
                (&Callee::Procedure(callee), _) => self.procedure(callee),
                // The count may be 0.
                (Callee::Operator(Adverb::Power), &[_, Borrowed(count), ..])
                    if self.program.constant(count).is_none() => {}
                (Callee::Operator(_), _) => instruction.blocks().for_each(|operand| self.block(operand)),
                _ => {}
            }
        }
    }

    fn procedure(&mut self, index: usize) {
        if self.visited.insert(index) {
            self.block(&self.program.procedures[index].body);
        }
    }

    fn check(&self, instruction: &Instruction) -> Result<()> {
        let fact = |value: Value| self.facts.of(self.program, value);
        let at = instruction.at;
        match (&instruction.callee, &instruction.arguments[..], instruction.as_op()) {
            (Callee::Primitive(glyph), _, Some((op, left, right))) if op.meaning().scalar => {
                check_scalar_function(op, glyph.symbol, &fact(left.unwrap_or(right)), &fact(right), at)
            }
            (_, _, Some((Op::Catenate | Op::CatenateFirst, Some(left), right))) => {
                check_join(&fact(left), &fact(right), at)
            }
            (
                Callee::Runtime(Routine::Index) | Callee::Edit(Routine::AssignIn),
                [Borrowed(array) | Owned(array), Indices(indices), ..],
                _,
            ) => self.check_indices(&fact(*array), indices, at),
            (Callee::Runtime(Routine::Share), &[Borrowed(values), Count(0), Count(names)], _) => {
                check_sharing(&fact(values), names, at)
            }
            (Callee::Guard(_), &[Borrowed(condition)], _) => check_condition(&fact(condition), at),
            _ => Ok(()),
        }
    }

    fn check_indices(&self, array: &Fact, indices: &[Option<Value>], at: Offset) -> Result<()> {
        let described = |index: Value| (self.facts.of(self.program, index), self.program.constant(index));
        let described: Vec<_> = indices.iter().map(|index| index.map(described)).collect();
        let known: Vec<Option<Known<'_>>> = described
            .iter()
            .map(|index| index.as_ref().map(|&(ref fact, constant)| Known { fact, constant }))
            .collect();
        check_indices(array, &known, self.may_change_origin, at)
    }
}
