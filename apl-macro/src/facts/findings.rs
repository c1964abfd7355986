//! What the facts show must fail.
//!
//! Only code that always runs is judged. Behind a guard, a function may well tell its arguments' shapes apart.

use super::{Axes, Class as Items, Fact, Facts};
use crate::constant::Constant;
use crate::diagnostic::{Class, Diagnostic, Offset};
use crate::glyphs::Op;
use crate::ir::Argument::{Borrowed, Count, Indices, Owned};
use crate::ir::{Adverb, Block, Callee, Instruction, Program, Routine, Value};
use std::collections::BTreeSet;

struct Judge<'a> {
    program: &'a Program,
    facts: &'a Facts,
    /// The least index that `⎕IO` may allow.
    least_index: i64,
    visited: BTreeSet<usize>,
    found: Vec<Diagnostic>,
}

/// Their places are those that instructions carry.
pub fn findings(program: &Program, facts: &Facts, may_change_origin: bool) -> Vec<Diagnostic> {
    let least_index = if may_change_origin { 0 } else { 1 };
    let mut judge = Judge { program, facts, least_index, visited: BTreeSet::new(), found: Vec::new() };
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

fn differ(own: &[Option<usize>], others: &[Option<usize>]) -> bool {
    own.iter().zip(others).any(|(own, other)| own.zip(*other).is_some_and(|(own, other)| own != other))
}

impl Judge<'_> {
    fn block(&mut self, block: &Block) {
        for instruction in &block.instructions {
            let known = self.found.len();
            self.found.extend(self.mistake(instruction));
            if self.found.len() > known || matches!(instruction.callee, Callee::Guard(_)) {
                return;
            }
            match instruction.callee {
                Callee::Procedure(callee) if self.visited.insert(callee) => {
                    self.block(&self.program.procedures[callee].body)
                }
                Callee::Operator(Adverb::Power) if self.program.constant(self.count_of(instruction)).is_none() => {}
                Callee::Operator(_) => instruction.blocks().for_each(|operand| self.block(operand)),
                _ => {}
            }
        }
    }

    fn count_of(&self, power: &Instruction) -> Value {
        power.arguments[1].values().first().map_or(power.result, |&&count| count)
    }

    fn mistake(&self, instruction: &Instruction) -> Option<Diagnostic> {
        let (fact, at) = (|value: Value| self.facts.get(self.program, value), instruction.at);
        match (&instruction.callee, &instruction.arguments[..]) {
            (Callee::Primitive(glyph), _) => {
                let (op, left, right) = instruction.as_op()?;
                let (left, right) = (fact(left.unwrap_or(right))?, fact(right)?);
                match op {
                    _ if op.meaning().scalar => {
                        unpaired(&left, &right, at).or_else(|| on_characters(op, glyph.symbol, [&left, &right], at))
                    }
                    Op::Catenate | Op::CatenateFirst => unjoined(&left, &right, at),
                    _ => None,
                }
            }
            (
                Callee::Runtime(Routine::Index) | Callee::Edit(Routine::AssignIn),
                [Borrowed(array) | Owned(array), Indices(indices), ..],
            ) => self.bad_index(&fact(*array)?, indices, at),
            (Callee::Runtime(Routine::Share), &[Borrowed(values), Count(0), Count(names)]) => {
                let count = fact(values)
                    .filter(|values| values.rank() == Some(1))?
                    .count()
                    .filter(|&count| count != 1 && count != names)?;
                let help = "give one value for each name, or one for all";
                Some(Class::Length.error(at, format_args!("{count} values are given for {names} names"), help))
            }
            (Callee::Guard(_), &[Borrowed(condition)]) => {
                let shape = fact(condition).filter(Fact::is_never_single)?.spelled_shape();
                let help = "a condition is a single 0 or 1; `∧/` or `∨/` makes one of many";
                Some(Class::Length.error(at, format_args!("this condition has the shape {shape}"), help))
            }
            _ => None,
        }
    }

    fn bad_index(&self, array: &Fact, indices: &[Option<Value>], at: Offset) -> Option<Diagnostic> {
        let axes = array.axes.as_ref()?;
        let may_be_nested = matches!(indices, [Some(index)] if !self.facts.of(self.program, *index).class.is_simple());
        if axes.len() != indices.len() {
            let message = format!("{} indices are given for the shape {}", indices.len(), array.spelled_shape());
            return (!may_be_nested)
                .then(|| Class::Rank.error(at, message, "give one for each axis, separated by `;`"));
        }
        indices.iter().zip(axes).find_map(|(&index, &length)| {
            let (length, literals) = (length?, self.program.constant(index?)?.integers()?);
            let outside =
                literals.into_iter().find(|&index| index < self.least_index || index as u64 > length as u64)?;
            let message = format!("index {} is outside an axis of length {length}", Constant::int(outside));
            Some(Class::Index.error(at, message, "indices count from `⎕IO`, which is 1 unless it is assigned"))
        })
    }
}

fn unpaired(left: &Fact, right: &Fact, at: Offset) -> Option<Diagnostic> {
    let (own, others) =
        left.axes.as_ref().zip(right.axes.as_ref()).filter(|_| left.is_never_single() && right.is_never_single())?;
    let shapes = format!("the shapes {} and {}", left.spelled_shape(), right.spelled_shape());
    let help = "a scalar function needs equal shapes, or one argument with a single item";
    if own.len() != others.len() {
        return Some(Class::Rank.error(at, format_args!("{shapes} have different ranks"), help));
    }
    differ(own, others).then(|| Class::Length.error(at, format_args!("{shapes} do not match"), help))
}

fn on_characters(op: Op, symbol: &str, sides: [&Fact; 2], at: Offset) -> Option<Diagnostic> {
    let has_items = sides.iter().all(|side| side.class.is_simple() && side.count() > Some(0));
    let needs_numbers = !matches!(op, Op::Equal | Op::NotEqual | Op::Conjugate);
    let help = "`⎕UCS` gives a character's number";
    (has_items && needs_numbers && sides.iter().any(|side| side.class == Items::Character))
        .then(|| Class::Domain.error(at, format_args!("`{symbol}` needs numbers, not characters"), help))
}

fn unjoined(left: &Fact, right: &Fact, at: Offset) -> Option<Diagnostic> {
    let (own, other) = (left.rank()?, right.rank()?);
    let message = format!("the shapes {} and {} cannot be joined", left.spelled_shape(), right.spelled_shape());
    (own.min(other) > 0 && own.abs_diff(other) > 1)
        .then(|| Class::Rank.error(at, message, "their ranks may differ by one at most"))
}
