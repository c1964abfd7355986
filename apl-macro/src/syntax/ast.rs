//! The phrases of one statement. Chains and trains are lists, so long ones need no deep recursion.

use super::tree::{Dfn, Traditional};
use crate::constant::Constant;
use crate::diagnostic::Offset;
use crate::glyphs;
use crate::system_names::{SystemFunction, SystemValue};
use std::rc::Rc;

/// What a name or a phrase is to the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Array,
    Function,
    /// `/ ⌿ \ ⍀`: an operator after a function, and a function anywhere else.
    Hybrid,
    MonadicOperator,
    DyadicOperator,
}

#[derive(Debug)]
pub struct Phrase {
    pub form: Form,
    pub role: Role,
    pub at: Offset,
}

#[derive(Debug)]
pub enum Form {
    Literal(Constant),
    Name(String),
    System(&'static SystemValue),
    Primitive(&'static glyphs::Primitive),
    Operator(&'static glyphs::Operator),
    SystemFunction(&'static SystemFunction),
    Dfn(Rc<Dfn>),
    /// The definition that `⎕FX` makes.
    Fix(Rc<Traditional>),
    /// The statements of a literal that `⍎` is applied to.
    Sequence(Vec<Phrase>),
    /// Stands in for a statement whose mistake has been reported.
    Skipped {
        is_assignment: bool,
    },
    /// Evaluated from right to left.
    Strand(Vec<Phrase>),
    /// `(a ⋄ b)`, evaluated from left to right.
    List(Vec<Phrase>),
    /// `[a ⋄ b]`
    Block(Box<Phrase>),
    Index(Box<Phrase>, Vec<Option<Phrase>>),
    Axis(Box<Phrase>, Box<Phrase>),
    /// A monadic operator, then its left operand.
    Derived(Box<Phrase>, Box<Phrase>),
    /// A dyadic operator, then its right operand. Together they are a monadic operator.
    Bound(Box<Phrase>, Box<Phrase>),
    /// From left to right.
    Train(Vec<Phrase>),
    /// A value, then what happens to it from right to left.
    Chain(Box<Phrase>, Vec<Step>),
    /// Parentheses. They matter only to whether a statement is an assignment.
    Group(Box<Phrase>),
}

#[derive(Debug)]
pub enum Step {
    Apply { function: Phrase, left: Option<Phrase> },
    Assign { target: Target, modifier: Option<Phrase>, at: Offset },
}

#[derive(Debug)]
pub enum Target {
    Name(String, Offset),
    System(&'static SystemValue, Offset),
    /// `⎕←`, or `⍞←`, which does not end the line.
    Output {
        ends_line: bool,
    },
    Several(Vec<Target>),
    /// An index into a name, or an expression that selects from one.
    Selection(Phrase),
}

impl Phrase {
    /// The last thing that a chain does.
    pub fn last_step(&self) -> Option<&Step> {
        if let Form::Chain(_, steps) = &self.form { steps.last() } else { None }
    }

    pub fn is_assignment(&self) -> bool {
        match &self.form {
            Form::Sequence(statements) => statements.last().is_some_and(Phrase::is_assignment),
            Form::Skipped { is_assignment } => *is_assignment,
            Form::Fix(_) => true,
            _ => matches!(self.last_step(), Some(Step::Assign { .. })),
        }
    }

    pub fn ungrouped(&self) -> &Phrase {
        if let Form::Group(inner) = &self.form { inner.ungrouped() } else { self }
    }
}
