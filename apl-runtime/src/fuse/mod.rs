//! Runs chains of scalar functions a cache-sized block at a time, with no temporary arrays.
//!
//! The compiler hands over a [`Plan`]. Its scalar steps become a [`Graph`], whose blocks flow into a sink
//! that collects, compresses or reduces them. A single primitive on flat arrays is a graph too.
//!
//! Other plans have quicker ways, which are tried first:
//!
//! | arrays | module |
//! |---|---|
//! | numbers, or vectors of a few | `short` |
//! | booleans of one shape | `logic` |
//! | vectors of up to some thousand items | `lists` |
//! | any others of up to a block | `direct` |
//!
//! No fused path raises an APL error. Whatever is out of the ordinary gives `None`, and the caller takes the
//! plain path, which has the last word on results and errors.

mod apply;

mod carries;
mod collect;
pub(crate) mod direct;
mod fold;
mod graph;

pub mod itemwise;
mod lazy;
mod lists;
mod logic;
mod machine;
mod plan;
mod reduce;
mod short;

pub(crate) use apply::Lane;
pub(crate) use graph::{Graph, Node};
pub(crate) use lazy::NOTHING;
pub(crate) use machine::WIDEST_WINDOW;
pub use plan::{Along, Plan, Step};
pub(crate) use reduce::reduce_items;
