//! Errors that are certain from literals alone, and so stop a build.
//!
//! The rules are those of `facts`, on the shapes that literals give through the commonest primitives. What the whole
//! inference finds later is only a warning, so to follow more here would refuse programs that compile.

use super::Lowering;
use crate::constant::{Constant, Number};
use crate::diagnostic::{Class, Offset, Result};
use crate::facts::{Class as Items, Fact, Known, mistakes, primitive_result};
use crate::glyphs::Op;
use crate::ir::Value;

impl Lowering {
    /// Only a simple literal has a class.
    fn fact(&self, value: Value) -> Fact {
        match self.program.constant(value) {
            Some(Constant::List(items)) => Fact::vector(Some(items.len()), Items::Any),
            Some(constant) => Fact::of_constant(constant),
            None => Fact { axes: self.shapes.get(&value).cloned(), class: Items::Any },
        }
    }

    fn numbers(&self, value: Value) -> &[Number] {
        self.program.constant(value).and_then(Constant::numbers).unwrap_or_default()
    }

    /// Keeps the shape of a primitive's result, if that follows from literals.
    pub(super) fn note_shape(&mut self, result: Value, op: Op, left: Option<Value>, right: Value) {
        let left = left.unwrap_or(right);
        let alpha = self.fact(left);
        let omega = self.fact(right);
        let is_literal_shape = |value: Value| self.program.constant(value).and_then(Constant::integers).is_some();
        let is_followed = match op {
            _ if op.meaning().scalar => alpha.axes.is_some() && omega.axes.is_some(),
            Op::Iota | Op::Reshape => is_literal_shape(left),
            Op::Reverse | Op::ReverseFirst | Op::Rotate | Op::RotateFirst | Op::Roll | Op::Transpose => true,
            Op::Tally | Op::Depth | Op::Match | Op::NotMatch | Op::Enclose => true,
            Op::Shape | Op::Ravel | Op::Catenate => true,
            _ => false,
        };
        if !is_followed {
            return;
        }
        let alpha = Known { fact: &alpha, constant: self.program.constant(left) };
        let omega = Known { fact: &omega, constant: self.program.constant(right) };
        let shape = primitive_result(op, alpha, omega).axes.filter(|axes| !axes.contains(&None));
        self.shapes.extend(shape.map(|shape| (result, shape)));
    }

    pub(super) fn check_primitive(
        &self,
        op: Op,
        symbol: &str,
        left: Option<Value>,
        right: Value,
        at: Offset,
    ) -> Result<()> {
        match (op, left) {
            _ if op.meaning().scalar => {
                mistakes::check_scalar_function(op, symbol, &self.fact(left.unwrap_or(right)), &self.fact(right), at)?;
                self.check_divisor(op, left, right, at)
            }
            (Op::Iota | Op::Reshape, _) => self.check_lengths(left.unwrap_or(right), at),
            (Op::Replicate, Some(counts)) => self.check_counts(counts, right, at),
            _ => Ok(()),
        }
    }

    fn check_divisor(&self, op: Op, left: Option<Value>, right: Value, at: Offset) -> Result<()> {
        let zero = Number::Int(0);
        let fails_on_zero = match (op, left.map(|left| self.numbers(left))) {
            (Op::Divide, Some(dividends)) => !dividends.is_empty() && !dividends.contains(&zero),
            _ => op == Op::Reciprocal,
        };
        if fails_on_zero && self.numbers(right).contains(&zero) && !self.assigned_settings.contains("⎕DIV") {
            return Class::Domain.fail(at, "this divides by zero", "`⎕DIV←1` makes such a division give 0");
        }
        Ok(())
    }

    fn check_lengths(&self, shape: Value, at: Offset) -> Result<()> {
        let is_bad = |length: f64| length < -0.5 || (length - length.round()).abs() > 1e-3;
        match self.numbers(shape).iter().find(|number| is_bad(number.real_part())) {
            Some(bad) => {
                Class::Domain.fail(at, format!("{bad} is not a length"), "a length is a whole number from 0 up")
            }
            None => Ok(()),
        }
    }

    fn check_counts(&self, counts: Value, right: Value, at: Offset) -> Result<()> {
        match (self.fact(counts).axes.as_deref(), self.fact(right).axes.as_deref()) {
            (Some(&[Some(counts)]), Some(&[.., Some(length)])) if counts != length && counts != 1 && length != 1 => {
                let message = format!("{counts} counts are given for an axis of length {length}");
                Class::Length.fail(at, message, "give one count for each item")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_indices(&self, array: Value, indices: &[Option<Value>], at: Offset) -> Result<()> {
        let numbers = Fact { axes: None, class: Items::Number };
        let known = |index: Value| Known {
            fact: if self.numbers(index).is_empty() { &Fact::ANY } else { &numbers },
            constant: self.program.constant(index),
        };
        let indices: Vec<Option<Known<'_>>> = indices.iter().map(|index| index.map(known)).collect();
        mistakes::check_indices(&self.fact(array), &indices, self.assigned_settings.contains("⎕IO"), at)
    }

    pub(super) fn check_sharing(&self, values: Value, names: usize, at: Offset) -> Result<()> {
        mistakes::check_sharing(&self.fact(values), names, at)
    }

    pub(super) fn check_condition(&self, condition: Value, at: Offset) -> Result<()> {
        if let [number @ Number::Int(..0 | 2..)] = self.numbers(condition) {
            return Class::Domain.fail(at, format_args!("this condition is {number}"), mistakes::CONDITION_HELP);
        }
        mistakes::check_condition(&self.fact(condition), at)
    }
}
