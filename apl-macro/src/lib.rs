//! The compiler behind the macros of `apl-runtime`. Depend on that crate, which documents and re-exports them.

mod compile;
mod constant;
mod diagnostic;
mod emit;
mod flow;
mod front;
mod glyphs;
mod ir;
mod lower;
mod optimize;
mod syntax;

use front::{expression::Invocation, library::Declaration};
use proc_macro::TokenStream;

fn expand<Input: syn::parse::Parse>(
    input: TokenStream,
    generate: fn(&Input) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    syn::parse(input).and_then(|input| generate(&input)).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[proc_macro]
pub fn apl(input: TokenStream) -> TokenStream {
    expand(input, |call: &Invocation| call.expand(true))
}

/// `apl!` with no optimisation: the oracle of the project's tests.
#[doc(hidden)]
#[proc_macro]
pub fn apl_plain(input: TokenStream) -> TokenStream {
    expand(input, |call: &Invocation| call.expand(false))
}

#[proc_macro]
pub fn apl_expansion(input: TokenStream) -> TokenStream {
    expand(input, Invocation::expansion)
}

#[proc_macro]
pub fn include_mixed(input: TokenStream) -> TokenStream {
    expand(input, front::mixed::expand)
}

#[proc_macro]
pub fn include_apl(input: TokenStream) -> TokenStream {
    expand(input, Declaration::expand)
}
