//! `apl!` and `apl_expansion!`.

use super::origin::Origin;
use super::{Runtime, escapes, position, rust_name, undefined};
use crate::diagnostic::{Class, Diagnostic, Place, Source};
use crate::emit;
use crate::ir::{Input, Program, Type};
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{LitBool, LitInt, LitStr, Token};

pub struct Invocation {
    /// Set by `include_mixed!`: where the text is, and whether it stands there bare.
    included: Option<(Place, bool)>,
    literal: LitStr,
    bindings: Vec<Binding>,
}

/// `name = value` or `fn name = value`.
struct Binding {
    name: Ident,
    ty: Type,
    value: TokenStream,
}

impl Parse for Invocation {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let included = input.parse::<Option<Token![@]>>()?.map(|_| parse_place(input)).transpose()?;
        let help = "expected APL in a string literal, as in `apl!(\"+/⍳10\")`; bare glyphs work in a file that `include_mixed!` reads";
        let literal: LitStr = input.parse().map_err(|error| syn::Error::new(error.span(), help))?;
        let mut bindings = Vec::<Binding>::new();
        while !input.is_empty() && input.parse::<Token![,]>().map(|_| !input.is_empty())? {
            let binding: Binding = input.parse()?;
            if bindings.iter().any(|earlier| earlier.name == binding.name) {
                return Err(syn::Error::new(binding.name.span(), format!("`{}` is bound twice", binding.name)));
            }
            bindings.push(binding);
        }
        Ok(Invocation { included, literal, bindings })
    }
}

fn parse_place(input: ParseStream<'_>) -> syn::Result<(Place, bool)> {
    let (file, line, column) = (input.parse::<LitStr>()?.value(), input.parse::<LitInt>()?, input.parse::<LitInt>()?);
    Ok((Place { file, line: line.base10_parse()?, column: column.base10_parse()? }, input.parse::<LitBool>()?.value))
}

/// The head of a binding.
fn parse_name(input: ParseStream<'_>) -> syn::Result<(Ident, Type)> {
    let ty = if input.peek(Token![fn]) && !input.peek2(Token![=]) {
        input.parse::<Token![fn]>().map(|_| Type::Function)?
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
        let ((name, ty), mut value) = (parse_name(input)?, TokenStream::new());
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
    let (mut tokens, mut wants_name) = (expression.into_iter().peekable(), true);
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

impl Invocation {
    fn error(&self, diagnostic: &Diagnostic) -> syn::Error {
        let source =
            Source { text: self.literal.value(), place: self.included.as_ref().map(|(place, _)| place.clone()) };
        let mut message = diagnostic.render(&source);
        if let Some(letter) = self.escapes().first() {
            message += &format!("\n = note: Rust reads `\\{letter}` as an escape; for a scan, {}", escapes::HELP);
        }
        if matches!(self.included, Some((_, true))) && diagnostic.help.contains("= value`") {
            message +=
                "\n = note: only the string form, `apl!(\"…\", name = value)`, takes arguments; it works here too";
        }
        syn::Error::new(self.literal.span(), message)
    }

    fn escapes(&self) -> Vec<char> {
        if matches!(self.included, Some((_, true))) { Vec::new() } else { escapes::in_place_of_scans(&self.literal) }
    }

    fn compile(&self, optimized: bool) -> syn::Result<(Program, TokenStream)> {
        let (text, outside) = (
            self.literal.value(),
            self.bindings.iter().map(|binding| (binding.name.to_string(), binding.ty)).collect(),
        );
        // A tab is a space to APL, so this one could compile and give a wrong answer.
        if self.escapes().contains(&'t') {
            let message = format!("Rust reads the `\\t` after a function as a tab; for a scan, {}", escapes::HELP);
            return Err(syn::Error::new(self.literal.span(), message));
        }
        let program = crate::compile::program(&text, &outside, optimized).map_err(|error| self.error(&error))?;
        let lines_agree = text.matches('\n').count() == self.literal.token().to_string().matches('\n').count();
        let origin = match (&self.included, position(self.literal.span())) {
            (Some((place, bare)), _) => {
                Origin { file: place.file.clone(), line: place.line as u32, verbatim: *bare || lines_agree }
            }
            (None, (file, line)) => Origin { file, line, verbatim: lines_agree },
        };
        let mut module = origin.source(&text);
        module.extend(emit::module(&program));
        Ok((program, module))
    }

    /// The Rust variable that a free name borrows.
    fn captured(&self, input: &Input) -> syn::Result<Ident> {
        let known = || self.included.is_some() || undefined::variables_without(&self.literal, &input.name).is_none();
        // rustc offers to put a similar name in this span's place, so the span must not cover the APL.
        let span = self.literal.span().located_at(self.literal.span().unwrap().start().into());
        rust_name(&input.name, span).filter(|_| known()).ok_or_else(|| {
            let name = &input.name;
            let help = format!(
                "assign it first, declare a Rust variable of that name, or pass `{name} = value` or `fn {name} = value`"
            );
            self.error(&Class::Value.error(input.at, format_args!("`{name}` is not defined"), help))
        })
    }

    pub fn expand(&self, runtime: &Runtime, optimized: bool) -> syn::Result<TokenStream> {
        let (program, module) = self.compile(optimized)?;
        let mut arguments = Vec::new();
        let mut markers = Vec::new();
        for (position, input) in program.inputs.iter().enumerate() {
            let (value, span) = match self.bindings.get(position) {
                Some(Binding { ty: Type::Function, name, value }) => {
                    let span = Span::call_site().located_at(name.span());
                    arguments.push(quote_spanned!(span=> #runtime::__private::Word::word(&(#value))));
                    continue;
                }
                Some(Binding { value, name, .. }) if is_place(value.clone()) => (quote!(&(#value)), name.span()),
                Some(Binding { value, name, .. }) => (without_lints(value), name.span()),
                None => self.captured(input).map(|variable| (quote!(&#variable), self.literal.span()))?,
            };
            let name = &input.name;
            let marker = rust_name(name, Span::call_site()).unwrap_or_else(|| format_ident!("Input{position}"));
            let span = Span::call_site().located_at(span);
            arguments.push(
                quote_spanned!(span=> #runtime::__private::Capture::<__apl::names::#marker>::capture(#value, #name)),
            );
            markers.push(marker);
        }
        let mut call = quote!(__apl::run(#(#arguments),*));
        if emit::result_type(&program) == Type::Function {
            call = quote!(#runtime::__private::or_failing(#call));
        }
        let module = runtime.module(quote!(#module pub(super) mod names { #(pub enum #markers {})* }));
        // In parentheses, a method call can follow the macro at the start of a statement.
        Ok(quote!(({ #module #call })))
    }

    pub fn expansion(&self) -> syn::Result<TokenStream> {
        let text = emit::pretty::print(self.compile(true)?.1);
        Ok(quote!(#text))
    }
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
        let invocation: Invocation = syn::parse2(quote!("a", a = f::<A, B>(), fn g = |x, y| x == y, fn = 1,)).unwrap();
        let names: Vec<_> = invocation.bindings.iter().map(|binding| (binding.name.to_string(), binding.ty)).collect();
        assert_eq!(names, [("a".into(), Type::Array), ("g".into(), Type::Function), ("fn".into(), Type::Array)]);
    }
}
