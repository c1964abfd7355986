//! Rewrites of the IR. Each is a general rule, and the program without any of them is its oracle in the tests.

pub mod compiled;
mod edits;
mod effects;
mod fuse;
mod heat;
mod hoist;
mod idioms;
mod loops;
mod nests;
mod normalize;
mod pairs;
mod pieces;
mod quotients;
pub mod scalar;
mod small;
mod states;

pub use normalize::normalize;

use crate::facts::{Facts, Outlook, Signature, infer};
use crate::ir::{Callee, Program};
use heat::Heat;

/// Gives the facts that it has acted on.
pub fn optimize(program: &mut Program, signature: Option<&Signature>, certain: &Facts) -> Facts {
    normalize(program);
    nests::unroll(program, certain);
    remove_unused(program);
    idioms::replace(program, certain);
    edits::in_place(program);
    let mut likely = infer(program, signature, Outlook::Likely);
    scalar::add_shortcuts(program, certain, &likely);
    fuse::make_plans(program);
    loops::inline_operands(program, certain);
    pairs::leave_unbuilt(program);
    states::keep_apart(program, &mut likely);
    remove_unused(program);
    let heat = Heat::of(program, signature.is_some());
    compiled::add_loops(program, &likely, &heat);
    small::add_regions(program, &likely, &heat);
    hoist::hoist(program, &likely, &heat);
    loops::narrow_states(program, &heat);
    quotients::round_at_once(program);
    pieces::share_among_threads(program);
    likely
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
