//! `#[derive(ToArray, FromArray)]`. A struct is the vector of its fields, and a plain enum is its variant's name.

mod item;

use item::{Body, Field, Item};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;

fn spellings(variants: &[Ident]) -> Vec<String> {
    variants.iter().map(|variant| variant.unraw().to_string()).collect()
}

/// So that rustc blames the field whose type has no conversion.
fn span_of(field: &Field) -> Span {
    let first = field.ty.clone().into_iter().next();
    Span::call_site().located_at(first.map_or_else(Span::call_site, |token| token.span()))
}

pub fn to_array(input: TokenStream) -> syn::Result<TokenStream> {
    let item = Item::parse(input)?;
    let runtime = &item.runtime;
    let to_array = quote!(#runtime::ToArray);
    let (value, blank) = match &item.body {
        Body::Fields(fields) => {
            let value = |field @ Field { member, ty }: &Field| quote_spanned!(span_of(field)=> <#ty as #to_array>::to_array(&self.#member)?);
            let blank = |field @ Field { ty, .. }: &Field| quote_spanned!(span_of(field)=> <#ty as #to_array>::blank());
            let values = fields.iter().map(value);
            let blanks = fields.iter().map(blank);
            (
                quote!(#runtime::__private::own::of_fields([#(#values),*])),
                quote!(#runtime::__private::own::blank_of_fields(|| [#(#blanks),*])),
            )
        }
        Body::Variants(variants) => {
            let names = spellings(variants);
            let text = quote!(<::core::primitive::str as #to_array>);
            (quote!(#text::to_array(match *self { #(Self::#variants => #names,)* })), quote!(#text::blank()))
        }
    };
    let header = item.header(&to_array);
    Ok(quote! {
        #header {
            fn to_array(&self) -> #runtime::Result<#runtime::Array> { #value }
            fn blank() -> #runtime::Array { #blank }
        }
    })
}

pub fn from_array(input: TokenStream) -> syn::Result<TokenStream> {
    let item = Item::parse(input)?;
    let runtime = &item.runtime;
    let own = quote!(#runtime::__private::own);
    let name = item.name.unraw().to_string();
    let array = Ident::new("__array", Span::mixed_site());
    let value = match &item.body {
        Body::Fields(fields) => {
            let count = fields.len();
            let read = |(position, field @ Field { member, ty }): (usize, &Field)| {
                let label = format!("{name}.{}", member.to_string().trim_start_matches("r#"));
                quote_spanned!(span_of(field)=> #member: #own::field::<#ty>(#array, #position, #label)?)
            };
            let fields = fields.iter().enumerate().map(read);
            quote!(#own::ensure_fields(#array, #count, #name)?; ::core::result::Result::Ok(Self { #(#fields),* }))
        }
        Body::Variants(variants) => {
            let names = spellings(variants);
            quote!(#own::variant(#array, #name, [#((#names, Self::#variants)),*]))
        }
    };
    let header = item.header(&quote!(#runtime::FromArray));
    Ok(quote!(#header { fn from_array(#array: &#runtime::Array) -> #runtime::Result<Self> { #value } }))
}
