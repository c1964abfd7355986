//! Rust names for values.

use crate::ir::Value;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashMap;

#[derive(Default)]
pub struct Names {
    known: HashMap<Value, Ident>,
    counts: HashMap<String, usize>,
}

/// The lower-case ASCII letters of an APL name.
pub fn stem(name: &str) -> String {
    let letters: String = match name {
        "⍺" => "alpha".into(),
        "⍵" => "omega".into(),
        "⍺⍺" | "⍵⍵" => "operand".into(),
        _ => name.chars().filter(char::is_ascii_alphabetic).take(32).collect(),
    };
    if letters.is_empty() { "t".into() } else { letters.to_ascii_lowercase() }
}

impl Names {
    /// The number keeps it apart from other values, keywords and the runtime's functions.
    pub fn of(&mut self, value: Value, name: Option<&str>) -> Ident {
        let Names { known, counts } = self;
        known.entry(value).or_insert_with(|| Names::next(counts, stem(name.unwrap_or_default()))).clone()
    }

    pub fn fresh(&mut self, stem: &str) -> Ident {
        Names::next(&mut self.counts, stem.into())
    }

    fn next(counts: &mut HashMap<String, usize>, stem: String) -> Ident {
        let count = counts.entry(stem.clone()).or_default();
        *count += 1;
        format_ident!("{stem}_{count}")
    }
}

/// One of the compiler's own paths, such as `Shared::get`.
pub fn path(text: &str) -> TokenStream {
    let segments = text.split("::").map(|segment| Ident::new(segment, Span::call_site()));
    quote!(#(#segments)::*)
}
