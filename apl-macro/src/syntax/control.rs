//! Lines with keywords, labels and branches to a flow chart.

mod branch;
mod loops;

use super::DEEPEST;
use super::chart::{Chart, Node, Step};
use super::in_place::code_in;
use super::keyword::Keyword;
use super::lexer::Kind;
use super::spell::{grouped, hidden_name, spell};
use super::tree::{Line, Statement, Tree};
use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use std::collections::VecDeque;

pub use branch::{has_branch, label};

/// A place in the chart that may not be known yet. Nodes hold marks until the chart is finished.
type Mark = usize;

enum Place {
    Step(Step),
    /// The first statement on this line or after it.
    Line(u32),
    End,
}

/// A statement that starts with a keyword.
struct Clause {
    keyword: Keyword,
    at: Offset,
    rest: Statement,
}

struct Builder<'l> {
    lines: &'l mut VecDeque<Line>,
    nodes: Vec<Node>,
    marks: Vec<Place>,
    /// Each line's number and first step.
    starts: Vec<(u32, Step)>,
    labels: branch::Labels,
    /// For each open loop, where `:Continue` and `:Leave` go.
    loops: Vec<(Mark, Mark)>,
    loop_exits: Vec<Mark>,
    depth: usize,
}

/// The chart of all the lines, which are numbered from 1, and their labels.
pub fn body(mut lines: VecDeque<Line>, at: Offset) -> Result<(Chart, Vec<String>)> {
    let labels = branch::Labels::take_from(&mut lines)?;
    let names = labels.names();
    let mut builder = Builder::new(&mut lines, labels);
    builder.assign_labels(at);
    match builder.block()? {
        Some(stray) => Err(stray.misplaced()),
        None => Ok((builder.finish(at), names)),
    }
}

/// Takes the control structure that the lines start with.
pub fn structure(lines: &mut VecDeque<Line>, at: Offset) -> Result<Chart> {
    let mut builder = Builder::new(lines, branch::Labels::default());
    match builder.line()? {
        Some(stray) => Err(stray.misplaced()),
        None => Ok(builder.finish(at)),
    }
}

impl Clause {
    fn misplaced(&self) -> Diagnostic {
        let message = format!("this {} belongs to no control structure", self.keyword);
        Class::Syntax.error(self.at, message, "remove it, or open the structure above it")
    }

    fn expression(self) -> Result<Statement> {
        if self.rest.is_empty() {
            return Class::Syntax.fail(
                self.at,
                format_args!("{} needs an expression", self.keyword),
                "put one after it",
            );
        }
        Ok(self.rest)
    }

    fn bare(&self) -> Result<()> {
        let Some(extra) = self.rest.first() else { return Ok(()) };
        let message = format!("nothing may follow {}", self.keyword);
        Class::Syntax.fail(extra.at(), message, "start a new statement with `⋄` or on the next line")
    }
}

impl<'l> Builder<'l> {
    fn new(lines: &'l mut VecDeque<Line>, labels: branch::Labels) -> Self {
        let (nodes, marks, starts, loops, loop_exits) = Default::default();
        Builder { lines, nodes, marks, starts, labels, loops, loop_exits, depth: 0 }
    }

    fn finish(mut self, at: Offset) -> Chart {
        let end = self.nodes.len();
        let step_of = |place: &Place| match *place {
            Place::Step(step) => step,
            Place::Line(line) => {
                self.starts.get(self.starts.partition_point(|start| start.0 < line)).map_or(end, |start| start.1)
            }
            Place::End => end,
        };
        let steps: Vec<Step> = self.marks.iter().map(step_of).collect();
        for mark in self.nodes.iter_mut().flat_map(Node::successors_mut).chain(&mut self.loop_exits) {
            *mark = steps[*mark];
        }
        let mut chart = Chart { nodes: self.nodes, loop_exits: self.loop_exits, at };
        chart.skip_jumps();
        chart
    }

    fn mark_at(&mut self, place: Place) -> Mark {
        self.marks.push(place);
        self.marks.len() - 1
    }

    /// A mark for `place` to settle later.
    fn mark(&mut self) -> Mark {
        self.mark_at(Place::End)
    }

    fn place(&mut self, mark: Mark) {
        self.marks[mark] = Place::Step(self.nodes.len());
    }

    /// The node after the one that is about to be added.
    fn following(&mut self) -> Mark {
        self.mark_at(Place::Step(self.nodes.len() + 1))
    }

