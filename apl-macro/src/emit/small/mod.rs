//! Small code as Rust. Its variables have the names of the plain ones, which they hide.

mod writer;

use super::Emitter;
use super::block::Context;
use super::names::stem;
use crate::flow::Cycles;
use crate::ir::small::{Need, Region, Step};
use crate::ir::{Type, Value};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeSet;

impl Emitter<'_> {
    fn small_name(&self, index: usize) -> Ident {
        format_ident!("{}_small{index}", stem(&self.program.procedures[index].name))
    }

    fn small_type(&self, value: Value, need: Need) -> TokenStream {
        match (need, self.program.type_of(value)) {
            (Need::Source, _) => quote!(small::Source<'a>),
            (Need::Variable | Need::Target, _) => quote!(&'a Shared),
            (_, Type::State(parts)) => quote!([small::Small; #parts]),
            _ => quote!(small::Small),
        }
    }

    /// A copy's parameters, then what it needs from outside.
    fn small_variables(&self, index: usize) -> Vec<(Value, Need)> {
        let parameters = self.program.procedures[index].parameters.iter().map(|&value| (value, Need::Whole));
        parameters.chain(self.program.small_code[&index].needs.clone()).collect()
    }

    /// The attempt, which gives an `Option` of the results, and whether it takes a variable named `suspension`.
    pub(super) fn attempt(&mut self, region: &Region, as_tuple: bool, context: &Context) -> (TokenStream, bool) {
        let (mut tests, mut loads, mut targets) = (Vec::new(), TokenStream::new(), Vec::new());
        for (&value, need) in &region.needs {
            let (name, plain) = (self.name(value), self.borrowed(value, context));
            let loaded = match (need, self.program.type_of(value)) {
                (_, Type::Pairs) => plain,
                (Need::Source, _) => quote!(small::Source::Plain(#plain)),
                (Need::Variable, _) => plain,
                (Need::Target, _) => {
                    targets.push(plain.clone());
                    plain
                }
                (_, Type::State(_)) => quote!(small::load_state(desk, #plain)?),
                _ => {
                    let fits = if region.is_brief { quote!(fits_briefly) } else { quote!(fits) };
                    tests.push(quote!(small::#fits(#plain)));
                    tests.extend(region.has_gates.then(|| quote!(small::lacks_gates(#plain))));
                    quote!(small::load(desk, #plain)?)
                }
            };
            loads.extend(quote!(let #name = #loaded;));
        }
        let mut writer = self.writer(region, &[]);
        let mut steps = writer.steps(&region.code.steps);
        let mut results = Vec::new();
        for &value in &region.code.results {
            let is_state = matches!(writer.emitter.program.type_of(value), Type::State(_));
            let value = writer.value(value, &mut steps);
            results.push(if region.code.steps.last().is_some_and(Step::gives_array) {
                value
            } else if is_state {
                quote!(small::store_state(desk, #value))
            } else {
                quote!(small::store(desk, #value))
            });
        }
        let results = if as_tuple { quote!((#(#results,)*)) } else { quote!(#(#results)*) };
        let work = quote!(#[inline(always)] |desk| { #loads #steps Some(#results) });
        let callees =
            || region.code.all_steps().filter_map(Step::procedure).map(|callee| &self.program.small_code[&callee]);
        let descends = callees().any(|callee| callee.code.all_steps().any(|step| step.procedure().is_some()));
        let attempt = if descends {
            quote!(small::attempt_recursion(&mut suspension, #work))
        } else {
            quote!(small::attempt(#work))
        };
        let attempt = match targets[..] {
            [] => attempt,
            _ => quote!({ let attempt = #attempt; #(Shared::settle(#targets, attempt.is_some());)* attempt }),
        };
        (if tests.is_empty() { attempt } else { quote!(if #(#tests)&&* { #attempt } else { None }) }, descends)
    }

    /// The copies of procedures. Those that tail-call each other share one loop.
    pub(super) fn small_procedures(&mut self) -> TokenStream {
        let program = self.program;
        let jumps_of =
            |index: usize| program.small_code.get(&index).iter().flat_map(|copy| copy.code.tail_calls()).collect();
        let cycles = Cycles::of(&(0..program.procedures.len()).map(jumps_of).collect::<Vec<BTreeSet<usize>>>());
        let mut out = TokenStream::new();
        for (&index, region) in &program.small_code {
            let cycle = cycles.through(index);
            let (names, types) = self.small_signature(index);
            let result = match program.procedures[index].state {
                Some(parts) => quote!(Option<[small::Small; #parts]>),
                None => quote!(Option<small::Small>),
            };
            let body = match cycle {
                [] => {
                    let body = self.writer(region, cycle).body(&region.code);
                    quote!(small::procedure(desk, #[inline(always)] move |desk, mark| { #body }))
                }
                [leader, ..] => {
                    let (driver, next, call) = (
                        format_ident!("drive_small{leader}"),
                        format_ident!("NextSmall{leader}"),
                        format_ident!("Call{index}"),
                    );
                    quote!(#driver(desk, #next::#call(Default::default(), #(#names),*)))
                }
            };
            let name = self.small_name(index);
            out.extend(quote!(#[inline(always)] fn #name<'a>(desk: &mut small::Desk<'_>, #(#names: #types),*) -> #result { #body }));
            if cycle.first() == Some(&index) {
                out.extend(self.small_driver(cycle, &result));
            }
        }
        out
    }

    fn small_signature(&mut self, index: usize) -> (Vec<Ident>, Vec<TokenStream>) {
        let variables = self.small_variables(index).into_iter();
        variables.map(|(value, need)| (self.name(value), self.small_type(value, need))).unzip()
    }

    fn small_driver(&mut self, cycle: &[usize], result: &TokenStream) -> TokenStream {
        let (driver, next) = (format_ident!("drive_small{}", cycle[0]), format_ident!("NextSmall{}", cycle[0]));
        let (mut variants, mut arms) = (Vec::new(), Vec::new());
        for member in cycle {
            let (call, (names, types)) = (format_ident!("Call{member}"), self.small_signature(*member));
            let region = &self.program.small_code[member];
            let body = self.writer(region, cycle).body(&region.code);
            variants.push(quote!(#call(::core::marker::PhantomData<&'a ()>, #(#types),*)));
            arms.push(quote!(#next::#call(_, #(#names),*) => { #body }));
        }
        quote! {
            enum #next<'a> { #(#variants),* }
            #[inline(always)]
            fn #driver(desk: &mut small::Desk<'_>, mut next: #next<'_>) -> #result {
                small::procedure(desk, #[inline(always)] move |desk, mark| loop { match next { #(#arms)* } })
            }
        }
    }
}
