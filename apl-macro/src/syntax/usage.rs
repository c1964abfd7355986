//! Which names a statement reads and writes, as far as its tokens show. Where they do not, a name counts as both.

use super::lexer::Kind;
use super::script::names_in;
use super::survey::is_special;
use super::tree::{Compound, Statement, Tree};
use std::collections::BTreeSet;

#[derive(Debug, Default)]
pub struct Usage {
    pub reads: BTreeSet<String>,
    /// What the bodies of its functions read from outside.
    pub latent: BTreeSet<String>,
    /// What it may assign, modify or erase.
    pub writes: BTreeSet<String>,
    /// Those that it may assign whole.
    pub assigns: BTreeSet<String>,
    /// Those that it is sure to assign whole.
    pub replaces: BTreeSet<String>,
}

/// The name in `name←{…}`.
pub fn defined_function(trees: &[Tree]) -> Option<&str> {
    let [name, arrow, Tree::Braces(_)] = trees else { return None };
    name.name().filter(|name| arrow.is(&Kind::Assign) && !is_special(name) && !name.contains('.'))
}

/// The name in a statement that is sure to assign a function or an operator.
pub fn assigned_function(trees: &[Tree]) -> Option<&str> {
    let [name, arrow, .., last] = trees else { return None };
    let is_function =
        matches!(last, Tree::Braces(_)) || matches!(last.kind(), Some(Kind::Primitive(_) | Kind::Operator(_)));
    name.name().filter(|_| arrow.is(&Kind::Assign) && is_function)
}

/// The last of the names that dots join.
pub fn last_part(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

/// The names of a target that has nothing else: a name, or names in parentheses.
fn only_names(tree: &Tree) -> Option<Vec<&str>> {
    match tree {
        Tree::Parentheses(group) => {
            Some(group.statements.iter().flatten().map(only_names).collect::<Option<Vec<_>>>()?.concat())
        }
        _ if matches!(tree.kind(), Some(Kind::System(_))) => Some(Vec::new()),
        _ => tree.name().map(|name| vec![name]),
    }
}

impl Usage {
    pub fn of(trees: &[Tree]) -> Usage {
        let mut usage = Usage::default();
        let replaced = trees.get(1).filter(|arrow| arrow.is(&Kind::Assign)).and_then(|_| only_names(&trees[0]));
        usage.visit(trees, usize::from(replaced.is_some()));
        usage.replaces.extend(replaced.into_iter().flatten().map(String::from));
        usage
    }

    pub fn of_all<'s>(statements: impl IntoIterator<Item = &'s Statement>) -> Usage {
        let mut all = Usage::default();
        statements.into_iter().for_each(|statement| all.add(Usage::of(statement)));
        all
    }

    fn add(&mut self, other: Usage) {
        self.reads.extend(other.reads);
        self.latent.extend(other.latent);
        self.writes.extend(other.writes);
        self.assigns.extend(other.assigns);
    }

    /// Every name that running it may read.
    pub fn all_read(&self) -> impl Iterator<Item = &String> {
        self.reads.iter().chain(&self.latent)
    }

    /// The first `unread` trees are only assigned.
    fn visit(&mut self, trees: &[Tree], unread: usize) {
        let mut target_start = 0;
        for (position, tree) in trees.iter().enumerate().skip(unread) {
            match tree {
                Tree::Parentheses(group) | Tree::Brackets(group) => self.add(Usage::of_all(&group.statements)),
                Tree::Braces(dfn) => self.latent.extend(dfn.survey.free.iter().cloned()),
                Tree::Compound(compound, ..) => self.visit_compound(compound),
                Tree::Token(token) => match &token.kind {
                    Kind::Name(path) => self.reads.extend(path.split('.').map(String::from)),
                    Kind::SystemFunction(function) if matches!(function.symbol, "⎕NC" | "⎕EX") => {
                        let end = trees
                            .iter()
                            .skip(position)
                            .position(Tree::is_guard)
                            .map_or(trees.len(), |colon| position + colon);
                        let names = names_in(&trees[position + 1..end]).unwrap_or_default();
                        self.writes.extend(names.iter().filter(|_| function.symbol == "⎕EX").cloned());
                        self.reads.extend(names);
                    }
                    Kind::Guard | Kind::ErrorGuard => target_start = position + 1,
                    Kind::Assign => {
                        self.visit_target(&trees[target_start..position]);
                        target_start = position + 1;
                    }
                    _ => {}
                },
            }
        }
    }

    fn visit_compound(&mut self, compound: &Compound) {
        match compound {
            Compound::Traditional(function) => {
                self.latent.extend(function.survey.free.iter().cloned());
                self.writes.insert(function.header.name.clone());
                self.assigns.insert(function.header.name.clone());
            }
            Compound::Structure(chart) => self.add(Usage::of_all(chart.statements())),
            Compound::Namespace { body, .. } | Compound::Copy { body, .. } => {
                self.add(Usage::of_all(&body.body.statements))
            }
            Compound::Refused(_) => {}
        }
    }

    fn visit_target(&mut self, trees: &[Tree]) {
        let whole = trees.iter().rev().map_while(only_names).flatten();
        self.assigns.extend(whole.map(|path| last_part(path).to_owned()));
        self.note_written(trees);
    }

    fn note_written(&mut self, trees: &[Tree]) {
        for tree in trees {
            if let Tree::Parentheses(group) = tree {
                group.statements.iter().for_each(|inner| self.note_written(inner));
            }
            self.writes.extend(tree.name().map(|path| last_part(path).to_owned()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{lexer::tokenize, tree::brackets};

    #[test]
    fn an_index_is_read_and_a_plain_target_is_not() {
        let usage = Usage::of(&brackets(tokenize("a←{⍵+k}v[i]←x").unwrap()).unwrap().statements[0]);
        let listed = |names: &BTreeSet<String>| Vec::from_iter(names.iter().cloned()).join(" ");
        assert_eq!(
            [&usage.reads, &usage.latent, &usage.writes, &usage.replaces].map(listed),
            ["i v x", "k", "a v", "a"]
        );
    }
}
