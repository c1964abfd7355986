//! Which procedures call which, and which outer values each one needs.

use crate::ir::{Argument, Block, Callee, Exit, Instruction, Lambda, Procedure, Program, Type, Value};
use std::collections::{BTreeSet, HashMap, HashSet};

/// The longest cycle of tail calls that is one Rust function, since rustc's time for one grows faster than its length.
pub const LONGEST_CYCLE: usize = 40;

pub struct Flow {
    /// For each procedure, those that it calls.
    pub calls: Vec<BTreeSet<usize>>,
    /// For each procedure, the values from outside that it or its callees read.
    pub captures: Vec<BTreeSet<Value>>,
}

pub fn calls_in(block: &Block) -> BTreeSet<usize> {
    let mut calls = BTreeSet::new();
    block.walk(&mut |block| calls.extend(block.instructions.iter().filter_map(Instruction::procedure)));
    calls
}

/// For each value, the bodies that read it themselves. The main body comes after the procedures.
pub fn readers(program: &Program) -> HashMap<Value, BTreeSet<usize>> {
    let mut readers = HashMap::<Value, BTreeSet<usize>>::new();
    for (index, procedure) in program.procedures.iter().chain([&program.main]).enumerate() {
        procedure.body.walk(&mut |block| {
            for value in block.own_uses() {
                readers.entry(value).or_default().insert(index);
            }
        });
    }
    readers
}

/// Whether the program has shared variables, and no function value or table that could take one elsewhere.
pub fn stays_on_one_thread(program: &Program) -> bool {
    if !program.values.iter().any(|value| value.ty == Type::Shared) {
        return false;
    }
    let flow = Flow::new(program, &program.procedures.iter().collect::<Vec<_>>());
    let captures_one = |lambda: &Lambda| {
        let own = defined_in(&lambda.body);
        flow.reads(program, &lambda.body)
            .iter()
            .any(|value| program.type_of(*value) == Type::Shared && !own.contains(value))
    };
    let takes_one_along = |instruction: &Instruction| {
        let mut closures = instruction
            .arguments
            .iter()
            .filter(|argument| matches!(argument, Argument::Closure(..) | Argument::Deriver(_)));
        let is_table = |value: Value| matches!(program.type_of(value), Type::Items | Type::Globals);
        let values = || instruction.own_uses().chain(instruction.results());
        closures.any(|closure| closure.lambdas().into_iter().any(captures_one))
            || values().any(is_table) && values().any(|value| program.type_of(value) == Type::Shared)
    };
    let mut stays = true;
    for procedure in program.procedures.iter().chain([&program.main]) {
        procedure.body.walk(&mut |block| stays &= !block.instructions.iter().any(takes_one_along));
    }
    stays
}

/// The values that a block and those inside it define.
pub fn defined_in(block: &Block) -> HashSet<Value> {
    let mut defined = HashSet::new();
    block.walk(&mut |block| {
        for instruction in &block.instructions {
            defined.extend(instruction.results());
            defined
                .extend(instruction.arguments.iter().flat_map(Argument::lambdas).flat_map(|lambda| &lambda.parameters));
        }
    });
    defined
}

/// The nodes of `start`, and all that `edges` lead to from them.
pub fn reachable(edges: &[BTreeSet<usize>], start: &BTreeSet<usize>) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut pending = Vec::from_iter(start.iter().copied());
    while let Some(next) = pending.pop() {
        if found.insert(next) {
            pending.extend(&edges[next]);
        }
    }
    found
}

/// The same edges, each the other way round.
pub fn reversed(edges: &[BTreeSet<usize>]) -> Vec<BTreeSet<usize>> {
    let mut reversed = vec![BTreeSet::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            reversed[to].insert(from);
        }
    }
    reversed
}

