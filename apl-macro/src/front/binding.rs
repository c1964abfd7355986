//! The `name = value` and `fn name = value` arguments of a macro call.

use super::Runtime;
use crate::ir::Type;
use crate::lower::Outside;
use crate::rust_tokens::{as_group, flattened, is_punct, is_word};
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::Token;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};

/// `name = value` or `fn name = value`.
pub struct Binding {
    pub name: Ident,
    pub ty: Type,
    pub value: TokenStream,
}

/// The bindings that follow a macro's first argument, each after a comma.
pub fn parse_all(input: ParseStream<'_>) -> syn::Result<Vec<Binding>> {
    let mut bindings = Vec::<Binding>::new();
    while !input.is_empty() {
        input.parse::<Token![,]>()?;
        if input.is_empty() {
            break;
        }
        let binding: Binding = input.parse()?;
        if bindings.iter().any(|earlier| earlier.name == binding.name) {
            return Err(syn::Error::new(binding.name.span(), format!("`{}` is bound twice", binding.name)));
        }
        bindings.push(binding);
    }
    Ok(bindings)
}

pub fn outside(bindings: &[Binding]) -> Outside {
    Outside {
        bindings: bindings.iter().map(|binding| (binding.name.to_string(), binding.ty)).collect(),
        ..Outside::default()
    }
}

impl Binding {
    /// The `Function` that `fn name = value` gives.
    pub fn word(&self, runtime: &Runtime) -> TokenStream {
        let span = Span::call_site().located_at(self.name.span());
        let value = &self.value;
        let plain = || if is_new_value(value) { without_lints(value) } else { quote!(&(#value)) };
        let value = with_error_type(value).unwrap_or_else(plain);
        quote_spanned!(span=> #runtime::__private::Word::word(#value))
    }

    /// What `name = value` hands over.
    pub fn argument(&self) -> TokenStream {
        let value = &self.value;
        if is_place(value.clone()) { quote!(&(#value)) } else { without_lints(value) }
    }
}

/// Whether the expression is a closure or a call. That moves in, so a function that holds it can outlive the macro.
fn is_new_value(expression: &TokenStream) -> bool {
    match &flattened(expression.clone())[..] {
        [first, ..] if is_punct(first, '|') || is_word(first, "move") => true,
        [first, .., last] => !is_punct(first, '*') && as_group(last, Delimiter::Parenthesis).is_some(),
        [only] => as_group(only, Delimiter::Brace).is_some(),
        [] => false,
    }
}

/// rustc cannot infer the error of a closure that uses `?` and ends in `Ok`, so it gets one that takes any.
fn with_error_type(value: &TokenStream) -> Option<TokenStream> {
    fn has_question_mark(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match &token {
            TokenTree::Group(group) => has_question_mark(group.stream()),
            _ => is_punct(&token, '?'),
        })
    }
    let tokens = flattened(value.clone());
    let start = usize::from(is_word(tokens.first()?, "move"));
    let (bar, rest) = tokens[start..].split_first()?;
    let end = start + 2 + rest.iter().position(|token| is_punct(token, '|'))?;
    let (head, body) = tokens.split_at(end);
    let statements = match body {
        [block] if let Some(block) = as_group(block, Delimiter::Brace) => flattened(block.stream()),
        _ => body.to_vec(),
    };
    let ends_in_ok = matches!(&statements[..], [.., word, TokenTree::Group(_)] if is_word(word, "Ok"));
    let result = quote!(::core::result::Result<_, ::std::boxed::Box<dyn ::std::error::Error>>);
    (is_punct(bar, '|') && ends_in_ok && has_question_mark(value.clone()))
        .then(|| quote!(#(#head)* -> #result { #(#statements)* }))
}

/// The head of a binding.
fn parse_name(input: ParseStream<'_>) -> syn::Result<(Ident, Type)> {
    let ty = if input.peek(Token![fn]) && !input.peek2(Token![=]) {
        input.parse::<Token![fn]>()?;
        Type::Function
    } else {
        Type::Array
    };
    let expected = |span: Span| syn::Error::new(span, "expected `name = value` or `fn name = value`");
    let name = Ident::parse_any(input).map_err(|error| expected(error.span()))?.unraw();
    if input.peek(Token![==]) || input.peek(Token![=>]) || input.parse::<Token![=]>().is_err() || input.is_empty() {
        return Err(expected(name.span()));
    }
    Ok((name, ty))
}

impl Parse for Binding {
    /// The value runs to the comma before the next binding. Other commas belong to generics or closures.
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (name, ty) = parse_name(input)?;
        let mut value = TokenStream::new();
        let ends_here = |ahead: ParseStream<'_>| {
            ahead.parse::<Token![,]>().is_ok() && (ahead.is_empty() || parse_name(ahead).is_ok())
        };
        while !input.is_empty() && !ends_here(&input.fork()) {
            value.extend([input.parse::<TokenTree>()?]);
        }
        Ok(Binding { name, ty, value })
    }
}

/// Whether an expression names something that exists, such as `a.b[i]`. That is borrowed, as `format!` would.
fn is_place(expression: TokenStream) -> bool {
    let mut tokens = expression.into_iter().peekable();
    let mut wants_name = true;
    if tokens.next_if(|token| matches!(token, TokenTree::Punct(star) if star.as_char() == '*')).is_some() {
        return true;
    }
    tokens.all(|token| {
        let fits = match &token {
            TokenTree::Ident(_) | TokenTree::Literal(_) => wants_name,
            TokenTree::Punct(punct) => {
                punct.as_char() == ':' || punct.as_char() == '.' && punct.spacing() == Spacing::Alone && !wants_name
            }
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => !wants_name,
            TokenTree::Group(group) => wants_name && group.delimiter() != Delimiter::Brace && is_place(group.stream()),
        };
        wants_name = matches!(token, TokenTree::Punct(_));
        fits
    })
}

/// Gives the braces of `{data}` a span of the macro's, or rustc would call them unused.
fn without_lints(value: &TokenStream) -> TokenStream {
    let mut tokens: Vec<TokenTree> = value.clone().into_iter().collect();
    if let [TokenTree::Group(group)] = &mut tokens[..] {
        let mut inner = proc_macro2::Group::new(group.delimiter(), without_lints(&group.stream()));
        inner.set_span(Span::call_site().located_at(group.span()));
        *group = inner;
    }
    tokens.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_places_are_borrowed() {
        assert!([quote!(a), quote!(a.b.0[i + 1]), quote!(*a), quote!(m::A), quote!((a).b)].into_iter().all(is_place));
        assert!(
            ![quote!(a.b()), quote!(vec![1]), quote!([1, 2]), quote!(1..n), quote!({ a }), quote!((a, b))]
                .into_iter()
                .any(is_place)
        );
    }

    #[test]
    fn commas_inside_a_value_do_not_end_it() {
        let bindings =
            syn::parse::Parser::parse2(parse_all, quote!(, a = f::<A, B>(), fn g = |x, y| x == y, fn = 1,)).unwrap();
        let names: Vec<_> = bindings.iter().map(|binding| (binding.name.to_string(), binding.ty)).collect();
        assert_eq!(names, [("a".into(), Type::Array), ("g".into(), Type::Function), ("fn".into(), Type::Array)]);
    }
}
