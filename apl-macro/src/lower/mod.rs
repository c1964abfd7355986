//! Phrases to IR. This is the analysis: it settles what each name is, specialises dfns and dops for the ways
//! they are used, and reports what is sure to fail.
//!
//! Every name's binding is known at every point: a dfn has no loops, and a traditional function's flow chart is
//! specialised where its ways meet. Functions, operators and namespaces are therefore compile-time values here, and a
//! function's body is parsed only when it is applied.

mod apply;
mod assign;
mod call;
mod chart;
mod check;
mod defer;
mod dfn;
mod dynamic;
mod entry;
mod evaluate;
mod globals;
mod helpers;
mod library;
mod members;
mod name_class;
mod names;
mod namespace;
mod outline;
mod recovery;
mod reify;
mod results;
mod scope;
mod selective;
mod settings;
mod system;
mod traditional;
mod trail;
mod unused;
mod update;

pub use entry::{Lowered, Outside, program};
pub use library::{Export, ExportKind, library};
pub use trail::Trail;

use crate::diagnostic::{Class, Diagnostic, Offset, Result};
use crate::facts::Axes;
use crate::ir::{Argument, Block, Callee, Exit, Instruction, Procedure, Program, Routine, Type, Value};
use crate::syntax::tree::Dfn;
use scope::Scope;
use std::collections::{HashMap, HashSet};

/// Specialising can multiply code. Past this many instructions, rustc would take too long.
const MOST_INSTRUCTIONS: usize = 300_000;
/// The stack that lowering needs. Each call that it follows takes some, and it stops when three quarters are used.
pub const STACK: usize = 256 << 20;
/// Each error guard or `:Trap` nests the rest of its function in a closure.
const MOST_TRAPS: usize = 256;

/// How sure it is that the code being lowered runs and that its errors stop the program.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// A guard or `⍣` may skip it.
    conditional: bool,
    /// An error guard may catch its errors.
    guarded: bool,
}

/// Roughly where the stack ended when this was made.
struct StackPlace(usize);

impl Default for StackPlace {
    fn default() -> Self {
        let local = 0u8;
        StackPlace(std::ptr::from_ref(std::hint::black_box(&local)).addr())
    }
}

#[derive(Default)]
struct Lowering {
    program: Program,
    /// The instructions of the block being built.
    instructions: Vec<Instruction>,
    /// Those that run before the first statement.
    prologue: Vec<Instruction>,
    /// Those that make the variables which functions assign, before that.
    global_cells: Vec<Instruction>,
    scopes: Vec<Scope>,
    scope: usize,
    /// By their scopes.
    namespaces: HashMap<usize, namespace::Namespace>,
    /// How often a scope's procedures have gone stale.
    epochs: usize,
    dynamic: dynamic::Dynamic,
    /// The statement of a namespace that is being lowered.
    place: Option<(Offset, Offset)>,
    /// The statements that were run ahead of their turn.
    declared: HashSet<Offset>,
    /// The namespaces' functions that traditional functions define.
    helpers: HashSet<(usize, String)>,
    /// Where the text last reads each name outside functions. `None` if every name is needed at the end.
    last_reads: Option<HashMap<String, Offset>>,
    /// The names that the text's functions may read.
    read_by_functions: HashSet<String>,
    /// How many control structures outside functions are open.
    structures: usize,
    /// The places of the mistakes that have been found so far.
    mistakes: Vec<Offset>,
    trail: Trail,
    /// Where the function that is being inlined was called.
    caller: Option<Offset>,
    /// Whether the phrase that was evaluated last has a shy result.
    is_shy: bool,
    /// Literals that come from `⎕NC`.
    classes: HashSet<Value>,
    /// The cells that assignment to their names sets, and does not replace.
    lasting: HashSet<Value>,
    reach: Reach,
    migration_level: i64,
    /// Whether a free name is a Rust variable.
    captures: bool,
    /// The system variables that the text may assign.
    assigned_settings: HashSet<&'static str>,
    /// The cells that start with no value.
    may_be_empty: HashSet<Value>,
    results: results::Uses,
    /// Those that follow from literals.
    shapes: HashMap<Value, Axes>,
    /// Tokens of named dfns that the current statement may still inline.
    fuel: usize,
    depth: usize,
    stack_start: StackPlace,
    /// The error guards and `:Trap`s that are open in the current procedure.
    traps: usize,
    /// The `⎕ML` that each traditional function leaves behind, by its position, if it sets that for its caller.
    levels_left: HashMap<Offset, i64>,
    emitted: usize,
}

impl Lowering {
    fn emit(&mut self, ty: Type, callee: Callee, arguments: Vec<Argument>, at: Offset) -> Value {
        let result = self.program.value(ty);
        let site = if matches!(callee, Callee::Pure(_) | Callee::Effect(_)) { at } else { self.site(at) };
        self.instructions.push(Instruction::new(result, callee, arguments, site));
        self.emitted += 1;
        result
    }

    fn text(&self) -> &Dfn {
        self.scopes[names::RUST].dfn.as_ref().expect("the outermost scope has the whole text")
    }

    fn add_procedure(&mut self, procedure: Procedure) -> usize {
        self.program.procedures.push(procedure);
        self.program.procedures.len() - 1
    }

    fn runtime(&mut self, function: Routine, arguments: Vec<Argument>, at: Offset) -> Value {
        self.emit(Type::Array, Callee::Runtime(function), arguments, at)
    }

    /// Builds a block apart from the current one.
    fn block(&mut self, build: impl FnOnce(&mut Self) -> Result<Exit>) -> Result<Block> {
        let outer = std::mem::take(&mut self.instructions);
        let reach = self.reach;
        let level = self.migration_level;
        let exit = build(self);
        self.reach = reach;
        self.migration_level = level;
        let instructions = std::mem::replace(&mut self.instructions, outer);
        Ok(Block { instructions, exit: exit? })
    }

    /// One level of applying a function.
    fn nested<T>(&mut self, at: Offset, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.stack_start.0.abs_diff(StackPlace::default().0) > STACK / 4 * 3 || self.emitted > MOST_INSTRUCTIONS {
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

    /// Lowers code whose errors a guard or a `:Trap` may catch.
    fn trapped<T>(&mut self, at: Offset, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.traps == MOST_TRAPS {
            let message = format!("more than {MOST_TRAPS} error guards or traps are open");
            return Class::Limit.fail(at, message, "split the function");
        }
        let reach = std::mem::replace(&mut self.reach, Reach { conditional: true, guarded: true });
        self.traps += 1;
        let result = self.nested(at, work);
        self.traps -= 1;
        self.reach = reach;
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
            Class::Syntax | Class::Nonce | Class::Limit | Class::Warning => "ErrorKind::Syntax",
        };
        Exit::Return(self.runtime(
            Routine::Fail,
            vec![Argument::Path(kind), Argument::Text(error.message.clone())],
            error.at,
        ))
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
