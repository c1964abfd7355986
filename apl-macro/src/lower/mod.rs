//! Phrases to IR. This is the analysis: it settles what each name is, specialises dfns and dops for the ways
//! they are used, and reports what is sure to fail.
//!
//! A dfn has no loops, and a guard leaves it, so every name's binding is known at every point. Functions and
//! operators are therefore compile-time values here, and a dfn's body is parsed only when it is applied.

mod apply;
mod assign;
mod check;
mod dfn;
mod entry;
mod evaluate;
mod globals;
mod reify;
mod results;
mod scope;
mod selective;
mod update;

pub use entry::{Export, ExportKind, Outside, library, program};

use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::ir::{Argument, Block, Callee, Exit, Instruction, Program, Type, Value};
use scope::Scope;
use std::collections::{HashMap, HashSet};

/// Specialising can multiply code. Past this many instructions, rustc would take too long.
const MOST_INSTRUCTIONS: usize = 300_000;
/// How deep functions may be applied within functions.
const DEEPEST: usize = 4096;

/// How sure it is that the code being lowered runs and that its errors stop the program.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// A guard or `⍣` may skip it.
    conditional: bool,
    /// An error guard may catch its errors.
    guarded: bool,
}

#[derive(Default)]
struct Lowering {
    program: Program,
    /// The instructions of the block being built.
    instructions: Vec<Instruction>,
    /// Those that run before the first statement.
    prologue: Vec<Instruction>,
    scopes: Vec<Scope>,
    scope: usize,
    reach: Reach,
    migration_level: i64,
    /// Whether a free name is a Rust variable.
    captures: bool,
    /// Whether an error always ends the whole program, so that nothing can see a variable afterwards.
    errors_are_final: bool,
    /// The system variables that the text may assign.
    assigned_settings: HashSet<&'static str>,
    /// The names that the text's own scope has bound since a library last looked.
    newly_bound: Vec<String>,
    /// The cells that start with no value.
    may_be_empty: HashSet<Value>,
    results: results::Uses,
    shapes: HashMap<Value, Vec<usize>>,
    /// Tokens of named dfns that the current statement may still inline.
    fuel: usize,
    depth: usize,
    emitted: usize,
}

impl Lowering {
    fn emit(&mut self, ty: Type, callee: Callee, arguments: Vec<Argument>, at: Offset) -> Value {
        let result = self.program.value(ty);
        self.instructions.push(Instruction::new(result, callee, arguments, at));
        self.emitted += 1;
        result
    }

    fn runtime(&mut self, function: &'static str, arguments: Vec<Argument>, at: Offset) -> Value {
        self.emit(Type::Array, Callee::Runtime(function), arguments, at)
    }

    /// Builds a block apart from the current one.
    fn block(&mut self, build: impl FnOnce(&mut Self) -> Result<Exit>) -> Result<Block> {
        let (outer, reach, level) = (std::mem::take(&mut self.instructions), self.reach, self.migration_level);
        let exit = build(self);
        (self.reach, self.migration_level) = (reach, level);
        let instructions = std::mem::replace(&mut self.instructions, outer);
        Ok(Block { instructions, exit: exit? })
    }

    /// One level of applying a function.
    fn nested<T>(&mut self, at: Offset, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= DEEPEST || self.emitted > MOST_INSTRUCTIONS {
            return Class::Limit.fail(
                at,
                "the program expands too far to compile",
                "split it among several macro calls",
            );
        }
        self.depth += 1;
        self.emitted += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// Raises at run time an error that the compiler foresaw.
    fn raise(&mut self, error: &Diagnostic) -> Exit {
        let kind = match error.class {
            Class::Value => "ErrorKind::Value",
            Class::Length => "ErrorKind::Length",
            Class::Rank => "ErrorKind::Rank",
            Class::Index => "ErrorKind::Index",
            Class::Domain => "ErrorKind::Domain",
            Class::Syntax | Class::Nonce | Class::Limit => "ErrorKind::Syntax",
        };
        Exit::Return(self.runtime("fail", vec![Argument::Path(kind), Argument::Text(error.message.clone())], error.at))
    }
}

impl Diagnostic {
    /// Whether it could instead be raised at run time.
    fn can_wait(&self) -> bool {
        !matches!(self.class, Class::Nonce | Class::Limit)
    }
}

#[cfg(test)]
mod tests;
