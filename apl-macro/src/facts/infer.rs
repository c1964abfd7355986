//! Follows values through the whole program, across calls and recursion, until no fact grows weaker.

use super::primitives::{self, Known};
use super::{Class, Fact, Facts, Signature};
use crate::flow::{calls_in, readers};
use crate::glyphs::Op;
use crate::ir::{Argument, Block, Callee, Exit, Instruction, Lambda, Program, Value};
use std::collections::{BTreeSet, HashMap};

/// What to make of a value that the text does not show.
#[derive(Clone, Copy, PartialEq)]
pub enum Outlook {
    /// Nothing. The facts are then sure.
    Certain,
    /// It is simple, and has no more axes than its use suggests. Code that acts on such facts tests them first.
    Likely,
}

pub(super) struct Inference<'p> {
    pub program: &'p Program,
    outlook: Outlook,
    facts: Facts,
    /// For each body, what it gives. The last body is the main one.
    results: Vec<Option<Fact>>,
    /// The bodies that read each value, and those that call each body.
    readers: HashMap<Value, BTreeSet<usize>>,
    callers: Vec<BTreeSet<usize>>,
    stale: BTreeSet<usize>,
    /// The bodies that are being followed, the innermost last.
    active: Vec<usize>,
    /// How often a fact has grown weaker.
    changes: usize,
    /// For each operand, `changes` when it was last entered, and what it gave.
    operands: HashMap<*const Lambda, (usize, Option<Fact>)>,
}

pub fn infer(program: &Program, signature: Option<&Signature>, outlook: Outlook) -> Facts {
    let main = program.procedures.len();
    let mut inference = Inference {
        program,
        outlook,
        facts: Facts { known: vec![None; program.values.len()] },
        results: vec![None; main + 1],
        readers: readers(program),
        callers: vec![BTreeSet::new(); main + 1],
        stale: BTreeSet::from([main]),
        active: Vec::new(),
        changes: 0,
        operands: HashMap::new(),
    };
    for (index, procedure) in program.procedures.iter().chain([&program.main]).enumerate() {
        for callee in calls_in(&procedure.body) {
            inference.callers[callee].insert(index);
        }
    }
    for input in &program.inputs {
        let fact = signature
            .iter()
            .flat_map(|signature| &signature.arguments)
            .find(|(name, _)| *name == input.name)
            .map(|(_, fact)| fact.clone());
        inference.facts.known[input.value.0] = Some(fact.unwrap_or_else(|| inference.unknown()));
    }
    while let Some(body) = inference.stale.pop_last() {
        inference.follow(body);
    }
    inference.facts
}

fn either(one: Option<Fact>, other: Option<Fact>) -> Option<Fact> {
    match (one, other) {
        (Some(one), Some(other)) => Some(one.or(&other)),
        (one, other) => one.or(other),
    }
}

