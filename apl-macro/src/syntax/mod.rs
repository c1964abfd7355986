//! From text to syntax: tokens, then a tree of brackets and statements, then phrases.
//!
//! The first two steps need only the text. APL's grammar depends on what each name is, so lowering asks
//! for one statement's phrase at a time, and answers the parser's questions about names.

pub mod ast;
pub mod chart;
mod control;
pub mod header;
mod in_place;
mod keyword;
pub mod lexer;
pub mod parser;
pub mod script;
pub mod spell;
pub mod survey;
mod target;
pub mod tree;
pub mod usage;
pub mod wrappers;

/// How deep brackets, and operators on operators, may nest.
pub const DEEPEST: usize = 256;
