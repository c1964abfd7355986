//! What run-time errors need to know about the text.

use crate::diagnostic::Offset;
use crate::lower::Trail;
use crate::project::sources::Sources;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Where the macro call's own text is.
pub struct Origin {
    pub file: String,
    pub line: u32,
    pub verbatim: bool,
}

fn number(offset: Offset) -> Literal {
    Literal::u32_unsuffixed(offset)
}

impl Origin {
    /// The static that emitted code calls `SOURCE`.
    pub fn source(&self, sources: &Sources, trail: &Trail) -> TokenStream {
        let parts = sources.parts.iter().enumerate().map(|(position, part)| {
            let (file, line, verbatim) = match part.place.as_ref().filter(|_| position > 0) {
                Some(place) => (&place.file, place.line as u32, true),
                None => (&self.file, self.line, self.verbatim),
            };
            let start = number(part.start);
            let line = number(line);
            quote!(Part { start: #start, file: #file, line: #line, verbatim: #verbatim })
        });
        let functions = trail.functions.iter().map(|(&start, (end, name))| {
            let start = number(start);
            let end = number(*end);
            quote!((#start, #end, #name))
        });
        let words = trail.calls.iter().flat_map(|&(at, caller)| [at, caller]);
        let calls = Literal::byte_string(&words.flat_map(u32::to_le_bytes).collect::<Vec<u8>>());
        let text = &sources.text;
        quote! {
            static SOURCE: Source =
                Source { text: #text, parts: &[#(#parts),*], functions: &[#(#functions),*], calls: #calls };
        }
    }
}
