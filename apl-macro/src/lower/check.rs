//! Errors that are certain from the text alone. It follows shapes from literals through the commonest primitives.

use super::Lowering;
use crate::constant::{Constant, Number};
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::{Meaning, Op, Primitive};
use crate::ir::Value;

type Shape = Vec<usize>;

fn is_single(shape: &[usize]) -> bool {
    shape.iter().all(|&length| length == 1)
}

impl Lowering {
    pub(super) fn shape(&self, value: Value) -> Option<Shape> {
        self.program
            .constant(value)
            .map(|constant| constant.length().into_iter().collect())
            .or_else(|| self.shapes.get(&value).cloned())
    }

    fn numbers(&self, value: Value) -> &[Number] {
        self.program.constant(value).and_then(Constant::numbers).unwrap_or_default()
    }

    /// A literal that is used as a shape.
    fn lengths(&self, value: Value, at: Offset) -> Result<Option<Shape>> {
        let is_bad = |number: &&Number| {
            number.real_part() < -0.5 || (number.real_part() - number.real_part().round()).abs() > 1e-3
        };
        if let Some(bad) = self.numbers(value).iter().find(is_bad) {
            return Class::Domain.fail(
                at,
                format_args!("{bad} is not a length"),
                "a length is a whole number from 0 up",
            );
        }
        let integers = self.program.constant(value).and_then(Constant::integers);
        Ok(integers.map(|lengths| lengths.into_iter().map(|length| length as usize).collect()))
    }

    /// The result's shape, if that is known.
    pub(super) fn check_primitive(
        &self,
        glyph: &Primitive,
        meaning: &Meaning,
        left: Option<Value>,
        right: Value,
        at: Offset,
    ) -> Result<Option<Shape>> {
        Ok(match (meaning.op, left) {
            _ if meaning.scalar => {
                let shape = left.map_or(Ok(self.shape(right)), |left| self.paired_shape(left, right, at))?;
                if shape.as_ref().is_some_and(|shape| !shape.contains(&0)) {
                    self.check_domain(glyph, meaning, left, right, at)?;
                }
                shape
            }
            (Op::Iota, _) => self.lengths(right, at)?,
            (Op::Reshape, Some(shape)) => self.lengths(shape, at)?,
            (Op::Reverse | Op::ReverseFirst | Op::Rotate | Op::RotateFirst | Op::Roll, _) => self.shape(right),
            (Op::Transpose, _) => self.shape(right).map(|shape| shape.into_iter().rev().collect()),
            (Op::Tally | Op::Depth | Op::Match | Op::NotMatch | Op::Enclose, _) => Some(Vec::new()),
            (Op::Shape, _) => self.shape(right).map(|shape| vec![shape.len()]),
            (Op::Ravel, _) => {
                self.shape(right).and_then(|shape| Some(vec![shape.into_iter().try_fold(1, usize::checked_mul)?]))
            }
            (Op::Catenate, Some(left)) => match (self.shape(left).as_deref(), self.shape(right).as_deref()) {
                (Some(a @ ([] | [_])), Some(b @ ([] | [_]))) => {
                    a.first().unwrap_or(&1).checked_add(*b.first().unwrap_or(&1)).map(|len| vec![len])
                }
                _ => None,
            },
            (Op::Replicate, Some(counts)) => match (self.shape(counts).as_deref(), self.shape(right).as_deref()) {
                (Some(&[counts]), Some(&[.., length])) if counts != length && counts != 1 && length != 1 => {
                    return Class::Length.fail(
                        at,
                        format_args!("{counts} counts are given for an axis of length {length}"),
                        "give one count for each item",
                    );
                }
                _ => None,
            },
            _ => None,
        })
    }

