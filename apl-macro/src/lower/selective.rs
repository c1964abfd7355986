//! Indexed and selective assignment.
//!
//! A selection is a path of stages from the variable. Structural functions run on the positions of its items.
//! Pick, First and Enlist look inside items, so the stages after them assign into what they give, and that
//! is then put back.

use super::Lowering;
use super::scope::{Binding, Fun, FunForm, Operand};
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::Op;
use crate::ir::Argument::{self, Borrowed, Count, Flag, Owned};
use crate::ir::{Callee, Routine, Type, Value};
use crate::syntax::ast::{Form, Phrase, Step};
use std::rc::Rc;

enum Stage {
    Index(Vec<Option<Value>>, Offset),
    Function { f: Rc<Fun>, left: Option<Value>, does: Op, each: usize },
}

const STRUCTURAL: [Op; 18] = [
    Op::Take,
    Op::Drop,
    Op::Ravel,
    Op::Table,
    Op::Reverse,
    Op::ReverseFirst,
    Op::Rotate,
    Op::RotateFirst,
    Op::Reshape,
    Op::Transpose,
    Op::ReorderAxes,
    Op::Replicate,
    Op::ReplicateFirst,
    Op::Expand,
    Op::ExpandFirst,
    Op::Squad,
    Op::Same,
    Op::Right,
];

impl Stage {
    /// Whether it gives an item itself, and not an array of items.
    fn discloses(&self) -> bool {
        matches!(self, Stage::Function { does: Op::Pick | Op::First, .. })
    }

    fn looks_inside(&self) -> bool {
        matches!(
            self,
            Stage::Function { does: Op::Pick | Op::First, each: 0, .. } | Stage::Function { does: Op::Enlist, .. }
        )
    }

    fn depth(&self) -> usize {
        if let Stage::Function { each, .. } = self { *each } else { 0 }
    }
}

/// The `f` and the `a` of a step `a f⍨`.
fn swapped(step: &Step) -> Option<(&Phrase, &Phrase)> {
    let Step::Apply { function, left: Some(left) } = step else { return None };
    let Form::Derived(operator, operand) = &function.ungrouped().form else { return None };
    matches!(operator.form, Form::Operator(glyph) if glyph.symbol == "⍨").then_some((operand, left))
}

fn not_a_selection<T>(at: Offset) -> Result<T> {
    let help = "a selection applies `↑ ↓ , ⍪ ⌽ ⊖ ⍴ ⍉ / ⌿ \\ ⍀ ⌷ ⊃ ∊`, perhaps with `¨` or an axis, to one name";
    Class::Syntax.fail(at, "this does not select items to assign", help)
}

impl Lowering {
    pub(super) fn assign_selection(
        &mut self,
        selection: &Phrase,
        modifier: Option<&Fun>,
        values: Value,
        at: Offset,
    ) -> Result<()> {
        let mut stages = Vec::new();
        let (name, name_at) = self.stages(selection, &mut stages)?;
        if stages.len() > crate::syntax::DEEPEST {
            return not_a_selection(at);
        }
        self.update(name, name_at, |this, old| this.put(old, &stages, modifier, values, at))
    }

