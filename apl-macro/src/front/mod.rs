//! The macros' Rust side: their arguments, the files that they read, and the code around the emitted module.

mod escapes;
pub mod expression;
mod file;
pub mod library;
pub mod mixed;
mod scanner;

use proc_macro2::{Ident, Span};

/// The Rust identifier that is spelled like an APL name, if there is one.
fn rust_name(name: &str, span: Span) -> Option<Ident> {
    let valid = name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
        && name.chars().all(unicode_ident::is_xid_continue);
    // Raw, so that keywords work.
    (valid && !matches!(name, "_" | "self" | "Self" | "super" | "crate")).then(|| Ident::new_raw(name, span))
}

/// The file that a span lies in, as rustc shows it, and its line.
fn position(span: Span) -> (String, u32) {
    (span.unwrap().file(), span.unwrap().line() as u32)
}
