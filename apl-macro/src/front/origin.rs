//! What run-time errors need to know about the text.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Where run-time errors say the text is.
pub struct Origin {
    pub file: String,
    pub line: u32,
    pub verbatim: bool,
}

impl Origin {
    /// The static that emitted code calls `SOURCE`.
    pub fn source(&self, text: &str) -> TokenStream {
        let Origin { file, line, verbatim } = self;
        let line = Literal::u32_unsuffixed(*line);
        quote!(static SOURCE: Source = Source { text: #text, file: #file, line: #line, verbatim: #verbatim };)
    }
}
