//! What the trace of a run-time error needs: where each named function is, and where each inlined one was called.

use super::Lowering;
use super::scope::{Binding, Body};
use crate::diagnostic::Offset;
use crate::project::LONGEST;
use crate::syntax::survey::is_special;
use std::collections::{BTreeMap, HashMap};

/// The place of a call that the text does not have.
pub const NOWHERE: Offset = Offset::MAX;

#[derive(Default)]
pub struct Trail {
    /// Each function's start, then its end and its name.
    pub functions: BTreeMap<Offset, (Offset, String)>,
    /// A place in inlined code, and the place of the call. Each pair is itself a place, counting from [`LONGEST`].
    /// With `NOWHERE` for the call, it serves only errors that have no other place.
    pub calls: Vec<(Offset, Offset)>,
    numbers: HashMap<(Offset, Offset), Offset>,
}

impl Trail {
    /// The place in the text that an instruction's place stands for.
    pub fn in_text(&self, mut at: Offset) -> Offset {
        while let Some(&(inner, _)) = (at as usize).checked_sub(LONGEST).and_then(|pair| self.calls.get(pair)) {
            at = inner;
        }
        at
    }
}

impl Lowering {
    /// The place as an instruction carries it.
    pub(super) fn site(&mut self, at: Offset) -> Offset {
        self.caller.filter(|&caller| caller != NOWHERE).map_or(at, |caller| self.paired_site(at, caller))
    }

    pub(super) fn paired_site(&mut self, at: Offset, caller: Offset) -> Offset {
        let Trail { calls, numbers, .. } = &mut self.trail;
        *numbers.entry((at, caller)).or_insert_with(|| {
            calls.push((at, caller));
            (LONGEST + calls.len() - 1) as Offset
        })
    }

    /// The number of named functions that the current code is inlined in.
    pub(super) fn inlined_depth(&self) -> usize {
        let outer = |site: &Offset| Some(self.trail.calls.get((*site as usize).checked_sub(LONGEST)?)?.1);
        std::iter::successors(self.caller, outer).count()
    }

    /// Does `work` as the inlined body of a function that is called at `at`.
    pub(super) fn called_at<T>(&mut self, at: Offset, work: impl FnOnce(&mut Self) -> T) -> T {
        let site = self.site(at);
        self.with_caller(Some(site), work)
    }

    pub(super) fn with_caller<T>(&mut self, caller: Option<Offset>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.caller, caller);
        let outcome = work(self);
        self.caller = outer;
        outcome
    }

    /// Gives a function its first name.
    pub(super) fn note_function(&mut self, name: &str, binding: &Binding) {
        if is_special(name) {
            return;
        }
        let unnamed = binding.definition().filter(|definition| definition.name.get().is_none());
        if let Some(definition) = unnamed {
            definition.name.get_or_init(|| name.into());
        }
        let (at, end) = match (unnamed.map(|definition| &definition.body), self.place) {
            (Some(Body::Dfn(dfn)), _) => (dfn.body.at, dfn.body.end),
            (Some(Body::Traditional(function)), _) => (function.at, function.end),
            (_, Some(statement)) if matches!(binding, Binding::Function(_)) && self.is_namespace(self.scope) => {
                statement
            }
            _ => return,
        };
        let name = format!("{}{name}", self.namespaces[&self.scopes[self.scope].home].prefix);
        self.trail.functions.entry(at).or_insert((end, name));
    }
}
