//! What only emitted code needs. Users see it as `__private`, which may change in any release.

mod capture;
mod cells;
mod control;
mod edits;
pub mod fields;
mod functions;
mod idioms;
mod journal;
mod library;
pub mod loops;
mod once;
mod operands;
pub mod own;
mod pairs;
#[cfg(feature = "regex")]
mod patterns;
pub mod pieces;
pub mod scalar;
pub mod small;
mod state;
mod structures;
mod system_variables;
mod values;
mod variables;
mod word;

pub use crate::array::Along;
pub use crate::context::limits::{Level, is_stack_short, on_new_segment, within_budget};
pub use crate::error::{Part, Source};
pub use crate::fuse::{Plan, Step, compiled};
pub use crate::glyphs::{unlisted::*, *};
pub use crate::operate::{locate, modify, modify_first, modify_picked, refill, scatter};
pub use crate::primitives::assign::{assign_in, put, put_first};
pub use crate::primitives::{matching::unsigned_depth, *};
pub use crate::scalar::{Binary, Given, Unary};
pub use crate::{Array, ErrorKind, Function, Result, ToArray};
pub use capture::*;
pub use cells::{Local, Shared};
pub use control::*;
pub use edits::*;
pub use functions::*;
pub use idioms::*;
pub use library::{Items, Library};
pub use once::Once;
pub use operands::*;
pub use pairs::Pairs;
#[cfg(feature = "regex")]
pub use patterns::*;
pub use state::*;
pub use std::mem::drop as free;
pub use structures::*;
pub use system_variables::Variable;
pub use values::*;
pub use variables::*;
pub use word::Word;

/// The operators, on any kind of operand.
pub mod operators {
    pub use crate::operate::*;
}

/// The system functions for text, files, time and errors.
pub mod system {
    pub use crate::system::*;
}

/// For the project's own tests.
pub mod testing {
    pub use super::pieces::share_eagerly;
    pub use crate::kernel::cpu::{Level, cap_level};
}
