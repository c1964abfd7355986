//! What the compiler knew of each name, and what it made of each stretch, for people to read.

use crate::compile::Compiled;
use crate::diagnostic::Offset;
use crate::flow::{calls_in, reachable};
use crate::ir::small::Need;
use crate::ir::{Adverb, Argument, Block, Callee, Instruction, Procedure, Program, Routine, Type, Value};
use crate::project::sources::Sources;
use crate::syntax::spell::is_hidden;
use std::collections::BTreeSet;

struct Explanation<'a> {
    compiled: &'a Compiled,
    sources: &'a Sources,
    /// Each note has its place, and the number of notes that it stands under.
    notes: Vec<(Offset, usize, String)>,
}

pub fn explain(compiled: &Compiled, sources: &Sources) -> String {
    let program = &compiled.program;
    let mut explanation = Explanation { compiled, sources, notes: Vec::new() };
    let calls: Vec<BTreeSet<usize>> = program.procedures.iter().map(|procedure| calls_in(&procedure.body)).collect();
    let called = reachable(&calls, &calls_in(&program.main.body)).into_iter().map(|index| &program.procedures[index]);
    for Procedure { body, .. } in [&program.main].into_iter().chain(called) {
        explanation.block(body, 0);
    }
    let mut lines = vec!["names".to_owned()];
    lines.extend(explanation.names());
    lines.push("code".to_owned());
    lines.extend(
        explanation
            .notes
            .iter()
            .map(|(at, depth, note)| format!("  {:<8}{}{note}", explanation.position(*at), "  ".repeat(*depth))),
    );
    lines.join("\n")
}

fn name_of(program: &Program, value: Value) -> Option<&str> {
    program.values[value.0].name.as_deref().filter(|name| !is_hidden(name))
}

impl Explanation<'_> {
    /// One line for each value that has a name of the user's, in the order of evaluation.
    fn names(&self) -> Vec<String> {
        let Compiled { program, facts: [certain, likely], .. } = self.compiled;
        let mut lines = Vec::new();
        for value in (0..program.values.len())
            .map(Value)
            .filter(|&value| matches!(program.type_of(value), Type::Array | Type::Shared))
        {
            let name = name_of(program, value).filter(|name| !matches!(*name, "⍺" | "⍵"));
            let (Some(name), Some(sure)) = (name, certain.get(program, value)) else { continue };
            let guess = likely.get(program, value).filter(|guess| guess.rank().is_some());
            let line = match guess {
                Some(guess) if guess.to_string() != sure.to_string() => format!("  {name:<8}{sure}; likely {guess}"),
                _ => format!("  {name:<8}{sure}"),
            };
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        lines
    }

    /// The line and the column.
    fn position(&self, at: Offset) -> String {
        let at = self.compiled.trail.in_text(at);
        let Some(before) = self.sources.text.get(..at as usize) else { return String::new() };
        let before = &before[self.sources.part_at(at).0.start as usize..];
        format!("{}:{}", 1 + before.matches('\n').count(), 1 + before.chars().rev().take_while(|&c| c != '\n').count())
    }

    fn block(&mut self, block: &Block, depth: usize) {
        for instruction in &block.instructions {
            let notes = self.notes_on(instruction);
            self.notes.extend(notes.into_iter().map(|note| (instruction.at, depth, note)));
            let depth = depth + usize::from(matches!(instruction.callee, Callee::Region(..)));
            instruction.blocks().for_each(|inner| self.block(inner, depth));
        }
        block.exit.blocks().into_iter().for_each(|inner| self.block(inner, depth));
    }

    fn notes_on(&self, instruction: &Instruction) -> Vec<String> {
        let program = &self.compiled.program;
        let mut notes = Vec::new();
        if instruction.shortcut.is_some() {
            notes.push("unboxed: on numbers, if it is given those".into());
        }
        if matches!(instruction.arguments.first(), Some(Argument::Planned(..))) {
            notes.push("fused: the operand runs on all cells at once".into());
        }
        match &instruction.callee {
            Callee::Region(region, _) => {
                let loaded = region.needs.iter().filter(|(_, need)| **need == Need::Whole);
                let names: Vec<&str> = loaded.filter_map(|(&value, _)| name_of(program, value)).collect();
                let condition = if names.is_empty() { "its arrays".into() } else { names.join(" ") };
                let steps = region.code.all_steps().count();
                let calls = if region.code.all_steps().any(|step| step.procedure().is_some()) {
                    " and all they call"
                } else {
                    ""
                };
                notes.push(format!("unboxed: {steps} steps{calls}, while small and simple: {condition}"));
            }
            Callee::Plan(plan, plain) => {
                let looped = plan
                    .compiled
                    .as_ref()
                    .map(|found| format!(", {} of them in one loop on floats", found.links.len()));
                notes.push(format!(
                    "fused: {} primitives, on large arrays{}",
                    plain.instructions.len(),
                    looped.unwrap_or_default()
                ))
            }
            Callee::Runtime(Routine::PairsOf) => notes.push("pairs, never built if their items are simple".into()),
            Callee::Operator(Adverb::InPieces) => notes.push("shared among threads, if it takes long".into()),
            Callee::Once(_) => notes.push("computed once".into()),
            Callee::Operator(adverb) if adverb.is_loop() => notes.push(match program.type_of(instruction.result) {
                Type::State(parts) => format!("a loop, with its state in {parts} parts"),
                _ => "a loop".into(),
            }),
            _ => {}
        }
        notes
    }
}
