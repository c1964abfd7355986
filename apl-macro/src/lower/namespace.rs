//! The statements of a text or a `:Namespace`.

use super::Lowering;
use super::call::FUEL;
use super::names::RUST;
use super::scope::{Binding, Body, Kind, Scope};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::ir::Value;
use crate::syntax::ast::Role;
use crate::syntax::parser::not_an_array;
use crate::syntax::spell::is_hidden;
use crate::syntax::tree::{Compound, Dfn, Statement, Traditional};
use crate::syntax::usage::{Usage, defined_function};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// The scope of `#`, which holds the text's own names.
pub const ROOT: usize = 1;

#[derive(Default)]
pub struct Namespace {
    pub name: String,
    /// Its path and a dot, for the traces of errors.
    pub prefix: String,
    pub outer: Option<usize>,
    /// Whether it holds what `⎕CY` read. Such code keeps its settings, but its names are the outer namespace's.
    pub is_copy: bool,
    /// The system variables that its own statements have assigned.
    pub settings: HashMap<&'static str, Value>,
    /// The variables that functions make.
    pub globals: BTreeMap<String, Value>,
    /// The statement that last assigned each name.
    pub places: HashMap<String, (Offset, Offset)>,
}

fn span(statement: &Statement) -> (Offset, Offset) {
    (statement[0].at(), statement[statement.len() - 1].end())
}

impl Lowering {
    pub(super) fn is_namespace(&self, scope: usize) -> bool {
        matches!(self.scopes[scope].kind, Kind::Namespace)
    }

    pub(super) fn namespace_mut(&mut self, scope: usize) -> &mut Namespace {
        self.namespaces.entry(scope).or_default()
    }

    /// The namespace itself, or the one that it was copied into.
    pub(super) fn owner(&self, mut namespace: usize) -> usize {
        while let Namespace { is_copy: true, outer: Some(outer), .. } = self.namespaces[&namespace] {
            namespace = outer;
        }
        namespace
    }

