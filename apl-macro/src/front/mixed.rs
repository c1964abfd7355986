//! `include_mixed!`. It turns each bare call into an ordinary `apl!` call that knows its place in the file.

use super::Runtime;
use super::caller::Call;
use super::file::PathArgument;
use super::scanner::{Piece, scan};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

pub fn expand(path: &PathArgument, runtime: &Runtime) -> syn::Result<TokenStream> {
    let (file, source) = path.read()?;
    let name = source.place.as_ref().map_or("", |place| &place.file);
    let rust = rewrite(&source.text, name).map_err(|error| syn::Error::new(path.span, error.render(&source)))?;
    let mut items: TokenStream =
        rust.parse().map_err(|_| syn::Error::new(path.span, format!("`{name}` has a token that is not valid Rust")))?;
    // `include!` gives items only in a module, and would make the file's own paths relative to the copy.
    let can_include = !has_relative_paths(items.clone()) && Call::at(path.span).is_some_and(|call| call.is_in_module());
    if can_include && let Some(copy) = write_copy(&file, &format!("__apl_items! {{ {rust}\n}}")) {
        let copy = copy.display().to_string();
        items = quote!(::core::include!(#copy););
    }
    let dependency = path.dependencies(&[file]);
    // A glob, so that the file may import `apl` itself, or not.
    Ok(quote!(#dependency use #runtime::__private::only_apl::*; #items))
}

fn has_relative_paths(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_relative_paths(group.stream()),
        TokenTree::Ident(word) => word == "mod" || word.to_string().starts_with("include"),
        _ => false,
    })
}

/// Saves the Rust among rustc's output. Stable Rust cannot make spans for a file, but errors and panics in this copy
/// have the original's name and line numbers.
fn write_copy(original: &Path, rust: &str) -> Option<PathBuf> {
    let output = std::env::args_os().skip_while(|argument| argument != "--out-dir").nth(1)?;
    let mut hasher = DefaultHasher::new();
    rust.hash(&mut hasher);
    let folder = std::path::absolute(output).ok()?.join(format!("apl-copy-{:016x}", hasher.finish()));
    let copy = folder.join(original.file_name()?);
    if std::fs::read_to_string(&copy).is_ok_and(|saved| saved == rust) {
        return Some(copy);
    }
    // Another rustc may be reading it, so it appears whole or not at all.
    let draft = folder.join(std::process::id().to_string());
    std::fs::create_dir_all(&folder).ok()?;
    std::fs::write(&draft, rust).ok()?;
    // Were it newer than the build's start, cargo would build once more.
    let modified = original.metadata().ok()?.modified().ok()?;
    std::fs::File::options().write(true).open(&draft).ok()?.set_modified(modified).ok()?;
    std::fs::rename(draft, &copy).ok()?;
    Some(copy)
}

/// The file as plain Rust, line for line.
pub fn rewrite(text: &str, file: &str) -> crate::diagnostic::Result<String> {
    let script_line = if text.starts_with("#!/") { text.find('\n').unwrap_or(text.len()) } else { 0 };
    let mut rust = String::new();
    let mut copied = script_line;
    let mut counted = 0;
    let mut line = 1;
    let mut place = |at: usize| {
        line += text[counted..at].matches('\n').count();
        counted = at;
        format!("@ {file:?} {line} {}", text[..at].rsplit('\n').next().unwrap_or_default().chars().count() + 1)
    };
    for piece in scan(text)? {
        let (replaced, replacement) = match piece {
            Piece::Word(_) => continue,
            Piece::Space(space) => (space, " ".into()),
            Piece::Bare { brackets, apl } => {
                let line_breaks = "\n".repeat(text[apl.clone()].matches('\n').count());
                (brackets, format!("({} true {:?}{line_breaks})", place(apl.start), &text[apl]))
            }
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
