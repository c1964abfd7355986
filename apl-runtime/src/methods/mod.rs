//! What makes an array feel like a Rust value: collection methods and operators.

mod collection;
mod ops;

pub use collection::Iter;
