//! What stands on the left of an assignment arrow.

use super::ast::{Form, Phrase, Role, Step, Target};
use super::lexer::Kind;
use super::parser::{Parser, indexed, is_index};
use super::survey::is_special;
use super::tree::Tree;
use crate::diagnostic::{Class, Offset, Result};

/// A name, or names in parentheses to any depth.
fn names(tree: &Tree) -> Option<Target> {
    match (tree, tree.kind()) {
        (Tree::Parentheses(group), _) if let [trees] = &group.statements[..] => {
            let mut targets = trees.iter().map(names).collect::<Option<Vec<Target>>>()?;
            if targets.len() == 1 { targets.pop() } else { Some(Target::Several(targets)) }
        }
        (_, Some(Kind::Name(name))) if !is_special(name) => Some(Target::Name(name.clone(), tree.at())),
        (_, Some(Kind::System(value))) => Some(Target::System(value, tree.at())),
        _ => None,
    }
}

/// One selection, or several as in `(v[i] v[j])←`.
fn selections(phrase: Phrase) -> Target {
    let is_part = |item: &Phrase| matches!(item.form, Form::Index(..) | Form::Group(_) | Form::Name(_));
    match phrase.form {
        Form::Name(name) if !is_special(&name) => Target::Name(name, phrase.at),
        Form::Group(inner) => selections(*inner),
        Form::Strand(items) if items.iter().all(is_part) => {
            Target::Several(items.into_iter().map(selections).collect())
        }
        _ => Target::Selection(phrase),
    }
}

impl Parser<'_, '_, '_> {
    /// The arrow is at `at`, and its value has this role.
    pub(super) fn assignment(&mut self, at: Offset, role: Role) -> Result<Step> {
        let modifier = if role == Role::Array { self.modifier()? } else { None };
        let target = self.target(at, role)?;
        if modifier.is_none() {
            self.declare(&target, role);
        }
        Ok(Step::Assign { target, modifier, at })
    }

    fn modifier(&mut self) -> Result<Option<Phrase>> {
        let (end, Some(last)) = (self.trees.len(), self.trees.last()) else { return Ok(None) };
        let is_function = match last.kind() {
            // `a∘←` is a way to assign to an outer name.
            Some(Kind::Operator(jot)) if jot.symbol == "∘" => {
                return self.take().map(Some);
            }
            Some(Kind::Quad | Kind::QuoteQuad | Kind::System(_)) => false,
            Some(Kind::Name(name)) if name == "⍺" => false,
            // A literal can only be an operand, as in `a+⍤1←`.
            Some(Kind::Literal(_)) => self.ends_function(end)?,
            // In a dfn, `a f←` assigns two names.
            Some(Kind::Name(name))
                if !is_special(name) && self.context.in_dfn && end > 1 && names(&self.trees[end - 2]).is_some() =>
            {
                false
            }
            _ if names(last).is_some() => {
                end > 1 && self.role(end)? == Some(Role::Function) && self.is_variable_at(end - 2)?
            }
            _ => end > 1 && matches!(self.role(end)?, Some(Role::Function | Role::Hybrid | Role::MonadicOperator)),
        };
        // In `a f∘g←`, the last part is an operand. In `f∘a←`, nothing else could be the target.
        let is_function =
            is_function || self.follows_operator(end - 1) && end > 3 && self.role(end)? == Some(Role::Function);
        is_function.then(|| self.unit()).transpose()
    }

    fn follows_operator(&self, position: usize) -> bool {
        matches!(self.trees[..position].last().and_then(Tree::kind), Some(Kind::Operator(operator)) if operator.dyadic)
    }

    fn is_variable_at(&mut self, position: usize) -> Result<bool> {
        let tree = &self.trees[position];
        let could_be_target = tree.name().is_some() || is_index(tree) || matches!(tree, Tree::Parentheses(_));
        Ok(could_be_target && self.role(position + 1)? == Some(Role::Array) && !self.follows_operator(position))
    }

    fn target(&mut self, at: Offset, role: Role) -> Result<Target> {
        let refuse = |at: Offset| {
            let help = "the left of `←` is a name, several names, `name[i]`, or a selection such as `(2↑name)`";
            Class::Syntax.fail(at, "this cannot be assigned", help)
        };
        let Some(last) = self.trees.last().filter(|_| self.has_more()) else { return refuse(at) };
        match (last.kind(), names(last)) {
            (Some(Kind::Name(name)), _) if name == "⍺" && self.trees.len() == 1 => {
                self.pop();
                Ok(Target::Name(name.clone(), last.at()))
            }
            (_, Some(name @ Target::Name(..))) if role != Role::Array => {
                self.pop();
                Ok(name)
            }
            _ if role != Role::Array => Class::Syntax.fail(
                at,
                "a function or an operator goes to one name",
                "give it a right argument, or assign it to a plain name",
            ),
            (Some(quad @ (Kind::Quad | Kind::QuoteQuad)), _) => {
                self.pop();
                Ok(Target::Output { ends_line: *quad == Kind::Quad })
            }
            (_, Some(first)) => self.several(first),
            (Some(_), _) => refuse(last.at()),
            _ => {
                let brackets = self.brackets()?;
                if self.role(self.trees.len())? != Some(Role::Array) {
                    return refuse(last.at());
                }
                Ok(selections(indexed(self.take()?, brackets)))
            }
        }
    }

    /// `last` and the names before it, as far as a function.
    fn several(&mut self, last: Target) -> Result<Target> {
        let mut targets = vec![last];
        self.pop();
        while let Some(target) = self.trees.last().and_then(names) {
            if self.follows_operator(self.trees.len() - 1) || !self.could_be_variables(&target)? {
                break;
            }
            targets.push(target);
            self.pop();
        }
        targets.reverse();
        Ok(if targets.len() == 1 { targets.remove(0) } else { Target::Several(targets) })
    }

    fn could_be_variables(&mut self, target: &Target) -> Result<bool> {
        match target {
            Target::Name(name, at) => Ok(self.role_of_name(name, *at)? == Role::Array),
            Target::Several(targets) => {
                targets.iter().try_fold(true, |all, target| Ok(all && self.could_be_variables(target)?))
            }
            _ => Ok(true),
        }
    }

    fn declare(&mut self, target: &Target, role: Role) {
        match target {
            Target::Name(name, _) => {
                self.context.assigned.insert(name.clone(), role);
            }
            Target::Several(targets) => targets.iter().for_each(|target| self.declare(target, role)),
            _ => {}
        }
    }
}
