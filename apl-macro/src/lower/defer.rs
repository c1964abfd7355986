//! Which errors wait for run time.

use super::Lowering;
use super::names::RUST;
use super::scope::{Binding, Kind as ScopeKind};
use crate::diagnostic::{Class, Diagnostic, Result};
use crate::ir::Exit;
use crate::syntax::ast::Role;
use crate::syntax::tree::Tree;
use crate::syntax::usage::Usage;

impl Lowering {
    /// An error that might not be reached, or might be caught, waits for run time. Bad syntax waits only for an
    /// error guard, or where it may be meant for operands, or a `⍺`, of another kind.
    pub(super) fn defer(&mut self, error: Diagnostic, trees: &[Tree]) -> Result<Exit> {
        let undefined = error.class == Class::Value && !error.message.contains('⍺');
        let may_be_skipped =
            self.reach.conditional && !undefined && (error.class != Class::Syntax || self.varies_by_use(trees));
        if error.can_wait() && (self.reach.guarded || may_be_skipped || !undefined && self.lacks_local(trees)) {
            Ok(self.raise(&error))
        } else {
            Err(error)
        }
    }

    /// Whether the trees read a local name that has no value here, and may be a function on another way.
    fn lacks_local(&mut self, trees: &[Tree]) -> bool {
        Usage::of(trees).reads.iter().any(|name| match self.find(name) {
            None | Some((_, RUST)) => self.dynamic.is_local_somewhere(name),
            Some((binding, _)) => matches!(binding, Binding::Unset),
        })
    }

    /// Whether the trees have a name that may be an array in one use of the current dfn and a function in another.
    fn varies_by_use(&self, trees: &[Tree]) -> bool {
        let names = &self.scopes[self.scope].names;
        let is_function = |name: &str| names.get(name).is_some_and(|binding| binding.role() != Role::Array);
        let has_variants = is_function("⍺") || is_function("⍺⍺") || is_function("⍵⍵");
        let is_operand = |name: &str| match &self.scopes[self.scope].kind {
            ScopeKind::Traditional(own) => own.header.operands.iter().any(|operand| operand == name),
            _ => false,
        };
        trees.iter().any(|tree| match (tree, tree.name()) {
            (_, Some(name)) if is_operand(name) => true,
            (Tree::Parentheses(group) | Tree::Brackets(group), _) => {
                group.statements.iter().any(|inner| self.varies_by_use(inner))
            }
            (_, Some("⍺⍺" | "⍵⍵")) => true,
            // A local function may have been made from an operand or from `⍺`.
            (_, name) => has_variants && name.is_some_and(|name| !name.starts_with('∇') && is_function(name)),
        })
    }
}