    fn act(&mut self, statement: Statement, is_hidden: bool) {
        let next = self.following();
        self.nodes.push(Node::Do { statement, is_hidden, next });
    }

    fn write(&mut self, pattern: &str, at: Offset, parts: &[(char, Tree)]) {
        self.act(spell(pattern, at, parts), true);
    }

    fn jump_unless(&mut self, condition: Statement, no: Mark) {
        let yes = self.following();
        self.nodes.push(Node::Test { condition, yes, no });
    }

    fn jump_if(&mut self, condition: Statement, yes: Mark) {
        let no = self.following();
        self.nodes.push(Node::Test { condition, yes, no });
    }

    fn next_line(&mut self) -> Option<Statement> {
        let line = self.lines.pop_front()?;
        self.starts.push((line.number, self.nodes.len()));
        Some(line.trees)
    }

    /// Adds statements up to a keyword that goes on with, or ends, a structure.
    fn block(&mut self) -> Result<Option<Clause>> {
        while !self.lines.is_empty() {
            if let Some(clause) = self.line()? {
                return Ok(Some(clause));
            }
        }
        Ok(None)
    }

    /// As `block`, inside a structure.
    fn block_in(&mut self, opener: Keyword, at: Offset) -> Result<Clause> {
        self.block()?.ok_or_else(|| {
            let help = format!("end it with {}", opener.closer().unwrap_or(Keyword::End));
            Class::Syntax.error(at, format_args!("this {opener} is not closed"), help)
        })
    }

    fn close(&self, opener: Keyword, clause: &Clause) -> Result<()> {
        let closer = opener.closer().unwrap_or(Keyword::End);
        if clause.keyword != closer && clause.keyword != Keyword::End {
            let message = format!("this {} does not match the {opener} before it", clause.keyword);
            return Class::Syntax.fail(clause.at, message, format_args!("close that with {closer} first"));
        }
        clause.bare()
    }

    /// Adds one statement or structure. A keyword that does not start one is handed back.
    fn line(&mut self) -> Result<Option<Clause>> {
        let Some(mut trees) = self.next_line().filter(|trees| !trees.is_empty()) else { return Ok(None) };
        let at = trees[0].at();
        let Some(keyword) = trees[0].keyword() else {
            self.statement(trees)?;
            return Ok(None);
        };
        if self.depth == DEEPEST {
            let message = format!("control structures nest deeper than {DEEPEST}");
            return Class::Limit.fail(at, message, "move the inner ones to a function");
        }
        let clause = Clause { keyword, at, rest: trees.split_off(1) };
        self.depth += 1;
        let stray = self.keyword(clause);
        self.depth -= 1;
        stray
    }

    fn keyword(&mut self, clause: Clause) -> Result<Option<Clause>> {
        match clause.keyword {
            Keyword::If => self.conditional(clause)?,
            Keyword::While | Keyword::Repeat => self.repetition(clause)?,
            Keyword::For => self.iteration(clause)?,
            Keyword::Select => self.selection(clause)?,
            Keyword::Trap => self.trap(clause)?,
            Keyword::Leave | Keyword::Continue => self.leave_round(&clause)?,
            Keyword::GoTo => self.branch(clause.at, clause.rest)?,
            Keyword::Return => {
                clause.bare()?;
                let end = self.mark_at(Place::End);
                self.nodes.push(Node::Jump(end));
            }
            _ => return Ok(Some(clause)),
        }
        Ok(None)
    }

    fn statement(&mut self, mut trees: Statement) -> Result<()> {
        let is_execute = trees[0].symbol() == Some("⍎");
        match &trees[..] {
            [arrow, ..] if arrow.is(&Kind::Branch) => self.branch(arrow.at(), trees.split_off(1))?,
            [_, Tree::Parentheses(code)] if is_execute && code.executed && has_branch(&code.statements) => {
                code.statements.iter().try_for_each(|inner| self.statement(inner.clone()))?;
            }
            // `⍎condition/'code'`
            [_, condition, slash, literal]
                if is_execute
                    && slash.symbol() == Some("/")
                    && (condition.name().is_some() || matches!(condition, Tree::Parentheses(_)))
                    && let Some(code) = code_in(literal) =>
            {
                let after = self.mark();
                self.jump_unless(vec![condition.clone()], after);
                code.statements.into_iter().try_for_each(|inner| self.statement(inner))?;
                self.place(after);
            }
            _ => self.act(trees, false),
        }
        Ok(())
    }

