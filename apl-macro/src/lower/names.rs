//! Finding and binding names.

use super::Lowering;
use super::namespace::ROOT;
use super::scope::{Binding, Body, Definition, Fun, FunForm, Kind, Scope};
use crate::diagnostic::{Class, Diagnostic, Offset, Result, nearest};
use crate::ir::{Argument, Callee, Input, Instruction, Routine, Type, Value};
use crate::syntax::ast::Role;
use crate::syntax::spell::is_hidden;
use crate::syntax::survey::is_special;
use std::rc::Rc;

/// The outermost scope, which holds only what comes from Rust.
pub const RUST: usize = 0;

pub const WHAT_A_DOP_IS: &str = "a dop is a pair of braces that uses `⍺⍺`, as in `+{⍺⍺/⍵}`";

pub fn is_path(name: &str) -> bool {
    name.contains('.') || name.starts_with('#') || name == "⎕THIS"
}

impl Lowering {
    pub(super) fn define(&mut self, body: Body) -> Rc<Definition> {
        self.define_in(self.scope, body)
    }

    pub(super) fn define_in(&mut self, scope: usize, body: Body) -> Rc<Definition> {
        let (name, used, active) = Default::default();
        let definition = Rc::new(Definition { body, scope, name, used, active });
        self.scopes[scope].definitions.push(definition.clone());
        definition
    }

    /// Adds a scope inside `parent`.
    pub(super) fn open_scope(&mut self, parent: usize, scope: Scope) -> usize {
        self.scopes.push(Scope { parent: Some(parent), home: self.scopes[parent].home, ..scope });
        self.scopes.len() - 1
    }

