//! Statements that the compiler writes itself, in APL.

use super::lexer::{Kind, tokenize};
use super::tree::{Group, Statement, Tree, brackets};
use crate::diagnostic::Offset;

/// The statement that `pattern` spells, placed at `at`, with a tree in the place of each letter of `parts`.
pub fn spell(pattern: &str, at: Offset, parts: &[(char, Tree)]) -> Statement {
    let mut tokens = tokenize(pattern).expect("the compiler's own APL is valid");
    for token in &mut tokens {
        token.at = at;
        token.end = at;
    }
    let mut statement = brackets(tokens).expect("the compiler's own APL is balanced").statements.remove(0);
    fill(&mut statement, parts);
    statement
}

fn fill(trees: &mut [Tree], parts: &[(char, Tree)]) {
    for tree in trees {
        if let Tree::Parentheses(group) = tree {
            group.statements.iter_mut().for_each(|statement| fill(statement, parts));
        } else if let Some((_, part)) =
            parts.iter().find(|(letter, _)| tree.name().is_some_and(|name| name.starts_with(*letter)))
        {
            *tree = part.clone();
        }
    }
}

/// One tree for an expression, which is not empty.
pub fn grouped(mut trees: Statement) -> Tree {
    if trees.len() == 1 { trees.remove(0) } else { Tree::Parentheses(Group::of(vec![trees])) }
}

/// A variable of the compiler's. The space keeps it apart from the user's names.
pub fn hidden_name(purpose: &str, number: usize, at: Offset) -> Tree {
    Tree::token(Kind::Name(format!("{purpose} {number}")), at)
}

pub fn is_hidden(name: &str) -> bool {
    name.contains(' ')
}
