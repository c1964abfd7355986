//! The compiler's stages as a library. A procedural macro crate cannot be linked, so this includes its modules.
#![allow(dead_code)]

#[path = "../apl-macro/src"]
mod stages {
    pub mod compile;
    pub mod constant;
    pub mod diagnostic;
    pub mod emit;
    pub mod explain;
    pub mod facts;
    pub mod flow;
    pub mod front;
    pub mod glyphs;
    pub mod ir;
    pub mod lints;
    pub mod lower;
    pub mod optimize;
    pub mod project;
    pub mod rust_tokens;
    pub mod silence;
    pub mod syntax;
    pub mod system_names;
}
pub use stages::*;

/// Every error must point at a character of the text, and be printable.
pub fn check_error(error: &diagnostic::Diagnostic, text: &str) {
    assert!(text.is_char_boundary(error.at as usize));
    assert!(error.render(&diagnostic::Source { text: text.into(), place: None }).contains('^'));
}
