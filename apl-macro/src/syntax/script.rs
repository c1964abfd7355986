//! Gathers the lines of a text into what takes several: traditional functions, namespaces and control structures.

use super::DEEPEST;
use super::control::{self, has_branch, label};
use super::header::Header;
use super::in_place::literals;
use super::keyword::Keyword;
use super::lexer::Kind;
use super::spell::{is_hidden, spell};
use super::survey::Survey;
use super::tree::{Compound, Dfn, Line, Statement, Traditional, Tree};
use super::usage::{Usage, defined_function};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use std::collections::VecDeque;
use std::rc::Rc;

/// What a script needs from the project around it.
pub trait Copier {
    /// The statements of the file or folder that `⎕CY` names.
    fn copy(&mut self, path: &str, at: Offset) -> Result<Vec<Statement>>;
    /// Reports a mistake after which the rest can still be read.
    fn note(&mut self, mistake: Diagnostic);
}

pub fn statements(lines: Vec<Line>, copier: &mut dyn Copier) -> Result<Vec<Statement>> {
    let is_dfn = lines.iter().any(|line| mentions_argument(&line.trees));
    let mut script = Script { lines: lines.into(), copier, is_dfn, depth: 0 };
    let statements = script.namespace_body()?;
    match script.lines.front() {
        Some(stray) => Class::Syntax.fail(stray.trees[0].at(), "this `:EndNamespace` closes nothing", "remove it"),
        None => Ok(statements),
    }
}

fn mentions_argument(trees: &[Tree]) -> bool {
    trees.iter().any(|tree| {
        matches!(tree.name(), Some("⍺" | "⍵"))
            || tree.group().is_some_and(|group| group.statements.iter().any(|inner| mentions_argument(inner)))
    })
}

fn is_del(line: &Line) -> bool {
    line.trees[0].name() == Some("∇")
}

fn is_lone_del(line: &Line) -> bool {
    is_del(line) && line.trees.len() == 1
}

fn end_of(lines: &[Line]) -> Offset {
    lines.last().and_then(|line| line.trees.last()).map_or(0, Tree::end)
}

fn no_header<T>(at: Offset) -> Result<T> {
    Class::Syntax.fail(at, "this function has no header", "start it with one, such as `result←Name right`")
}

/// A text that is one namespace, apart from settings and `⎕CY`, stands for that namespace, and still knows it by name.
pub fn unwrapped(mut statements: Vec<Statement>) -> Vec<Statement> {
    let has_names = |statement: &Statement| match Compound::of(statement) {
        Some(compound) => !matches!(compound, Compound::Copy { .. }),
        None => {
            let usage = Usage::of(statement);
            usage.all_read().next().is_some() || !usage.writes.is_empty()
        }
    };
    let named: Vec<usize> = (0..statements.len()).filter(|&position| has_names(&statements[position])).collect();
    let [position] = named[..] else { return statements };
    let only = &statements[position];
    let at = only[0].at();
    let Some(Compound::Namespace { name, body }) = Compound::of(only) else {
        return statements;
    };
    let mut inner = body.body.statements.clone();
    if !is_hidden(name) && !Usage::of_all(&inner).assigns.contains(name) {
        inner.insert(0, spell("N←⎕THIS", at, &[('N', Tree::token(Kind::Name(name.clone()), at))]));
    }
    statements.splice(position..=position, inner);
    statements
}

/// Whether a file is one traditional function with no `∇`. Unless the file's kind says so, its
/// first line must be no valid statement.
pub fn starts_with_header(lines: &[Line], is_one_function: bool, words: &[String]) -> bool {
    let Some((first, rest)) = lines.split_first() else { return false };
    let Ok(header) = Header::parse(&first.trees) else {
        return first.trees.iter().any(|tree| tree.is(&Kind::Semicolon)) && !is_del(first);
    };
    // `name←other` alone is an alias, and `name←f g` an atop.
    let is_tacit = rest.is_empty() && header.result.is_some();
    let is_defined =
        |line: &Line| defined_function(&line.trees) == Some(&header.name) || is_del(line) && !is_lone_del(line);
    !is_tacit && (is_one_function || !words.contains(&header.name) && !rest.iter().any(is_defined))
}

/// The definition that these lines are, with or without `∇`s around them.
pub fn lone_function(mut lines: Vec<Line>) -> Result<Statement> {
    lines.pop_if(|last| is_lone_del(last));
    if let Some(first) = lines.first_mut().filter(|first| is_del(first)) {
        first.trees.remove(0);
    }
    lines.retain(|line| !line.trees.is_empty());
    let end = end_of(&lines);
    let mut lines = VecDeque::from(lines);
    let Some(first) = lines.pop_front() else {
        return no_header(end);
    };
    if lines.is_empty() && defined_function(&first.trees).is_some() {
        return Ok(first.trees);
    }
    let at = first.trees[0].at();
    let mut header = Header::parse(&first.trees)?;
    while let Some(locals) = lines.pop_front_if(|line| line.trees[0].is(&Kind::Semicolon)) {
        header.add_locals(&locals.trees)?;
    }
    for line in &mut lines {
        line.number -= first.number;
        let shadow = line.trees.iter().position(|tree| tree.symbol() == Some("⎕SHADOW"));
        header.locals.extend(shadow.and_then(|shadow| names_in(&line.trees[shadow + 1..])).unwrap_or_default());
    }
    let (chart, labels) = control::body(lines, at)?;
    header.locals.extend(labels);
    let survey = Survey::of_traditional(&header, &chart);
    Ok(vec![Compound::Traditional(Rc::new(Traditional { header, chart, survey, at, end })).tree(at, end)])
}

