//! Rust's side of the boundary: users' types, collections, functions as words, and typed functions.

mod containers;
mod derives;
mod fields;
mod results;
mod typed;
mod words;

use apl_runtime::{Array, Result};

#[track_caller]
fn shown(result: Result<Array>) -> String {
    result.unwrap().to_string()
}
