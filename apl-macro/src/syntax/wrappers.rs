//! A text that never refers to its `:Namespace`s has them only as wrappers, and all its definitions see each other.

use super::tree::{Compound, Statement, Tree};
use std::collections::HashSet;

/// What a text shows of how it uses its namespaces.
#[derive(Default)]
struct Signs<'t> {
    namespaces: Vec<&'t str>,
    /// Each name, or the first of those that dots join.
    names: HashSet<&'t str>,
    has_dot_after_name: bool,
    /// A traditional function, a control structure or a `⎕CY`, any of which has rules of its own for names.
    has_other_compound: bool,
}

impl<'t> Signs<'t> {
    fn note(&mut self, statements: &'t [Statement]) {
        for statement in statements {
            let is_dotted = |pair: &[Tree]| pair[0].name().is_some() && pair[1].symbol() == Some(".");
            self.has_dot_after_name |= statement.windows(2).any(is_dotted);
            statement.iter().for_each(|tree| self.note_tree(tree));
        }
    }

    fn note_tree(&mut self, tree: &'t Tree) {
        match tree {
            Tree::Token(_) => {
                let path = tree.name().unwrap_or_default();
                self.has_dot_after_name |= path.contains('.');
                self.names.extend(path.split('.').next());
            }
            Tree::Parentheses(group) | Tree::Brackets(group) => self.note(&group.statements),
            Tree::Braces(dfn) => self.note(&dfn.body.statements),
            Tree::Compound(compound, ..) => match &**compound {
                Compound::Namespace { name, body } => {
                    self.namespaces.push(name);
                    self.note(&body.body.statements);
                }
                _ => self.has_other_compound = true,
            },
        }
    }
}

/// Whether the text has namespaces, and they only wrap.
pub fn only_wrap(statements: &[Statement]) -> bool {
    let mut signs = Signs::default();
    signs.note(statements);
    let has_name = |name: &&str| signs.names.contains(name);
    let has_path = signs.has_dot_after_name && signs.namespaces.iter().any(has_name);
    let is_referred_to = has_path || ["#", "##", "⎕THIS"].iter().any(has_name);
    !signs.namespaces.is_empty() && !is_referred_to && !signs.has_other_compound
}

/// The statements with no namespace around any of them.
pub fn removed(statements: &[Statement]) -> Vec<Statement> {
    let contents = |statement: &Statement| match Compound::of(statement) {
        Some(Compound::Namespace { body, .. }) => removed(&body.body.statements),
        _ => vec![statement.clone()],
    };
    statements.iter().flat_map(contents).collect()
}
