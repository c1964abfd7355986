//! The Rust expressions that give a program its inputs: bindings, borrowed variables and their fields.

use super::Invocation;
use crate::compile::Compiled;
use crate::diagnostic::{Class, Diagnostic, nearest};
use crate::front::binding::Binding;
use crate::front::undefined::{self, Whence};
use crate::front::{Runtime, fields, rust_name};
use crate::ir::{Input, Type};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use std::collections::BTreeSet;

/// The variable that holds a binding whose fields are read.
pub fn owner_name(position: usize) -> Ident {
    Ident::new(&format!("owner_{position}"), Span::mixed_site())
}

impl Invocation {
    /// The span of a Rust name that the APL spells. rustc offers to put a similar name there, so it covers no APL.
    fn name_span(&self) -> Span {
        self.literal.span().located_at(self.literal.span().unwrap().start().into())
    }

    /// The Rust variable that a free name, or the first of the names that dots join, borrows.
    fn captured(&self, input: &Input, compiled: &Compiled) -> Result<Ident, Diagnostic> {
        let name = input.name.split('.').next().unwrap_or_default();
        let whence = match undefined::whence(&self.literal, name) {
            // A mixed file also sees the items of the module that includes it.
            Whence::Nowhere(_) if self.included.is_some() => Whence::Items,
            whence => whence,
        };
        let (span, variables) = match whence {
            Whence::Anywhere => (Some(self.name_span()), BTreeSet::new()),
            // This hides the local variables, so that rustc offers none of them in a fix that is not valid Rust.
            Whence::Items => (Some(Span::mixed_site().located_at(self.name_span())), BTreeSet::new()),
            Whence::Nowhere(variables) => (None, variables),
        };
        if let Some(variable) = span.and_then(|span| rust_name(name, span)) {
            return Ok(variable);
        }
        let bound: Vec<String> = self.bindings.iter().map(|binding| binding.name.to_string()).collect();
        let known = variables.iter().chain(&compiled.usage.assigns).chain(&bound);
        let help = match nearest(name, known.map(String::as_str)) {
            Some(other) => format!("did you mean `{other}`?"),
            None if self.is_bare() => format!(
                "assign it first, declare a Rust variable of that name, or use the string form, `apl!(\"…\", {name} = value)`"
            ),
            None => format!(
                "assign it first, declare a Rust variable of that name, or pass `{name} = value` or `fn {name} = value`"
            ),
        };
        Err(Class::Value.error(input.at, format_args!("`{name}` is not defined"), help))
    }

    /// The expression that gives a free name's value, or the fields that it names.
    fn free_value(&self, input: &Input, compiled: &Compiled, runtime: &Runtime) -> Result<TokenStream, Diagnostic> {
        let mut names = input.name.split('.');
        let head = names.next().unwrap_or_default();
        let owner = match self.bindings.iter().position(|binding| binding.name == head) {
            Some(position) => {
                let owner = owner_name(position);
                quote!((*#owner))
            }
            None => self.captured(input, compiled).map(|variable| quote!(#variable))?,
        };
        let field = |name: &str| {
            rust_name(name, self.name_span()).ok_or_else(|| {
                Class::Value.error(input.at, format_args!("`{name}` cannot be a Rust field"), "rename it")
            })
        };
        let path = names.map(field).collect::<Result<Vec<Ident>, Diagnostic>>()?;
        Ok(fields::read(owner, &path, runtime))
    }

    /// Whether the APL reads fields of this binding, whose value must then be made only once.
    pub(super) fn has_fields(binding: &Binding, compiled: &Compiled) -> bool {
        let prefix = format!("{}.", binding.name);
        compiled.program.inputs.iter().any(|input| input.name.starts_with(&prefix))
    }

    /// The arguments of `run`, and the types that name them in rustc's messages.
    pub(super) fn arguments(
        &self,
        runtime: &Runtime,
        compiled: &Compiled,
    ) -> Result<(Vec<TokenStream>, Vec<Ident>), Vec<Diagnostic>> {
        let mut arguments = Vec::new();
        let mut markers = Vec::new();
        let mut mistakes = Vec::new();
        for (position, input) in compiled.program.inputs.iter().enumerate() {
            let binding = self.bindings.get(position);
            let owner = owner_name(position);
            let value = match binding {
                Some(binding) if binding.ty == Type::Function => {
                    arguments.push(binding.word(runtime));
                    continue;
                }
                Some(binding) if !Self::has_fields(binding, compiled) => binding.argument(),
                // A struct need not be convertible for its fields to be read.
                Some(_) if compiled.program.use_counts()[input.value.0] == 0 => quote!(0),
                Some(_) => quote!(#owner),
                None => match self.free_value(input, compiled, runtime) {
                    Ok(value) => value,
                    Err(mistake) => {
                        mistakes.push(mistake);
                        continue;
                    }
                },
            };
            let name = &input.name;
            let marker = rust_name(name, Span::call_site()).unwrap_or_else(|| format_ident!("field_{position}"));
            let span = Span::call_site().located_at(binding.map_or(self.literal.span(), |binding| binding.name.span()));
            arguments.push(
                quote_spanned!(span=> #runtime::__private::Capture::<__apl::names::#marker>::capture(#value, #name)),
            );
            markers.push(marker);
        }
        if mistakes.is_empty() { Ok((arguments, markers)) } else { Err(mistakes) }
    }
}
