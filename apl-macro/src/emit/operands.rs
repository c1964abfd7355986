//! Operands and function values as closures.

use super::Emitter;
use super::block::Context;
use crate::flow::defined_in;
use crate::ir::{Adverb, Argument, Block, Exit, Lambda, Value};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{BTreeSet, HashSet};

/// Whether some instruction takes the value for its own.
fn gives_away(body: &Block, value: Value) -> bool {
    let mut arguments = body.instructions.iter().flat_map(|instruction| &instruction.arguments);
    arguments.any(|argument| matches!(argument, Argument::Owned(own) if *own == value))
}

impl Emitter<'_> {
    /// A closure that borrows what it reads. `handed_over` says that its operator has no more use for the arguments.
    pub(super) fn operand(&mut self, lambda: &Lambda, handed_over: bool, context: &Context) -> TokenStream {
        if let ([], Exit::Return(value)) = (&lambda.body.instructions[..], &lambda.body.exit)
            && !lambda.parameters.contains(value)
        {
            let value = self.borrowed(*value, context);
            return quote!(&Constant(#value));
        }
        let edits = lambda.body.tail().is_some_and(|tail| matches!(tail.arguments[..], [Argument::Place(_), ..]));
        let owns = !edits && (handed_over || lambda.parameters.iter().any(|&value| gives_away(&lambda.body, value)));
        let (parameters, body) = self.lambda(lambda, owns, context.references.clone());
        let absent = (parameters.len() == 1).then(|| quote!(_,));
        let kind = match (edits, owns) {
            (true, _) => quote!(editing),
            (_, true) => quote!(owning),
            _ => quote!(borrowing),
        };
        quote!(&#kind(&|#absent #(#parameters),*| { #body }))
    }

    /// The operand at that position among a loop's arguments, as a closure that the loop inlines.
    pub(super) fn inlined_operand(
        &mut self,
        lambda: &Lambda,
        adverb: Adverb,
        position: usize,
        context: &Context,
    ) -> TokenStream {
        let mut inside = Context { references: context.references.clone(), ..Context::default() };
        let is_lent =
            |is_left: bool| position == 1 || is_left && !matches!(adverb, Adverb::EachLoop | Adverb::FoldLoop);
        let absent = (lambda.parameters.len() == 1).then(|| if is_lent(true) { quote!(_,) } else { quote!(_: Array,) });
        let mut parameters = Vec::new();
        for (at, &value) in lambda.parameters.iter().enumerate() {
            let (name, ty) = (self.name(value), self.rust_type(value));
            if is_lent(at + 1 < lambda.parameters.len()) {
                inside.references.insert(value);
                parameters.push(quote!(#name: &#ty));
            } else {
                inside.owned.insert(value);
                parameters.push(quote!(#name: #ty));
            }
        }
        let body = self.block(&lambda.body, inside, false);
        quote!(|#absent #(#parameters),*| { #body })
    }

    pub(super) fn lambda(
        &mut self,
        lambda: &Lambda,
        owns: bool,
        references: HashSet<Value>,
    ) -> (Vec<Ident>, TokenStream) {
        let mut context = Context { references, ..Context::default() };
        let held = if owns { &mut context.owned } else { &mut context.references };
        held.extend(&lambda.parameters);
        let parameters = lambda.parameters.iter().map(|&value| self.name(value)).collect();
        (parameters, self.block(&lambda.body, context, false))
    }

    /// A boxed closure with its own clones of what it reads.
    pub(super) fn closure(&mut self, argument: &Argument) -> TokenStream {
        let mut captured = BTreeSet::new();
        for lambda in argument.lambdas() {
            let own = defined_in(&lambda.body);
            captured.extend(
                self.flow
                    .reads(self.program, &lambda.body)
                    .into_iter()
                    .filter(|value| !own.contains(value) && !lambda.parameters.contains(value)),
            );
        }
        let clones: Vec<TokenStream> = captured.iter().map(|&value| self.moved_or_cloned(value, false)).collect();
        let captured: Vec<Ident> = captured.into_iter().map(|value| self.name(value)).collect();
        let forms: Vec<_> =
            argument.lambdas().into_iter().map(|lambda| self.lambda(lambda, false, HashSet::new())).collect();
        let closure = match (argument, &forms[..]) {
            (Argument::Deriver(_), [(operands, body)]) => quote!(|#(#operands),*| { #body }),
            (_, [(right, monadic), (both, dyadic)]) => {
                let (right, left, other) = (&right[0], &both[0], &both[1]);
                quote!(|left, right| match (left, right) { (None, #right) => { #monadic } (Some(#left), #other) => { #dyadic } })
            }
            _ => forms.iter().map(|(right, body)| quote!(|_, #(#right)*| { #body })).collect(),
        };
        quote!({ #(let #captured = #clones;)* Box::new(move #closure) })
    }
}