/// The names in literals.
pub fn names_in(trees: &[Tree]) -> Option<Vec<String>> {
    let texts: Vec<String> = literals(trees)?.into_iter().filter_map(Tree::text).collect();
    Some(texts.iter().flat_map(|text| text.split_whitespace()).map(String::from).collect())
}

struct Script<'c> {
    lines: VecDeque<Line>,
    copier: &'c mut dyn Copier,
    /// Whether the text is the body of a dfn, where `∇` may start a line.
    is_dfn: bool,
    depth: usize,
}

impl Script<'_> {
    /// The statements up to `:EndNamespace` or the end of the text.
    fn namespace_body(&mut self) -> Result<Vec<Statement>> {
        let mut lines = VecDeque::new();
        while let Some(line) = self.lines.pop_front_if(|line| line.trees[0].keyword() != Some(Keyword::EndNamespace)) {
            let number = line.number + 1;
            let trees = match line.trees[0].keyword() {
                Some(Keyword::Namespace) => self.namespace(line.trees)?,
                _ if self.opens_function(&line) => self.function(line)?,
                _ => self.copy(line.trees)?,
            };
            lines.push_back(Line { number, trees });
        }
        structures(lines)
    }

    fn opens_function(&self, line: &Line) -> bool {
        let may_be_header = || {
            !self.is_dfn
                && (!self.lines.is_empty() || Header::parse(&line.trees[line.trees.len().min(2) - 1..]).is_ok())
        };
        is_del(line) && !mentions_argument(&line.trees) && (may_be_header() || self.lines.iter().any(is_lone_del))
    }

    fn function(&mut self, first: Line) -> Result<Statement> {
        let at = first.trees[0].at();
        let mut lines = vec![first];
        // The header may stand on the line after the `∇`.
        while let Some(line) =
            self.lines.pop_front_if(|line| !is_del(line) && line.trees[0].keyword() != Some(Keyword::EndNamespace))
        {
            lines.push(line);
        }
        let is_closed = self.lines.pop_front_if(|line| is_lone_del(line)).is_some();
        if !is_closed && (!self.lines.is_empty() || lines.len() == 1) {
            return Class::Syntax.fail(
                at,
                "this `∇` is not closed",
                "end the function with a `∇` on a line of its own",
            );
        }
        let name = Header::parse(&lines[0].trees[usize::from(lines[0].trees.len() > 1)..]).map(|header| header.name);
        if lines.iter().all(is_lone_del) {
            return no_header(at);
        }
        lone_function(lines).or_else(|mistake| {
            // The name stays known as one that has a mistake, so that the rest can be checked.
            let name = Tree::token(Kind::Name(name.map_err(|_| mistake.clone())?), at);
            self.copier.note(mistake);
            Ok(spell("N←M", at, &[('N', name), ('M', Tree::token(Kind::Mistake, at))]))
        })
    }

    fn namespace(&mut self, opener: Statement) -> Result<Statement> {
        let at = opener[0].at();
        let name = match &opener[1..] {
            [] => format!("namespace {at}"),
            [name] if let Some(name) = name.name().filter(|name| !name.contains(['.', '#'])) => name.into(),
            _ => return Class::Syntax.fail(at, "`:Namespace` takes one name", "write `:Namespace name`"),
        };
        if self.depth == DEEPEST {
            return Class::Limit.fail(at, format_args!("namespaces nest deeper than {DEEPEST}"), "flatten them");
        }
        self.depth += 1;
        let body = Dfn::program(self.namespace_body()?);
        self.depth -= 1;
        let end = self.lines.pop_front().map_or(body.body.end.max(opener[0].end()), |closer| closer.trees[0].end());
        Ok(vec![Compound::Namespace { name, body }.tree(at, end)])
    }

    /// `names ⎕CY 'path'` becomes what it reads. Any other statement stays.
    fn copy(&mut self, trees: Statement) -> Result<Statement> {
        let [names @ .., copy, path] = &trees[..] else { return Ok(trees) };
        let Some(text) = path.text().filter(|_| copy.symbol() == Some("⎕CY")) else { return Ok(trees) };
        let listed = names_in(names);
        if listed.is_none() && !names.is_empty() {
            return Ok(trees);
        }
        let body = Dfn::program(self.copier.copy(&text, path.at())?);
        Ok(vec![Compound::Copy { names: listed, body }.tree(trees[0].at(), path.end())])
    }
}

/// Makes each control structure one statement. With a branch, all from the first label or keyword on is one.
fn structures(mut lines: VecDeque<Line>) -> Result<Vec<Statement>> {
    let jumps = has_branch(lines.iter().map(|line| &line.trees));
    let end = end_of(lines.make_contiguous());
    let mut statements = Vec::new();
    while let Some(line) = lines.pop_front() {
        let at = line.trees[0].at();
        let has_keyword = line.trees[0].keyword().is_some();
        if jumps && (has_keyword || label(&line.trees).is_some() || has_branch([&line.trees])) {
            lines.push_front(line);
            let (definitions, rest): (VecDeque<Line>, _) =
                lines.drain(..).partition(|line| Compound::of(&line.trees).is_some());
            statements.extend(definitions.into_iter().map(|line| line.trees));
            statements.push(vec![Compound::Structure(control::body(rest, at)?.0).tree(at, end)]);
        } else if has_keyword {
            lines.push_front(line);
            let chart = control::structure(&mut lines, at)?;
            let end = lines.front().map_or(end, |next| next.trees[0].at());
            statements.push(vec![Compound::Structure(chart).tree(at, end)]);
        } else {
            statements.push(line.trees);
        }
    }
    Ok(statements)
}
