//! The compiler's findings as rustc's errors and warnings.

use super::binding::Binding;
use crate::compile::Compiled;
use crate::project::sources::Sources;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

/// One error for each message, of which there is at least one.
pub fn errors(span: Span, messages: impl IntoIterator<Item = String>) -> syn::Error {
    let mut errors = messages.into_iter().map(|message| syn::Error::new(span, message));
    let mut first = errors.next().expect("a failure has a message");
    first.extend(errors);
    first
}

/// Items that make rustc warn. Deprecation is the only warning that a macro can word on stable Rust.
/// `outputs` are the bindings that are written back.
pub fn warnings(
    compiled: &Compiled,
    sources: &Sources,
    bindings: &[Binding],
    outputs: &[String],
    span: Span,
) -> Vec<TokenStream> {
    let usage = &compiled.usage;
    let is_unused = |binding: &&Binding| {
        let name = binding.name.to_string();
        !name.starts_with('_')
            && !outputs.contains(&name)
            && !usage.reads.contains(&name)
            && !usage.latent.contains(&name)
    };
    let unused = bindings
        .iter()
        .filter(is_unused)
        .map(|Binding { name, .. }| (name.span(), format!("the APL never reads `{name}`; remove this argument")));
    let found = compiled.warnings.iter().map(|warning| (span, sources.render(warning)));
    let items = unused.chain(found).map(|(span, note)| {
        let name = Ident::new("apl_warning", span);
        let used = quote_spanned!(span=> #name());
        quote! {
            const _: () = {
                #[deprecated(note = #note)]
                const fn #name() {}
                #used
            };
        }
    });
    items.collect()
}
