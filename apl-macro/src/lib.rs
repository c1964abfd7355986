//! The compiler behind the macros of `apl-runtime`. Depend on that crate, which documents and re-exports them.

mod compile;
mod constant;
mod derive;
mod diagnostic;
mod emit;
mod explain;
mod facts;
mod flow;
mod front;
mod glyphs;
mod ir;
mod lints;
mod lower;
mod manual;
mod optimize;
mod project;
mod rust_tokens;
mod silence;
mod syntax;
mod system_names;

use front::{Runtime, expression::Invocation, library::Declaration};
use proc_macro::TokenStream;

/// The runtime's wrapper puts its `$crate` before the user's tokens.
fn expand<Input: syn::parse::Parse>(
    input: TokenStream,
    generate: fn(&Input, &Runtime) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let mut tokens = input.into_iter();
    let runtime = Runtime(TokenStream::from_iter(tokens.next()).into());
    let code = syn::parse(tokens.collect()).and_then(|input| generate(&input, &runtime));
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// As `expand`. Only in a block can several errors stand where one expression must.
fn expand_expression(
    input: TokenStream,
    generate: fn(&Invocation, &Runtime) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let code = proc_macro2::TokenStream::from(expand(input, generate));
    if code.clone().into_iter().count() == 1 { code.into() } else { quote::quote!({ #code }).into() }
}

#[proc_macro]
pub fn apl(input: TokenStream) -> TokenStream {
    expand_expression(input, |call, runtime| call.expand(runtime, true))
}

/// `apl!` with no optimisation: the oracle of the project's tests.
#[doc(hidden)]
#[proc_macro]
pub fn apl_plain(input: TokenStream) -> TokenStream {
    expand_expression(input, |call, runtime| call.expand(runtime, false))
}

#[proc_macro]
pub fn apl_expansion(input: TokenStream) -> TokenStream {
    expand_expression(input, |call, _| call.expansion())
}

#[proc_macro]
pub fn apl_explanation(input: TokenStream) -> TokenStream {
    expand_expression(input, |call, _| call.explanation())
}

#[proc_macro]
pub fn apl_fn(input: TokenStream) -> TokenStream {
    expand(input, front::typed::expand)
}

/// Makes a struct the vector of its fields, and an enum with no fields its variant's name.
///
/// If you reach the runtime through another crate, add `#[apl(crate = path::to::apl_runtime)]`.
#[proc_macro_derive(ToArray, attributes(apl))]
pub fn to_array(input: TokenStream) -> TokenStream {
    derive::to_array(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Reads a struct from an array with a major cell for each field, and an enum with no fields from a variant's name.
#[proc_macro_derive(FromArray, attributes(apl))]
pub fn from_array(input: TokenStream) -> TokenStream {
    derive::from_array(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[proc_macro]
pub fn include_mixed(input: TokenStream) -> TokenStream {
    expand(input, front::mixed::expand)
}

#[proc_macro]
pub fn include_apl(input: TokenStream) -> TokenStream {
    expand(input, Declaration::expand)
}

/// The manual's pages, for the runtime's own documentation.
#[doc(hidden)]
#[proc_macro]
pub fn manual(_: TokenStream) -> TokenStream {
    manual::modules().into()
}
