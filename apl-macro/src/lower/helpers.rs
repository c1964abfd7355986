//! The functions that a traditional one defines without making them local, and that therefore outlive it.

use super::Lowering;
use super::scope::{Binding, Body};
use crate::syntax::lexer::Kind;
use crate::syntax::tree::{Traditional, Tree};
use crate::syntax::usage::assigned_function;
use std::collections::{BTreeMap, HashMap};

/// Whether the trees are a function that reads no name and computes no array, so that it is the same wherever it stands.
fn is_closed_function(trees: &[Tree]) -> bool {
    let is_closed = |tree: &Tree| match tree {
        Tree::Braces(_) => true,
        Tree::Parentheses(group) => matches!(&group.statements[..], [inner] if is_closed_function(inner)),
        _ => matches!(tree.kind(), Some(Kind::Primitive(_) | Kind::Operator(_) | Kind::Literal(_))),
    };
    trees.iter().all(is_closed) && trees.last().is_some_and(|last| !matches!(last.kind(), Some(Kind::Literal(_))))
}

impl Lowering {
    /// Defines them in the current namespace, unless that has `assigned` the name itself.
    pub(super) fn declare_helpers(&mut self, function: &Traditional, assigned: &HashMap<String, usize>) {
        let mut helpers = BTreeMap::<&str, Vec<Option<Binding>>>::new();
        for statement in function.chart.statements() {
            if let Some(name) = assigned_function(statement)
                .filter(|name| !function.header.locals.contains(*name) && !name.contains('.'))
            {
                helpers.entry(name).or_default().push(self.closed_function(&statement[2..]));
            }
        }
        for inner in &function.survey.traditionals {
            let binding = self.define(Body::Traditional(inner.clone())).binding();
            helpers.entry(&inner.header.name).or_default().push(Some(binding));
        }
        self.place = None;
        for (name, bindings) in helpers {
            // Their mistakes show when the function that defines them is lowered.
            bindings.iter().flatten().flat_map(Binding::definitions).for_each(|definition| definition.used.set(true));
            if assigned.contains_key(name) || self.is_made_by_functions(name) || function.header.locals.contains(name) {
                continue;
            }
            // If it has two definitions, which one holds depends on the run.
            let is_first = self.helpers.insert((self.scope, name.into()));
            match &bindings[..] {
                [Some(only)] if is_first => self.bind(name, only.clone(), function.at),
                _ => self.rebind(name, Some(Binding::Unset)),
            }
        }
    }

    fn closed_function(&mut self, trees: &[Tree]) -> Option<Binding> {
        if !is_closed_function(trees) {
            return None;
        }
        let phrase = self.parse(trees).ok()?;
        self.evaluate(&phrase).ok().filter(|binding| !binding.is_variable())
    }
}
