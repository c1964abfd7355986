//! Tokens to a tree of brackets and statements.

use super::chart::Chart;
use super::header::Header;
use super::keyword::Keyword;
use super::lexer::{Kind, Token};
use super::survey::Survey;
use super::{DEEPEST, in_place};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Tree {
    Token(Token),
    Parentheses(Group),
    Brackets(Group),
    Braces(Rc<Dfn>),
    /// From the first offset to the second.
    Compound(Rc<Compound>, Offset, Offset),
}

/// What takes several lines to write.
#[derive(Debug)]
pub enum Compound {
    Traditional(Rc<Traditional>),
    /// Control structures outside any function.
    Structure(Chart),
    Namespace {
        name: String,
        body: Rc<Dfn>,
    },
    /// What `⎕CY` read, and the names that it takes if not all.
    Copy {
        names: Option<Vec<String>>,
        body: Rc<Dfn>,
    },
    /// A definition that has a mistake, in the place of `⎕FX`'s lines.
    Refused(Diagnostic),
}

/// A function or operator with a header.
#[derive(Debug)]
pub struct Traditional {
    pub header: Header,
    pub chart: Chart,
    pub survey: Survey,
    pub at: Offset,
    pub end: Offset,
}

/// A statement, and the number of the line where it starts.
#[derive(Clone, Debug)]
pub struct Line {
    pub number: u32,
    pub trees: Statement,
}

/// Never empty.
pub type Statement = Vec<Tree>;

#[derive(Clone, Debug, Default)]
pub struct Group {
    pub at: Offset,
    pub end: Offset,
    pub statements: Vec<Statement>,
    /// Whether it has a diamond or a line break, which makes it array notation.
    pub separated: bool,
    /// Whether it is the code in a literal that `⍎` is applied to.
    pub executed: bool,
    /// For each statement, the line breaks before it in the whole text.
    pub lines: Vec<u32>,
}

impl Group {
    pub fn of(statements: Vec<Statement>) -> Group {
        let at = statements.first().map_or(0, |first| first[0].at());
        let end = statements.last().and_then(|last| last.last()).map_or(0, Tree::end);
        Group { at, end, lines: vec![0; statements.len()], statements, ..Group::default() }
    }

    pub fn into_lines(self) -> Vec<Line> {
        self.lines.into_iter().zip(self.statements).map(|(number, trees)| Line { number, trees }).collect()
    }
}

impl Compound {
    pub fn tree(self, at: Offset, end: Offset) -> Tree {
        Tree::Compound(Rc::new(self), at, end)
    }

    pub fn of(statement: &[Tree]) -> Option<&Compound> {
        if let [Tree::Compound(compound, ..)] = statement { Some(compound) } else { None }
    }
}

/// A dfn, a dop or the whole program.
#[derive(Debug)]
pub struct Dfn {
    pub body: Group,
    pub survey: Survey,
    /// A whole program gives its last statement's value, and a dfn its first that is not an assignment.
    pub is_program: bool,
    /// Whether it is a library whose namespaces [only wrap](super::wrappers).
    pub has_wrappers: bool,
}

impl Dfn {
    pub fn program(statements: Vec<Statement>) -> Rc<Dfn> {
        Dfn::library(statements, false)
    }

    pub fn library(statements: Vec<Statement>, has_wrappers: bool) -> Rc<Dfn> {
        let body = Group { at: 0, ..Group::of(statements) };
        Rc::new(Dfn { survey: Survey::of_program(&body), body, is_program: true, has_wrappers })
    }

    fn in_braces(body: Group) -> Rc<Dfn> {
        Rc::new(Dfn { survey: Survey::of(&body), body, is_program: false, has_wrappers: false })
    }
}

impl Tree {
    /// A token that the compiler writes.
    pub fn token(kind: Kind, at: Offset) -> Tree {
        Tree::Token(Token { kind, at, end: at })
    }

    pub fn group(&self) -> Option<&Group> {
        if let Tree::Parentheses(group) | Tree::Brackets(group) = self { Some(group) } else { None }
    }

    pub fn keyword(&self) -> Option<Keyword> {
        if let Kind::Keyword(keyword) = self.kind()? { Some(*keyword) } else { None }
    }

