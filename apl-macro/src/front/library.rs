//! `include_apl!`: a file or folder of definitions as a module.

mod docs;
mod items;

use super::binding::{self, Binding};
use super::file::PathArgument;
use super::origin::Origin;
use super::{Runtime, position, report};
use crate::compile::{Request, Text, compile};
use crate::diagnostic::Diagnostic;
use crate::emit;
use crate::ir::Type;
use crate::project::sources::Sources;
use docs::escaped;
use items::items;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};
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
        while !input.peek(Token![mod]) {
            head.push(input.parse().map_err(|_| input.error("expected `mod name = \"file.apl\"`"))?);
        }
        input.parse::<Token![mod]>()?;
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
