//! `include_apl!`: a file or folder of definitions as a module.

use super::binding::{self, Binding};
use super::file::PathArgument;
use super::origin::Origin;
use super::{Runtime, position, report, rust_name};
use crate::compile::{Request, Text, compile};
use crate::diagnostic::{Diagnostic, Offset};
use crate::emit;
use crate::ir::Type;
use crate::lower::{Export, ExportKind};
use crate::project::sources::Sources;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};
use std::collections::HashSet;
use syn::Token;
use syn::parse::{Parse, ParseStream};

pub struct Declaration {
    /// Attributes and visibility.
    head: Vec<TokenTree>,
    name: Ident,
    path: PathArgument,
    words: Vec<Binding>,
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut head = Vec::new();
        while input.parse::<Option<Token![mod]>>()?.is_none() {
            head.push(input.parse().map_err(|_| input.error("expected `mod name = \"file.apl\"`"))?);
        }
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let path = input.parse()?;
        input.parse::<Option<Token![;]>>()?;
        let words = binding::parse_all(input)?;
        if let Some(array) = words.iter().find(|word| word.ty != Type::Function) {
            let message = "a library takes only words, as in `fn name = value`; pass arrays as arguments";
            return Err(syn::Error::new(array.name.span(), message));
        }
        Ok(Declaration { head, name, path, words })
    }
}

/// A mistake in the path itself needs no caret, as rustc points at that.
fn message(sources: &Sources, mistake: &Diagnostic) -> String {
    match sources.part_at(mistake.at).0.place {
        Some(_) => sources.render(mistake),
        None => format!("{}\n{}", mistake.message, mistake.help),
    }
}

impl Declaration {
    pub fn expand(&self, runtime: &Runtime) -> syn::Result<TokenStream> {
        let Declaration { head, name, path, words } = self;
        let text = Text::Library(path.value.clone());
        let (sources, outcome) =
            compile(Request { text, folder: path.folder(), outside: binding::outside(words), optimized: true });
        let compiled = outcome
            .map_err(|mistakes| report::errors(path.span, mistakes.iter().map(|mistake| message(&sources, mistake))))?;
        let (file, line) = position(path.span);
        let source = Origin { file, line, verbatim: false }.source(&sources, &compiled.trail);
        let code = emit::module(&compiled.program);
        let load = if words.is_empty() { quote!(run) } else { quote!(super::__Words::supply) };
        let module = runtime.module(quote!(#source #code pub(super) static LIBRARY: Library = Library::new(#load);));
        let (receiver, supplier) = if words.is_empty() { Default::default() } else { self.word_passing(runtime) };
        let items = items(runtime, &sources, &compiled.exports);
        let dependencies = path.dependencies(&sources.files);
        let warnings = report::warnings(&compiled, &sources, words, &[], path.span);
        let doc = format!("The definitions of {}.", escaped(&path.value));
        Ok(quote! {
            #(#head)*
            mod #name {
                #![doc = #doc]
                #dependencies #(#warnings)* #module #receiver #items
            }
            #supplier
        })
    }

    /// The items inside the module and beside it that hand the words over. Their values are written outside the module,
    /// where the user's paths mean what they say.
    fn word_passing(&self, runtime: &Runtime) -> (TokenStream, TokenStream) {
        let parameters: Vec<Ident> = (0..self.words.len()).map(|position| format_ident!("word_{position}")).collect();
        let result = quote!(#runtime::Result<#runtime::__private::Items>);
        let receiver = quote! {
            pub(super) struct __Words;
            impl __Words {
                #[allow(clippy::too_many_arguments)]
                pub(super) fn load(#(#parameters: #runtime::Function<'static>),*) -> #result {
                    __apl::run(#(#parameters),*)
                }
            }
        };
        let is_condition = |tree: &&TokenTree| match tree {
            TokenTree::Group(attribute) => {
                attribute.stream().into_iter().next().is_some_and(|name| name.to_string() == "cfg")
            }
            _ => false,
        };
        let conditions = self.head.iter().filter(is_condition);
        let name = &self.name;
        let words = self.words.iter().map(|word| word.word(runtime));
        let supplier = quote! {
            #(# #conditions)*
            impl #name::__Words {
                fn supply() -> #result { Self::load(#(#words),*) }
            }
        };
        (receiver, supplier)
    }
}

/// A Rust item for each definition, and a module for each namespace.
fn items(runtime: &Runtime, sources: &Sources, exports: &[Export]) -> TokenStream {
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

/// Markdown that shows the text as it is, so that a comment cannot become a link, HTML or a doctest.
fn escaped(text: &str) -> String {
    let escape = |c: char| "\\`*_[]<>#~:|".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().filter(|c| !c.is_control()).flat_map(escape).collect()
}

/// The comment lines above a definition, or else on its first line or under that, and then its text.
fn documentation(sources: &Sources, at: Offset, end: Offset) -> String {
    let (part, text) = sources.part_at(at);
    let start = (at - part.start) as usize;
    let end = ((end - part.start) as usize).clamp(start, text.len());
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
    if lines.is_empty() {
        lines.extend(text[start..end].lines().skip(1).map_while(comment));
    }
    let definition = &text[start..end];
    let fence = "`".repeat(3 + definition.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    let prose: String = lines.into_iter().map(|line| escaped(line) + "\n").collect();
    format!("{prose}\n{fence}text\n{definition}\n{fence}")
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