    /// The glyph or system name of a primitive, an operator or a system value or function.
    pub fn symbol(&self) -> Option<&'static str> {
        match self.kind()? {
            Kind::Primitive(primitive) => Some(primitive.symbol),
            Kind::Operator(operator) => Some(operator.symbol),
            Kind::System(value) => Some(value.symbol),
            Kind::SystemFunction(function) => Some(function.symbol),
            _ => None,
        }
    }

    /// The characters of a literal.
    pub fn text(&self) -> Option<String> {
        if let Kind::Literal(constant) = self.kind()? { constant.text() } else { None }
    }

    pub fn at(&self) -> Offset {
        match self {
            Tree::Token(token) => token.at,
            Tree::Parentheses(group) | Tree::Brackets(group) => group.at,
            Tree::Braces(dfn) => dfn.body.at,
            Tree::Compound(_, at, _) => *at,
        }
    }

    pub fn end(&self) -> Offset {
        match self {
            Tree::Token(token) => token.end,
            Tree::Parentheses(group) | Tree::Brackets(group) => group.end,
            Tree::Braces(dfn) => dfn.body.end,
            Tree::Compound(_, _, end) => *end,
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

/// The statements of a whole text.
pub fn brackets(tokens: Vec<Token>) -> Result<Group> {
    let start =
        |at: Offset, line: u32| Group { at, statements: vec![Vec::new()], lines: vec![line], ..Group::default() };
    let finish = |group: Group, end: Offset| {
        let Group { at, separated, .. } = group;
        let lines = group.into_lines().into_iter().filter(|line| !line.trees.is_empty());
        let (lines, statements) = lines.map(|line| (line.number, in_place::expand(line.trees))).unzip();
        Group { at, end, statements, separated, executed: false, lines }
    };
    let mut current = start(0, 0);
    let mut outer = Vec::<(char, Group)>::new();
    let mut line = 0;
    for token in tokens {
        let tree = match token.kind {
            Kind::Open(_) if outer.len() == DEEPEST => {
                let message = format!("brackets nest deeper than {DEEPEST}");
                return Class::Limit.fail(token.at, message, "give the inner parts names in earlier statements");
            }
            Kind::Open(open) => {
                outer.push((open, current));
                current = start(token.at, line);
                continue;
            }
            Kind::Diamond | Kind::LineBreak => {
                line += u32::from(token.kind == Kind::LineBreak);
                current.lines.push(line);
                current.separated = true;
                current.statements.push(Vec::new());
                continue;
            }
            Kind::Close(close) => {
                let Some((open, enclosing)) = outer.pop() else {
                    let help = match current.statements.last().is_some_and(Vec::is_empty) && close != '}' {
                        true => {
                            "remove it; there is no session, so commands such as `)copy` and `]load` are not available"
                        }
                        false => "remove it, or add the bracket that it should close",
                    };
                    return Class::Syntax.fail(token.at, format_args!("this `{close}` closes nothing"), help);
                };
                if closer(open) != close {
                    let help = format!("close that with `{}` first", closer(open));
                    return Class::Syntax.fail(
                        token.at,
                        format_args!("this `{close}` does not match the `{open}` before it"),
                        help,
                    );
                }
                let group = finish(current, token.end);
                current = enclosing;
                match open {
                    '(' => Tree::Parentheses(group),
                    '[' => Tree::Brackets(group),
                    _ => Tree::Braces(Dfn::in_braces(group)),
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
        None => Ok(finish(current, 0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::tokenize;

    fn tree(text: &str) -> Result<Group> {
        brackets(tokenize(text)?)
    }

    #[test]
    fn separators_split_only_their_own_level() {
        let program = tree("a ⋄ ⋄ {1 ⋄ 2} (3)\n").unwrap();
        assert_eq!(program.statements.iter().map(Vec::len).collect::<Vec<_>>(), [1, 2]);
    }

    #[test]
    fn errors_point_at_the_bracket_at_fault() {
        assert_eq!(["1+(2", "1)", "(1]"].map(|text| tree(text).unwrap_err().at), [2, 1, 2]);
        assert_eq!(tree(&"(".repeat(300)).unwrap_err().class, Class::Limit);
    }
}
