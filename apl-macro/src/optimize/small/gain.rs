//! Roughly the nanoseconds that small code saves.

use super::translate::Translator;
use crate::glyphs::Op;
use crate::ir::small::{Action, Need, Needs, Operand, Step};
use crate::ir::{Type, Value, Way};
use std::collections::HashSet;

/// What an attempt costs, and what its code must be worth besides.
pub const THRESHOLD: i32 = 14;
/// A gain that makes up for loading the largest arrays.
pub const AMPLE: i32 = 100;
/// The gains and losses of nested loops and calls multiply, so they stop at this size.
pub const MOST: i32 = 1 << 20;
const PRIMITIVE: i32 = 12;
/// The rounds that a loop is taken to have.
pub const ROUNDS: i32 = 8;

impl Translator<'_> {
    /// `made` has the values that are on the desk anyway, and `call` gives a procedure's gain.
    pub fn gain(&self, step: &Step, made: &HashSet<Value>, call: &dyn Fn(usize) -> i32) -> i32 {
        let is_scalar = |values: &[Value]| values.iter().all(|&value| self.is_scalar(value));
        let comes_from_outside = |operand: &Operand| match *operand {
            Operand::Value(value) => !made.contains(&value) && !self.is_scalar(value),
            _ => false,
        };
        let inner = || {
            let steps = step.inner().into_iter().flat_map(|code| &code.steps);
            steps.map(|step| self.gain(step, made, call)).fold(0, i32::saturating_add)
        };
        match &step.action {
            Action::Chain(links) => {
                links.iter().map(|link| if self.is_scalar(link.result) { 2 } else { PRIMITIVE }).sum()
            }
            Action::Same(_) | Action::Read(_) => 0,
            Action::Call(Way::Together | Way::FirstPart | Way::Choose, _) => 0,
            Action::Procedure(callee, _) => call(*callee),
            Action::Guard(..) => inner() / 2,
            Action::Call(Way::Monadic | Way::Dyadic, _) => -2 * PRIMITIVE,
            _ if !step.inner().is_empty() => inner().saturating_add(2).saturating_mul(ROUNDS).clamp(-MOST, MOST),
            // Plain code does these in place.
            Action::Primitive(Op::Catenate | Op::CatenateFirst | Op::Drop, operands)
            | Action::Call(Way::Assign | Way::AssignSquad | Way::Modify | Way::PutAt, operands)
                if operands.iter().any(comes_from_outside) =>
            {
                PRIMITIVE / 3
            }
            _ if step.writes() => {
                let is_one_item =
                    step.needs().iter().all(|&(value, need)| need != Need::Whole || self.is_scalar(value));
                match step.action {
                    Action::Call(Way::Set | Way::Append, _) if !is_one_item => -PRIMITIVE,
                    _ if is_one_item => 1,
                    _ => 2 * PRIMITIVE,
                }
            }
            Action::Primitive(Op::IndexOf | Op::MemberOf, operands) if matches!(operands[..], [Operand::Source(items), _] | [_, Operand::Source(items)] if made.contains(&items)) => {
                PRIMITIVE
            }
            _ if step.needs().iter().any(|&(_, need)| need != Need::Whole) && is_scalar(&step.results) => 1,
            _ => PRIMITIVE,
        }
    }

    /// What it costs to put the inputs on the desk and to take the outputs off.
    pub fn transfers(&self, needs: &Needs, outputs: &[Value]) -> i32 {
        let cost = |value: Value, of_array: i32| match self.program.type_of(value) {
            Type::State(parts) => parts as i32 * of_array / 2,
            _ if self.is_scalar(value) => 1,
            _ => of_array,
        };
        let loads = needs.iter().filter(|(_, need)| **need == Need::Whole).map(|(&value, _)| cost(value, 6));
        loads.chain(outputs.iter().map(|&value| cost(value, PRIMITIVE))).sum()
    }
}