/// Every node, each after those that it leads to, as far as cycles allow.
pub fn finishing_order(edges: &[BTreeSet<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; edges.len()];
    for root in 0..edges.len() {
        if seen[root] {
            continue;
        }
        seen[root] = true;
        let mut path = vec![(root, edges[root].iter())];
        while let Some((node, onward)) = path.last_mut() {
            if let Some(&next) = onward.find(|&&next| !seen[next]) {
                seen[next] = true;
                path.push((next, edges[next].iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}

/// The sets of nodes that all lead to each other, by Kosaraju's algorithm.
pub struct Cycles {
    component: Vec<usize>,
    /// For each component, its nodes in order, or none if it is one node with no edge to itself.
    members: Vec<Vec<usize>>,
}

impl Cycles {
    pub fn of(edges: &[BTreeSet<usize>]) -> Cycles {
        const UNSEEN: usize = usize::MAX;
        let backward = reversed(edges);
        let mut cycles = Cycles { component: vec![UNSEEN; edges.len()], members: Vec::new() };
        for root in finishing_order(edges).into_iter().rev() {
            let mut members = Vec::new();
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                if cycles.component[node] == UNSEEN {
                    cycles.component[node] = cycles.members.len();
                    members.push(node);
                    pending.extend(&backward[node]);
                }
            }
            if members.len() == 1 && !edges[root].contains(&root) {
                members.clear();
            }
            members.sort_unstable();
            cycles.members.push(members);
        }
        cycles
    }

    /// The nodes that lie on a cycle with this one, in order.
    pub fn through(&self, node: usize) -> &[usize] {
        &self.members[self.component[node]]
    }
}

/// The procedures that a body calls as its last act, with no function that it has just made.
fn tail_calls(program: &Program, procedure: &Procedure, block: &Block, found: &mut BTreeSet<usize>) {
    for instruction in &block.instructions {
        if let Callee::Guard(guarded) = &instruction.callee {
            tail_calls(program, procedure, guarded, found);
        }
    }
    if let Exit::Trap { handler, .. } = &block.exit {
        tail_calls(program, procedure, handler, found);
    }
    found.extend(block.tail().filter(|call| can_jump(program, procedure, call)).and_then(Instruction::procedure));
}

/// A loop that wrapped its function once more each time round would build a chain too deep to drop.
pub fn can_jump(program: &Program, caller: &Procedure, call: &Instruction) -> bool {
    call.own_uses().all(|value| program.type_of(value) != Type::Function || caller.parameters.contains(&value))
}

impl Flow {
    pub fn new(program: &Program, procedures: &[&Procedure]) -> Flow {
        let calls: Vec<BTreeSet<usize>> = procedures.iter().map(|procedure| calls_in(&procedure.body)).collect();
        let own = |procedure: &&Procedure| {
            defined_in(&procedure.body).into_iter().chain(procedure.parameters.iter().copied()).collect()
        };
        let defined: Vec<HashSet<Value>> = procedures.iter().map(own).collect();
        let callers = reversed(&calls);
        let mut flow = Flow { calls, captures: vec![BTreeSet::new(); procedures.len()] };
        let mut stale: BTreeSet<usize> = (0..procedures.len()).collect();
        while let Some(index) = stale.pop_last() {
            let mut reads = flow.reads(program, &procedures[index].body);
            reads.retain(|value| !defined[index].contains(value));
            if reads != flow.captures[index] {
                flow.captures[index] = reads;
                stale.extend(&callers[index]);
            }
        }
        flow
    }

    /// The variables that a block reads, at any depth and through calls.
    pub fn reads(&self, program: &Program, block: &Block) -> BTreeSet<Value> {
        let mut reads = BTreeSet::new();
        block.walk(&mut |block| {
            reads.extend(block.own_uses().filter(|&value| program.constant(value).is_none()));
            reads.extend(
                block.instructions.iter().filter_map(Instruction::procedure).flat_map(|callee| &self.captures[callee]),
            );
        });
        reads
    }

    /// The variables that an instruction reads other than as its own arguments.
    pub fn indirect_reads(&self, program: &Program, instruction: &Instruction) -> Vec<Value> {
        let called = instruction.procedure().into_iter().flat_map(|callee| self.captures[callee].iter().copied());
        instruction.blocks().flat_map(|block| self.reads(program, block)).chain(called).collect()
    }
}

/// The cycles of tail calls, each of which is one loop.
pub fn loops(program: &Program) -> Cycles {
    let jumps_of = |procedure: &Procedure| {
        let mut found = BTreeSet::new();
        tail_calls(program, procedure, &procedure.body, &mut found);
        found
    };
    Cycles::of(&program.procedures.iter().map(jumps_of).collect::<Vec<BTreeSet<usize>>>())
}
