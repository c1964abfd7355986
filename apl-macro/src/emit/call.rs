//! Instructions as expressions.

use super::Emitter;
use super::block::Context;
use super::names::path;
use crate::constant::{Constant, Number};
use crate::diagnostic::Offset;
use crate::flow::defined_in;
use crate::ir::{Argument, Callee, Instruction, Lambda, Plan, Step, Value};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use std::collections::{BTreeSet, HashSet};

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
    let strand = |items: Vec<TokenStream>| quote!(strand(&[#(&#items),*]));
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

fn site(at: Offset) -> TokenStream {
    let at = Literal::u32_unsuffixed(at);
    quote!(&SOURCE, #at)
}

impl Emitter<'_> {
    pub(super) fn borrowed(&mut self, value: Value, context: &Context) -> TokenStream {
        let array = self.program.constant(value).map_or_else(|| self.name(value).into_token_stream(), literal);
        if context.references.contains(&value) { array } else { quote!(&#array) }
    }

    pub(super) fn moved_or_cloned(&mut self, value: Value, moved: bool) -> TokenStream {
        if let Some(constant) = self.program.constant(value) {
            return literal(constant);
        }
        let name = self.name(value);
        if moved { quote!(#name) } else { quote!(#name.clone()) }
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
            Callee::Plan(_) => quote!(#call?),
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
            Callee::Plan(_) => call,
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
        if let Some((function @ ("catenate" | "catenate_first"), Some(left), right)) = instruction.as_primitive()
            && movable.contains(&left)
        {
            let (function, name, right) =
                (path(&function.replace("catenate", "append")), self.name(left), self.borrowed(right, context));
            return (quote!(#function(#name, #right)), vec![left]);
        }
        let mut arguments: Vec<TokenStream> =
            instruction.arguments.iter().map(|argument| self.argument(argument, context, movable)).collect();
        let function = match &instruction.callee {
            Callee::Primitive(glyph) => {
                path(glyph.meaning(arguments.len() == 2).map_or("same", |meaning| meaning.function))
            }
            Callee::Operator(name) => path(&format!("operators::{name}")),
            Callee::Runtime(name) | Callee::Pure(name) | Callee::Effect(name) => path(name),
            Callee::Guard(_) => quote!(truth),
            Callee::Plan(plan) => {
                let plan = self.plan(plan);
                quote!(#plan.run)
            }
            &Callee::Procedure(index) => {
                arguments
                    .extend(self.flow.captures[index].clone().into_iter().map(|value| self.borrowed(value, context)));
                self.procedure_name(index).into_token_stream()
            }
        };
        let takes = |argument: &&Argument| matches!(argument, Argument::Owned(_) | Argument::OwnedOptional(_));
        let moved = instruction
            .arguments
            .iter()
            .filter(takes)
            .flat_map(Argument::values)
            .filter(|value| movable.contains(value));
        let call = quote!(#function(#(#arguments),*));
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
            Argument::Lambda(lambda) => {
                let (parameters, body) = self.lambda(lambda, context.references.clone());
                let valence = if parameters.len() == 1 { quote!(monadic) } else { quote!(dyadic) };
                quote!(&#valence(&|#(#parameters),*| { #body }))
            }
            Argument::Planned(plan, captured) => {
                let (plan, captured) =
                    (self.plan(plan), self.argument(&Argument::List(captured.clone()), context, movable));
                quote!(&planned(&#plan, #captured))
            }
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
        }
    }

    fn lambda(&mut self, lambda: &Lambda, mut references: HashSet<Value>) -> (Vec<Ident>, TokenStream) {
        references.extend(&lambda.parameters);
        let parameters = lambda.parameters.iter().map(|&value| self.name(value)).collect();
        (parameters, self.block(&lambda.body, Context { references, ..Context::default() }, false))
    }

    /// A boxed closure with its own clones of what it reads.
    fn closure(&mut self, argument: &Argument) -> TokenStream {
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
        let captured: Vec<Ident> = captured.into_iter().map(|value| self.name(value)).collect();
        let forms: Vec<_> = argument.lambdas().into_iter().map(|lambda| self.lambda(lambda, HashSet::new())).collect();
        let closure = match (argument, &forms[..]) {
            (Argument::Deriver(_), [(operands, body)]) => quote!(|#(#operands),*| { #body }),
            (_, [(right, monadic), (both, dyadic)]) => {
                let (right, left, other) = (&right[0], &both[0], &both[1]);
                quote!(|left, right| match (left, right) { (None, #right) => { #monadic } (Some(#left), #other) => { #dyadic } })
            }
            _ => forms.iter().map(|(right, body)| quote!(|_, #(#right)*| { #body })).collect(),
        };
        quote!({ #(let #captured = #captured.clone();)* Box::new(move #closure) })
    }

    fn plan(&mut self, plan: &Plan) -> Ident {
        let steps = plan.steps.iter().map(|(step, at)| {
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
                    let options =
                        options.iter().map(|option| self.argument(option, &Context::default(), &HashSet::new()));
                    (*variant, glyph.into_iter().chain(options).chain(operands).collect())
                }
            };
            let (variant, at) = (path(variant), Literal::u32_unsuffixed(*at));
            quote!((Step::#variant(#(#fields),*), #at))
        });
        let (steps, name): (Vec<TokenStream>, Ident) = (steps.collect(), self.names.fresh("PLAN"));
        self.items.push(quote!(static #name: Plan = Plan { source: &SOURCE, steps: &[#(#steps),*] };));
        name
    }
}
