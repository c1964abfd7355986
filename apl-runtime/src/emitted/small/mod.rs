//! Small code: numbers in registers, and small simple arrays on a [`Desk`], with no allocation and one element type.
//!
//! The compiler puts a copy of a hot stretch of the program in front of the plain code. The copy has no effects, so on
//! `None` (an error, or an array that is large, nested or complex) the plain code simply starts from the beginning.
//! Each function here does the common cases, and passes the rest to its primitive.
#![allow(missing_docs, reason = "a function with no comment is the primitive of its name")]

mod assign;
mod chain;
mod desk;
mod folds;
mod loops;
mod products;
mod scalar;
mod search;
mod select;
mod strands;
mod structure;
mod transfer;
mod value;

pub use assign::*;
pub use chain::{Item, Summary, chain};
pub use desk::{Desk, Suspension, attempt, attempt_recursion};
pub use folds::*;
pub use loops::*;
pub use products::*;
pub use scalar::*;
pub use search::*;
pub use select::*;
pub use strands::*;
pub use structure::*;
pub use transfer::*;
pub use value::{Class, Small, character, float, int};
