//! The paths that macros name.

use crate::diagnostic::Source;
use crate::project::encoding::decode;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use std::path::{Path, PathBuf};
use syn::parse::{Parse, ParseStream};
use syn::{Ident, Lit, LitStr, Token};

/// A string literal, or `concat!` and `env!` of such.
pub struct PathArgument {
    pub value: String,
    pub span: Span,
    /// The environment variables that it reads.
    variables: Vec<String>,
}

impl Parse for PathArgument {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut path = PathArgument { value: String::new(), span: input.span(), variables: Vec::new() };
        path.add(input)?;
        Ok(path)
    }
}

impl PathArgument {
    fn add(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let expected = input.error("expected a path: a string literal, or `concat!` and `env!` of such");
        if input.peek(Lit) {
            self.value += &match input.parse()? {
                Lit::Str(text) => text.value(),
                Lit::Char(character) => character.value().into(),
                Lit::Int(number) => number.base10_digits().into(),
                _ => return Err(expected),
            };
            return Ok(());
        }
        let mut name = String::new();
        while input.parse::<Option<Token![!]>>()?.is_none() {
            input.parse::<Option<Token![::]>>()?;
            name = input.parse::<Ident>().map_err(|_| expected.clone())?.to_string();
        }
        let arguments;
        syn::parenthesized!(arguments in input);
        match name.as_str() {
            "concat" => {
                while !arguments.is_empty() {
                    self.add(&arguments)?;
                    arguments.parse::<Option<Token![,]>>()?;
                }
                Ok(())
            }
            "env" => self.add_variable(&arguments),
            _ => Err(expected),
        }
    }

    fn add_variable(&mut self, arguments: ParseStream<'_>) -> syn::Result<()> {
        let name: LitStr = arguments.parse()?;
        arguments.parse::<TokenStream>()?;
        self.value += &std::env::var(name.value()).map_err(|_| {
            let hint =
                if name.value() == "OUT_DIR" { "; cargo sets it for packages that have a build script" } else { "" };
            syn::Error::new(name.span(), format!("the environment variable `{}` is not set{hint}", name.value()))
        })?;
        self.variables.push(name.value());
        Ok(())
    }

    pub fn folder(&self) -> PathBuf {
        callers_folder(self.span, &format!("{:?}", self.value), &self.value)
    }

    /// Items that make cargo rebuild when one of the files, or the path itself, changes.
    pub fn dependencies(&self, files: &[PathBuf]) -> TokenStream {
        let files = dependencies(files);
        let variables = &self.variables;
        quote!(#files #(const _: &::core::primitive::str = ::core::env!(#variables);)*)
    }

    /// Reads the file. The path is relative to the calling file, as with `include!`.
    pub fn read(&self) -> syn::Result<(PathBuf, Source)> {
        let found = self.folder().join(&self.value);
        let file = found.display().to_string();
        let refuse = |reason: String| syn::Error::new(self.span, format!("cannot read `{file}`: {reason}"));
        let bytes = std::fs::read(&found)
            .map_err(|cause| refuse(format!("{cause}\nthe path is relative to the file that calls the macro")))?;
        let text = decode(&bytes).map_err(refuse)?;
        Ok((found, Source::of_file(file, text)))
    }
}

/// The folder of the file that has the span. Where an editor does not say, it is found by what that file has `spelled`,
/// and by the `path` that leads from it.
pub fn callers_folder(span: Span, spelled: &str, path: &str) -> PathBuf {
    match span.unwrap().local_file() {
        Some(caller) => caller.parent().unwrap_or(Path::new("")).to_owned(),
        None => {
            let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
            super::package::folder_that_names(&package, spelled, path)
        }
    }
}

/// Items that make cargo rebuild when one of the files changes.
pub fn dependencies(files: &[PathBuf]) -> TokenStream {
    let absolute = |file: &PathBuf| std::path::absolute(file).unwrap_or_else(|_| file.clone()).display().to_string();
    let files = files.iter().map(absolute);
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*)
}
