//! The stages from text to optimised IR. Plain data goes in and comes out.

use crate::diagnostic::{Class, Result};
use crate::ir::Program;
use crate::lower::{self, Export, Outside};
use crate::optimize::{normalize, optimize};
use crate::syntax::{lexer::tokenize, tree};

pub fn program(text: &str, outside: &Outside, optimized: bool) -> Result<Program> {
    sheltered(|| {
        let mut program = lower::program(&tree::build(tokenize(text)?)?, outside)?;
        if optimized {
            optimize(&mut program);
        } else {
            normalize(&mut program);
        }
        Ok(program)
    })
}

pub fn library(text: &str) -> Result<(Program, Vec<Export>)> {
    sheltered(|| {
        let (mut program, exports) = lower::library(&tree::build(tokenize(text)?)?)?;
        optimize(&mut program);
        Ok((program, exports))
    })
}

/// Runs on a thread with a stack that holds the deepest nesting allowed, whatever rustc's own is.
fn sheltered<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let outcome = std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, work).ok()?.join().ok()
    });
    outcome.unwrap_or_else(|| {
        Class::Limit.fail(
            0,
            "the APL compiler failed on this text",
            "this is a fault of the compiler; please report it",
        )
    })
}