    pub(super) fn enclosing(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.scope), |&scope| self.scopes[scope].parent)
    }

    /// The scope that keeps the procedures of this one's definitions. Namespaces read each other, so they share one.
    pub(super) fn keeper(&self, scope: usize) -> usize {
        if self.is_namespace(scope) { ROOT } else { scope }
    }

    /// What one scope has for a name.
    pub(super) fn held(&self, scope: usize, name: &str) -> Option<Binding> {
        let global = || Some(Binding::Shared(*self.namespaces.get(&scope)?.globals.get(name)?));
        self.scopes[scope].names.get(name).cloned().or_else(global)
    }

    /// As [`Self::held`], for code that will depend on the answer.
    pub(super) fn consult(&mut self, scope: usize, name: &str) -> Option<Binding> {
        let keeper = self.keeper(scope);
        if scope != self.scope && !self.scopes[keeper].consulted.contains(name) {
            self.scopes[keeper].consulted.insert(name.into());
        }
        self.held(scope, name)
    }

    /// A name's binding, and the scope that has it.
    pub(super) fn find(&mut self, name: &str) -> Option<(Binding, usize)> {
        if is_path(name) {
            return self.find_member(name);
        }
        match self.find_outwards(name) {
            None | Some((Binding::Namespace(_), _)) if self.text().has_wrappers => self.find_in_wrappers(name),
            found => found,
        }
    }

    /// The last namespace to define the name has it.
    fn find_in_wrappers(&mut self, name: &str) -> Option<(Binding, usize)> {
        let mut namespaces: Vec<usize> = self.namespaces.keys().copied().collect();
        namespaces.sort_unstable();
        namespaces.into_iter().rev().find_map(|namespace| match self.consult(namespace, name)? {
            Binding::Namespace(_) => None,
            binding => Some((binding, namespace)),
        })
    }

    fn find_outwards(&mut self, name: &str) -> Option<(Binding, usize)> {
        let mut scope = self.scope;
        loop {
            match self.consult(scope, name) {
                Some(binding) => return Some((binding, scope)),
                None => scope = self.scopes[scope].parent.filter(|_| !is_special(name))?,
            }
        }
    }

    /// A name that is not bound is an array: either a Rust variable, or an error when it is read.
    pub(super) fn role_of(&mut self, name: &str, at: Offset) -> Result<Role> {
        match (self.find(name), name) {
            (Some((binding, _)), _) => Ok(binding.role()),
            (_, "⍺⍺" | "⍵⍵" | "∇∇") => {
                Class::Syntax.fail(at, format_args!("`{name}` stands outside a dop"), WHAT_A_DOP_IS)
            }
            (_, "∇") => Class::Syntax.fail(
                at,
                "`∇` stands outside a dfn",
                "a traditional function's `∇`s start their lines, and it calls itself by name",
            ),
            _ => Ok(Role::Array),
        }
    }

    /// As [`Self::find`], to read the name. A free one becomes a Rust variable, and one with no value fails when run.
    pub(super) fn resolve(&mut self, name: &str, at: Offset) -> Result<(Binding, usize)> {
        let (binding, scope) = match self.find(name) {
            Some(found) => found,
            None if is_path(name) => self.resolve_path(name, at)?,
            None => self.resolve_free(name, at)?,
        };
        let unsure = match binding {
            Binding::Unsure(value) => value,
            Binding::Unset | Binding::Spoiled => self.unassigned(at),
            Binding::Shared(cell) if self.may_be_empty.contains(&cell) => self.read_cell(cell, at),
            _ => return Ok((binding, scope)),
        };
        let value = self.runtime(Routine::Assigned, vec![Argument::Owned(unsure), Argument::Text(name.into())], at);
        Ok((if matches!(binding, Binding::Shared(_)) { binding } else { Binding::Array(value) }, scope))
    }

    fn resolve_free(&mut self, name: &str, at: Offset) -> Result<(Binding, usize)> {
        if name == "⍺" {
            let help = "call the function with a left argument, or give it a default with `⍺←`";
            return Class::Value.fail(at, "`⍺` has no value, as there is no left argument", help);
        }
        if self.is_made_by_functions(name) {
            let home = self.home_of_names();
            return Ok((Binding::Shared(self.make_global(home, name, at)), home));
        }
        if self.captures && !is_special(name) {
            return Ok((self.capture(name, Type::Array, at), RUST));
        }
        // Some caller may have it as a local name.
        if self.dynamic.is_local_somewhere(name) {
            return Ok((Binding::Unset, self.scope));
        }
        Err(self.undefined(name, self.enclosing(), at))
    }

    pub(super) fn is_made_by_functions(&self, name: &str) -> bool {
        let survey = &self.text().survey;
        survey.globals.contains(name) || !self.captures && survey.made_outside.contains(name)
    }

    pub(super) fn undefined(&self, name: &str, scopes: impl Iterator<Item = usize>, at: Offset) -> Diagnostic {
        let known = scopes.flat_map(|scope| self.scopes[scope].names.keys()).map(String::as_str);
        let help = match nearest(name, known.filter(|known| !is_hidden(known))) {
            Some(other) => format!("did you mean `{other}`?"),
            None => "assign it before it is used".into(),
        };
        Class::Value.error(at, format_args!("`{name}` is not defined"), help)
    }

    /// Binds a value from Rust.
    pub(super) fn capture(&mut self, name: &str, ty: Type, at: Offset) -> Binding {
        let value = self.parameter(name, ty);
        self.program.inputs.push(Input { name: name.into(), value, at });
        let binding = match ty {
            Type::Function => Binding::Function(Fun::new(FunForm::Value(value), at)),
            _ if self.is_shared(RUST, name) => {
                let cell = self.program.value(Type::Shared);
                let arguments = vec![Argument::Owned(value)];
                self.prologue.push(Instruction::new(cell, Callee::Pure(Routine::SharedNew), arguments, at));
                Binding::Shared(cell)
            }
            _ => Binding::Array(value),
        };
        self.scopes[RUST].names.insert(name.into(), binding.clone());
        binding
    }

    pub(super) fn unassigned(&mut self, at: Offset) -> Value {
        self.emit(Type::Array, Callee::Pure(Routine::Unassigned), Vec::new(), at)
    }

    /// A cell that every later assignment to its name sets. It starts with the value, if there is one.
    pub(super) fn lasting_cell(&mut self, name: &str, value: Option<Value>, at: Offset) -> Value {
        let first = value.unwrap_or_else(|| self.unassigned(at));
        let cell = self.emit(Type::Shared, Callee::Pure(Routine::SharedNew), vec![Argument::Owned(first)], at);
        self.program.values[cell.0].name = Some(name.into());
        self.lasting.insert(cell);
        if value.is_none() {
            self.may_be_empty.insert(cell);
        }
        cell
    }

    /// A namespace's variable that exists, with no value, before the first statement.
    pub(super) fn make_global(&mut self, namespace: usize, name: &str, at: Offset) -> Value {
        std::mem::swap(&mut self.instructions, &mut self.global_cells);
        let cell = self.lasting_cell(name, None, at);
        std::mem::swap(&mut self.instructions, &mut self.global_cells);
        self.namespace_mut(namespace).globals.insert(name.into(), cell);
        cell
    }

    pub(super) fn is_shared(&self, scope: usize, name: &str) -> bool {
        let survey = self.scopes[scope].dfn.as_ref().map(|dfn| &dfn.survey);
        survey.is_some_and(|survey| survey.shared.contains(name) || scope == RUST && survey.may_modify(name))
    }

    /// `name←value`. Only a traditional function can reach outside itself this way.
    pub(super) fn assign_name(&mut self, name: &str, binding: Binding, at: Offset) -> Result<()> {
        if is_path(name) {
            return self.assign_member(name, binding, at);
        }
        let scope = &self.scopes[self.scope];
        let is_outer = matches!(scope.kind, Kind::Traditional(_)) && !scope.names.contains_key(name);
        let (true, &Binding::Array(value)) = (is_outer, &binding) else {
            self.bind(name, binding, at);
            return Ok(());
        };
        let cell = match self.find(name) {
            Some((Binding::Shared(cell), _)) => cell,
            Some((Binding::Spoiled, _)) => return Ok(()),
            None => self.make_global(self.home_of_names(), name, at),
            Some(_) => {
                let help = format!("make it local, with `;{name}` in the header, or use another name");
                return Class::Syntax.fail(at, format_args!("`{name}` is not a variable outside this function"), help);
            }
        };
        self.set_cell(cell, value, at);
        Ok(())
    }

    /// Binds a name in the current scope.
    pub(super) fn bind(&mut self, name: &str, binding: Binding, at: Offset) {
        self.note_place(name);
        let binding = match (binding, self.held(self.scope, name)) {
            (Binding::Array(value), Some(Binding::Shared(cell))) if self.lasting.contains(&cell) => {
                return self.set_cell(cell, value, at);
            }
            (Binding::Array(value), _) if self.is_shared(self.scope, name) && !is_special(name) => {
                let cell = self.lasting_cell(name, Some(value), at);
                // An error guard sees a dfn's names as they were, so each assignment there makes a new cell.
                if !self.is_namespace(self.scope) {
                    self.lasting.remove(&cell);
                }
                Binding::Shared(cell)
            }
            (Binding::Function(f), _) if f.is_large() => self.define(Body::Tacit(f)).binding(),
            (other, _) => other,
        };
        if let Binding::Array(value) = binding {
            self.program.values[value.0].name.get_or_insert_with(|| name.into());
        }
        self.note_function(name, &binding);
        self.rebind(name, Some(binding));
    }

    /// Changes what a name is in the current scope, and forgets the procedures that depend on that.
    pub(super) fn rebind(&mut self, name: &str, binding: Option<Binding>) {
        let keeper = self.keeper(self.scope);
        if self.scopes[keeper].consulted.contains(name) {
            self.epochs += 1;
            let keeper = &mut self.scopes[keeper];
            keeper.epoch = self.epochs;
            keeper.procedures.clear();
            keeper.consulted.clear();
        }
        let names = &mut self.scopes[self.scope].names;
        match binding {
            Some(binding) => names.insert(name.into(), binding),
            None => names.remove(name),
        };
    }

    /// Does `work` on one way through the code. What it binds in the current scope is gone afterwards.
    pub(super) fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut scopes = vec![self.scope, self.keeper(self.scope)];
        scopes.dedup();
        let saved: Vec<Scope> = scopes.iter().map(|&scope| self.scopes[scope].clone()).collect();
        let outcome = work(self);
        for (scope, saved) in scopes.into_iter().zip(saved) {
            let later = std::mem::replace(&mut self.scopes[scope], saved);
            // Definitions stay alive, as procedures are known by their addresses.
            self.scopes[scope].definitions = later.definitions;
            self.scopes[scope].consulted.extend(later.consulted);
        }
        outcome
    }
}