    fn paired_shape(&self, left: Value, right: Value, at: Offset) -> Result<Option<Shape>> {
        let (Some(a), Some(b)) = (self.shape(left), self.shape(right)) else { return Ok(None) };
        let help = "a scalar function needs equal shapes, or one argument with a single item";
        match (is_single(&a), is_single(&b)) {
            (true, true) => Ok(Some(if a.len() > b.len() { a } else { b })),
            (true, _) => Ok(Some(b)),
            _ if a == b || is_single(&b) => Ok(Some(a)),
            _ if a.len() == b.len() => {
                Class::Length.fail(at, format_args!("the shapes {a:?} and {b:?} do not match"), help)
            }
            _ => Class::Rank.fail(at, format_args!("the shapes {a:?} and {b:?} have different ranks"), help),
        }
    }

    /// The result is known to have items.
    fn check_domain(
        &self,
        glyph: &Primitive,
        meaning: &Meaning,
        left: Option<Value>,
        right: Value,
        at: Offset,
    ) -> Result<()> {
        let is_text =
            |value: Value| matches!(self.program.constant(value), Some(Constant::Char(_) | Constant::Text(_)));
        // An enclosed empty array would leave the function nothing to fail on.
        let all_simple = left.into_iter().chain([right]).all(|value| is_text(value) || !self.numbers(value).is_empty());
        if all_simple
            && (is_text(right) || left.is_some_and(is_text))
            && !matches!(meaning.op, Op::Equal | Op::NotEqual | Op::Conjugate)
        {
            return Class::Domain.fail(
                at,
                format_args!("`{}` needs numbers, not characters", glyph.symbol),
                "`⎕UCS` gives a character's number",
            );
        }
        let zero = Number::Int(0);
        let divides = match (meaning.op, left) {
            (Op::Divide, Some(left)) => all_simple && !self.numbers(left).contains(&zero),
            (function, _) => function == Op::Reciprocal,
        };
        if divides && self.numbers(right).contains(&zero) && !self.assigned_settings.contains("⎕DIV") {
            return Class::Domain.fail(at, "this divides by zero", "`⎕DIV←1` makes such a division give 0");
        }
        Ok(())
    }

    pub(super) fn check_indices(&self, array: Value, indices: &[Option<Value>], at: Offset) -> Result<()> {
        let Some(shape) = self.shape(array) else { return Ok(()) };
        let could_be_nested = matches!(indices, [Some(index)] if self.numbers(*index).is_empty());
        if shape.len() != indices.len() && !could_be_nested {
            let message = format!("{} indices are given for the shape {shape:?}", indices.len());
            return Class::Rank.fail(at, message, "give one for each axis, separated by `;`");
        }
        let least = if self.assigned_settings.contains("⎕IO") { 0 } else { 1 };
        for (index, &length) in indices.iter().zip(&shape) {
            let literals = index.iter().flat_map(|&index| self.numbers(index)).filter_map(|number| number.integer());
            if let Some(outside) = literals.into_iter().find(|&index| index < least || index as u64 > length as u64) {
                let message = format!("index {} is outside an axis of length {length}", Number::Int(outside));
                return Class::Index.fail(at, message, "indices count from `⎕IO`, which is 1 unless it is assigned");
            }
        }
        Ok(())
    }

    pub(super) fn check_sharing(&self, array: Value, names: usize, at: Offset) -> Result<()> {
        match self.shape(array).as_deref() {
            Some(&[values]) if values != names && values != 1 => Class::Length.fail(
                at,
                format_args!("{values} values are given for {names} names"),
                "give one value for each name, or one for all",
            ),
            _ => Ok(()),
        }
    }

    pub(super) fn check_condition(&self, condition: Value, at: Offset) -> Result<()> {
        let help = "a condition is a single 0 or 1; `∧/` or `∨/` makes one of many";
        match (self.shape(condition), self.numbers(condition)) {
            (Some(shape), _) if !is_single(&shape) => {
                Class::Length.fail(at, format_args!("this condition has the shape {shape:?}"), help)
            }
            (_, [number @ Number::Int(..0 | 2..)]) => {
                Class::Domain.fail(at, format_args!("this condition is {number}"), help)
            }
            _ => Ok(()),
        }
    }
}
