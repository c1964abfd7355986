//! Runs chains of scalar functions over large arrays a cache-sized block at a time, with no temporary arrays.
//!
//! The compiler hands over a [`Plan`] beside the plain code for the same steps. A plan runs in one of three ways:
//!
//! | arrays | how | module |
//! |---|---|---|
//! | booleans of one shape | as gates | `logic` |
//! | large ones | fused: its scalar steps become a graph, whose blocks flow into a sink | `lazy` |
//! | large floats, in a loop | the same, but its last scalar steps are one loop in the emitted code | `compiled` |
//! | any others | step by step, by the plain code | |
//!
//! The plan of an operand runs on all of its operator's cells at once, in `cells`.
//!
//! Nothing here raises an APL error. Whatever is out of the ordinary gives `None`, and the plain code has the last word
//! on results and errors.

mod bench;
mod carries;
mod cells;
mod collect;
pub mod compiled;
mod fold;
mod frame;
mod graph;
mod lazy;
mod logic;
mod machine;
mod pass;
mod plan;
mod reduce;
mod sources;

pub use cells::Planned;
pub use plan::{Plan, Step};
