//! The Rust items that stand for a library's definitions.

use super::docs::{documentation, escaped};
use crate::front::{Runtime, rust_name};
use crate::ir::Type;
use crate::lower::{Export, ExportKind};
use crate::project::sources::Sources;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashSet;

/// A Rust item for each definition, and a module for each namespace.
pub fn items(runtime: &Runtime, sources: &Sources, exports: &[Export]) -> TokenStream {
    let array = quote!(#runtime::Result<#runtime::Array>);
    let item = |(export, name): (&Export, Ident)| {
        let doc = match export.place {
            Some((at, end)) => documentation(sources, at, end),
            None => "A variable that the functions assign.".into(),
        };
        let item = match &export.kind {
            ExportKind::Array(position) => quote!(fn #name() -> #array { self::__apl::LIBRARY.array(#position) }),
            ExportKind::Niladic(position) => {
                quote!(fn #name() -> #array { self::__apl::LIBRARY.function(#position, &[]).monadic(0) })
            }
            ExportKind::Function(position) => {
                quote!(fn #name() -> #runtime::Function<'static> { self::__apl::LIBRARY.function(#position, &[]) })
            }
            ExportKind::Operator(position, types) => {
                let (parameters, operands): (Vec<_>, Vec<_>) =
                    types.iter().zip(["left", "right"]).map(|(ty, side)| operand(runtime, ty, side)).unzip();
                let body = quote!(self::__apl::LIBRARY.function(#position, &[#(#operands),*]));
                quote!(fn #name<'a>(#(#parameters),*) -> #runtime::Function<'a> { #body })
            }
            ExportKind::Namespace(inner) => {
                let inner = items(runtime, sources, inner);
                let doc = format!("The namespace {}.", escaped(&export.name));
                return quote!(#[doc = #doc] pub mod #name { #[allow(unused_imports)] use super::__apl; #inner });
            }
            ExportKind::Itself => {
                return quote!(#[doc(hidden)] pub mod #name { #[allow(unused_imports)] pub use super::*; });
            }
        };
        let tracks = matches!(export.kind, ExportKind::Niladic(_)).then(|| quote!(#[track_caller]));
        quote!(#[doc = #doc] #tracks pub #item)
    };
    exports.iter().zip(item_names(exports)).map(item).collect()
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
    let mut names = Vec::new();
    for export in exports {
        names.push(rust_name(&export.name, Span::call_site()).unwrap_or_else(|| substitute(&export.name, &mut taken)));
    }
    names
}

fn substitute(name: &str, taken: &mut HashSet<String>) -> Ident {
    let mut name: String = name.replace(['∆', '⍙'], "delta").chars().filter(char::is_ascii).collect();
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        name.insert(0, '_');
    }
    loop {
        if let Some(valid) = rust_name(&name, Span::call_site()).filter(|_| !taken.contains(&name)) {
            taken.insert(name);
            return valid;
        }
        name.push('_');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn library(text: &str) -> (Sources, Vec<Export>) {
        let mut project = crate::project::Project::default();
        let tree = project.library_text(text).unwrap();
        (project.sources, crate::lower::library(&tree, &Default::default(), &[]).unwrap().exports)
    }

    fn docs(text: &str) -> Vec<String> {
        let (sources, exports) = library(text);
        exports.iter().filter_map(|export| export.place).map(|(at, end)| documentation(&sources, at, end)).collect()
    }

    #[test]
    fn the_comment_above_or_beside_is_the_documentation() {
        let docs = docs("⍝ apart\n\n⍝ The mean\n⍝     of [all]\nmean←+/÷≢\nlamp←'⍝' ⍝ beside");
        assert_eq!(docs, ["The mean\nof \\[all\\]\n\n```text\nmean←+/÷≢\n```", "beside\n\n```text\nlamp←'⍝'\n```"]);
    }

    #[test]
    fn every_name_gets_a_distinct_rust_name() {
        let exports = library("∆x←1 ⋄ deltax←2 ⋄ type←3 ⋄ self←4").1;
        assert_eq!(
            item_names(&exports).iter().map(Ident::to_string).collect::<Vec<_>>(),
            ["r#deltax_", "r#deltax", "r#type", "r#self_"]
        );
    }
}
