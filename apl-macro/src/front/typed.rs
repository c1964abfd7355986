//! `apl_fn!`: Rust signatures over APL bodies.

use super::Runtime;
use super::binding::Binding;
use super::expression::Invocation;
use super::type_shape::{fact_of, is_known_plain_type, result_shape};
use crate::facts::Signature;
use crate::ir::Type;
use crate::rust_tokens::{after_attributes, angled, as_group, find, flattened, is_punct, is_word, list, split_once};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

const FORM: &str = "expected a function such as `fn mean(x: &[f64]) -> Result<f64> = \"(+/x)÷≢x\";`";

struct Parameter<'a> {
    name: &'a Ident,
    ty: &'a [TokenTree],
}

impl Parameter<'_> {
    fn apl_name(&self) -> String {
        self.name.unraw().to_string()
    }

    fn is_written_back(&self) -> bool {
        match self.ty {
            [and, word, ..] if is_punct(and, '&') && is_word(word, "mut") => true,
            [and, tick, _, word, ..] => is_punct(and, '&') && is_punct(tick, '\'') && is_word(word, "mut"),
            _ => false,
        }
    }

    /// A reference is read in place, and anything else moves in.
    fn binding(&self) -> Binding {
        let name = self.name;
        let value = if is_punct(&self.ty[0], '&') { quote!(#name) } else { quote!({ #name }) };
        Binding { name: name.unraw(), ty: Type::Array, value }
    }
}

pub fn expand(input: &TokenStream, runtime: &Runtime) -> syn::Result<TokenStream> {
    let tokens = flattened(input.clone());
    let functions = tokens.split(|token| is_punct(token, ';')).filter(|tokens| !tokens.is_empty());
    Ok(functions.map(|tokens| function(tokens, runtime)).collect())
}

/// A faulty body still leaves its function defined, so that its callers bring no more errors.
fn function(tokens: &[TokenTree], runtime: &Runtime) -> TokenStream {
    let Some((head, apl)) = split_once(tokens, '=').filter(|(head, apl)| !head.is_empty() && !apl.is_empty()) else {
        return syn::Error::new(tokens[tokens.len() - 1].span(), FORM).into_compile_error();
    };
    let body = body(head, apl, runtime).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#error ::core::unreachable!())
    });
    quote!(#(#head)* { #body })
}

fn body(head: &[TokenTree], apl: &[TokenTree], runtime: &Runtime) -> syn::Result<TokenStream> {
    let malformed = || syn::Error::new(head[0].span(), FORM);
    let keyword = find(head, |token| is_word(token, "fn")).ok_or_else(malformed)?;
    let (name, rest) = head[keyword + 1..].split_first().ok_or_else(malformed)?;
    let (group, rest) = angled(rest).1.split_first().ok_or_else(malformed)?;
    let inside = flattened(as_group(group, Delimiter::Parenthesis).ok_or_else(malformed)?.stream());
    let parameters = parameters(&inside)?;
    let result = result_type(name, rest)?;

    let changed: Vec<&Parameter<'_>> = parameters.iter().filter(|parameter| parameter.is_written_back()).collect();
    let signature = Signature {
        arguments: parameters.iter().filter_map(|own| Some((own.apl_name(), fact_of(own.ty)?))).collect(),
        result: result_shape(result),
    };
    let written_back = changed.iter().map(|parameter| parameter.apl_name()).collect();
    let invocation: Invocation = syn::parse2(without_macro_call(apl))?;
    let call =
        invocation.into_body(parameters.iter().map(Parameter::binding).collect(), signature, written_back, runtime)?;

    let own = quote!(#runtime::__private::own);
    let value = Ident::new("value", Span::mixed_site());
    // So that rustc blames the return type if it has no conversion.
    let span = Span::call_site().located_at(result[0].span());
    let converted = quote_spanned!(span=> #own::returned(#value)?);
    if changed.is_empty() {
        return Ok(quote!(let #value = #call?; ::core::result::Result::Ok(#converted)));
    }
    let names: Vec<&Ident> = changed.iter().map(|parameter| parameter.name).collect();
    let labels = changed.iter().map(|parameter| parameter.apl_name());
    let staged: Vec<Ident> =
        (0..changed.len()).map(|at| format_ident!("new_{at}", span = Span::mixed_site())).collect();
    Ok(quote! {
        let [#value, #(#staged),*] = #own::outputs(#call?)?;
        let #value = #converted;
        #(let #staged = #own::WriteBack::stage(&*#names, #staged, #labels)?;)*
        #(#own::WriteBack::store(&mut *#names, #staged);)*
        ::core::result::Result::Ok(#value)
    })
}

/// A receiver is left out. The bindings after the body can read it.
fn parameters(tokens: &[TokenTree]) -> syn::Result<Vec<Parameter<'_>>> {
    let mut parameters = Vec::new();
    for tokens in list(tokens).into_iter().map(|tokens| after_attributes(tokens).1) {
        let (pattern, ty) = split_once(tokens, ':').unwrap_or((tokens, &[]));
        match pattern {
            [.., last] if is_word(last, "self") || is_word(last, "_") => {}
            [TokenTree::Ident(name)] | [TokenTree::Ident(_), TokenTree::Ident(name)] if !ty.is_empty() => {
                parameters.push(Parameter { name, ty });
            }
            _ => {
                let span = tokens.first().map_or_else(Span::call_site, TokenTree::span);
                return Err(syn::Error::new(span, "the APL needs a name for this argument: write `name: Type`"));
            }
        }
    }
    Ok(parameters)
}

fn result_type<'a>(name: &TokenTree, after_parameters: &'a [TokenTree]) -> syn::Result<&'a [TokenTree]> {
    let message = "APL can fail, so this function must return a `Result`, as in `-> Result<f64>` or `-> Result<()>`";
    let end = find(after_parameters, |token| is_word(token, "where")).unwrap_or(after_parameters.len());
    match after_parameters[..end].get(2..) {
        None | Some([]) => Err(syn::Error::new(name.span(), message)),
        Some(ty) if is_known_plain_type(ty) => Err(syn::Error::new(ty[0].span(), message)),
        Some(ty) => Ok(ty),
    }
}

/// `include_mixed!` has made `apl!(…)` of a bare body.
fn without_macro_call(apl: &[TokenTree]) -> TokenStream {
    match apl {
        [name, bang, TokenTree::Group(call), bindings @ ..] if is_word(name, "apl") && is_punct(bang, '!') => {
            let inside = call.stream();
            quote!(#inside #(#bindings)*)
        }
        _ => quote!(#(#apl)*),
    }
}
