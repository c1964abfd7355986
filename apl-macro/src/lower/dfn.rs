//! The statements of a dfn, with its guards.

use super::Lowering;
use super::call::FUEL;
use super::entry::is_definition;
use super::scope::{Binding, Definition, Fun, FunForm, Operand, Operator, OperatorForm, Scope};
use crate::diagnostic::{Class, Result};
use crate::ir::{Argument, Block, Callee, Exit, Routine, Type, Value};
use crate::syntax::ast::{Form, Phrase, Step};
use crate::syntax::lexer::Kind;
use crate::syntax::parser::not_an_array;
use crate::syntax::tree::{Compound, Dfn, Statement, Tree};
use std::rc::Rc;

/// What a statement of a dfn leads to.
enum Outcome {
    /// The next statement. If there is none, this value is a shy result.
    Continue(Option<Value>),
    Leave(Exit),
}

/// Whether every call runs straight through to a result.
pub(super) fn is_straight(dfn: &Dfn) -> bool {
    let survey = &dfn.survey;
    let ends_in_value =
        dfn.body.statements.last().is_some_and(|last| !last.get(1).is_some_and(|tree| tree.is(&Kind::Assign)));
    ends_in_value
        && !survey.has_guard
        && survey.assigned_settings.is_empty()
        && !survey.mentions("∇")
        && !survey.mentions("∇∇")
}

fn is_signal(phrase: &Phrase) -> bool {
    matches!(phrase.last_step(), Some(Step::Apply { function, .. }) if matches!(function.form, Form::Primitive(glyph) if glyph.symbol == "⎕SIGNAL"))
}

impl Lowering {
    pub(super) fn activate_dfn(
        &mut self,
        definition: &Rc<Definition>,
        dfn: &Rc<Dfn>,
        operands: &[Operand],
        left: Option<Value>,
        right: Value,
    ) -> Result<Exit> {
        let at = dfn.body.at;
        self.scope = self.open_scope(self.scope, Scope { dfn: Some(dfn.clone()), ..Scope::default() });
        let names = &mut self.scopes[self.scope].names;
        names.extend(left.map(|left| ("⍺".into(), Binding::Array(left))));
        names.insert("⍵".into(), Binding::Array(right));
        names.insert(
            "∇".into(),
            Binding::Function(Fun::new(FunForm::Defined(definition.clone(), operands.to_vec()), at)),
        );
        names.extend(
            ["⍺⍺", "⍵⍵"].into_iter().zip(operands).map(|(name, operand)| (name.into(), operand.clone().into())),
        );
        if !operands.is_empty() {
            let itself = Operator { form: OperatorForm::Defined(definition.clone()), at, right: None };
            names.insert("∇∇".into(), Binding::Operator(Rc::new(itself)));
        }
        let exit = self.statements(dfn, &dfn.body.statements)?;
        self.check_unused()?;
        Ok(exit)
    }

    fn statements(&mut self, dfn: &Dfn, statements: &[Statement]) -> Result<Exit> {
        let mut shy = None;
        for (position, statement) in statements.iter().enumerate() {
            if !is_straight(dfn) {
                self.fuel = FUEL;
            }
            match self.statement(dfn, statement, &statements[position + 1..]) {
                Ok(Outcome::Continue(value)) => shy = value,
                Ok(Outcome::Leave(exit)) => return Ok(exit),
                Err(error) => return self.defer(error, statement),
            }
        }
        Ok(shy.map_or(Exit::NoResult, Exit::Return))
    }

    fn statement(&mut self, dfn: &Dfn, trees: &[Tree], rest: &[Statement]) -> Result<Outcome> {
        if is_definition(trees) {
            return Ok(Outcome::Continue(None));
        }
        if let Some(Compound::Structure(chart)) = Compound::of(trees) {
            return self.structure_statement(chart, trees[0].end()).map(|value| Outcome::Continue(Some(value)));
        }
        if let Some(colon) = trees.iter().position(Tree::is_guard) {
            return self.guard(dfn, &trees[..colon], &trees[colon], &trees[colon + 1..], rest);
        }
        if let [first, arrow, ..] = trees
            && first.name() == Some("⍺")
            && arrow.is(&Kind::Assign)
            && self.scopes[self.scope].names.contains_key("⍺")
        {
            return Ok(Outcome::Continue(None));
        }
        let phrase = self.parse(trees)?;
        let goes_on = phrase.is_assignment() || !rest.is_empty() && (dfn.is_program || is_signal(&phrase));
        match self.evaluate(&phrase)? {
            Binding::Array(value) if goes_on => {
                if !rest.is_empty() {
                    self.results.statements.insert(value);
                }
                Ok(Outcome::Continue(Some(value)))
            }
            Binding::Array(value) => Ok(Outcome::Leave(Exit::Return(value))),
            _ if phrase.is_assignment() => Ok(Outcome::Continue(None)),
            _ => Err(not_an_array(&phrase)),
        }
    }

    fn guard(
        &mut self,
        dfn: &Dfn,
        condition: &[Tree],
        colon: &Tree,
        result: &[Tree],
        rest: &[Statement],
    ) -> Result<Outcome> {
        let at = colon.at();
        if condition.is_empty() {
            return Class::Syntax.fail(at, "this guard has no condition", "put one before the colon, as in `⍵<0:0`");
        }
        let condition = self.parse(condition).and_then(|phrase| self.array(&phrase))?;
        if colon.is(&Kind::Guard) {
            self.check_condition(condition, at)?;
            self.reach.conditional = true;
            let block = self.branch(result)?;
            self.emit(Type::Unit, Callee::Guard(block), vec![Argument::Borrowed(condition)], at);
            return Ok(Outcome::Continue(None));
        }
        let numbers = self.emit(
            Type::ErrorNumbers,
            Callee::Runtime(Routine::ErrorNumbers),
            vec![Argument::Borrowed(condition)],
            at,
        );
        self.reach.conditional = true;
        let handler = Box::new(self.branch(result)?);
        let body = self.trapped(at, |this| this.block(|this| this.statements(dfn, rest)));
        Ok(Outcome::Leave(Exit::Trap { numbers, unwinds: true, handler, body: Box::new(body?) }))
    }

    /// A guard's result. What it assigns is gone afterwards.
    fn branch(&mut self, trees: &[Tree]) -> Result<Block> {
        let assigns = trees.iter().any(|tree| !matches!(tree, Tree::Token(_)) || tree.is(&Kind::Assign));
        let lower = |this: &mut Self| {
            this.block(|this| match trees {
                [] => Ok(Exit::NoResult),
                _ => this
                    .parse(trees)
                    .and_then(|phrase| this.array(&phrase))
                    .map(Exit::Return)
                    .or_else(|error| this.defer(error, trees)),
            })
        };
        if assigns { self.apart(lower) } else { lower(self) }
    }
}
