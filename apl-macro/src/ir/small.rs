//! Small code: a copy of a stretch, for values that are numbers or small simple arrays.

use super::{Argument, Value, Way};
use crate::glyphs::Op;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub struct Code {
    pub steps: Vec<Step>,
    /// Without any, it gives up at its end.
    pub results: Vec<Value>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub results: Vec<Value>,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// Scalar functions, as one loop. The last gives the result.
    Chain(Vec<Link>),
    Primitive(Op, Vec<Operand>),
    Call(Way, Vec<Operand>),
    Same(Value),
    /// Reads a shared variable.
    Read(Value),
    Procedure(usize, Vec<Value>),
    Guard(Value, Code),
}

#[derive(Clone, Debug)]
pub struct Link {
    pub result: Value,
    pub op: Op,
    pub arguments: Vec<Value>,
}

#[derive(Clone, Debug)]
pub enum Operand {
    Value(Value),
    Optional(Option<Value>),
    List(Vec<Value>),
    Indices(Vec<Option<Value>>),
    /// An array of which only a part is read, so that it may be large or nested.
    Source(Value),
    /// The same in a shared variable.
    Variable(Value),
    /// A shared variable, for a change that may have to be undone.
    Target(Value),
    /// The same for the last step of a region, after which nothing can fail.
    LastTarget(Value),
    /// One that names no value.
    Plain(Argument),
    Ranks([i64; 2]),
    RankStack(Vec<[i64; 2]>),
    /// Its `⍺` and `⍵`, if it has a use for them, and its body.
    Function([Option<Value>; 2], Code),
}

/// How code reads a value. A later way serves the earlier one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Source,
    Whole,
    Variable,
    /// A variable whose journal it writes.
    Target,
}

pub type Needs = BTreeMap<Value, Need>;

/// Gives what a procedure needs.
pub type Callees<'f, 'n> = &'f dyn Fn(usize) -> &'n Needs;

/// Small code that stands in front of plain code, or the copy of a procedure.
#[derive(Clone, Debug, Default)]
pub struct Region {
    pub code: Code,
    /// How it and the procedures that it calls read values from outside.
    pub needs: Needs,
    /// Whether the plain code may run as gates.
    pub has_gates: bool,
    /// Whether it does too little to make up for loading more than a few items.
    pub is_brief: bool,
}

impl Operand {
    pub fn needs(&self) -> Vec<(Value, Need)> {
        let whole = |value: &Value| (*value, Need::Whole);
        match self {
            Operand::Value(value) => vec![whole(value)],
            Operand::Optional(value) => value.iter().map(whole).collect(),
            Operand::List(values) => values.iter().map(whole).collect(),
            Operand::Indices(values) => values.iter().flatten().map(whole).collect(),
            Operand::Source(value) => vec![(*value, Need::Source)],
            Operand::Variable(value) | Operand::LastTarget(value) => vec![(*value, Need::Variable)],
            Operand::Target(value) => vec![(*value, Need::Target)],
            _ => Vec::new(),
        }
    }
}

impl Step {
    pub fn operands(&self) -> &[Operand] {
        if let Action::Primitive(_, operands) | Action::Call(_, operands) = &self.action { operands } else { &[] }
    }

    /// What it reads itself, apart from its inner code and its callee.
    pub fn needs(&self) -> Vec<(Value, Need)> {
        let whole = |value: &Value| (*value, Need::Whole);
        match &self.action {
            Action::Chain(links) => links.iter().flat_map(|link| &link.arguments).map(whole).collect(),
            Action::Same(value) | Action::Guard(value, _) => vec![whole(value)],
            Action::Read(variable) => vec![(*variable, Need::Variable)],
            Action::Procedure(_, arguments) => arguments.iter().map(whole).collect(),
            _ => self.operands().iter().flat_map(Operand::needs).collect(),
        }
    }

    /// Also those of its inner code and its callee.
    pub fn visit_reads(&self, callee: Callees<'_, '_>, visit: &mut dyn FnMut(Value, Need)) {
        for (value, need) in self.needs() {
            visit(value, need);
        }
        for (&value, &need) in self.procedure().map(callee).into_iter().flatten() {
            visit(value, need);
        }
        for code in self.inner() {
            code.visit_reads(callee, visit);
        }
    }

    /// What it and the parameters of its operands define.
    pub fn defined(&self) -> Vec<Value> {
        let mut defined = self.results.clone();
        if let Action::Chain(links) = &self.action {
            defined.extend(links.iter().map(|link| link.result));
        }
        for operand in self.operands() {
            if let Operand::Function(parameters, _) = operand {
                defined.extend(parameters.iter().flatten());
            }
        }
        defined
    }

    /// Whether its result is an array that is not on the desk.
    pub fn gives_array(&self) -> bool {
        matches!(self.action, Action::Call(Way::EachOver | Way::EachOverPairs, _))
    }

    pub fn writes(&self) -> bool {
        matches!(self.operands().first(), Some(Operand::Target(_) | Operand::LastTarget(_)))
    }

    pub fn procedure(&self) -> Option<usize> {
        if let Action::Procedure(callee, _) = self.action { Some(callee) } else { None }
    }

    pub fn inner(&self) -> Vec<&Code> {
        let mut inner = Vec::new();
        if let Action::Guard(_, code) = &self.action {
            inner.push(code);
        }
        for operand in self.operands() {
            if let Operand::Function(_, code) = operand {
                inner.push(code);
            }
        }
        inner
    }
}

impl Code {
    /// Itself and the code inside it, at any depth.
    pub fn all(&self) -> Vec<&Code> {
        let inner = self.steps.iter().flat_map(Step::inner).flat_map(Code::all);
        inner.chain([self]).collect()
    }

    pub fn all_steps(&self) -> impl Iterator<Item = &Step> {
        self.all().into_iter().flat_map(|code| &code.steps)
    }

    /// The last step, if its results are the code's.
    pub fn tail(&self) -> Option<&Step> {
        self.steps.last().filter(|last| !last.results.is_empty() && last.results == self.results)
    }

    /// The procedures that it calls as its last act.
    pub fn tail_calls(&self) -> Vec<usize> {
        let guarded = self.steps.iter().filter(|step| matches!(step.action, Action::Guard(..))).flat_map(Step::inner);
        guarded.flat_map(Code::tail_calls).chain(self.tail().and_then(Step::procedure)).collect()
    }

    /// How it reads each value, its own among them.
    pub fn reads(&self, callee: Callees<'_, '_>) -> Needs {
        let mut reads = Needs::new();
        self.visit_reads(callee, &mut |value, need| {
            let known = reads.entry(value).or_insert(need);
            *known = need.max(*known);
        });
        reads
    }

    fn visit_reads(&self, callee: Callees<'_, '_>, visit: &mut dyn FnMut(Value, Need)) {
        for step in &self.steps {
            step.visit_reads(callee, visit);
        }
        for &result in &self.results {
            visit(result, Need::Whole);
        }
    }
}
