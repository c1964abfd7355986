//! How a traditional function starts and ends, and whether a call's result is shy.

use super::Lowering;
use super::scope::{Binding, Body, Fun, FunForm, Kind, Operand, Scope};
use crate::constant::Constant;
use crate::diagnostic::{Offset, Result};
use crate::ir::Argument::{Borrowed, Count};
use crate::ir::{Block, Callee, Exit, Routine, Type, Value};
use crate::syntax::header::{Header, Names};
use crate::syntax::lexer::Kind as Token;
use crate::syntax::tree::{Dfn, Traditional, Tree};
use std::rc::Rc;

/// The name under which a function knows whether it has no left argument.
pub const IS_MONADIC: &str = "is monadic";

impl Lowering {
    /// Lowers a traditional function's body into the current block.
    pub(super) fn activate_traditional(
        &mut self,
        function: &Rc<Traditional>,
        operands: &[Operand],
        left: Option<Value>,
        right: Value,
    ) -> Result<Exit> {
        let Traditional { header, survey, at, .. } = &**function;
        self.scope =
            self.open_scope(self.scope, Scope { kind: Kind::Traditional(function.clone()), ..Scope::default() });
        let seen_by_callees = self.dynamic.reached_by(survey.free.iter().chain(&header.locals));
        for name in &header.locals {
            let is_modified_by_callee = seen_by_callees.contains(name) && self.text().survey.shared.contains(name);
            let binding = match is_modified_by_callee || survey.shared.contains(name) {
                true => Binding::Shared(self.lasting_cell(name, None, *at)),
                false => Binding::Unset,
            };
            self.rebind(name, Some(binding));
        }
        let is_monadic = self.program.literal(Constant::int(left.is_none().into()));
        self.rebind(IS_MONADIC, Some(Binding::Array(is_monadic)));
        for (name, operand) in header.operands.iter().zip(operands) {
            self.bind(name, operand.clone().into(), *at);
        }
        for (name, left) in header.left.iter().zip(left) {
            self.bind(name, Binding::Array(left), *at);
        }
        match &header.right {
            Some(Names::One(name)) => self.bind(name, Binding::Array(right), *at),
            Some(Names::List(names)) => {
                for (position, name) in names.iter().enumerate() {
                    let item = self.runtime(
                        Routine::ListedItem,
                        vec![Borrowed(right), Count(position), Count(names.len())],
                        *at,
                    );
                    self.bind(name, Binding::Array(item), *at);
                }
            }
            None => {}
        }
        self.function_body(&function.chart, header)
    }

    /// A result that was never assigned is no result.
    pub(super) fn function_result(&mut self, header: &Header, at: Offset) -> Result<Exit> {
        if let Kind::Traditional(function) = &self.scopes[self.scope].kind
            && function.survey.migrates
            && !header.settings.contains(&"⎕ML")
        {
            self.levels_left.insert(function.at, self.migration_level);
        }
        let name = match &header.result {
            None => return Ok(Exit::NoResult),
            Some(Names::One(name)) => name,
            Some(Names::List(names)) => {
                let items = names.iter().map(|name| self.variable(name, at)).collect::<Result<Vec<Value>>>()?;
                return Ok(Exit::Return(self.vector(items, at)));
            }
        };
        let unsure = match self.held(self.scope, name) {
            Some(Binding::Unset) => return Ok(Exit::NoResult),
            Some(Binding::Unsure(value)) => value,
            Some(Binding::Shared(cell)) => self.read_cell(cell, at),
            _ => return self.variable(name, at).map(Exit::Return),
        };
        let is_missing = self.emit(Type::Array, Callee::Pure(Routine::IsUnassigned), vec![Borrowed(unsure)], at);
        self.emit(Type::Unit, Callee::Guard(Block::default()), vec![Borrowed(is_missing)], at);
        Ok(Exit::Return(unsure))
    }

    /// Whether the result may be shy or missing, so that a traditional function does not print it.
    pub(super) fn may_be_shy(&self, f: &Fun, depth: usize) -> bool {
        let operand = |operand: &Operand| matches!(operand, Operand::Function(f) if self.may_be_shy(f, depth));
        match &f.form {
            FunForm::Primitive(glyph) => glyph.symbol == "⎕SIGNAL",
            FunForm::System(function) => function.is_shy,
            FunForm::Value(_) | FunForm::Axis(..) | FunForm::Train(_) => false,
            FunForm::Derived(operator, left, right) => match (operator.symbol, left, right) {
                ("∘", Operand::Array(_), Some(right)) => operand(right),
                (symbol, ..) => matches!(symbol, "¨" | "⍨" | "∘" | "∘." | "⍤" | "⍥" | "⍣" | "⍠") && operand(left),
            },
            FunForm::Defined(definition, operands) => match &definition.body {
                Body::Traditional(function) => function.header.is_shy || function.header.result.is_none(),
                Body::Tacit(f) => self.may_be_shy(f, depth),
                Body::Dfn(dfn) => self.dfn_may_be_shy(dfn, operands.iter().any(operand), depth),
            },
        }
    }

    fn dfn_may_be_shy(&self, dfn: &Dfn, has_shy_operand: bool, depth: usize) -> bool {
        /// How many calls deep the search goes.
        const DEEPEST: usize = 3;
        let calls_shy = |tree: &Tree| match tree
            .name()
            .and_then(|name| self.enclosing().find_map(|scope| self.held(scope, name)))
        {
            Some(Binding::Function(f)) => depth < DEEPEST && self.may_be_shy(&f, depth + 1),
            _ => has_shy_operand && matches!(tree.name(), Some("⍺⍺" | "⍵⍵")),
        };
        let is_shy = |result: &[Tree]| {
            let is_assignment = result.iter().take(3).any(|tree| tree.is(&Token::Assign));
            let calls_shy_system =
                |tree: &Tree| matches!(tree.kind(), Some(Token::SystemFunction(function)) if function.is_shy);
            result.is_empty()
                || is_assignment
                || result.iter().take(2).any(|tree| calls_shy(tree) || calls_shy_system(tree))
        };
        let Some(last) = dfn.body.statements.last() else { return true };
        let mut guarded =
            dfn.body.statements.iter().filter_map(|trees| Some(&trees[trees.iter().position(Tree::is_guard)? + 1..]));
        last.iter().any(Tree::is_guard) || is_shy(last) || guarded.any(is_shy)
    }
}
