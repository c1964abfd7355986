//! One statement's trees to a phrase. It reads from right to left, so that it meets an assignment before
//! the uses of that name.

mod errors;
mod primary;

pub use errors::not_an_array;

use super::DEEPEST;
use super::ast::{Form, Phrase, Role, Step};
use super::lexer::Kind;
use super::tree::{Group, Tree};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs;
use errors::{misplaced, missing_operand, no_right_argument};
use std::collections::HashMap;

pub struct Context<'c> {
    /// What a name was when the statement began.
    pub role_of: &'c mut dyn FnMut(&str, Offset) -> Result<Role>,
    /// What assignments further right in the statement have made of names.
    pub assigned: HashMap<String, Role>,
    pub in_dfn: bool,
}

pub fn parse(trees: &[Tree], context: &mut Context<'_>) -> Result<Phrase> {
    Parser { trees, parsed: trees.iter().map(|_| None).collect(), context, depth: 0 }.statement()
}

pub(super) struct Parser<'t, 'p, 'c> {
    /// Those not yet read. The next is the last.
    pub trees: &'t [Tree],
    /// Phrases that were parsed early to learn their role.
    parsed: Vec<Option<Phrase>>,
    pub context: &'p mut Context<'c>,
    depth: usize,
}

pub(super) fn is_index(tree: &Tree) -> bool {
    matches!(tree, Tree::Brackets(group) if !group.separated || group.statements.iter().flatten().any(|tree| tree.is(&Kind::Semicolon)))
}

fn is_operator(tree: Option<&Tree>, symbol: &str) -> bool {
    matches!(tree.and_then(Tree::kind), Some(Kind::Operator(operator)) if operator.symbol == symbol)
}

