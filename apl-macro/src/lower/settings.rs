//! Each namespace's own system variables, and calls that go from one namespace to another.

use super::Lowering;
use super::scope::{Binding, Body, Definition, Fun, FunForm, Operand};
use super::trail::NOWHERE;
use crate::constant::{Constant, Number};
use crate::diagnostic::{Offset, Result};
use crate::ir::Argument::{self, Borrowed, Owned};
use crate::ir::{Callee, Procedure, Routine, Type, Value};
use crate::syntax::ast::Role;
use crate::system_names::SYSTEM_VALUES;
use std::rc::Rc;

/// The system variables that each namespace has for itself, with their defaults.
const SETTINGS: [(&str, Number); 4] =
    [("⎕IO", Number::Int(1)), ("⎕CT", Number::Float(1e-14)), ("⎕PP", Number::Int(10)), ("⎕DIV", Number::Int(0))];

impl Lowering {
    /// What a namespace has, or inherits, for a system variable. `None` is the default.
    fn setting_in(&self, namespace: usize, symbol: &str) -> Option<Value> {
        self.outwards(namespace).find_map(|scope| self.namespaces[&scope].settings.get(symbol).copied())
    }

    pub(super) fn level_of(&self, namespace: usize) -> i64 {
        self.setting_in(namespace, "⎕ML").and_then(|level| self.program.constant(level)?.integer()).unwrap_or(1)
    }

    pub(super) fn note_setting(&mut self, symbol: &'static str, value: Value) {
        // A control structure's values do not outlast it.
        if self.is_namespace(self.scope) && (self.structures == 0 || self.program.constant(value).is_some()) {
            self.namespace_mut(self.scope).settings.insert(symbol, value);
        }
    }

    /// The variables to set, and their values, on going from one namespace to another.
    fn changes(&mut self, from: usize, to: usize, from_function: bool) -> Vec<(&'static str, Value)> {
        let mut changes = Vec::new();
        for (symbol, default) in SETTINGS {
            let [old, new] = [from, to].map(|namespace| {
                self.setting_in(namespace, symbol).unwrap_or_else(|| self.program.literal(Constant::Number(default)))
            });
            let is_same =
                old == new || self.program.constant(old).is_some_and(|old| Some(old) == self.program.constant(new));
            if !is_same || from_function && self.text().survey.settings_of_functions.contains(symbol) {
                let variable =
                    SYSTEM_VALUES.iter().find(|value| value.symbol == symbol).and_then(|value| value.variable);
                changes.extend(variable.map(|variable| (variable, new)));
            }
        }
        changes
    }

    pub(super) fn set_variable(&mut self, variable: &'static str, value: Value, at: Offset) {
        self.emit(
            Type::Unit,
            Callee::Runtime(Routine::VariableSet),
            vec![Argument::Path(variable), Borrowed(value)],
            at,
        );
    }

    pub(super) fn switch_settings(&mut self, from: usize, to: usize, at: Offset) {
        for (variable, value) in self.changes(from, to, false) {
            self.set_variable(variable, value, at);
        }
    }

    /// Gives a tacit function from another namespace a body there, if that namespace's settings matter.
    pub(super) fn kept_at_home(&mut self, binding: Binding, namespace: usize) -> Binding {
        let here = self.scopes[self.scope].home;
        match &binding {
            Binding::Function(f)
                if namespace != here
                    && binding.role() == Role::Function
                    && (self.level_of(namespace) != self.migration_level
                        || !self.changes(here, namespace, true).is_empty()) =>
            {
                self.define_in(namespace, Body::Tacit(f.clone())).binding()
            }
            _ => binding,
        }
    }

    /// Calls a function of another namespace, under that one's settings.
    pub(super) fn call_abroad(
        &mut self,
        definition: &Rc<Definition>,
        operands: &[Operand],
        left: Option<Value>,
        right: Value,
        at: Offset,
    ) -> Result<Value> {
        let there = self.scopes[definition.scope].home;
        let changes = self.changes(self.scopes[self.scope].home, there, true);
        let level = self.level_of(there);
        if changes.is_empty() && level == self.migration_level {
            let result = self.call_here(definition, operands, left, right, at);
            self.migration_level = level;
            return result;
        }
        let operands =
            operands.iter().map(|operand| self.with_own_settings(operand)).collect::<Result<Vec<Operand>>>()?;
        let lambda = self.lambda(left.is_some(), |this, left, right| {
            this.migration_level = level;
            changes.into_iter().for_each(|(variable, value)| this.set_variable(variable, value, at));
            this.call_here(definition, &operands, left, right, NOWHERE)
        })?;
        let name = definition.name.get().cloned().unwrap_or_default();
        let procedure = Procedure {
            name,
            parameters: lambda.parameters,
            body: lambda.body,
            localizes: true,
            ..Procedure::default()
        };
        let index = self.add_procedure(procedure);
        let arguments = left.into_iter().chain([right]).map(Owned).collect();
        Ok(self.emit(Type::Array, Callee::Procedure(index), arguments, at))
    }

    fn with_own_settings(&mut self, operand: &Operand) -> Result<Operand> {
        let Operand::Function(f) = operand else { return Ok(operand.clone()) };
        let function = self.scoped(f, false)?;
        Ok(Operand::Function(Fun::new(FunForm::Value(function), f.at)))
    }
}
