//! Scalar code: functions that are generic over a number type, with `None` for anything that type cannot do.

use super::Emitter;
use super::block::Context;
use super::names::{path, stem};
use crate::constant::{Constant, Number};
use crate::glyphs::Op;
use crate::ir::{Argument, Block, Callee, Instruction, Routine, Shortcut, Value};
use crate::optimize::scalar::as_item;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::HashSet;

impl Emitter<'_> {
    fn scalar_name(&self, code: usize) -> Ident {
        format_ident!("{}_scalar{code}", stem(&self.program.scalar_code[code].procedure.name))
    }

    /// The attempt that comes before an instruction's plain form.
    pub(super) fn shortcut(&mut self, instruction: &Instruction, context: &Context) -> Option<TokenStream> {
        let Shortcut { runner, arguments, code } = instruction.shortcut.as_ref()?;
        self.scalar_code_used.insert(*code);
        let (name, runner, entry) = (self.scalar_name(*code), path(runner), &self.program.scalar_code[*code]);
        let arguments: Vec<TokenStream> =
            arguments.iter().map(|argument| self.argument(argument, context, &HashSet::new())).collect();
        let outer: Vec<TokenStream> =
            self.scalar_flow.captures[*code].clone().into_iter().map(|value| self.borrowed(value, context)).collect();
        let any = match entry.procedure.parameters.len() {
            1 => quote!(|cx, _, right| #name(cx, right #(, #outer)*)),
            _ => quote!(|cx, left, right| #name(cx, left, right #(, #outer)*)),
        };
        let exact = if entry.may_stay_exact { any.clone() } else { quote!(|_, _, _| None) };
        Some(quote!(scalar::#runner(#(#arguments,)* #exact, #any)))
    }

    pub(super) fn scalar_function(&mut self, code: usize) -> TokenStream {
        let (procedure, name) = (&self.program.scalar_code[code].procedure, self.scalar_name(code));
        let parameters: Vec<Ident> = procedure.parameters.iter().map(|&value| self.name(value)).collect();
        let outer: Vec<Ident> =
            self.scalar_flow.captures[code].clone().into_iter().map(|value| self.name(value)).collect();
        let mut function = ScalarFunction { emitter: self, code, loops: false, calls: false };
        let body = function.block(&procedure.body, true);
        let (mutable, body) = if function.loops { (quote!(mut), quote!(loop { #body })) } else { (quote!(), body) };
        let attribute = if function.calls { quote!() } else { quote!(#[inline]) };
        quote! {
            #attribute
            fn #name<N: scalar::Scalar>(cx: &scalar::Context, #(#mutable #parameters: N,)* #(#outer: impl scalar::Outer),*) -> Option<N> { #body }
        }
    }
}

struct ScalarFunction<'e, 'p> {
    emitter: &'e mut Emitter<'p>,
    code: usize,
    /// Whether it has a tail call of itself.
    loops: bool,
    /// Whether it has any other call.
    calls: bool,
}

impl ScalarFunction<'_, '_> {
    fn number(&mut self, value: Value) -> TokenStream {
        match self.emitter.program.constant(value) {
            Some(Constant::Number(Number::Int(literal))) => {
                let literal = Literal::i64_unsuffixed(*literal);
                quote!(scalar::int::<N>(#literal)?)
            }
            Some(Constant::Number(literal)) => {
                let literal = literal.real_part();
                quote!(scalar::float::<N>(#literal)?)
            }
            _ => {
                let name = self.emitter.name(value);
                if self.emitter.scalar_flow.captures[self.code].contains(&value) {
                    quote!(scalar::outer::<N>(#name)?)
                } else {
                    quote!(#name)
                }
            }
        }
    }

    fn numbers(&mut self, values: impl IntoIterator<Item = Value>) -> Vec<TokenStream> {
        values.into_iter().map(|value| self.number(value)).collect()
    }

    /// A function's body leaves by statements. An operand's, which has no guards, ends in a number.
    fn block(&mut self, block: &Block, is_body: bool) -> TokenStream {
        let mut out = TokenStream::new();
        for (position, instruction) in block.instructions.iter().enumerate() {
            let earlier = &block.instructions[..position];
            match &instruction.callee {
                Callee::Guard(guarded) => {
                    let (condition, guarded) = (self.numbers(instruction.own_uses()), self.block(guarded, true));
                    out.extend(quote!(if scalar::truth(#(#condition)*)? { #guarded }));
                }
                Callee::Procedure(callee)
                    if is_body
                        && *callee == self.code
                        && block.tail().is_some_and(|tail| tail.result == instruction.result) =>
                {
                    let parameters = &self.emitter.program.scalar_code[self.code].procedure.parameters;
                    let (names, values) =
                        (self.numbers(parameters.iter().copied()), self.numbers(instruction.own_uses()));
                    self.loops = true;
                    return quote!(#out (#(#names,)*) = (#(#values,)*); cx.go_on()?; continue;);
                }
                _ if self.feeds_only_floor(instruction, block) => {}
                _ => {
                    let (value, name) = (
                        self.value(instruction, earlier.last().filter(|last| self.feeds_only_floor(last, block))),
                        self.emitter.name(instruction.result),
                    );
                    out.extend(quote!(let #name: N = #value;));
                }
            }
        }
        let result = self.numbers(block.exit.value());
        // `Some(…?)` would be a clippy warning in the user's crate.
        if is_body { quote!(#out let result: N = #(#result)*; return Some(result);) } else { quote!(#out #(#result)*) }
    }

    /// Whether this is the `÷` of `⌊a÷b`, which together stay among integers.
    fn feeds_only_floor(&self, instruction: &Instruction, block: &Block) -> bool {
        let Some((Op::Divide, ..)) = instruction.as_op() else { return false };
        let next = block.instructions.iter().skip_while(|other| other.result != instruction.result).nth(1);
        let readers = block.instructions.iter().flat_map(|other| {
            other.own_uses().chain(self.emitter.scalar_flow.indirect_reads(self.emitter.program, other))
        });
        next.and_then(Instruction::as_op) == Some((Op::Floor, None, instruction.result))
            && readers.chain(block.exit.value()).filter(|&value| value == instruction.result).count() == 1
    }

    fn value(&mut self, instruction: &Instruction, division: Option<&Instruction>) -> TokenStream {
        if let Some((array, indices)) = as_item(instruction) {
            let (array, indices) = (self.emitter.name(array), self.numbers(indices));
            return quote!(scalar::item(cx, #array, &[#(#indices),*])?);
        }
        match (&instruction.callee, instruction.as_op()) {
            (_, Some((Op::Tally, _, array))) => {
                let array = self.emitter.name(array);
                quote!(scalar::tally(#array)?)
            }
            (_, Some((function, ..))) => {
                let (function, operands) = (
                    path(division.map_or(function.meaning().function, |_| "floor_divide")),
                    self.numbers(division.unwrap_or(instruction).own_uses()),
                );
                quote!(scalar::#function(cx, #(#operands),*)?)
            }
            (Callee::Runtime(Routine::Choose), _) => {
                let mut choices = self.numbers(instruction.own_uses());
                let index = choices.remove(0);
                quote!(scalar::choose(cx, #index, [#(#choices),*])?)
            }
            (Callee::Procedure(callee), _) => {
                let (name, mut arguments) = (self.emitter.scalar_name(*callee), self.numbers(instruction.own_uses()));
                arguments.extend(
                    self.emitter.scalar_flow.captures[*callee]
                        .clone()
                        .into_iter()
                        .map(|value| self.emitter.name(value).into_token_stream()),
                );
                self.calls = true;
                quote!({ cx.descend()?; #name(cx, #(#arguments),*)? })
            }
            _ => self.power(&instruction.arguments),
        }
    }

    fn power(&mut self, arguments: &[Argument]) -> TokenStream {
        let [f, until, Argument::Optional(left), Argument::Borrowed(right)] = arguments else { return quote!(None?) };
        let (value, next) = (self.emitter.names.fresh("value"), self.emitter.names.fresh("next"));
        let (mut both, start) = (self.numbers(*left), self.number(*right));
        both.push(quote!(#value));
        let step = self.operand(f, both);
        if let Argument::Borrowed(times) = until {
            let times = self.number(*times);
            return quote!({ let mut #value = #start; for _ in 0..scalar::times(#times)? { cx.go_on()?; #value = #step; } #value });
        }
        let done = self.operand(until, vec![quote!(#next), quote!(#value)]);
        quote!({ let mut #value = #start; loop { cx.go_on()?; let #next = #step; if scalar::truth(#done)? { break #next; } #value = #next; } })
    }

    fn operand(&mut self, f: &Argument, arguments: Vec<TokenStream>) -> TokenStream {
        match f {
            Argument::Lambda(lambda) => {
                let (parameters, body) =
                    (self.numbers(lambda.parameters.iter().copied()), self.block(&lambda.body, false));
                quote!({ let (#(#parameters,)*) = (#(#arguments,)*); #body })
            }
            Argument::Glyph(glyph) if let Some(meaning) = glyph.meaning(arguments.len() == 2) => {
                let function = path(meaning.function);
                quote!(scalar::#function(cx, #(#arguments),*)?)
            }
            _ => quote!(None?),
        }
    }
}
