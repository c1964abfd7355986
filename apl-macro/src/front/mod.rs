//! The macros' Rust side: their arguments, the files that they read, and the code around the emitted module.

mod binding;
mod caller;
mod escapes;
pub mod expression;
mod fields;
pub mod file;
pub mod library;
pub mod mixed;
mod origin;
mod package;
mod report;
mod scanner;
mod type_shape;
pub mod typed;
mod undefined;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

/// The path of the runtime crate.
pub struct Runtime(pub TokenStream);

impl ToTokens for Runtime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}

impl Runtime {
    /// The module that holds emitted code. It names what it takes from the prelude, as that may be off.
    fn module(&self, items: TokenStream) -> TokenStream {
        quote! {
            #[allow(unused_imports, non_camel_case_types, clippy::all, clippy::pedantic)]
            mod __apl {
                use #self::__private::*;
                use ::std::prelude::rust_2021::{
                    AsRef, Box, Clone, Copy, Default, Err, Fn, From, Into, IntoIterator, Iterator, None, Ok, Option,
                    Send, Sized, Some, Sync, TryFrom, TryInto, Vec,
                };
                #items
            }
        }
    }
}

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
