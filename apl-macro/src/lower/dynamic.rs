//! Dynamic scope, worked out at compile time.
//!
//! A function sees the local names of the traditional functions that led to its call. Those that it or its callees
//! read are its *frame*. They are passed as arguments, and it is specialised for what they are.

use super::Lowering;
use super::scope::{Binding, Body, Definition, Kind, Scope};
use crate::syntax::tree::{Compound, Dfn};
use crate::syntax::usage::{Usage, assigned_function};
use std::collections::{BTreeSet, HashMap, HashSet};

pub type Frame = Vec<(String, Binding)>;

#[derive(Default)]
pub struct Dynamic {
    /// The local names of all traditional functions.
    locals: HashSet<String>,
    /// For each function's name, those of `locals` that a call of it may read or modify.
    reach: HashMap<String, BTreeSet<String>>,
}

/// What a named function reads from outside, and which names it hides from those that it calls.
struct Reader {
    name: String,
    free: BTreeSet<String>,
    hidden: BTreeSet<String>,
}

fn collect_readers(text: &Dfn, readers: &mut Vec<Reader>) {
    for statement in &text.body.statements {
        match Compound::of(statement) {
            Some(Compound::Namespace { body, .. } | Compound::Copy { body, .. }) => collect_readers(body, readers),
            Some(Compound::Traditional(_)) => {}
            _ => {
                let usage = Usage::of(statement);
                let free: BTreeSet<String> = usage.all_read().cloned().collect();
                let reader = |name: &String| Reader { name: name.clone(), free: free.clone(), hidden: BTreeSet::new() };
                readers.extend(usage.replaces.iter().map(reader));
            }
        }
    }
}

impl Dynamic {
    pub fn of(text: &Dfn) -> Dynamic {
        let mut dynamic = Dynamic::default();
        let mut readers = Vec::new();
        for function in &text.survey.traditionals {
            let header = &function.header;
            dynamic.locals.extend(header.locals.iter().cloned());
            dynamic
                .locals
                .extend(function.chart.statements().filter_map(|line| assigned_function(line)).map(String::from));
            readers.push(Reader {
                name: header.name.clone(),
                free: function.survey.free.clone(),
                hidden: header.locals.clone(),
            });
        }
        if !dynamic.locals.is_empty() {
            collect_readers(text, &mut readers);
            dynamic.spread(&readers);
        }
        dynamic
    }

    /// Passes each name that a function reads on to its callers, as far as one that has it as a local name.
    fn spread(&mut self, readers: &[Reader]) {
        let mut callers = HashMap::<&str, Vec<&Reader>>::new();
        let mut pending = Vec::new();
        for reader in readers {
            for name in &reader.free {
                callers.entry(name).or_default().push(reader);
                if self.locals.contains(name) {
                    pending.push((reader, name));
                }
            }
        }
        while let Some((reader, name)) = pending.pop() {
            if reader.hidden.contains(name) {
                continue;
            }
            let is_new = self.reach.entry(reader.name.clone()).or_default().insert(name.clone());
            if is_new {
                pending.extend(callers.get(reader.name.as_str()).into_iter().flatten().map(|&caller| (caller, name)));
            }
        }
    }

    pub fn is_local_somewhere(&self, name: &str) -> bool {
        self.locals.contains(name)
    }

    /// The local names of callers that the functions of these names may touch.
    pub fn reached_by<'n>(&self, functions: impl IntoIterator<Item = &'n String>) -> BTreeSet<String> {
        functions.into_iter().filter_map(|name| self.reach.get(name)).flatten().cloned().collect()
    }

    fn frame_names(&self, definition: &Definition) -> BTreeSet<String> {
        let (free, hidden) = match &definition.body {
            Body::Dfn(dfn) => (&dfn.survey.free, None),
            Body::Traditional(function) => (&function.survey.free, Some(&function.header.locals)),
            Body::Tacit(_) => return self.reached_by(definition.name.get()),
        };
        let mut names = self.reached_by(free);
        names.extend(free.iter().filter(|name| self.locals.contains(*name)).cloned());
        names.retain(|name| hidden.is_none_or(|hidden| !hidden.contains(name)));
        names
    }
}

impl Lowering {
    /// What a call from here lets a namespace's function see.
    pub(super) fn frame_for(&mut self, definition: &Definition) -> Frame {
        let is_dynamic = |&scope: &usize| matches!(self.scopes[scope].kind, Kind::Traditional(_) | Kind::Frame);
        let scopes: Vec<usize> = self.enclosing().filter(is_dynamic).collect();
        if scopes.is_empty()
            || !self.is_namespace(definition.scope)
            || self.owner(definition.scope) != self.home_of_names()
        {
            return Frame::new();
        }
        let names = self.dynamic.frame_names(definition);
        let visible =
            |name: String| scopes.iter().find_map(|&scope| self.consult(scope, &name)).map(|binding| (name, binding));
        names.into_iter().filter_map(visible).collect()
    }

    /// The scope in which a definition's free names are looked for first.
    pub(super) fn scope_around(&mut self, definition: &Definition, frame: &Frame) -> usize {
        if frame.is_empty() {
            return definition.scope;
        }
        let names = frame.iter().cloned().collect();
        self.open_scope(definition.scope, Scope { kind: Kind::Frame, names, ..Scope::default() })
    }
}
