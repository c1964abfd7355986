//! The results of strands, indexing, assignments and the runtime's other routines.

use super::infer::Inference;
use super::primitives::followed;
use super::{Class, Fact};
use crate::ir::Argument::{self, Borrowed, Count, Indices, List, Owned, Shape};
use crate::ir::{Callee, Instruction, Routine, Value};

impl Inference<'_> {
    pub(super) fn routine(&mut self, routine: Routine, instruction: &Instruction, facts: &[Fact]) -> Option<Fact> {
        let with_items = |array: &Fact, items: Class| Fact {
            axes: array.axes.clone(),
            class: array.class.shuffled().or(&items.shuffled()),
        };
        let result = match (routine, &instruction.arguments[..], facts) {
            (Routine::Strand, ..) | (Routine::Arrange, [Shape(_), List(_)], _) if !facts.is_empty() => {
                match instruction.arguments.first() {
                    Some(Shape(shape)) if shape.len() != 1 => Fact {
                        axes: Some(shape.iter().copied().map(Some).collect()),
                        class: Fact::strand(facts.to_vec()).class.shuffled(),
                    },
                    _ => Fact::strand(facts.to_vec()),
                }
            }
            (Routine::Share, &[_, Count(position), Count(count)], [values]) if values.count() == Some(count) => {
                values.part(position)
            }
            (Routine::Share | Routine::ListedItem | Routine::Last | Routine::RavelItem, _, [values, ..]) => {
                values.class.item()
            }
            (Routine::Index, [_, Indices(indices)], [array, ..]) => self.indexed(array, indices)?,
            (Routine::AssignIn | Routine::AssignSquad, _, [array, between @ .., values])
                if between.iter().all(|index| index.class.is_simple()) =>
            {
                with_items(array, values.class.clone())
            }
            (Routine::Modify, [_, _, Argument::Glyph(f), _], [array, between @ .., values])
                if between.iter().all(|index| index.class.is_simple()) =>
            {
                let old = array.class.item();
                let new = values.class.item();
                let item = self.primitive(f.meaning(true)?.op, (&old).into(), (&new).into());
                with_items(array, Class::of_items(item))
            }
            (Routine::Update, [_, Argument::Glyph(f), Argument::Path(side), _], [array, other]) => {
                let (left, right) = if side.ends_with("Left") { (array, other) } else { (other, array) };
                self.primitive(f.meaning(true)?.op, left.into(), right.into())
            }
            (Routine::Sort | Routine::SortCells, _, [array]) => with_items(array, array.class.clone()),
            (Routine::FirstOfGrade | Routine::ShallowDepth | Routine::ErrorNumber, ..) => Fact::scalar(Class::Whole),
            (Routine::StartOfGrade, ..) => Fact::vector(None, Class::Whole),
            (Routine::IotaStart | Routine::IotaCount | Routine::BranchTarget, ..) => Fact::scalar(Class::Whole),
            (Routine::IotaRange | Routine::IotaItem, ..) if self.is_likely() => Fact::scalar(Class::Whole),
            (Routine::SharedNew | Routine::SharedGet | Routine::SharedTake, _, [value])
            | (Routine::Assigned | Routine::ArrayClone, _, [value]) => value.clone(),
            (Routine::SharedSet, &[Borrowed(variable), Owned(_)], [_, value]) => {
                self.widen_variable(variable, value.clone());
                Fact::ANY
            }
            (Routine::SharedModify, [Borrowed(variable), f], [old]) => {
                let new = self.operand(f, None, old)?;
                self.widen_variable(*variable, new);
                Fact::ANY
            }
            // Whoever takes it from the table may change it.
            (Routine::GlobalsPutShared, &[_, _, Borrowed(variable)], _) => {
                self.widen_variable(variable, self.unknown());
                Fact::ANY
            }
            (Routine::Fail | Routine::NoResult, ..) => return None,
            // No code reads this value, but it is a number that takes a variable's place.
            (Routine::Unassigned, ..) => Fact::scalar(Class::Number),
            _ => self.opaque(instruction)?,
        };
        if let (Callee::Edit(_), Some(&Borrowed(variable))) = (&instruction.callee, instruction.arguments.first()) {
            self.widen_variable(variable, result.clone());
        }
        Some(result)
    }

    fn indexed(&self, array: &Fact, indices: &[Option<Value>]) -> Option<Fact> {
        let mut fact = Fact::scalar(array.class.shuffled());
        for (axis, index) in indices.iter().enumerate() {
            let index = match index {
                Some(index) => self.get(*index)?,
                None => Fact::vector(array.axes.as_ref().and_then(|axes| *axes.get(axis)?), Class::Whole),
            };
            fact.axes = followed(fact.axes.as_deref(), index.axes.as_deref());
            // A nested index may reach inside the items.
            if !index.class.is_simple() && !array.class.is_simple() {
                fact.class = Class::Any;
            }
        }
        Some(fact)
    }
}
