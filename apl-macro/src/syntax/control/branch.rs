//! Labels and `→`. A branch becomes a test for each line that it could go to.

use super::{Builder, Place};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::syntax::chart::Node;
use crate::syntax::keyword::Keyword;
use crate::syntax::lexer::Kind;
use crate::syntax::spell::{grouped, hidden_name, spell};
use crate::syntax::tree::{Line, Statement, Tree};
use crate::syntax::usage::Usage;
use crate::system_names::BRANCH_TARGET;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Default)]
pub struct Labels {
    lines: BTreeMap<String, u32>,
    /// The lines of labels that are read outside a branch, so that a variable may hold them.
    passed_around: BTreeSet<u32>,
    last_line: u32,
}

/// The label that a statement starts with.
pub fn label(trees: &[Tree]) -> Option<&str> {
    trees.get(1).filter(|colon| colon.is(&Kind::Guard)).and_then(|_| trees[0].name())
}

/// Whether any of the statements jumps further than a control structure would.
pub fn has_branch<'s>(statements: impl IntoIterator<Item = &'s Statement>) -> bool {
    statements.into_iter().flatten().any(|tree| {
        tree.is(&Kind::Branch)
            || matches!(tree.keyword(), Some(Keyword::GoTo | Keyword::Return))
            || tree.group().is_some_and(|group| has_branch(&group.statements))
    })
}

fn number(value: i64, at: Offset) -> Tree {
    Tree::token(Kind::Literal(Constant::int(value)), at)
}

fn integer(tree: &Tree) -> Option<i64> {
    if let Kind::Literal(constant) = tree.kind()? { constant.integer() } else { None }
}

/// Puts the line's number in the place of `⎕LC`, and says whether there was one.
fn count_lines(trees: &mut [Tree], line: u32) -> bool {
    let mut found = false;
    for tree in trees {
        if let Tree::Parentheses(group) | Tree::Brackets(group) = tree {
            group.statements.iter_mut().for_each(|inner| found |= count_lines(inner, line));
        } else if tree.symbol() == Some("⎕LC") {
            *tree = grouped(spell(",L", tree.at(), &[('L', number(line.into(), tree.at()))]));
            found = true;
        }
    }
    found
}

impl Labels {
    pub fn take_from(lines: &mut VecDeque<Line>) -> Result<Labels> {
        let mut labels = Labels { last_line: lines.back().map_or(0, |last| last.number), ..Labels::default() };
        for line in lines.iter_mut() {
            if count_lines(&mut line.trees, line.number) {
                labels.passed_around.extend(1..=labels.last_line);
            }
            let Some(name) = label(&line.trees) else { continue };
            if labels.lines.insert(name.into(), line.number).is_some() {
                return Class::Syntax.fail(
                    line.trees[0].at(),
                    format_args!("two lines have the label `{name}`"),
                    "rename one",
                );
            }
            line.trees.drain(..2);
        }
        for line in lines.iter().filter(|line| !has_branch([&line.trees])) {
            let read = Usage::of(&line.trees).reads;
            labels.passed_around.extend(read.iter().filter_map(|name| labels.lines.get(name)));
        }
        Ok(labels)
    }

    pub fn names(&self) -> Vec<String> {
        self.lines.keys().cloned().collect()
    }

    /// The lines that a branch to this expression could go to.
    fn candidates(&self, target: &[Tree]) -> BTreeSet<u32> {
        let mut lines: BTreeSet<u32> =
            Usage::of(target).reads.iter().filter_map(|name| self.lines.get(name)).copied().collect();
        if lines.is_empty() {
            let leading = target.iter().map_while(integer);
            let numbers = leading.chain(target.iter().rev().map_while(integer));
            lines.extend(numbers.filter_map(|line| u32::try_from(line).ok()));
        }
        lines.extend(&self.passed_around);
        lines.retain(|line| (1..=self.last_line).contains(line));
        lines
    }
}

impl Builder<'_> {
    pub(super) fn assign_labels(&mut self, at: Offset) {
        for (name, line) in self.labels.lines.clone() {
            self.write("L←N", at, &[('L', Tree::token(Kind::Name(name), at)), ('N', number(line.into(), at))]);
        }
    }

    fn line_mark(&mut self, line: i64) -> usize {
        let inside = u32::try_from(line).ok().filter(|&line| line > 0);
        self.mark_at(inside.map_or(Place::End, Place::Line))
    }

    pub(super) fn branch(&mut self, at: Offset, target: Statement) -> Result<()> {
        let known = match &target[..] {
            [] => return Class::Nonce.fail(at, "`→` by itself is not available", "leave with `→0`, or use `⎕SIGNAL`"),
            [only] => integer(only).or_else(|| Some((*self.labels.lines.get(only.name()?)?).into())),
            _ => None,
        };
        if let Some(line) = known {
            let mark = self.line_mark(line);
            self.nodes.push(Node::Jump(mark));
            return Ok(());
        }
        let candidates = self.labels.candidates(&target);
        let line = ('T', hidden_name("line", self.nodes.len(), at));
        let helper = Tree::token(Kind::SystemFunction(&BRANCH_TARGET), at);
        let last = number(self.labels.last_line.into(), at);
        self.write("T←N B E", at, &[line.clone(), ('N', last), ('B', helper), ('E', grouped(target))]);
        let onward = self.mark();
        self.jump_unless(spell("T≥0", at, std::slice::from_ref(&line)), onward);
        for candidate in candidates.into_iter().map(i64::from).chain([0]) {
            let mark = self.line_mark(candidate);
            self.jump_if(spell("T=N", at, &[line.clone(), ('N', number(candidate, at))]), mark);
        }
        self.write("('line ',(⍕T),' needs a label, named in this branch, to be its target')⎕SIGNAL 16", at, &[line]);
        let end = self.mark_at(Place::End);
        self.nodes.push(Node::Jump(end));
        self.place(onward);
        Ok(())
    }
}
