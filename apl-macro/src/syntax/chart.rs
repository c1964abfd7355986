//! Control structures and branches as a flow chart, whose nodes hold ordinary statements.

use super::tree::Statement;
use crate::diagnostic::Offset;
use std::ops::Range;

/// A node's position. The one after the last node is the end.
pub type Step = usize;

#[derive(Debug)]
pub enum Node {
    Do {
        statement: Statement,
        /// Whether the compiler wrote it, so that its value is of no interest.
        is_hidden: bool,
        next: Step,
    },
    Test {
        condition: Statement,
        yes: Step,
        no: Step,
    },
    Jump(Step),
    /// Goes on to `first`. An error with one of the numbers, raised within `body`, leads to `handler`.
    Trap {
        numbers: Statement,
        first: Step,
        body: Range<Step>,
        handler: Step,
    },
}

#[derive(Debug)]
pub struct Chart {
    pub nodes: Vec<Node>,
    /// Where each loop goes when it is done.
    pub loop_exits: Vec<Step>,
    pub at: Offset,
}

impl Node {
    pub fn statement(&self) -> Option<&Statement> {
        match self {
            Node::Do { statement, .. } | Node::Test { condition: statement, .. } => Some(statement),
            Node::Trap { numbers, .. } => Some(numbers),
            Node::Jump(_) => None,
        }
    }

    pub fn successors(&self) -> Vec<Step> {
        match *self {
            Node::Do { next, .. } | Node::Jump(next) => vec![next],
            Node::Test { yes: one, no: other, .. } | Node::Trap { first: one, handler: other, .. } => vec![one, other],
        }
    }

    pub(super) fn successors_mut(&mut self) -> Vec<&mut Step> {
        match self {
            Node::Do { next, .. } | Node::Jump(next) => vec![next],
            Node::Test { yes: one, no: other, .. } | Node::Trap { first: one, handler: other, .. } => vec![one, other],
        }
    }
}

impl Chart {
    pub fn end(&self) -> Step {
        self.nodes.len()
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.nodes.iter().filter_map(Node::statement)
    }

    /// Makes whatever leads to a jump lead to where that jump goes. Only a circle of jumps stays.
    pub(super) fn skip_jumps(&mut self) {
        let destination = |mut step: Step| {
            for _ in 0..self.nodes.len() {
                let Some(Node::Jump(next)) = self.nodes.get(step) else { break };
                step = *next;
            }
            step
        };
        let destinations: Vec<Step> = (0..=self.end()).map(destination).collect();
        for step in self.nodes.iter_mut().flat_map(Node::successors_mut).chain(&mut self.loop_exits) {
            *step = destinations[*step];
        }
    }
}
