//! Instructions as expressions.

use super::Emitter;
use super::block::Context;
use super::moves::{hands_over, with_moves};
use super::names::path;
use crate::constant::{Constant, Number};
use crate::diagnostic::Offset;
use crate::ir::{Adverb, Argument, Callee, Instruction, Routine, Type, Value, Walk};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashSet;

/// A nested literal with more parts is read from text at run time, which spares rustc a huge expression.
const LARGEST_SPELLED: usize = 24;

fn parts(constant: &Constant) -> usize {
    match constant {
        Constant::List(items) => 1 + items.iter().map(parts).sum::<usize>(),
        Constant::Numbers(numbers) if numbers.iter().any(|number| matches!(number, Number::Complex(..))) => {
            numbers.len()
        }
        _ => 1,
    }
}

pub fn literal(constant: &Constant) -> TokenStream {
    let strand = |items: Vec<TokenStream>| quote!(strand([#(#items),*]));
    match constant {
        Constant::Number(Number::Int(value)) => {
            let value = Literal::i64_unsuffixed(*value);
            quote!(int(#value))
        }
        Constant::Number(Number::Float(value)) => quote!(float(#value)),
        Constant::Number(Number::Complex(re, im)) => quote!(complex(#re, #im)),
        Constant::Char(value) => quote!(character(#value)),
        Constant::Text(value) => quote!(text(#value)),
        _ if parts(constant) > LARGEST_SPELLED => {
            let text = constant.to_string();
            quote!(literal(#text)?)
        }
        Constant::List(items) => strand(items.iter().map(literal).collect()),
        Constant::Numbers(numbers) => match constant.integers() {
            Some(integers) => {
                let integers = integers.into_iter().map(Literal::i64_unsuffixed);
                quote!(ints(&[#(#integers),*]))
            }
            None if numbers.iter().all(|number| !matches!(number, Number::Complex(..))) => {
                let floats = numbers.iter().map(|number| number.real_part());
                quote!(floats(&[#(#floats),*]))
            }
            None => strand(numbers.iter().map(|&number| literal(&Constant::Number(number))).collect()),
        },
    }
}

/// Whether it is a short vector, which is worth keeping for good.
fn is_kept(constant: &Constant) -> bool {
    constant.length().is_some_and(|length| length <= 64) && parts(constant) <= LARGEST_SPELLED
}

fn site(at: Offset) -> TokenStream {
    let at = Literal::u32_unsuffixed(at);
    quote!(&SOURCE, #at)
}

impl Emitter<'_> {
    pub(super) fn borrowed(&mut self, value: Value, context: &Context) -> TokenStream {
        if let Some(constant) = self.program.constant(value).filter(|constant| is_kept(constant)) {
            return self.lasting_literal(constant);
        }
        let array = self.program.constant(value).map_or_else(|| self.name(value).into_token_stream(), literal);
        if context.references.contains(&value) { array } else { quote!(&#array) }
    }

    /// A reference to a literal that is made once.
    pub(super) fn lasting_literal(&mut self, constant: &Constant) -> TokenStream {
        let Emitter { literals, names, items, .. } = self;
        let literal = literal(constant);
        // Making a long literal can fail.
        if parts(constant) > LARGEST_SPELLED {
            return quote!(&#literal);
        }
        let define = || {
            let name = names.fresh("LITERAL");
            items.push(quote!(static #name: Literal = Literal::new(|| #literal);));
            name
        };
        let name = literals.entry(literal.to_string()).or_insert_with(define);
        quote!(&*#name)
    }

    pub(super) fn moved_or_cloned(&mut self, value: Value, moved: bool) -> TokenStream {
        if let Some(constant) = self.program.constant(value) {
            // Counting a reference costs less than making a nested array.
            if matches!(constant, Constant::List(_)) && is_kept(constant) {
                let kept = self.lasting_literal(constant);
                return quote!(Array::clone(#kept));
            }
            return literal(constant);
        }
        let name = self.name(value);
        match (moved, self.lent.contains(&value)) {
            (true, _) => quote!(#name),
            // There may be no room for the copy of a borrowed slice.
            (_, true) => quote!(#name.to_array()?),
            _ => quote!(#name.clone()),
        }
    }

    /// The instruction's value, and the variables that it moves.
    pub(super) fn value(
        &mut self,
        instruction: &Instruction,
        context: &Context,
        movable: &HashSet<Value>,
    ) -> (TokenStream, Vec<Value>) {
        let (call, moved) = self.call(instruction, context, movable);
        let site = site(instruction.at);
        let plain = match instruction.callee {
            Callee::Pure(_) | Callee::Effect(_) => call,
            Callee::Plan(..) | Callee::Region(..) | Callee::Once(_) => quote!(#call?),
            _ => quote!(#call.at(#site)?),
        };
        match self.shortcut(instruction, context) {
            Some(shortcut) => (quote!(match #shortcut { Some(result) => result, None => #plain, }), moved),
            None => (plain, moved),
        }
    }

    /// The instruction as the `Result` of its block. A procedure's missing result stays unplaced, for the caller to judge.
    pub(super) fn result(
        &mut self,
        instruction: &Instruction,
        context: &Context,
        movable: &HashSet<Value>,
    ) -> TokenStream {
        let (call, site) = (self.call(instruction, context, movable).0, site(instruction.at));
        let plain = match instruction.callee {
            Callee::Pure(_) | Callee::Effect(_) => quote!(Ok(#call)),
            Callee::Plan(..) | Callee::Region(..) | Callee::Once(_) => call,
            _ if instruction.passes_on_no_result() => quote!(#call.at_tail(#site)),
            _ => quote!(#call.at(#site)),
        };
        match self.shortcut(instruction, context) {
            Some(shortcut) => quote!(match #shortcut { Some(result) => Ok(result), None => #plain, }),
            None => plain,
        }
    }

    fn call(
        &mut self,
        instruction: &Instruction,
        context: &Context,
        movable: &HashSet<Value>,
    ) -> (TokenStream, Vec<Value>) {
        match &instruction.callee {
            Callee::Plan(plan, plain) => return self.planned_run(instruction, plan, plain, context, movable),
            Callee::Region(region, plain) => return self.region(region, plain, context, movable),
            Callee::Once(block) => return (self.once(instruction, block, context), Vec::new()),
            _ => {}
        }
        let instruction = &*with_moves(instruction, movable);
        let mut arguments: Vec<TokenStream> = (instruction.arguments.iter().enumerate())
            .map(|(position, argument)| match argument {
                Argument::Lambda(lambda)
                    if let Callee::Operator(adverb) = instruction.callee
                        && adverb.is_loop() =>
                {
                    self.inlined_operand(lambda, adverb, position, context)
                }
                Argument::Lambda(lambda) if matches!(instruction.callee, Callee::Operator(Adverb::InPieces)) => {
                    let (parameters, body) = self.lambda(lambda, false, context.references.clone());
                    quote!(&|#(#parameters),*| { #body })
                }
                Argument::OwnedList(values) if matches!(instruction.callee, Callee::Pure(Routine::Together)) => {
                    let values = values.iter().map(|&value| self.moved_or_cloned(value, movable.contains(&value)));
                    quote!(#(#values,)*)
                }
                Argument::Lambda(lambda) => self.operand(lambda, hands_over(instruction), context),
                _ => self.argument(argument, context, movable),
            })
            .collect();
        let function = match &instruction.callee {
            Callee::Primitive(glyph) => {
                path(glyph.meaning(arguments.len() == 2).map_or("same", |meaning| meaning.function))
            }
            Callee::Operator(name)
                if instruction.own_uses().any(|value| self.program.type_of(value) == Type::Pairs) =>
            {
                path(&format!("{}_pairs", name.path()))
            }
            Callee::Operator(name) => path(name.path()),
            Callee::Pure(Routine::Together) => quote!(),
            Callee::Pure(Routine::StateWhole) => {
                let ty = self.rust_type(instruction.result);
                quote!(<#ty>::Whole)
            }
            Callee::Runtime(name) | Callee::Pure(name) | Callee::Effect(name) | Callee::Edit(name) => path(name.path()),
            Callee::Guard(_) | Callee::Plan(..) | Callee::Region(..) | Callee::Once(_) => quote!(truth),
            &Callee::Procedure(index) => {
                arguments
                    .extend(self.flow.captures[index].clone().into_iter().map(|value| self.borrowed(value, context)));
                self.procedure_name(index).into_token_stream()
            }
        };
        let takes = |argument: &&Argument| {
            matches!(argument, Argument::Owned(_) | Argument::OwnedOptional(_) | Argument::OwnedList(_))
        };
        let moved = instruction
            .arguments
            .iter()
            .filter(takes)
            .flat_map(Argument::values)
            .filter(|value| movable.contains(value));
        let call = match (&instruction.callee, instruction.arguments.first(), &arguments[..]) {
            (Callee::Edit(_), Some(Argument::Owned(_)), [array, rest @ ..]) => {
                quote!(({ let mut edited = #array; #function(&mut edited, #(#rest),*).and(Ok(edited)) }))
            }
            (Callee::Edit(_), Some(Argument::Borrowed(_)), [variable, rest @ ..]) => {
                quote!(#function(&mut Shared::open(#variable), #(#rest),*))
            }
            _ => quote!(#function(#(#arguments),*)),
        };
        (if instruction.is_statement { quote!(or_nothing(#call)) } else { call }, moved.copied().collect())
    }

    pub(super) fn argument(&mut self, argument: &Argument, context: &Context, movable: &HashSet<Value>) -> TokenStream {
        let optional = |value: Option<TokenStream>| value.map_or_else(|| quote!(None), |value| quote!(Some(#value)));
        let list = |items: Vec<TokenStream>| quote!(&[#(#items),*]);
        match argument {
            Argument::Borrowed(value) => self.borrowed(*value, context),
            Argument::Owned(value) => self.moved_or_cloned(*value, movable.contains(value)),
            Argument::Optional(value) => optional(value.map(|value| self.borrowed(value, context))),
            Argument::OwnedOptional(value) => {
                optional(value.map(|value| self.moved_or_cloned(value, movable.contains(&value))))
            }
            Argument::Present(inner) => optional(Some(self.argument(inner, context, movable))),
            Argument::List(values) => list(values.iter().map(|&value| self.borrowed(value, context)).collect()),
            Argument::Indices(values) => {
                list(values.iter().map(|value| optional(value.map(|value| self.borrowed(value, context)))).collect())
            }
            Argument::Glyph(glyph) => {
                let constant = path(glyph.constant);
                quote!(&#constant)
            }
            Argument::OwnedList(values) => {
                let items = values.iter().map(|&value| self.moved_or_cloned(value, movable.contains(&value)));
                let items: Vec<TokenStream> = items.collect();
                quote!([#(#items),*])
            }
            Argument::Peek(variable) => {
                let variable = self.borrowed(*variable, context);
                quote!(&Shared::peek(#variable))
            }
            Argument::Place(value) => self.name(*value).into_token_stream(),
            Argument::Lambda(lambda) => self.operand(lambda, false, context),
            Argument::Planned(plan, captured, plain) => {
                let (plan, plain) = (self.plan(plan), self.argument(plain, context, movable));
                let captured = self.argument(&Argument::List(captured.clone()), context, movable);
                quote!(&planned(&#plan, #captured, #plain))
            }
            Argument::Function(op) => {
                let function = path(op.meaning().function);
                quote!(&#function)
            }
            Argument::ScalarFunction(op) => path(&format!("Binary::{op:?}")),
            Argument::Plan(plan) => {
                let plan = self.plan(plan);
                quote!(&#plan)
            }
            Argument::Closure(..) | Argument::Deriver(_) => self.closure(argument),
            Argument::Count(count) => Literal::usize_unsuffixed(*count).into_token_stream(),
            Argument::Shape(shape) => {
                list(shape.iter().map(|&length| Literal::usize_unsuffixed(length).into_token_stream()).collect())
            }
            Argument::Flag(flag) => quote!(#flag),
            Argument::Text(text) => quote!(#text),
            Argument::Path(text) => path(text),
            Argument::Site(at) => site(*at),
            Argument::Sites(places) => quote!(&SOURCE, &[#(#places),*]),
            Argument::Pace => {
                let name = self.names.fresh("PACE");
                self.items.push(quote!(static #name: pieces::Pace = pieces::Pace::unknown();));
                quote!(&#name)
            }
            Argument::Walk(Walk::Items) => quote!(pieces::Walk::Items),
            Argument::Walk(Walk::Pairs) => quote!(pieces::Walk::Pairs),
            Argument::Walk(Walk::Cells(ranks)) => {
                let ranks = self.borrowed(*ranks, context);
                quote!(pieces::Walk::Cells(#ranks))
            }
        }
    }
}