    /// A condition with its `:AndIf`s or `:OrIf`s. The chart goes on if it holds.
    fn condition(&mut self, first: Clause, otherwise: Mark) -> Result<()> {
        let holds = self.mark();
        let mut condition = first.expression()?;
        let mut joiner = None;
        while let Some(next) = self.lines.front().and_then(|line| line.trees.first())
            && let Some(keyword @ (Keyword::AndIf | Keyword::OrIf)) = next.keyword()
        {
            let at = next.at();
            if joiner.is_some_and(|earlier| earlier != keyword) {
                return Class::Syntax.fail(at, "`:AndIf` and `:OrIf` cannot be mixed", "nest one `:If` in another");
            }
            joiner = Some(keyword);
            match keyword {
                Keyword::AndIf => self.jump_unless(condition, otherwise),
                _ => self.jump_if(condition, holds),
            }
            let rest = self.next_line().unwrap_or_default().split_off(1);
            condition = Clause { keyword, at, rest }.expression()?;
        }
        self.jump_unless(condition, otherwise);
        self.place(holds);
        Ok(())
    }

    fn conditional(&mut self, opener: Clause) -> Result<()> {
        let at = opener.at;
        let after = self.mark();
        let mut otherwise = self.mark();
        self.condition(opener, otherwise)?;
        let mut clause = self.block_in(Keyword::If, at)?;
        loop {
            // Statements may stand between the conditions.
            if clause.keyword == Keyword::AndIf {
                self.condition(clause, otherwise)?;
            } else if clause.keyword == Keyword::ElseIf {
                self.nodes.push(Node::Jump(after));
                self.place(otherwise);
                otherwise = self.mark();
                self.condition(clause, otherwise)?;
            } else {
                break;
            }
            clause = self.block_in(Keyword::If, at)?;
        }
        self.nodes.push(Node::Jump(after));
        self.place(otherwise);
        self.rest_of(Keyword::If, at, clause, after)
    }

    /// The `:Else`, if there is one, and the end of a structure.
    fn rest_of(&mut self, opener: Keyword, at: Offset, mut clause: Clause, after: Mark) -> Result<()> {
        if clause.keyword == Keyword::Else {
            clause.bare()?;
            clause = self.block_in(opener, at)?;
        }
        self.place(after);
        self.close(opener, &clause)
    }

    /// The cases of a `:Select` or `:Trap`, from `clause` on.
    fn cases(&mut self, opener: Keyword, at: Offset, subject: Tree, mut clause: Clause, after: Mark) -> Result<()> {
        while matches!(clause.keyword, Keyword::Case | Keyword::CaseList) {
            let pattern = match (opener, clause.keyword) {
                (Keyword::Trap, _) => "S∊E",
                (_, Keyword::Case) => "S≡E",
                _ => "(⊂S)∊E",
            };
            let case_at = clause.at;
            let otherwise = self.mark();
            let parts = [('S', subject.clone()), ('E', grouped(clause.expression()?))];
            self.jump_unless(spell(pattern, case_at, &parts), otherwise);
            clause = self.block_in(opener, at)?;
            self.nodes.push(Node::Jump(after));
            self.place(otherwise);
        }
        self.rest_of(opener, at, clause, after)
    }

    fn selection(&mut self, opener: Clause) -> Result<()> {
        let at = opener.at;
        let subject = hidden_name("subject", self.nodes.len(), at);
        self.write("S←E", at, &[('S', subject.clone()), ('E', grouped(opener.expression()?))]);
        // Whatever stands before the first case is never run.
        let first_case = self.mark();
        self.nodes.push(Node::Jump(first_case));
        let clause = self.block_in(Keyword::Select, at)?;
        self.place(first_case);
        let after = self.mark();
        self.cases(Keyword::Select, at, subject, clause, after)
    }

    fn trap(&mut self, opener: Clause) -> Result<()> {
        let at = opener.at;
        let position = self.nodes.len();
        let first = self.following();
        let handler = self.mark();
        let after = self.mark();
        self.nodes.push(Node::Trap { numbers: opener.expression()?, first, body: 0..0, handler });
        let clause = self.block_in(Keyword::Trap, at)?;
        self.nodes.push(Node::Jump(after));
        let end = self.nodes.len();
        if let Node::Trap { body, .. } = &mut self.nodes[position] {
            *body = position + 1..end;
        }
        self.place(handler);
        self.cases(Keyword::Trap, at, grouped(spell("⎕EN", at, &[])), clause, after)
    }
}
