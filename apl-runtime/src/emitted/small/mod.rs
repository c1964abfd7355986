//! Small code: numbers in registers, and small simple arrays on a [`Desk`], with no allocation and one element type.
//!
//! The compiler puts a copy of a hot stretch of the program in front of the plain code. On `None` (an error, or an
//! array that is large, nested or complex) its changes to variables are undone, and the plain code starts from the top.
//! Each function here does the common cases, and passes the rest to its primitive.
#![allow(missing_docs, reason = "a function with no comment is the primitive of its name")]

/// The first of these that gives a value. With `or_else`, the optimiser would leave a call in wide code.
macro_rules! first_of {
    ($last:expr) => { $last };
    ($first:expr, $($rest:expr),+) => {
        match $first {
            Some(value) => Some(value),
            None => first_of!($($rest),+),
        }
    };
}

mod assign;
mod attempt;
mod chain;
mod desk;
mod folds;
mod load;
mod loops;
mod offsets;
mod products;
mod radix;
mod scalar;
mod search;
mod select;
mod sequence;
mod store;
mod strands;
mod structure;
mod value;
mod variables;

pub use assign::*;
pub use attempt::*;
pub use chain::{Item, Summary, chain};
pub use desk::Desk;
pub use folds::*;
pub use load::*;
pub use loops::*;
pub use products::*;
pub use radix::*;
pub use scalar::*;
pub use search::*;
pub use select::*;
pub use store::*;
pub use strands::*;
pub use structure::*;
pub use value::{Class, Small, character, float, int};
pub use variables::*;
