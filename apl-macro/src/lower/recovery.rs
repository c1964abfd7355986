//! Finding more mistakes after the first. The text is lowered again without the statements that are known to have one,
//! and without those that depend on them.

use super::Lowering;
use super::names::is_path;
use super::scope::Binding;
use crate::syntax::ast::{Form, Phrase, Role};
use crate::syntax::lexer::Kind;
use crate::syntax::tree::Tree;
use crate::syntax::usage::Usage;

impl Lowering {
    /// What stands in for the statement, if it is to be left out.
    pub(super) fn skipped(&mut self, trees: &[Tree]) -> Option<Phrase> {
        if self.mistakes.is_empty() {
            return None;
        }
        let usage = Usage::of(trees);
        let is_spoiled = |this: &mut Self, name: &str| matches!(this.find(name), Some((Binding::Spoiled, _)));
        let mut paths = trees.iter().filter_map(Tree::name).filter(|name| is_path(name));
        let depends = usage.reads.iter().any(|name| is_spoiled(self, name)) || paths.any(|path| is_spoiled(self, path));
        if !depends && !self.has_mistake(trees) {
            return None;
        }
        for name in &usage.assigns {
            self.note_place(name);
            self.rebind(name, Some(Binding::Spoiled));
        }
        let is_assignment = trees.iter().any(|tree| tree.is(&Kind::Assign));
        Some(Phrase { form: Form::Skipped { is_assignment }, role: Role::Array, at: trees[0].at() })
    }

    /// A mistake inside a dfn belongs to one of that dfn's own statements.
    fn has_mistake(&self, trees: &[Tree]) -> bool {
        trees.iter().any(|tree| match tree {
            Tree::Parentheses(group) | Tree::Brackets(group) => {
                self.mistakes.contains(&group.at) || group.statements.iter().any(|inner| self.has_mistake(inner))
            }
            Tree::Braces(dfn) => self.mistakes.contains(&dfn.body.at),
            _ => {
                tree.is(&Kind::Mistake)
                    || self.mistakes.iter().any(|&at| at == tree.at() || (tree.at()..tree.end()).contains(&at))
            }
        })
    }
}