impl Parser<'_, '_, '_> {
    fn statement(mut self) -> Result<Phrase> {
        let mut units = self.units()?;
        let mut steps = Vec::new();
        let value = match units.pop_if(|unit| unit.role == Role::Array) {
            Some(array) => array,
            None => self.train(std::mem::take(&mut units))?,
        };
        loop {
            while let Some(function) = units.pop() {
                if !matches!(function.role, Role::Function | Role::Hybrid) || value.role != Role::Array {
                    return Err(misplaced(&function, &value));
                }
                steps.push(Step::Apply { function, left: units.pop_if(|unit| unit.role == Role::Array) });
            }
            let Some(arrow) = self.pop() else { break };
            steps.push(self.assignment(arrow.at(), value.role)?);
            units = self.units()?;
        }
        let role = value.role;
        let at = value.at;
        Ok(if steps.is_empty() { value } else { Phrase { form: Form::Chain(Box::new(value), steps), role, at } })
    }

    /// The strands and derived functions back to an arrow or the start, from left to right.
    fn units(&mut self) -> Result<Vec<Phrase>> {
        let mut units: Vec<Phrase> = Vec::new();
        let unread = self.trees;
        while self.has_more() {
            let end = self.trees.len();
            let mut unit = self.unit()?;
            if matches!(unit.form, Form::Sequence(_)) {
                self.take_execute()?;
            }
            let spaced = unread.get(end).is_some_and(|next| unread[end - 1].end() < next.at());
            if spaced && units.last().is_some_and(|next| matches!(next.role, Role::Function | Role::Hybrid)) {
                self.read_minus_as_sign(&mut unit, &unread[self.trees.len()..end])?;
            }
            units.push(unit);
        }
        units.reverse();
        Ok(units)
    }

    /// The `⍎` before code that is compiled in place.
    fn take_execute(&mut self) -> Result<()> {
        let at = self.pop().map_or(0, Tree::at);
        let end = self.trees.len();
        if self.role(end)? == Some(Role::Array) && !self.ends_function(end)? {
            return Class::Nonce.fail(at, "`⍎` in another namespace is not available", "write `space.name` instead");
        }
        Ok(())
    }

    /// The dialect's rule for `-1 0 1 ∘.⊖`. The caller has seen the space and the function.
    fn read_minus_as_sign(&mut self, unit: &mut Phrase, trees: &[Tree]) -> Result<()> {
        let is_number = |tree: &Tree| matches!(tree.kind(), Some(Kind::Literal(Constant::Number(_))));
        let (Some(minus), Form::Literal(Constant::Numbers(numbers)), [first, _, ..]) =
            (self.trees.last(), &mut unit.form, trees)
        else {
            return Ok(());
        };
        let touches =
            matches!(minus.kind(), Some(Kind::Primitive(glyph)) if glyph.symbol == "-") && minus.end() == first.at();
        let before = self.trees.len() - 1;
        if touches && trees.iter().all(is_number) && (self.role(before)?.is_none() || self.ends_function(before)?) {
            numbers[0] = numbers[0].negated();
            self.pop();
        }
        Ok(())
    }

    /// `units` is not a chain, as its last is not an array.
    fn train(&self, mut units: Vec<Phrase>) -> Result<Phrase> {
        if units.len() <= 1 {
            let at = self.trees.last().map_or(0, Tree::at);
            return units
                .pop()
                .ok_or_else(|| Class::Syntax.error(at, "`←` has nothing to assign", "put a value on its right"));
        }
        for (from_right, unit) in units.iter().rev().enumerate() {
            match unit.role {
                Role::Array if from_right % 2 == 1 => return Err(no_right_argument(&units[units.len() - 1])),
                Role::MonadicOperator | Role::DyadicOperator => return Err(missing_operand(unit, "left")),
                _ => {}
            }
        }
        Ok(Phrase { at: units[0].at, form: Form::Train(units), role: Role::Function })
    }

    pub fn has_more(&self) -> bool {
        self.trees.last().is_some_and(|tree| !tree.is(&Kind::Assign))
    }

    /// The role of the tree before `end`. Brackets have that of what they index.
    pub fn role(&mut self, end: usize) -> Result<Option<Role>> {
        let Some(position) = self.trees[..end].iter().rposition(|tree| !is_index(tree)) else { return Ok(None) };
        if self.trees[position].is(&Kind::Assign) {
            return Ok(None);
        }
        if self.parsed[position].is_none() {
            self.parsed[position] = Some(self.primary(&self.trees[position])?);
        }
        Ok(self.parsed[position].as_ref().map(|phrase| phrase.role))
    }

    /// Whether a function ends before `end`. An array does so as the right operand of an operator.
    pub fn ends_function(&mut self, mut end: usize) -> Result<bool> {
        if self.role(end)? != Some(Role::Array) {
            return Ok(matches!(self.role(end)?, Some(Role::Function | Role::Hybrid | Role::MonadicOperator)));
        }
        while self.role(end)? == Some(Role::Array) {
            end -= 1;
        }
        Ok(self.role(end)? == Some(Role::DyadicOperator))
    }

    /// A strand, or a function with all its operators.
    pub fn unit(&mut self) -> Result<Phrase> {
        self.within_limit(Self::unit_within_limit)
    }

    fn within_limit(&mut self, read: impl FnOnce(&mut Self) -> Result<Phrase>) -> Result<Phrase> {
        if self.depth == DEEPEST {
            let at = self.trees.last().map_or(0, Tree::at);
            return Class::Limit.fail(
                at,
                format_args!("operators nest deeper than {DEEPEST}"),
                "give the inner functions names",
            );
        }
        self.depth += 1;
        let unit = read(self);
        self.depth -= 1;
        unit
    }

    fn unit_within_limit(&mut self) -> Result<Phrase> {
        let at = self.trees.last().map_or(0, Tree::at);
        let end = self.trees.len();
        let operand = match (self.role(end)?, &self.trees[end - 1]) {
            (Some(Role::Array), _) => self.strand()?,
            (role, tree @ Tree::Brackets(group)) if is_index(tree) => {
                self.pop();
                let axis = <[_; 1]>::try_from(self.indices(group)?);
                let (Some(Role::Function | Role::Hybrid | Role::MonadicOperator), Ok([Some(axis)])) = (role, axis)
                else {
                    return Class::Syntax.fail(
                        at,
                        "these brackets index nothing",
                        "put them after an array, or give a function one axis; array notation needs a `⋄`",
                    );
                };
                let function = self.unit()?;
                if function.role == Role::MonadicOperator {
                    return Err(missing_operand(&function, "left"));
                }
                return Ok(Phrase {
                    at: function.at,
                    role: Role::Function,
                    form: Form::Axis(Box::new(function), Box::new(axis)),
                });
            }
            (Some(Role::MonadicOperator), _) if self.role(end - 1)? != Some(Role::DyadicOperator) => {
                let operator = self.take()?;
                return self.with_left_operand(operator);
            }
            (Some(Role::Hybrid), _) if self.ends_function(end - 1)? => {
                let operator = self.take()?;
                return self.with_left_operand(operator);
            }
            (Some(Role::DyadicOperator), _) if self.role(end - 1)?.is_none() => return self.take(),
            (Some(Role::DyadicOperator), _) => return Err(missing_operand(&self.take()?, "right")),
            _ => self.take()?,
        };
        self.as_right_operand(operand)
    }

    /// The phrase, with the dyadic operator that comes before it if there is one.
    fn as_right_operand(&mut self, operand: Phrase) -> Result<Phrase> {
        if self.role(self.trees.len())? != Some(Role::DyadicOperator) || self.trees.last().is_some_and(is_index) {
            return Ok(operand);
        }
        let operator = self.take()?;
        if operand.role == Role::MonadicOperator {
            return Err(missing_operand(&operator, "right"));
        }
        let at = operator.at;
        if matches!(operator.form, Form::Operator(dot) if dot.symbol == ".")
            && is_operator(self.trees.last(), "∘")
            && let Some(outer) = glyphs::find_operator("∘.")
            && let Some(jot) = self.pop()
        {
            let outer = Phrase { form: Form::Operator(outer), role: Role::MonadicOperator, at: jot.at() };
            let form = Form::Derived(Box::new(outer), Box::new(operand));
            let product = Phrase { form, role: Role::Function, at: jot.at() };
            return self.within_limit(|this| this.as_right_operand(product));
        }
        self.with_left_operand(Phrase {
            form: Form::Bound(Box::new(operator), Box::new(operand)),
            role: Role::MonadicOperator,
            at,
        })
    }

    /// With nothing on its left, the operator itself is the value.
    fn with_left_operand(&mut self, operator: Phrase) -> Result<Phrase> {
        if !self.has_more() {
            return Ok(operator);
        }
        let operand = self.unit()?;
        let at = operator.at;
        if matches!(operand.role, Role::MonadicOperator | Role::DyadicOperator) {
            return Err(missing_operand(&operand, "left"));
        }
        Ok(Phrase { form: Form::Derived(Box::new(operator), Box::new(operand)), role: Role::Function, at })
    }

    /// Arrays side by side. Brackets index all those back to the previous brackets.
    fn strand(&mut self) -> Result<Phrase> {
        let mut items = Vec::new();
        while self.role(self.trees.len())? == Some(Role::Array) {
            let brackets = self.brackets()?;
            let mut run = Vec::new();
            while self.trees.last().is_some_and(|tree| !is_index(tree))
                && self.role(self.trees.len())? == Some(Role::Array)
            {
                run.push(self.take()?);
            }
            if brackets.is_empty() {
                items.append(&mut run);
            } else {
                items.push(indexed(vector_or_item(run), brackets));
            }
        }
        Ok(vector_or_item(items))
    }

    /// The index brackets that come next, from right to left.
    pub fn brackets(&mut self) -> Result<Vec<(Vec<Option<Phrase>>, Offset)>> {
        let mut brackets = Vec::new();
        while let Some(tree @ Tree::Brackets(group)) = self.trees.last()
            && is_index(tree)
        {
            if brackets.len() == DEEPEST {
                return Class::Limit.fail(
                    group.at,
                    format_args!("more than {DEEPEST} indices follow each other"),
                    "give a part a name",
                );
            }
            self.pop();
            brackets.push((self.indices(group)?, group.at));
        }
        Ok(brackets)
    }

    fn indices(&mut self, group: &Group) -> Result<Vec<Option<Phrase>>> {
        let trees = match &group.statements[..] {
            [] => &[],
            [trees] => &trees[..],
            _ => {
                return Class::Syntax.fail(
                    group.at,
                    "an index cannot span statements",
                    "keep it on one line, without `⋄`",
                );
            }
        };
        let index = |trees: &[Tree]| (!trees.is_empty()).then(|| self.array(trees)).transpose();
        let mut indices = trees.rsplit(|tree| tree.is(&Kind::Semicolon)).map(index).collect::<Result<Vec<_>>>()?;
        indices.reverse();
        Ok(indices)
    }

    fn array(&mut self, trees: &[Tree]) -> Result<Phrase> {
        let phrase = parse(trees, self.context)?;
        if phrase.role == Role::Array { Ok(phrase) } else { Err(not_an_array(&phrase)) }
    }

    /// The next tree as a phrase by itself.
    pub fn take(&mut self) -> Result<Phrase> {
        let position = self.trees.len() - 1;
        let tree = &self.trees[position];
        self.pop();
        self.parsed[position].take().map_or_else(|| self.primary(tree), Ok)
    }

    pub fn role_of_name(&mut self, name: &str, at: Offset) -> Result<Role> {
        self.context.assigned.get(name).copied().map_or_else(|| (self.context.role_of)(name, at), Ok)
    }
}

impl<'t> Parser<'t, '_, '_> {
    pub fn pop(&mut self) -> Option<&'t Tree> {
        self.trees.split_off_last()
    }
}

/// `items` runs from right to left, and has at least one.
fn vector_or_item(mut items: Vec<Phrase>) -> Phrase {
    if items.len() == 1 {
        return items.remove(0);
    }
    items.reverse();
    let number =
        |item: &Phrase| if let Form::Literal(Constant::Number(number)) = item.form { Some(number) } else { None };
    let at = items.first().map_or(0, |item| item.at);
    let numbers = items.iter().map(number).collect::<Option<Vec<_>>>();
    Phrase {
        form: numbers.map_or(Form::Strand(items), |numbers| Form::Literal(Constant::Numbers(numbers))),
        role: Role::Array,
        at,
    }
}

pub(super) fn indexed(array: Phrase, brackets: Vec<(Vec<Option<Phrase>>, Offset)>) -> Phrase {
    brackets.into_iter().rfold(array, |array, (indices, at)| Phrase {
        form: Form::Index(Box::new(array), indices),
        role: Role::Array,
        at,
    })
}

#[cfg(test)]
mod tests;
