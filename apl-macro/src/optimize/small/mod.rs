//! Puts small code in front of the hot stretches that are likely to work on numbers and small simple arrays.
//!
//! A loop or a call is a region of its own, with all that it runs. Its plain form is there for larger arrays, and has
//! regions for its own straight runs. The facts only choose the regions: each tests what it is given.

mod chains;
mod changes;
mod gain;
mod merges;
mod operators;
mod procedures;
mod translate;

use super::heat::{Heat, repeats_operands};
use crate::facts::Facts;
use crate::flow::{Cycles, loops, reachable, stays_on_one_thread};
use crate::glyphs::{ClassRule, Op};
use crate::ir::small::{Code, Need, Region, Step};
use crate::ir::{Adverb, Argument, Block, Callee, Exit, Instruction, Program, Routine, Type, Value};
use gain::{AMPLE, ROUNDS, THRESHOLD};
use procedures::{Copies, calls_of, defined_by};
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use translate::Translator;

/// The steps that one macro call may add, as users pay for each in build time.
const BUDGET: usize = 600;
/// The most instructions in a straight run.
const LONGEST_RUN: usize = 24;

struct Planner<'a> {
    translator: Translator<'a>,
    heat: &'a Heat,
    copies: Copies,
    loops: Cycles,
    /// The procedures whose copies are called.
    used: BTreeSet<usize>,
    budget: usize,
    body: usize,
}

/// Counts the reads of an instruction, as its plain code has them.
fn count_reads(instruction: &Instruction, count: &mut dyn FnMut(Value)) {
    let plain = if let Callee::Plan(_, plain) = &instruction.callee { Some(plain) } else { None };
    let is_plain = |argument: &&Argument| plain.is_none() && !matches!(argument, Argument::Planned(..));
    instruction.arguments.iter().filter(is_plain).flat_map(Argument::values).for_each(|&value| count(value));
    plain.iter().flat_map(|plain| &plain.instructions).for_each(|inner| count_reads(inner, count));
    instruction.blocks().for_each(|block| count_block(block, count));
}

fn count_block(block: &Block, count: &mut dyn FnMut(Value)) {
    block.instructions.iter().for_each(|instruction| count_reads(instruction, count));
    block.exit.value().into_iter().for_each(&mut *count);
    block.exit.blocks().into_iter().for_each(|inner| count_block(inner, count));
}

pub fn add_regions(program: &mut Program, facts: &Facts, heat: &Heat) {
    let mut uses = vec![0; program.values.len()];
    for procedure in program.procedures.iter().chain([&program.main]) {
        count_block(&procedure.body, &mut |value| uses[value.0] += 1);
    }
    let loops = loops(program);
    let has_journals = stays_on_one_thread(program);
    let mut translator = Translator { program, facts, uses: &uses, has_journals };
    let copies = Copies::of(&mut translator, heat);
    let mut planner = Planner { translator, heat, copies, loops, used: BTreeSet::new(), budget: BUDGET, body: 0 };
    // Callers come first, as their regions take in the most.
    let count = planner.translator.program.procedures.len();
    for index in [count].into_iter().chain(0..count) {
        let mut body = std::mem::take(planner.translator.program.body_mut(index));
        planner.body = index;
        planner.block(&mut body, heat.is_hot(index));
        *planner.translator.program.body_mut(index) = body;
    }
    let Planner { mut copies, used, .. } = planner;
    copies.regions.retain(|index, _| used.contains(index));
    program.small_code = copies.regions;
}

/// Whether it runs other code: an operand or a procedure.
fn runs_code(instruction: &Instruction) -> bool {
    instruction.procedure().is_some() || repeats_operands(instruction) && instruction.blocks().next().is_some()
}

/// Whether its operand is a few primitives, which plain code runs on all cells at once.
fn is_planned(instruction: &Instruction) -> bool {
    matches!(instruction.arguments.first(), Some(Argument::Planned(..)))
}

/// Whether it has a plan that gives booleans and may run as gates.
fn has_gates(instruction: &Instruction) -> bool {
    let is_logic = |op: Op| matches!(op, Op::And | Op::Or) || op.rules().1 == ClassRule::Boolean;
    let gives_booleans = |plain: &Block| plain.tail().and_then(Instruction::as_op).is_some_and(|(op, ..)| is_logic(op));
    matches!(&instruction.callee, Callee::Plan(plan, plain) if plan.has_logic && gives_booleans(plain))
        || instruction.blocks().flat_map(|block| &block.instructions).any(has_gates)
}

