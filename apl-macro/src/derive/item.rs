//! Reads the struct or enum that a derive stands on.

use crate::rust_tokens::{after_attributes, angled, as_group, find, flattened, is_punct, is_word, list, split_once};
use proc_macro2::{Delimiter, Ident, Literal, Span, TokenStream, TokenTree};
use quote::quote;

const NO_FORM: &str = "only a struct or an enum has an APL form";

pub struct Item {
    pub name: Ident,
    /// The path of the runtime crate.
    pub runtime: TokenStream,
    pub body: Body,
    /// The generic parameters, without their defaults.
    parameters: Vec<Vec<TokenTree>>,
    conditions: Vec<TokenTree>,
}

pub enum Body {
    Fields(Vec<Field>),
    /// None of them has fields.
    Variants(Vec<Ident>),
}

pub struct Field {
    /// A name, or a position in a tuple struct.
    pub member: TokenTree,
    pub ty: TokenStream,
}

impl Item {
    pub fn parse(input: TokenStream) -> syn::Result<Item> {
        let tokens = flattened(input);
        let (attributes, rest) = after_attributes(&tokens);
        let [keyword, TokenTree::Ident(name), rest @ ..] = rest else {
            return Err(syn::Error::new(Span::call_site(), NO_FORM));
        };
        let (generics, rest) = angled(rest);
        let tuple = rest.first().and_then(|token| as_group(token, Delimiter::Parenthesis));
        let group = tuple.or(rest.last().and_then(|token| as_group(token, Delimiter::Brace)));
        let inside = group.map(|group| flattened(group.stream())).unwrap_or_default();
        let body = match keyword.to_string().as_str() {
            "struct" => Body::Fields(fields(&inside, tuple.is_some())),
            "enum" => Body::Variants(variants(&inside)?),
            _ => return Err(syn::Error::new(keyword.span(), NO_FORM)),
        };
        let conditions =
            find(rest, |token| is_word(token, "where")).map_or(&[][..], |at| &rest[at + 1..rest.len() - 1]);
        let without_default = |tokens| split_once(tokens, '=').map_or(tokens, |(parameter, _)| parameter);
        Ok(Item {
            name: name.clone(),
            runtime: runtime_path(&attributes)?,
            body,
            parameters: list(generics)
                .into_iter()
                .map(|tokens| after_attributes(without_default(tokens)).1.into())
                .collect(),
            conditions: conditions.into(),
        })
    }

    /// `impl … for …`, where each type parameter must implement the trait too.
    pub fn header(&self, name_of_trait: &TokenStream) -> TokenStream {
        let mut arguments = Vec::new();
        let mut bounds = Vec::new();
        for parameter in &self.parameters {
            match &parameter[..] {
                [tick, name, ..] if is_punct(tick, '\'') => arguments.push(quote!(#tick #name)),
                [word, name, ..] if is_word(word, "const") => arguments.push(quote!(#name)),
                [name, ..] => {
                    arguments.push(quote!(#name));
                    bounds.push(quote!(#name: #name_of_trait));
                }
                [] => {}
            }
        }
        let Item { name, parameters, conditions, .. } = self;
        quote! {
            #[automatically_derived]
            impl<#(#(#parameters)*),*> #name_of_trait for #name<#(#arguments),*> where #(#bounds,)* #(#conditions)*
        }
    }
}

fn fields(tokens: &[TokenTree], is_tuple: bool) -> Vec<Field> {
    let field = |(position, tokens): (usize, &[TokenTree])| match after_attributes(tokens).1 {
        [name, _colon, ty @ ..] if !is_tuple => Field { member: name.clone(), ty: quote!(#(#ty)*) },
        ty => Field { member: Literal::usize_unsuffixed(position).into(), ty: quote!(#(#ty)*) },
    };
    list(tokens).into_iter().enumerate().map(field).collect()
}

fn variants(tokens: &[TokenTree]) -> syn::Result<Vec<Ident>> {
    // A discriminant such as `1 << 2` has no angle brackets to balance.
    let variants = tokens.split(|token| is_punct(token, ',')).filter(|tokens| !tokens.is_empty());
    let variant = |tokens: &[TokenTree]| match after_attributes(tokens).1 {
        [TokenTree::Ident(name), rest @ ..] if rest.first().is_none_or(|next| is_punct(next, '=')) => Ok(name.clone()),
        other => {
            let message = "a variant with fields has no APL form; implement the trait by hand";
            Err(syn::Error::new(other.first().map_or_else(Span::call_site, TokenTree::span), message))
        }
    };
    variants.map(variant).collect()
}

/// A derive cannot be handed `$crate`, so the path comes from `#[apl(crate = path)]` or from the manifest.
fn runtime_path(attributes: &[Vec<TokenTree>]) -> syn::Result<TokenStream> {
    let Some(attribute) = attributes.iter().find(|tokens| tokens.first().is_some_and(|name| is_word(name, "apl")))
    else {
        let folder = std::path::PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
        let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
        let name = Ident::new(&dependency_name(&manifest), Span::call_site());
        return Ok(quote!(::#name));
    };
    let inside = attribute.get(1).and_then(|token| as_group(token, Delimiter::Parenthesis));
    match &inside.map(|group| flattened(group.stream())).unwrap_or_default()[..] {
        [word, equals, path @ ..] if is_word(word, "crate") && is_punct(equals, '=') => Ok(quote!(#(#path)*)),
        _ => Err(syn::Error::new(attribute[0].span(), "expected `#[apl(crate = path::to::apl_runtime)]`")),
    }
}

fn dependency_name(manifest: &str) -> String {
    let mut table = "";
    for line in manifest.lines().map(str::trim).filter(|line| !line.starts_with('#')) {
        if let Some(heading) = line.strip_prefix('[') {
            table = heading.split(']').next().unwrap_or_default();
        }
        if line.replace(' ', "").replace('\'', "\"").contains("package=\"apl-runtime\"") {
            let key = line.split(['=', '.']).next().unwrap_or_default().trim();
            let name = if key == "package" { table.rsplit('.').next().unwrap_or_default() } else { key };
            let name = name.trim_matches('"').replace('-', "_");
            if syn::parse_str::<Ident>(&name).is_ok() {
                return name;
            }
        }
    }
    "apl_runtime".into()
}

#[test]
fn a_renamed_dependency_is_found() {
    assert_eq!(dependency_name("[dependencies]\napl-runtime = \"0.1\""), "apl_runtime");
    assert_eq!(dependency_name("[dependencies]\nmy-apl = { package = \"apl-runtime\" }"), "my_apl");
    assert_eq!(dependency_name("[dependencies.arrays]\npackage = 'apl-runtime'"), "arrays");
}
