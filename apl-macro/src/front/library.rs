//! `include_apl!`: a file of definitions as a module.

use super::file::{self, File};
use super::origin::Origin;
use super::{Runtime, rust_name};
use crate::emit;
use crate::ir::Type;
use crate::lower::{Export, ExportKind};
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use std::collections::HashSet;
use syn::parse::{Parse, ParseStream};
use syn::{LitStr, Token};

pub struct Declaration {
    /// Attributes and visibility.
    head: TokenStream,
    name: Ident,
    path: LitStr,
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut head = TokenStream::new();
        while input.parse::<Option<Token![mod]>>()?.is_none() {
            let token = input.parse::<TokenTree>().map_err(|_| input.error("expected `mod name = \"file.apl\"`"))?;
            head.extend([token]);
        }
        let (name, _, path, _) =
            (input.parse()?, input.parse::<Token![=]>()?, input.parse()?, input.parse::<Option<Token![;]>>()?);
        Ok(Declaration { head, name, path })
    }
}

impl Declaration {
    pub fn expand(&self, runtime: &Runtime) -> syn::Result<TokenStream> {
        let (Declaration { head, name, path }, File { source, dependency }) = (self, file::read(&self.path)?);
        let (program, exports) = crate::compile::library(&source.text)
            .map_err(|error| syn::Error::new(path.span(), error.render(&source)))?;
        let file = source.place.as_ref().map(|place| place.file.clone()).unwrap_or_default();
        let origin = Origin { file, line: 1, verbatim: true }.source(&source.text);
        let code = emit::module(&program);
        let module = runtime.module(quote!(#origin #code pub(super) static LIBRARY: Library = Library::new(run);));
        let items = exports.iter().zip(item_names(&exports)).enumerate().map(|(position, (export, name))| {
            let (doc, position) = (documentation(&source.text, export), Literal::usize_unsuffixed(position));
            let item = match &export.kind {
                ExportKind::Array => quote!(fn #name() -> #runtime::Result<#runtime::Array> { __apl::LIBRARY.array(#position) }),
                ExportKind::Function => quote!(fn #name() -> #runtime::Function<'static> { __apl::LIBRARY.function(#position, &[]) }),
                ExportKind::Operator(types) => {
                    let (parameters, operands): (Vec<_>, Vec<_>) = types.iter().zip(["left", "right"]).map(|(ty, side)| operand(runtime, ty, side)).unzip();
                    quote!(fn #name<'a>(#(#parameters),*) -> #runtime::Function<'a> { __apl::LIBRARY.function(#position, &[#(#operands),*]) })
                }
            };
            quote!(#[doc = #doc] pub #item)
        });
        let doc = format!("The definitions of {}.", escaped(&path.value()));
        Ok(quote! {
            #head
            mod #name {
                #![doc = #doc]
                #dependency
                #module
                #(#items)*
            }
        })
    }
}

/// A dop's parameter, and how it is passed on.
fn operand(runtime: &Runtime, ty: &Type, side: &str) -> (TokenStream, TokenStream) {
    let name = format_ident!("{side}");
    match ty {
        Type::Function => (quote!(#name: &#runtime::Function<'a>), quote!(#name)),
        _ => (quote!(#name: &#runtime::Array), quote!(&#runtime::Function::constant(#name))),
    }
}

/// A name that Rust cannot have gets `delta` for `∆` and `⍙`, and underscores until it is valid and distinct.
fn item_names(exports: &[Export]) -> Vec<Ident> {
    let mut taken: HashSet<String> = exports.iter().map(|export| export.name.clone()).collect();
    let name_of = |export: &Export| {
        rust_name(&export.name, Span::call_site()).unwrap_or_else(|| {
            let mut name: String = export.name.replace(['∆', '⍙'], "delta").chars().filter(|&c| c.is_ascii()).collect();
            loop {
                match rust_name(&name, Span::call_site()) {
                    Some(valid) if taken.insert(name.clone()) => return valid,
                    _ => {
                        name =
                            if name.starts_with(|c: char| c.is_ascii_digit()) { format!("_{name}") } else { name + "_" }
                    }
                }
            }
        })
    };
    exports.iter().map(name_of).collect()
}

/// Markdown that shows the text as it is, so that a comment cannot become a link, HTML or a doctest.
fn escaped(text: &str) -> String {
    let escape = |c: char| "\\`*_[]<>#~:|".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().filter(|c| !c.is_control()).flat_map(escape).collect()
}

/// The comment lines above a definition, or else the comment on its first line, and then its text.
fn documentation(text: &str, export: &Export) -> String {
    let (start, end) = (export.at as usize, export.end as usize);
    fn comment(line: &str) -> Option<&str> {
        line.trim()
            .strip_prefix('⍝')
            .or_else(|| line.trim().strip_prefix("`,"))
            .map(|comment| comment.trim_start_matches('⍝').trim())
    }
    let mut lines: Vec<&str> = text[..start].rsplit('\n').skip(1).map_while(comment).collect();
    lines.reverse();
    if lines.is_empty() {
        let first = text[start..].lines().next().unwrap_or_default();
        let outside_quotes = |&(at, _): &(usize, &str)| first[..at].matches('\'').count().is_multiple_of(2);
        lines.extend(first.match_indices('⍝').find(outside_quotes).and_then(|(at, _)| comment(&first[at..])));
    }
    let definition = &text[start..end];
    let fence = "`".repeat(3 + definition.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    let prose: String = lines.into_iter().map(|line| escaped(line) + "\n").collect();
    format!("{prose}\n{fence}text\n{definition}\n{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn docs(text: &str) -> Vec<String> {
        crate::compile::library(text).unwrap().1.iter().map(|export| documentation(text, export)).collect()
    }

    #[test]
    fn the_comment_above_or_beside_is_the_documentation() {
        let docs = docs("⍝ apart\n\n⍝ The mean\n⍝     of [all]\nmean←+/÷≢\nlamp←'⍝' ⍝ beside");
        assert_eq!(docs, ["The mean\nof \\[all\\]\n\n```text\nmean←+/÷≢\n```", "beside\n\n```text\nlamp←'⍝'\n```"]);
    }

    #[test]
    fn every_name_gets_a_distinct_rust_name() {
        let exports = crate::compile::library("∆x←1 ⋄ deltax←2 ⋄ type←3 ⋄ self←4").unwrap().1;
        assert_eq!(
            item_names(&exports).iter().map(Ident::to_string).collect::<Vec<_>>(),
            ["r#deltax_", "r#deltax", "r#type", "r#self_"]
        );
    }
}
