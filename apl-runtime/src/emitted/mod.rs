//! What only emitted code needs. Users see it as `__private`, which may change in any release.

mod capture;
mod control;
mod functions;
mod idioms;
mod library;
#[cfg(feature = "regex")]
mod patterns;
pub mod scalar;
mod structures;
mod values;
mod variables;

pub use crate::error::{Part, Source};
pub use crate::fuse::{Along, Plan, Step, itemwise};
pub use crate::glyphs::{unlisted::*, *};
pub use crate::limits::{recurse, within_budget};
pub use crate::primitives::assign::{modify, put, put_first};
pub use crate::primitives::selective::{locate, refill, scatter};
pub use crate::primitives::*;
pub use crate::settings::Variable;
pub use crate::{Array, ErrorKind, Function, Result, ToArray};
pub use capture::*;
pub use control::*;
pub use functions::*;
pub use idioms::*;
pub use library::{Items, Library};
#[cfg(feature = "regex")]
pub use patterns::*;
pub use std::mem::drop as free;
pub use structures::*;
pub use values::*;
pub use variables::*;

/// The public operators, and the fused forms of some.
pub mod operators {
    pub use crate::operators::{unlisted::*, *};
}

/// The system functions for text, files, time and errors.
pub mod system {
    pub use crate::system::*;
}

/// For the project's own tests.
pub mod testing {
    pub use crate::kernel::cpu::{Level, cap_level};
}
