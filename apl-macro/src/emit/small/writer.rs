//! The statements of small code.

use crate::constant::{Constant, Number};
use crate::emit::Emitter;
use crate::emit::block::Context;
use crate::emit::names::path;
use crate::glyphs::Op;
use crate::ir::small::{Action, Code, Link, Need, Needs, Operand, Region, Step};
use crate::ir::{Type, Value};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{BTreeSet, HashMap, HashSet};

/// Writes the body of one region or procedure.
pub(super) struct Writer<'e, 'p> {
    pub emitter: &'e mut Emitter<'p>,
    /// How the body reads each value.
    reads: Needs,
    /// The values that are not on the desk.
    sources: HashSet<Value>,
    /// The procedures that a tail call jumps to.
    cycle: &'e [usize],
}

fn scalar_literal(constant: &Constant) -> Option<TokenStream> {
    match constant {
        Constant::Number(Number::Int(value)) => {
            let value = Literal::i64_unsuffixed(*value);
            Some(quote!(small::int(#value)))
        }
        Constant::Number(Number::Float(value)) => Some(quote!(small::float(#value))),
        Constant::Char(value) => Some(quote!(small::character(#value))),
        _ => None,
    }
}

fn vector_literal(constant: &Constant) -> TokenStream {
    let numbers = constant.numbers().unwrap_or_default().iter().map(|number| number.real_part());
    let codes = constant.text().unwrap_or_default();
    let items: Vec<f64> = numbers.chain(codes.chars().map(|c| f64::from(u32::from(c)))).collect();
    let class = match constant.integers() {
        Some(integers) if integers.iter().all(|integer| matches!(integer, 0 | 1)) => quote!(BOOLEAN),
        Some(_) => quote!(WHOLE),
        None if constant.text().is_some() => quote!(CHARACTER),
        None => quote!(FLOAT),
    };
    let bound = items.iter().fold(0.0, |bound: f64, item| bound.max(item.abs()));
    quote!(desk.literal(small::Class::#class, #bound, &[#(#items),*])?)
}

fn scalar_function(op: Op, is_dyadic: bool) -> TokenStream {
    path(&format!("{}::{op:?}", if is_dyadic { "Binary" } else { "Unary" }))
}

impl<'p> Emitter<'p> {
    pub(super) fn writer<'e>(&'e mut self, region: &Region, cycle: &'e [usize]) -> Writer<'e, 'p> {
        let program = self.program;
        let reads = region.code.reads(&|callee| &program.small_code[&callee].needs);
        let sources = region.needs.iter().filter(|(_, need)| **need == Need::Source).map(|(&value, _)| value).collect();
        Writer { emitter: self, reads, sources, cycle }
    }
}

impl Writer<'_, '_> {
    /// A literal vector is put on the desk by a statement, which goes to `out`.
    pub(super) fn value(&mut self, value: Value, out: &mut TokenStream) -> TokenStream {
        let Some(constant) = self.emitter.program.constant(value) else {
            return self.emitter.name(value).into_token_stream();
        };
        scalar_literal(constant).unwrap_or_else(|| {
            let (name, literal) = (self.emitter.names.fresh("literal"), vector_literal(constant));
            out.extend(quote!(let #name = #literal;));
            name.into_token_stream()
        })
    }

    fn source(&mut self, value: Value) -> TokenStream {
        if let Some(constant) = self.emitter.program.constant(value) {
            let array = self.emitter.lasting_literal(constant);
            return quote!(small::Source::Plain(#array));
        }
        let name = self.emitter.name(value);
        if self.sources.contains(&value) { quote!(#name) } else { quote!(small::Source::Small(#name)) }
    }

    fn operand(&mut self, operand: &Operand, out: &mut TokenStream) -> TokenStream {
        let mut optional = |value: &Option<Value>| match value.map(|value| self.value(value, out)) {
            Some(value) => quote!(Some(#value)),
            None => quote!(None),
        };
        match operand {
            Operand::Optional(value) => optional(value),
            Operand::Indices(values) => {
                let values = values.iter().map(optional);
                quote!([#(#values),*])
            }
            Operand::Value(value) => self.value(*value, out),
            Operand::List(values) => {
                let values = values.iter().map(|&value| self.value(value, out));
                quote!([#(#values),*])
            }
            Operand::Source(value) => self.source(*value),
            Operand::Variable(variable) => {
                let variable = self.emitter.name(*variable);
                quote!(small::Source::Plain(&Shared::peek(#variable)))
            }
            Operand::Target(variable) => {
                let variable = self.emitter.name(*variable);
                quote!(small::Target::journaled(&mut Shared::journaled(#variable)))
            }
            Operand::LastTarget(variable) => {
                let variable = self.emitter.name(*variable);
                quote!(small::Target::last(&mut Shared::open(#variable)))
            }
            Operand::Plain(argument) => self.emitter.argument(argument, &Context::default(), &HashSet::new()),
            Operand::Ranks([left, right]) => quote!([#left, #right]),
            Operand::RankStack(stack) => {
                let stack = stack.iter().map(|[left, right]| quote!([#left, #right]));
                quote!(&[#(#stack),*])
            }
            Operand::Function(parameters, code) => {
                let parameters = parameters.map(|parameter| match parameter {
                    Some(value) => {
                        let (name, ty) = (self.emitter.name(value), self.emitter.small_type(value, Need::Whole));
                        quote!(#name: #ty)
                    }
                    None => quote!(_: small::Small),
                });
                let mut body = self.steps(&code.steps);
                let result = code.results.first().map(|&value| self.value(value, &mut body));
                let result = result.map_or(quote!(None), |result| quote!(Some(#result)));
                quote!(#[inline(always)] |desk, #(#parameters),*| { #body #result })
            }
        }
    }

    /// A procedure's code, which leaves by statements.
    pub(super) fn body(&mut self, code: &Code) -> TokenStream {
        if let Some(Step { action: Action::Procedure(callee, arguments), .. }) = code.tail()
            && self.cycle.contains(callee)
        {
            let mut out = self.steps(&code.steps[..code.steps.len() - 1]);
            self.jump(*callee, arguments, &mut out);
            return out;
        }
        let mut out = self.steps(&code.steps);
        match code.results.first().map(|&value| self.value(value, &mut out)) {
            Some(result) => quote!(#out return small::Carried::kept(#result, desk, mark);),
            None => quote!(#out return None;),
        }
    }

    fn arguments(
        &mut self,
        callee: usize,
        arguments: &[Value],
        out: &mut TokenStream,
    ) -> Vec<(TokenStream, Value, Need)> {
        let outer = self.emitter.program.small_code[&callee].needs.clone();
        let all = arguments.iter().map(|&value| (value, Need::Whole)).chain(outer);
        all.map(|(value, need)| {
            (if need == Need::Source { self.source(value) } else { self.value(value, out) }, value, need)
        })
        .collect()
    }

    /// Clears the desk of all that the next round does not get.
    fn jump(&mut self, callee: usize, arguments: &[Value], out: &mut TokenStream) {
        let (mut kept, mut fields) = (Vec::new(), Vec::new());
        let mut keep = |value: TokenStream| {
            kept.push(value);
            let position = kept.len() - 1;
            quote!(kept[#position])
        };
        for (tokens, value, need) in self.arguments(callee, arguments, out) {
            fields.push(match (need, self.emitter.program.type_of(value)) {
                (Need::Whole, Type::State(parts)) => {
                    let parts = (0..parts).map(|part| keep(quote!(#tokens[#part])));
                    quote!([#(#parts),*])
                }
                (Need::Whole, _) => keep(tokens),
                (Need::Source, _) if !self.sources.contains(&value) => {
                    let moved = keep(self.emitter.name(value).into_token_stream());
                    quote!(small::Source::Small(#moved))
                }
                _ => tokens,
            });
        }
        let (next, call) = (format_ident!("NextSmall{}", self.cycle[0]), format_ident!("Call{callee}"));
        out.extend(quote! {
            let kept = desk.keep(mark, [#(#kept),*])?;
            next = #next::#call(Default::default(), #(#fields),*);
            continue;
        });
    }

    pub(super) fn steps(&mut self, steps: &[Step]) -> TokenStream {
        let mut out = TokenStream::new();
        let last_reads = self.last_reads(steps);
        let mut held = Vec::<(Value, Ident)>::new();
        for (position, step) in steps.iter().enumerate() {
            // What was read of a variable must not count as a second owner when that changes.
            let finished = held.extract_if(.., |(value, _)| last_reads.get(value).is_none_or(|&last| last < position));
            out.extend(finished.map(|(_, name)| quote!(free(#name);)));
            let names: Vec<Ident> = step.results.iter().map(|&value| self.emitter.name(value)).collect();
            let value = match &step.action {
                Action::Guard(condition, code) => {
                    let (condition, body) = (self.value(*condition, &mut out), self.body(code));
                    out.extend(quote!(if small::truth(desk, #condition)? { #body }));
                    continue;
                }
                Action::Read(variable) => {
                    let (variable, result) = (self.emitter.name(*variable), step.results[0]);
                    // What a later round gets cannot borrow from this one.
                    if self.reads.get(&result) == Some(&Need::Whole) || self.is_passed_on(result) {
                        quote!(small::load(desk, &Shared::peek(#variable))?)
                    } else {
                        let name = self.emitter.names.fresh("held");
                        out.extend(quote!(let #name = Shared::get(#variable);));
                        held.push((result, name.clone()));
                        self.sources.insert(result);
                        quote!(small::Source::Plain(&#name))
                    }
                }
                action => self.action(action, &mut out),
            };
            out.extend(match (&names[..], step.results.first().map(|&value| self.emitter.program.type_of(value))) {
                ([], _) => quote!(#value;),
                ([only], Some(Type::State(parts))) => quote!(let #only: [small::Small; #parts] = #value;),
                ([only], _) => quote!(let #only = #value;),
                _ => quote!(let [#(#names),*] = #value;),
            });
        }
        out
    }

    /// The position of the last step that reads each value.
    fn last_reads(&self, steps: &[Step]) -> HashMap<Value, usize> {
        let mut last_reads = HashMap::new();
        for (position, step) in steps.iter().enumerate() {
            let callee = |callee: usize| &self.emitter.program.small_code[&callee].needs;
            step.visit_reads(&callee, &mut |value, _| {
                last_reads.insert(value, position);
            });
        }
        last_reads
    }

    fn is_passed_on(&self, value: Value) -> bool {
        self.cycle.iter().any(|member| self.emitter.program.small_code[member].needs.contains_key(&value))
    }

    fn action(&mut self, action: &Action, out: &mut TokenStream) -> TokenStream {
        let (function, operands) = match action {
            Action::Chain(links) => return self.chain(links, out),
            Action::Same(value) => return self.value(*value, out),
            Action::Procedure(callee, arguments) => {
                let name = self.emitter.small_name(*callee);
                let arguments = self.arguments(*callee, arguments, out).into_iter().map(|argument| argument.0);
                return quote!(#name(desk, #(#arguments),*)?);
            }
            Action::Primitive(op, operands) => (path(op.meaning().function), operands.iter()),
            Action::Call(way, operands) => (path(way.path()), operands.iter()),
            Action::Guard(..) | Action::Read(_) => return quote!(None?),
        };
        let operands: Vec<TokenStream> = operands.map(|operand| self.operand(operand, out)).collect();
        quote!(small::#function(desk, #(#operands),*)?)
    }

    fn chain(&mut self, links: &[Link], out: &mut TokenStream) -> TokenStream {
        if let [Link { op, arguments, .. }] = links {
            let function = if arguments.len() == 2 { quote!(binary) } else { quote!(unary) };
            let op = scalar_function(*op, arguments.len() == 2);
            let arguments: Vec<TokenStream> = arguments.iter().map(|&value| self.value(value, out)).collect();
            return quote!(small::#function(desk, #op, #(#arguments),*)?);
        }
        let program = self.emitter.program;
        let literal = |value: Value| program.constant(value).and_then(scalar_literal);
        let is_input = |value: &Value| literal(*value).is_none() && links.iter().all(|link| link.result != *value);
        let inputs: BTreeSet<Value> = links.iter().flat_map(|link| &link.arguments).copied().filter(is_input).collect();
        let names: Vec<Ident> = inputs.iter().map(|&value| self.emitter.name(value)).collect();
        let forms = [quote!(Summary), quote!(Item)].map(|form| {
            let (mut body, mut last) = (TokenStream::new(), TokenStream::new());
            for link in links {
                let mut argument = |value: Value| match literal(value) {
                    Some(literal) => quote!(small::#form::of(#literal)),
                    None => self.emitter.name(value).into_token_stream(),
                };
                let (first, second) =
                    (argument(link.arguments[0]), link.arguments.get(1).map(|&value| argument(value)));
                let op = scalar_function(link.op, second.is_some());
                let value = match second {
                    // Only a square is in a chain.
                    Some(_) if link.op == Op::Power => quote!(#first.binary(Binary::Multiply, #first)),
                    Some(second) => quote!(#first.binary(#op, #second)),
                    None => quote!(#first.unary(#op)),
                };
                last = self.emitter.name(link.result).into_token_stream();
                body.extend(quote!(let #last = #value;));
            }
            quote!(#[inline(always)] |[#(#names),*]| { #body #last })
        });
        let inputs: Vec<TokenStream> = inputs.into_iter().map(|value| self.value(value, out)).collect();
        quote!(small::chain(desk, [#(#inputs),*], #(#forms),*)?)
    }
}