impl Planner<'_> {
    fn block(&mut self, block: &mut Block, is_hot: bool) {
        let mut chosen: Vec<(Range<usize>, Region)> = Vec::new();
        for position in 0..block.instructions.len() {
            let free = chosen.last().map_or(0, |(range, _)| range.end);
            if position >= free && self.is_worth_a_region(block, position, is_hot) {
                // A neighbour may make the nested array that it runs over, or take apart the one that it makes.
                let ranges = [(0, 1), (1, 1), (0, 2), (1, 2)]
                    .map(|(back, ahead)| position.saturating_sub(back).max(free)..position + ahead);
                let region = ranges.into_iter().find_map(|range| Some((range.clone(), self.region(block, range)?.1)));
                chosen.extend(region.filter(|(_, region)| self.afford(region)));
            }
            if chosen.last().is_none_or(|(range, _)| range.end <= position) {
                let region = self.region_over_array(&block.instructions[position]);
                chosen
                    .extend(region.filter(|region| self.afford(region)).map(|region| (position..position + 1, region)));
            }
        }
        if is_hot {
            let taken: BTreeSet<usize> = chosen.iter().flat_map(|(range, _)| range.clone()).collect();
            let mut start = 0;
            for position in 0..=block.instructions.len() {
                let is_straight = !taken.contains(&position) && self.is_straight(block, position);
                if !is_straight || position - start == LONGEST_RUN {
                    self.choose_runs(block, start..position, &mut chosen);
                    start = position + usize::from(!is_straight);
                }
            }
        }
        for instruction in &mut block.instructions {
            let is_hot = match instruction.callee {
                Callee::Guard(_) => is_hot,
                _ => repeats_operands(instruction),
            };
            instruction.blocks_mut().for_each(|inner| self.block(inner, is_hot));
        }
        block.exit.blocks_mut().into_iter().for_each(|inner| self.block(inner, is_hot));
        chosen.sort_by_key(|(range, _)| range.start);
        for (range, region) in chosen.into_iter().rev() {
            self.wrap(block, range, region);
        }
    }

    fn is_worth_a_region(&self, block: &Block, position: usize, is_hot: bool) -> bool {
        let instruction = &block.instructions[position];
        let has_other_way = instruction.shortcut.is_some() || is_planned(instruction);
        let is_long = match instruction.callee {
            Callee::Procedure(callee) => self.heat.is_recursive(callee),
            Callee::Operator(adverb) => {
                !matches!(adverb, Adverb::Each | Adverb::EachLoop | Adverb::Rank | Adverb::OuterProduct)
            }
            _ => false,
        };
        runs_code(instruction) && !has_other_way && (is_hot || is_long)
    }

    fn is_straight(&mut self, block: &Block, position: usize) -> bool {
        let Some(instruction) = block.instructions.get(position) else { return false };
        if runs_code(instruction) && !is_planned(instruction) || matches!(instruction.callee, Callee::Guard(_)) {
            return false;
        }
        let steps = self.translator.steps_of_region(std::slice::from_ref(instruction));
        steps.is_some_and(|steps| self.translator.is_sound(&Code { steps, results: Vec::new() }))
    }

    /// Takes the stretch that gains most, and then looks on both sides of it.
    fn choose_runs(&mut self, block: &Block, within: Range<usize>, chosen: &mut Vec<(Range<usize>, Region)>) {
        if self.budget < LONGEST_RUN {
            return;
        }
        let ranges = within.clone().flat_map(|start| (start + 1..=within.end).map(move |end| start..end));
        let scored = ranges.filter_map(|range| Some((self.region(block, range.clone())?, range)));
        let Some(((_, region), range)) = scored.max_by_key(|((gain, _), range)| (*gain, usize::MAX - range.len()))
        else {
            return;
        };
        if self.afford(&region) {
            self.choose_runs(block, within.start..range.start, chosen);
            self.choose_runs(block, range.end..within.end, chosen);
            chosen.push((range, region));
        }
    }

    /// The region for these instructions with its gain, if there can be one and it pays.
    fn region(&mut self, block: &Block, range: Range<usize>) -> Option<(i32, Region)> {
        let instructions = block.instructions.get(range)?;
        // A jump has to stay where the emitter sees it.
        let cycle = if self.body < self.copies.calls.len() { self.loops.through(self.body) } else { &[] };
        let jumps = |call: &Instruction| {
            block.tail().is_some_and(|tail| tail.result == call.result)
                && call.procedure().is_some_and(|callee| cycle.contains(&callee))
        };
        if instructions.iter().any(|call| jumps(call) || matches!(call.callee, Callee::Guard(_))) {
            return None;
        }
        let mut reads = HashMap::<Value, usize>::new();
        instructions
            .iter()
            .for_each(|instruction| count_reads(instruction, &mut |value| *reads.entry(value).or_default() += 1));
        let is_output = |value: &Value| self.translator.uses[value.0] > reads.get(value).copied().unwrap_or(0);
        let results: Vec<Value> = instructions.iter().flat_map(Instruction::results).filter(is_output).collect();
        let code = Code { steps: self.translator.steps_of_region(instructions)?, results };
        if !self.copies.has_all(&code) || !self.translator.is_sound(&code) {
            return None;
        }
        let needs = self.copies.needs(&self.translator, &code);
        let writes = code.steps.last().is_some_and(Step::writes) || needs.values().any(|&need| need == Need::Target);
        if code.results.is_empty() && !writes {
            return None;
        }
        let can_load = needs.iter().all(|(&value, &need)| need != Need::Whole || self.translator.may_be_small(value));
        let saved = self.copies.gain(&self.translator, &code.steps, &defined_by(&code));
        let gain = saved.saturating_sub(self.translator.transfers(&needs, &code.results));
        let region = Region { code, needs, has_gates: instructions.iter().any(has_gates), is_brief: gain < AMPLE };
        (can_load && gain >= THRESHOLD).then_some((gain, region))
    }

    /// The region for a loop of `¨` over an array of any size.
    fn region_over_array(&mut self, instruction: &Instruction) -> Option<Region> {
        let step = self.translator.each_over(instruction).filter(|_| instruction.shortcut.is_none())?;
        let body = step.inner().pop()?;
        let is_sound = self.translator.is_sound(body)
            && step.defined()[1..].iter().all(|&parameter| self.translator.may_be_small(parameter));
        let gains =
            self.copies.gain(&self.translator, &body.steps, &defined_by(body)).saturating_mul(ROUNDS) >= THRESHOLD;
        let code = Code { steps: vec![step], results: vec![instruction.result] };
        if !is_sound || !gains || !self.copies.has_all(&code) {
            return None;
        }
        let needs = self.copies.needs(&self.translator, &code);
        // An argument that the operand also reads whole would be on the desk.
        let is_plain = instruction.own_uses().all(|side| needs.get(&side).is_none_or(|&need| need == Need::Source));
        is_plain.then(|| Region { code, needs, has_gates: has_gates(instruction), is_brief: false })
    }

    /// Takes the region and the copies that it calls out of the budget, if they fit.
    fn afford(&mut self, region: &Region) -> bool {
        let new: Vec<usize> =
            reachable(&self.copies.calls, &calls_of(&region.code)).difference(&self.used).copied().collect();
        let codes = new.iter().map(|index| &self.copies.regions[index].code).chain([&region.code]);
        let Some(rest) = self.budget.checked_sub(codes.map(|code| code.all_steps().count()).sum()) else {
            return false;
        };
        self.budget = rest;
        self.used.extend(new);
        true
    }

    fn wrap(&mut self, block: &mut Block, range: Range<usize>, region: Region) {
        let is_tail = range.end == block.instructions.len()
            && block.tail().is_some_and(|tail| region.code.results == [tail.result]);
        let (start, outputs) = (range.start, region.code.results.clone());
        let mut instructions: Vec<Instruction> = block.instructions.drain(range).collect();
        let at = instructions[0].at;
        let exit = if is_tail { outputs[0] } else { self.translator.program.value(Type::Several) };
        if !is_tail {
            let together = Callee::Pure(Routine::Together);
            instructions.push(Instruction::new(exit, together, vec![Argument::OwnedList(outputs.clone())], at));
        }
        let callee = Callee::Region(region, Block { instructions, exit: Exit::Return(exit) });
        let (&first, further) = outputs.split_first().unwrap_or((&exit, &[]));
        let wrapped = Instruction { further: further.to_vec(), ..Instruction::new(first, callee, Vec::new(), at) };
        block.instructions.insert(start, wrapped);
    }
}
