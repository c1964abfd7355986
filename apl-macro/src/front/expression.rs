//! `apl!`, `apl_expansion!` and `apl_explanation!`.

mod inputs;

use super::binding::{self, Binding};
use super::caller::Call;
use super::origin::Origin;
use super::{Runtime, escapes, file, position, report};
use crate::compile::{Compiled, Request, Text, compile};
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::emit;
use crate::facts::Signature;
use crate::ir::Type;
use crate::lints;
use crate::lower::Outside;
use crate::project::sources::Sources;
use inputs::owner_name;
use proc_macro2::TokenStream;
use quote::quote;
use std::path::{Path, PathBuf};
use syn::parse::{Parse, ParseStream};
use syn::{LitBool, LitInt, LitStr, Token};

pub struct Invocation {
    /// Set by `include_mixed!`: where the text is, and whether it stands there bare.
    included: Option<(Place, bool)>,
    literal: LitStr,
    bindings: Vec<Binding>,
    /// Set by `apl_fn!`.
    signature: Option<Signature>,
    written_back: Vec<String>,
}

impl Parse for Invocation {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let included = input.parse::<Option<Token![@]>>()?.map(|_| parse_place(input)).transpose()?;
        let help = "expected APL in a string literal, as in `apl!(\"+/⍳10\")`; bare glyphs work in a file that `include_mixed!` reads";
        let literal: LitStr = input.parse().map_err(|error| syn::Error::new(error.span(), help))?;
        let bindings = binding::parse_all(input)?;
        Ok(Invocation { included, literal, bindings, signature: None, written_back: Vec::new() })
    }
}

fn parse_place(input: ParseStream<'_>) -> syn::Result<(Place, bool)> {
    let file = input.parse::<LitStr>()?.value();
    let line = input.parse::<LitInt>()?;
    let column = input.parse::<LitInt>()?;
    Ok((Place { file, line: line.base10_parse()?, column: column.base10_parse()? }, input.parse::<LitBool>()?.value))
}

impl Invocation {
    fn errors(&self, sources: &Sources, diagnostics: &[Diagnostic]) -> syn::Error {
        report::errors(self.literal.span(), diagnostics.iter().map(|diagnostic| self.message(sources, diagnostic)))
    }

    fn message(&self, sources: &Sources, diagnostic: &Diagnostic) -> String {
        let mut message = sources.render(diagnostic);
        if let Some(letter) = self.escapes().first() {
            message += &format!("\n = note: Rust reads `\\{letter}` as an escape; for a scan, {}", escapes::HELP);
        }
        message
    }

    fn is_bare(&self) -> bool {
        matches!(self.included, Some((_, true)))
    }

    fn escapes(&self) -> Vec<char> {
        if self.is_bare() { Vec::new() } else { escapes::in_place_of_scans(&self.literal) }
    }

    /// What the paths of `⎕CY` are relative to.
    fn folder(&self) -> PathBuf {
        let spelled = self.literal.token().to_string();
        match &self.included {
            Some((place, _)) => Path::new(&place.file).parent().unwrap_or(Path::new("")).to_owned(),
            None if spelled.contains('\'') => file::callers_folder(self.literal.span(), &spelled, ""),
            None => PathBuf::new(),
        }
    }

    fn origin(&self) -> Origin {
        let lines_agree =
            self.literal.value().matches('\n').count() == self.literal.token().to_string().matches('\n').count();
        match (&self.included, position(self.literal.span())) {
            (Some((place, bare)), _) => {
                Origin { file: place.file.clone(), line: place.line as u32, verbatim: *bare || lines_agree }
            }
            (None, (file, line)) => Origin { file, line, verbatim: lines_agree },
        }
    }

    fn compile(&self, optimized: bool) -> syn::Result<(Sources, Compiled)> {
        // A tab is a space to APL, so this one could compile and give a wrong answer.
        if self.escapes().contains(&'t') {
            let message = format!("Rust reads the `\\t` after a function as a tab; for a scan, {}", escapes::HELP);
            return Err(syn::Error::new(self.literal.span(), message));
        }
        let place = self.included.as_ref().map(|(place, _)| place.clone());
        let text = Text::Program(Source { text: self.literal.value(), place });
        let outside = Outside {
            signature: self.signature.clone(),
            written_back: self.written_back.clone(),
            ..binding::outside(&self.bindings)
        };
        let (sources, outcome) = compile(Request { text, folder: self.folder(), outside, optimized });
        let compiled = outcome.map_err(|mistakes| self.errors(&sources, &mistakes))?;
        Ok((sources, compiled))
    }

    pub fn expand(&self, runtime: &Runtime, optimized: bool) -> syn::Result<TokenStream> {
        let (sources, compiled) = self.compile(optimized)?;
        let (arguments, markers) = self.arguments(runtime, &compiled).map_err(|mistakes| {
            let explained = mistakes.into_iter().map(|mistake| lints::with_habit(mistake, &sources.text));
            self.errors(&sources, &Vec::from_iter(explained))
        })?;
        let mut call = quote!(__apl::run(#(#arguments),*));
        for (position, binding) in
            self.bindings.iter().enumerate().rev().filter(|(_, binding)| Self::has_fields(binding, &compiled))
        {
            let owner = owner_name(position);
            let value = &binding.value;
            call = quote!(match &(#value) { #owner => #call });
        }
        if emit::result_type(&compiled.program) == Type::Function {
            if Call::at(self.literal.span()).is_some_and(|call| call.is_tried()) {
                let message = "this APL is a function, not a `Result`, so it takes no `?`\n = help: call it first, as in `.monadic(right)?`, or give it an argument in the APL";
                return Err(syn::Error::new(self.literal.span(), message));
            }
            call = quote!(#runtime::__private::or_failing(#call));
        }
        let source = self.origin().source(&sources, &compiled.trail);
        let code = emit::module(&compiled.program);
        let module = runtime.module(quote!(#source #code pub(super) mod names { #(pub enum #markers {})* }));
        let dependencies = file::dependencies(&sources.files);
        let warnings = report::warnings(&compiled, &sources, &self.bindings, &self.written_back, self.literal.span());
        // A mixed file's items allow all warnings, but these are about the APL.
        let level = self.included.is_some().then(|| quote!(#[warn(warnings)]));
        let warnings = warnings.iter().map(|warning| quote!(#level #warning));
        // In parentheses, a method call can follow the macro at the start of a statement.
        Ok(quote!(({ #dependencies #(#warnings)* #module #call })))
    }

    /// The call that is the body of an `apl_fn!`.
    pub fn into_body(
        mut self,
        parameters: Vec<Binding>,
        signature: Signature,
        written_back: Vec<String>,
        runtime: &Runtime,
    ) -> syn::Result<TokenStream> {
        if let Some(twin) = self.bindings.iter().find(|own| parameters.iter().any(|other| other.name == own.name)) {
            return Err(syn::Error::new(twin.name.span(), format!("`{}` is an argument already", twin.name)));
        }
        // The body's own bindings come first, as they may read an argument that then moves.
        self.bindings.extend(parameters);
        Invocation { signature: Some(signature), written_back, ..self }.expand(runtime, true)
    }

    pub fn explanation(&self) -> syn::Result<TokenStream> {
        let (sources, compiled) = self.compile(true)?;
        let text = crate::explain::explain(&compiled, &sources);
        Ok(quote!(#text))
    }

    pub fn expansion(&self) -> syn::Result<TokenStream> {
        let text = emit::pretty::print(emit::module(&self.compile(true)?.1.program));
        Ok(quote!(#text))
    }
}