impl Inference<'_> {
    pub fn unknown(&self) -> Fact {
        if self.is_likely() { Fact { axes: None, class: Class::Simple } } else { Fact::ANY }
    }

    pub fn is_likely(&self) -> bool {
        self.outlook == Outlook::Likely
    }

    pub fn get(&self, value: Value) -> Option<Fact> {
        self.facts.get(self.program, value)
    }

    /// Lets the value be this too, and says whether that is news. Other bodies that read it will be followed again.
    pub fn widen(&mut self, value: Value, fact: Fact) -> bool {
        let old = &mut self.facts.known[value.0];
        let new = either(old.clone(), Some(fact));
        if *old == new {
            return false;
        }
        *old = new;
        self.changes += 1;
        let here = self.active.last();
        let readers = self.readers.get(&value).into_iter().flatten();
        self.stale.extend(readers.filter(|&reader| Some(reader) != here));
        true
    }

    /// The same for a value that this body may have read already.
    pub fn widen_variable(&mut self, variable: Value, fact: Fact) {
        if self.widen(variable, fact) {
            self.stale.extend(self.active.last());
        }
    }

    fn follow(&mut self, body: usize) {
        let procedure = self.program.procedures.get(body).unwrap_or(&self.program.main);
        self.active.push(body);
        let result = self.block(&procedure.body);
        self.active.pop();
        let result = either(self.results[body].clone(), result);
        if result != self.results[body] {
            self.results[body] = result;
            self.changes += 1;
            self.stale.extend(&self.callers[body]);
        }
    }

    /// What an operand gives. It is followed again only after a change, or each loop around it would double the work.
    pub fn lambda(&mut self, lambda: &Lambda) -> Option<Fact> {
        let (key, changes) = (std::ptr::from_ref(lambda), self.changes);
        if let Some((_, result)) = self.operands.get(&key).filter(|(then, _)| *then == changes) {
            return result.clone();
        }
        let result = self.block(&lambda.body);
        self.operands.insert(key, (changes, result.clone()));
        result
    }

    /// What the block gives, by any way out.
    pub fn block(&mut self, block: &Block) -> Option<Fact> {
        let mut result = None;
        for instruction in &block.instructions {
            if let Callee::Guard(guarded) = &instruction.callee {
                result = either(result, self.block(guarded));
            } else if let Some(fact) = self.instruction(instruction) {
                self.widen(instruction.result, fact);
            }
        }
        match &block.exit {
            Exit::Return(value) => either(result, self.get(*value)),
            Exit::NoResult => result,
            Exit::Trap { handler, body, .. } => {
                let attempted = either(result, self.block(body));
                either(attempted, self.block(handler))
            }
        }
    }

    /// `None` while an argument has no value.
    fn instruction(&mut self, instruction: &Instruction) -> Option<Fact> {
        let facts: Vec<Fact> = instruction.own_uses().map(|value| self.get(value)).collect::<Option<_>>()?;
        let result = match &instruction.callee {
            Callee::Primitive(glyph) => {
                let values: Vec<Value> = instruction.own_uses().collect();
                let known = |at: usize| Known { fact: &facts[at], constant: self.program.constant(values[at]) };
                Some(self.primitive(glyph.meaning(facts.len() == 2)?.op, known(0), known(facts.len() - 1)))
            }
            Callee::Procedure(callee) => self.call(*callee, facts),
            Callee::Operator(adverb) => self.operator(*adverb, instruction),
            Callee::Runtime(routine) | Callee::Pure(routine) | Callee::Effect(routine) | Callee::Edit(routine) => {
                self.routine(*routine, instruction, &facts)
            }
            _ => Some(self.unknown()),
        };
        // A call that gives nothing stands for an empty vector.
        if instruction.is_statement { Some(self.unknown()) } else { result }
    }

    pub fn primitive(&self, op: Op, left: Known<'_>, right: Known<'_>) -> Fact {
        let fact = primitives::result(op, left, right);
        if !self.is_likely() || fact.axes.is_some() && op != Op::WhereIndices {
            return fact;
        }
        // What is cut, searched or counted along is mostly a vector, and a count is mostly one number.
        let assumed = |known: &Fact, is_count: bool| match known.axes {
            None if is_count => Fact::scalar(known.class.clone()),
            None => Fact::vector(None, known.class.clone()),
            _ => known.clone(),
        };
        let (alpha, omega) = match op {
            Op::Iota => (left.fact.clone(), Fact::scalar(Class::Whole)),
            Op::WhereIndices => (left.fact.clone(), assumed(right.fact, false)),
            Op::Take | Op::Drop | Op::Pick | Op::Decode => (assumed(left.fact, true), assumed(right.fact, false)),
            Op::IndexOf | Op::IntervalIndex => (assumed(left.fact, false), right.fact.clone()),
            Op::Replicate | Op::Catenate | Op::Unique => (assumed(left.fact, false), assumed(right.fact, false)),
            _ => return fact,
        };
        primitives::result(op, Known { fact: &alpha, ..left }, Known { fact: &omega, ..right })
    }

    /// The callee is followed at once, so that a long run of calls takes one pass.
    fn call(&mut self, callee: usize, arguments: Vec<Fact>) -> Option<Fact> {
        for (&parameter, fact) in self.program.procedures[callee].parameters.iter().zip(arguments) {
            if self.widen(parameter, fact) {
                self.stale.insert(callee);
            }
        }
        // One with no parameters has not been woken yet.
        if self.program.procedures[callee].parameters.is_empty() && self.results[callee].is_none() {
            self.stale.insert(callee);
        }
        if self.stale.contains(&callee) && !self.active.contains(&callee) {
            self.stale.remove(&callee);
            self.follow(callee);
        }
        self.results[callee].clone()
    }

    /// Follows operands whose arguments could be anything.
    pub fn opaque(&mut self, instruction: &Instruction) -> Option<Fact> {
        for lambda in instruction.arguments.iter().flat_map(Argument::lambdas) {
            for &parameter in &lambda.parameters {
                self.widen(parameter, self.unknown());
            }
            self.lambda(lambda);
        }
        Some(self.unknown())
    }
}
