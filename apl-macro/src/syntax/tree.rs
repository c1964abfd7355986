//! Tokens to a tree of brackets and statements.

use super::DEEPEST;
use super::lexer::{Kind, Token};
use super::survey::Survey;
use crate::diagnostic::{Class, Offset, Result};
use std::rc::Rc;

#[derive(Debug)]
pub enum Tree {
    Token(Token),
    Parentheses(Group),
    Brackets(Group),
    Braces(Rc<Dfn>),
}

/// Never empty.
pub type Statement = Vec<Tree>;

#[derive(Debug)]
pub struct Group {
    pub at: Offset,
    pub end: Offset,
    pub statements: Vec<Statement>,
    /// Whether it has a diamond or a line break, which makes it array notation.
    pub separated: bool,
}

/// A dfn, a dop or the whole program.
#[derive(Debug)]
pub struct Dfn {
    pub body: Group,
    pub survey: Survey,
    /// A whole program gives its last statement's value, and a dfn its first that is not an assignment.
    pub is_program: bool,
}

impl Tree {
    pub fn at(&self) -> Offset {
        match self {
            Tree::Token(token) => token.at,
            Tree::Parentheses(group) | Tree::Brackets(group) => group.at,
            Tree::Braces(dfn) => dfn.body.at,
        }
    }

    pub fn end(&self) -> Offset {
        match self {
            Tree::Token(token) => token.end,
            Tree::Parentheses(group) | Tree::Brackets(group) => group.end,
            Tree::Braces(dfn) => dfn.body.end,
        }
    }

    pub fn kind(&self) -> Option<&Kind> {
        if let Tree::Token(token) = self { Some(&token.kind) } else { None }
    }

    pub fn is(&self, kind: &Kind) -> bool {
        self.kind() == Some(kind)
    }

    pub fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = self.kind()? { Some(name) } else { None }
    }

    pub fn is_guard(&self) -> bool {
        matches!(self.kind(), Some(Kind::Guard | Kind::ErrorGuard))
    }
}

fn closer(open: char) -> char {
    match open {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

pub fn build(tokens: Vec<Token>) -> Result<Rc<Dfn>> {
    let start = |at: Offset| Group { at, end: at, statements: vec![Vec::new()], separated: false };
    let finish = |mut group: Group, end: Offset| {
        group.statements.retain(|statement| !statement.is_empty());
        Group { end, ..group }
    };
    let dfn = |body: Group, is_program: bool| Rc::new(Dfn { survey: Survey::of(&body), body, is_program });
    let (mut current, mut outer) = (start(0), Vec::<(char, Group)>::new());
    for token in tokens {
        let tree = match token.kind {
            Kind::Open(_) if outer.len() == DEEPEST => {
                let message = format!("brackets nest deeper than {DEEPEST}");
                return Class::Limit.fail(token.at, message, "give the inner parts names in earlier statements");
            }
            Kind::Open(open) => {
                outer.push((open, std::mem::replace(&mut current, start(token.at))));
                continue;
            }
            Kind::Separator => {
                current.separated = true;
                current.statements.push(Vec::new());
                continue;
            }
            Kind::Close(close) => {
                let Some((open, enclosing)) = outer.pop() else {
                    return Class::Syntax.fail(
                        token.at,
                        format_args!("this `{close}` closes nothing"),
                        "remove it, or add the bracket that it should close",
                    );
                };
                if closer(open) != close {
                    let help = format!("close that with `{}` first", closer(open));
                    return Class::Syntax.fail(
                        token.at,
                        format_args!("this `{close}` does not match the `{open}` before it"),
                        help,
                    );
                }
                let group = finish(std::mem::replace(&mut current, enclosing), token.end);
                match open {
                    '(' => Tree::Parentheses(group),
                    '[' => Tree::Brackets(group),
                    _ => Tree::Braces(dfn(group, false)),
                }
            }
            _ => Tree::Token(token),
        };
        if let Some(statement) = current.statements.last_mut() {
            statement.push(tree);
        }
    }
    match outer.pop() {
        Some((open, _)) => Class::Syntax.fail(
            current.at,
            format_args!("this `{open}` is not closed"),
            format_args!("add a `{}`", closer(open)),
        ),
        None => Ok(dfn(finish(current, 0), true)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::tokenize;

    fn tree(text: &str) -> Result<Rc<Dfn>> {
        build(tokenize(text)?)
    }

    #[test]
    fn separators_split_only_their_own_level() {
        let program = tree("a ⋄ ⋄ {1 ⋄ 2} (3)\n").unwrap();
        assert_eq!(program.body.statements.iter().map(Vec::len).collect::<Vec<_>>(), [1, 2]);
    }

    #[test]
    fn errors_point_at_the_bracket_at_fault() {
        assert_eq!(["1+(2", "1)", "(1]"].map(|text| tree(text).unwrap_err().at), [2, 1, 2]);
        assert_eq!(tree(&"(".repeat(300)).unwrap_err().class, Class::Limit);
    }
}
