//! `include_mixed!`. It turns each bare call into an ordinary `apl!` call that knows its place in the file.

use super::file::PathArgument;
use super::scanner::{Piece, scan};
use proc_macro2::TokenStream;
use quote::quote;

pub fn expand(path: &PathArgument, runtime: &super::Runtime) -> syn::Result<TokenStream> {
    let (file, source) = path.read()?;
    let dependency = path.dependencies(&[file]);
    let name = source.place.as_ref().map_or("", |place| &place.file);
    let rust = rewrite(&source.text, name).map_err(|error| syn::Error::new(path.span, error.render(&source)))?;
    let items: TokenStream =
        rust.parse().map_err(|_| syn::Error::new(path.span, format!("`{name}` has a token that is not valid Rust")))?;
    // A glob, so that the file may import `apl` itself, or not.
    Ok(quote!(#dependency use #runtime::__private::only_apl::*; #items))
}

pub fn rewrite(text: &str, file: &str) -> crate::diagnostic::Result<String> {
    let script_line = if text.starts_with("#!/") { text.find('\n').unwrap_or(text.len()) } else { 0 };
    let (mut rust, mut copied, mut counted, mut line) = (String::new(), script_line, 0, 1);
    let mut place = |at: usize| {
        line += text[std::mem::replace(&mut counted, at)..at].matches('\n').count();
        format!("@ {file:?} {line} {}", text[..at].rsplit('\n').next().unwrap_or_default().chars().count() + 1)
    };
    for piece in scan(text)? {
        let (replaced, replacement) = match piece {
            Piece::Word(_) => continue,
            Piece::Space(space) => (space, " ".into()),
            Piece::Bare { brackets, apl } => (brackets, format!("({} true {:?})", place(apl.start), &text[apl])),
            Piece::Quoted(at) => {
                (at..at, format!("{} false ", place(at + text[at..].find('"').map_or(0, |quote| quote + 1))))
            }
        };
        if replaced.start >= copied {
            rust = rust + &text[copied..replaced.start] + &replacement;
            copied = replaced.end;
        }
    }
    Ok(rust + &text[copied..])
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_forms_learn_their_place() {
        let rust = super::rewrite("#!/bin/x\nf(apl!<'\"'>);f(\u{A0}apl!(\"⍳3\"));", "a").unwrap();
        assert_eq!(rust, "\nf(apl!(@ \"a\" 2 8 true \"'\\\"'\"));f( apl!(@ \"a\" 2 23 false \"⍳3\"));");
    }
}