    /// Evaluates the arguments of a selection's stages, and returns its variable.
    fn stages<'p>(&mut self, phrase: &'p Phrase, stages: &mut Vec<Stage>) -> Result<(&'p str, Offset)> {
        match &phrase.ungrouped().form {
            Form::Name(name) => Ok((name, phrase.ungrouped().at)),
            Form::Index(array, indices) => {
                let indices = self.indices(indices)?;
                let variable = self.stages(array, stages)?;
                stages.push(Stage::Index(indices, phrase.ungrouped().at));
                Ok(variable)
            }
            Form::Chain(array, steps) => {
                let last_swap = steps.iter().enumerate().rev().find_map(|(at, step)| Some((at, swapped(step)?)));
                let (variable, rest) = match last_swap {
                    None => (self.stages(array, stages)?, &steps[..]),
                    // In `a/⍨mask`, the variable is on the left and all to the right is an ordinary argument.
                    Some((position, (function, source))) => {
                        let first = self.evaluate(array)?;
                        let argument =
                            steps[..position].iter().try_fold(first, |right, step| self.step(step, right))?;
                        let Binding::Array(argument) = argument else { return not_a_selection(phrase.at) };
                        let f = self.function(function)?;
                        let variable = self.stages(source, stages)?;
                        stages.push(self.stage(f, Some(argument))?);
                        (variable, &steps[position + 1..])
                    }
                };
                for step in rest {
                    let Step::Apply { function, left } = step else { return not_a_selection(phrase.at) };
                    let f = self.function(function)?;
                    let left = left.as_ref().map(|left| self.array(left)).transpose()?;
                    stages.push(self.stage(f, left)?);
                }
                Ok(variable)
            }
            _ => not_a_selection(phrase.at),
        }
    }

    fn stage(&self, f: Rc<Fun>, left: Option<Value>) -> Result<Stage> {
        let Some((does, each)) = self.selects(&f, left.is_some()) else { return not_a_selection(f.at) };
        Ok(Stage::Function { f, left, does, each })
    }

    /// The primitive with which a function selects, and under how many `¨`.
    fn selects(&self, f: &Fun, dyadic: bool) -> Option<(Op, usize)> {
        match &f.form {
            FunForm::Primitive(glyph) => {
                let does = glyph.migrated(self.migration_level).meaning(dyadic)?.op;
                (STRUCTURAL.contains(&does) || matches!(does, Op::Pick | Op::First | Op::Enlist)).then_some((does, 0))
            }
            FunForm::Axis(inner, _) => self.selects(inner, dyadic),
            FunForm::Derived(operator, Operand::Function(inner), right) => match (operator.symbol, right) {
                ("¨", _) => self.selects(inner, dyadic).map(|(does, each)| (does, each + 1)),
                ("⍤", Some(Operand::Array(_))) => {
                    self.selects(inner, dyadic).filter(|(does, _)| STRUCTURAL.contains(does))
                }
                ("/" | "⌿", _)
                    if !dyadic
                        && matches!(inner.form, FunForm::Primitive(tack) if matches!(tack.symbol, "⊢" | "⊣")) =>
                {
                    Some((Op::Same, 0))
                }
                _ => None,
            },
            FunForm::Derived(operator, Operand::Array(_), Some(Operand::Function(inner))) if operator.symbol == "∘" => {
                self.selects(inner, true).filter(|(does, _)| STRUCTURAL.contains(does))
            }
            _ => None,
        }
    }

    fn select(&mut self, array: Value, stages: &[Stage]) -> Result<Value> {
        stages.iter().try_fold(array, |array, stage| match stage {
            Stage::Index(indices, at) => self.index(array, indices.clone(), *at),
            Stage::Function { f, left, .. } => self.apply(f, *left, array),
        })
    }

    /// `array` with `values` where the stages lead.
    fn put(
        &mut self,
        array: Value,
        stages: &[Stage],
        modifier: Option<&Fun>,
        values: Value,
        at: Offset,
    ) -> Result<Value> {
        // A run of stages at one depth moves positions. One that looks inside is a run by itself.
        let run = match stages {
            [] => return modifier.map_or(Ok(values), |f| self.apply(f, Some(array), values)),
            [first, ..] if first.looks_inside() || first.discloses() => 1,
            [first, ..] => stages
                .iter()
                .take_while(|stage| stage.depth() == first.depth() && !stage.looks_inside() && !stage.discloses())
                .count(),
        };
        let (run, rest) = stages.split_at(run);
        if let [Stage::Function { does: Op::Pick | Op::First, left: path, each: 0, f }] = run
            && (modifier.is_some() || !rest.is_empty())
        {
            let change =
                match modifier.filter(|_| rest.is_empty()) {
                    Some(modifier) => self.callable_function(modifier, true)?,
                    None => Argument::Lambda(self.lambda(true, |this, item, values| {
                        this.put(item.unwrap_or(values), rest, modifier, values, at)
                    })?),
                };
            let arguments = [Owned(array)].into_iter().chain(path.map(Borrowed)).chain([change, Borrowed(values)]);
            let function = if path.is_some() { Routine::ModifyPicked } else { Routine::ModifyFirst };
            return Ok(self.edit(function, arguments.collect(), f.at));
        }
        if !rest.is_empty() || modifier.is_some() && (run[0].looks_inside() || run[0].discloses()) {
            let inner = self.select(array, run)?;
            let inner = self.put(inner, rest, modifier, values, at)?;
            return self.put(array, run, None, inner, at);
        }
        let modifier = modifier.map(|f| self.callable_function(f, true)).transpose()?;
        let optional =
            |modifier: Option<Argument>| modifier.map_or(Argument::Optional(None), |f| Argument::Present(Box::new(f)));
        let (function, arguments) = match (run, modifier) {
            ([Stage::Index(indices, at)], modifier) => {
                self.check_indices(array, indices, *at)?;
                let array = Owned(array);
                let indices = Argument::Indices(indices.clone());
                let values = Borrowed(values);
                return Ok(match modifier {
                    None => self.edit(Routine::AssignIn, vec![array, indices, values], *at),
                    Some(f) => self.edit(Routine::Modify, vec![array, indices, f, values], *at),
                });
            }
            ([Stage::Function { does: Op::Pick, left: Some(path), each: 0, .. }], _) => {
                (Routine::Put, vec![Owned(array), Borrowed(*path), Owned(values)])
            }
            ([Stage::Function { does: Op::First, each: 0, .. }], _) => {
                (Routine::PutFirst, vec![Owned(array), Owned(values)])
            }
            ([Stage::Function { does: Op::Enlist, each, .. }], _) => {
                return Ok(self.runtime(Routine::Refill, vec![Borrowed(array), Count(*each), Borrowed(values)], at));
            }
            ([Stage::Function { does: Op::Squad, left: Some(index), f, .. }], None)
                if matches!(f.form, FunForm::Primitive(_)) =>
            {
                (Routine::AssignSquad, vec![Owned(array), Borrowed(*index), Borrowed(values)])
            }
            (_, modifier) => {
                let positions = self.runtime(Routine::Locate, vec![Borrowed(array), Count(run[0].depth())], at);
                let places = Borrowed(self.select(positions, run)?);
                let depth = Count(run[0].depth());
                let whole = Flag(run[0].discloses());
                let arguments = vec![Owned(array), places, depth, whole, optional(modifier), Borrowed(values)];
                return Ok(self.runtime(Routine::Scatter, arguments, at));
            }
        };
        Ok(self.edit(function, arguments, at))
    }

    fn edit(&mut self, function: Routine, arguments: Vec<Argument>, at: Offset) -> Value {
        self.emit(Type::Array, Callee::Edit(function), arguments, at)
    }
}