    /// The namespace, and then those around it.
    pub(super) fn outwards(&self, namespace: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(namespace), |inner| self.namespaces[inner].outer)
    }

    /// The namespace that holds the current code's global names.
    pub(super) fn home_of_names(&self) -> usize {
        self.owner(self.scopes[self.scope].home)
    }

    pub(super) fn open_namespace(&mut self, namespace: Namespace) -> usize {
        let index = self.scopes.len();
        let parent = namespace.outer.filter(|_| namespace.is_copy).unwrap_or(RUST);
        let dfn = self.scopes[RUST].dfn.clone();
        self.scopes.push(Scope { kind: Kind::Namespace, parent: Some(parent), home: index, dfn, ..Scope::default() });
        self.namespaces.insert(index, namespace);
        index
    }

    /// The current namespace's inner one of this name, which is made if need be.
    fn inner_namespace(&mut self, name: &str, at: Offset) -> usize {
        if let Some(Binding::Namespace(known)) = self.held(self.scope, name)
            && self.namespaces[&known].outer == Some(self.scope)
        {
            return known;
        }
        let prefix = format!("{}{name}.", self.namespaces[&self.scope].prefix);
        let scope = self.open_namespace(Namespace {
            name: name.into(),
            prefix,
            outer: Some(self.scope),
            ..Namespace::default()
        });
        self.bind(name, Binding::Namespace(scope), at);
        scope
    }

    pub(super) fn note_place(&mut self, name: &str) {
        if let Some(place) = self.place.filter(|_| self.is_namespace(self.scope) && !is_hidden(name)) {
            self.namespace_mut(self.scope).places.insert(name.into(), place);
        }
    }

    pub(super) fn in_scope<T>(&mut self, scope: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let outcome = work(self);
        self.scope = outer;
        outcome
    }

    /// Defines a traditional function or operator.
    pub(super) fn fix(&mut self, function: &Rc<Traditional>) -> Binding {
        let home = self.scopes[self.scope].home;
        let binding = self.define_in(home, Body::Traditional(function.clone())).binding();
        self.bind(&function.header.name, binding.clone(), function.at);
        binding
    }

    /// Defines namespaces and functions before any statement runs, so that their order does not matter.
    pub(super) fn declare(&mut self, statements: &[Statement], with_dfns: bool) -> Result<()> {
        let mut assignments = HashMap::<String, usize>::new();
        for statement in
            statements.iter().filter(|statement| !matches!(Compound::of(statement), Some(Compound::Namespace { .. })))
        {
            for name in Usage::of(statement).assigns {
                *assignments.entry(name).or_default() += 1;
            }
        }
        for statement in statements {
            self.place = Some(span(statement));
            let is_only = |name: &str| assignments.get(name) == Some(&1);
            match Compound::of(statement) {
                Some(Compound::Namespace { name, body }) => {
                    let inner = self.inner_namespace(name, statement[0].at());
                    self.in_scope(inner, |this| this.declare(&body.body.statements, true))?;
                }
                Some(Compound::Traditional(function)) => {
                    if self.held(self.scope, &function.header.name).is_none() {
                        self.fix(function);
                    }
                    self.declare_helpers(function, &assignments);
                }
                _ if with_dfns && defined_function(statement).is_some_and(is_only) => {
                    self.top_statement(statement, false)?;
                    self.declared.insert(statement[0].at());
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn run_all(&mut self, statements: &[Statement]) -> Result<()> {
        statements.iter().try_for_each(|statement| self.top_statement(statement, true).map(|_| ()))
    }

    /// A function that is not assigned is an error, unless `may_be_function`.
    pub(super) fn top_statement(&mut self, statement: &Statement, may_be_function: bool) -> Result<Binding> {
        self.fuel = FUEL;
        self.place = Some(span(statement));
        let at = statement[0].at();
        match Compound::of(statement) {
            Some(Compound::Traditional(function)) => return Ok(self.fix_again(function)),
            Some(Compound::Structure(chart)) => {
                return self.structure_statement(chart, statement[0].end()).map(Binding::Array);
            }
            Some(Compound::Namespace { name, body }) => {
                let inner = self.inner_namespace(name, at);
                self.visit(inner, body, at)?;
            }
            Some(Compound::Copy { names, body }) => self.copy(names.as_deref(), body, at)?,
            _ if self.declared.contains(&at) => {}
            _ => {
                let phrase = self.parse(statement)?;
                if phrase.role != Role::Array && !phrase.is_assignment() && !may_be_function {
                    return Err(not_an_array(&phrase));
                }
                let binding = self.evaluate(&phrase)?;
                if let Binding::Array(value) = binding {
                    self.results.statements.insert(value);
                }
                return Ok(binding);
            }
        }
        Ok(Binding::Array(self.nothing()))
    }

    /// A definition takes effect where it stands too, in case its name has meant something else meanwhile.
    fn fix_again(&mut self, function: &Rc<Traditional>) -> Binding {
        let is_this = |binding: &Binding| binding.definition().is_some_and(|definition| definition.at() == function.at);
        self.held(self.scope, &function.header.name).filter(is_this).unwrap_or_else(|| self.fix(function))
    }

    /// Runs statements in another namespace, under its settings.
    fn visit(&mut self, inner: usize, body: &Dfn, at: Offset) -> Result<()> {
        let outer = self.scope;
        let level = self.migration_level;
        self.switch_settings(outer, inner, at);
        self.migration_level = self.level_of(inner);
        self.nested(at, |this| this.in_scope(inner, |this| this.run_all(&body.body.statements)))?;
        self.switch_settings(inner, outer, at);
        self.migration_level = level;
        Ok(())
    }

    fn copy(&mut self, names: Option<&[String]>, body: &Dfn, at: Offset) -> Result<()> {
        let prefix = self.namespaces[&self.scope].prefix.clone();
        let copy =
            self.open_namespace(Namespace { prefix, outer: Some(self.scope), is_copy: true, ..Namespace::default() });
        self.in_scope(copy, |this| this.declare(&body.body.statements, true))?;
        self.visit(copy, body, at)?;
        let mut all: Vec<String> = self.namespaces[&copy].places.keys().cloned().collect();
        all.retain(|name| self.held(copy, name).is_some());
        all.sort();
        for name in names.unwrap_or(&all) {
            let Some(binding) = self.held(copy, name) else {
                let message = format!("the copied definitions have no `{name}`");
                return Class::Value.fail(at, message, self.undefined(name, [copy].into_iter(), at).help);
            };
            self.in_scope(copy, |this| this.rebind(name, None));
            self.place = self.namespaces[&copy].places.get(name).copied();
            let binding = self.kept_at_home(binding, copy);
            self.bind(name, binding, at);
        }
        Ok(())
    }

    /// The value of a statement that has none.
    pub(super) fn nothing(&mut self) -> Value {
        self.program.literal(Constant::Numbers(Vec::new()))
    }
}
