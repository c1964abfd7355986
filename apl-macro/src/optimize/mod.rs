//! Rewrites of the IR. Each is a general rule, and the program without any of them is its oracle in the tests.

mod edits;
mod fuse;
mod idioms;
mod nests;
mod normalize;
pub mod scalar;

pub use normalize::normalize;

use crate::ir::{Callee, Program};

pub fn optimize(program: &mut Program) {
    normalize(program);
    nests::unroll(program);
    remove_unused(program);
    idioms::replace(program);
    edits::in_place(program);
    scalar::add_shortcuts(program);
    fuse::make_plans(program);
}

/// Only calls that cannot fail go, so every error stays.
fn remove_unused(program: &mut Program) {
    let mut uses = program.use_counts();
    program.rewrite_blocks(|_, block| {
        for instruction in block.instructions.iter().rev() {
            if matches!(instruction.callee, Callee::Pure(_)) && uses[instruction.result.0] == 0 {
                instruction.own_uses().for_each(|value| uses[value.0] -= 1);
            }
        }
        block
            .instructions
            .retain(|instruction| !matches!(instruction.callee, Callee::Pure(_)) || uses[instruction.result.0] > 0);
    });
}

#[cfg(test)]
mod tests;
