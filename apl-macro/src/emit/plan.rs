//! Plans as statics, each beside the plain code for its steps.

use super::Emitter;
use super::block::Context;
use super::compiled::compiled_loop;
use super::names::path;
use crate::constant::Constant;
use crate::ir::{Block, Callee, Instruction, Plan, Sizes, Step, Type, Value, Variant};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashSet;

impl Emitter<'_> {
    /// The `Result` of a planned run, and the variables that it moves.
    pub(super) fn planned_run(
        &mut self,
        instruction: &Instruction,
        plan: &Plan,
        plain: &Block,
        context: &Context,
        movable: &HashSet<Value>,
    ) -> (TokenStream, Vec<Value>) {
        let (plan, inputs) = (self.plan(plan), self.argument(&instruction.arguments[0], context, movable));
        let moved: Vec<Value> = instruction.own_uses().filter(|value| movable.contains(value)).collect();
        let names: Vec<Ident> = moved.iter().map(|&value| self.name(value)).collect();
        let inside = Context { references: context.references.clone(), ..Context::owning(&moved) };
        let plain_cannot_fail = plain.tail().is_some_and(|last| matches!(last.callee, Callee::Pure(_)));
        let plain = self.block(plain, inside, false);
        let result = match self.program.type_of(instruction.result) {
            Type::State(_) => quote!(Result::<_>::Ok(State::Whole(result))),
            // A strand cannot fail, so nothing else would name the type of error.
            _ if plain_cannot_fail => quote!(Result::<_>::Ok(result)),
            _ => quote!(Ok(result)),
        };
        let run = quote!((match #plan.run(#inputs) {
            Some(result) => { #(free(#names);)* #result }
            None => { #(let #names = #names;)* #plain }
        }));
        (run, moved)
    }

    pub(super) fn plan(&mut self, plan: &Plan) -> Ident {
        let steps = plan.steps.iter().map(|step| {
            let (variant, fields) = match step {
                Step::Input(input) => ("Input", vec![Literal::usize_unsuffixed(*input).into_token_stream()]),
                Step::Literal(Constant::Char(value)) => ("Char", vec![quote!(#value)]),
                Step::Literal(constant) if let (Some(_), Some(integers)) = (constant.length(), constant.integers()) => {
                    let integers = integers.into_iter().map(Literal::i64_unsuffixed);
                    ("Ints", vec![quote!(&[#(#integers),*])])
                }
                Step::Literal(constant) => match (constant.integer(), constant.numbers().unwrap_or_default()) {
                    (Some(value), _) => ("Int", vec![Literal::i64_unsuffixed(value).into_token_stream()]),
                    (_, numbers) => {
                        ("Float", numbers.iter().map(|number| number.real_part().into_token_stream()).collect())
                    }
                },
                Step::Operation { variant, glyph, options, operands } => {
                    let glyph = glyph.map(|glyph| path(glyph.constant)).map(|constant| quote!(&#constant));
                    let operands =
                        operands.iter().map(|&operand| Literal::usize_unsuffixed(operand).into_token_stream());
                    let operands: Vec<TokenStream> = match *variant {
                        Variant::Strand | Variant::Rank | Variant::Each => vec![quote!(&[#(#operands),*])],
                        _ => operands.collect(),
                    };
                    let options =
                        options.iter().map(|option| self.argument(option, &Context::default(), &HashSet::new()));
                    (variant.path(), glyph.into_iter().chain(options).chain(operands).collect())
                }
            };
            let variant = path(variant);
            quote!(Step::#variant(#(#fields),*))
        });
        let (steps, name): (Vec<TokenStream>, Ident) = (steps.collect(), self.names.fresh("PLAN"));
        let Plan { sizes: Sizes { bulk, counts, literal_count, has_outer }, has_logic, .. } = plan;
        let compiled = plan.compiled.as_ref().map(|found| compiled_loop(found, &plan.steps));
        let compiled = compiled.map_or(quote!(None), |found| quote!(Some(#found)));
        let count = Literal::u32_unsuffixed(*literal_count);
        self.items.push(quote! {
            static #name: Plan = Plan {
                steps: &[#(#steps),*],
                bulk: #bulk, counts: #counts, literal_count: #count, has_outer: #has_outer, has_logic: #has_logic,
                compiled: #compiled
            };
        });
        name
    }
}
