//! IR to Rust.
//!
//! The code goes in a module of its own, which sees the runtime and none of the user's names. Names from the
//! APL text are cut down to ASCII and numbered, and its strings become literals, so text cannot become code.

mod alternatives;
mod block;
mod call;
mod compiled;
mod moves;
mod names;
mod operands;
mod plan;
pub mod pretty;
mod scalar;
mod small;

use crate::flow::{Flow, LONGEST_CYCLE, calls_in, loops, reachable, stays_on_one_thread};
use crate::ir::{Exit, Program, Type, Value};
use block::{Context, Jumps};
use names::Names;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeSet, HashMap, HashSet};

struct Emitter<'p> {
    program: &'p Program,
    flow: Flow,
    scalar_flow: Flow,
    names: Names,
    /// The statics that hold literals, by their text.
    literals: HashMap<String, Ident>,
    /// The arrays that come from Rust.
    lent: HashSet<Value>,
    /// Statics and functions that the bodies have asked for.
    items: Vec<TokenStream>,
    scalar_code_used: BTreeSet<usize>,
}

/// The items of the module. `run` takes the program's inputs in order. The front end adds the imports and `SOURCE`.
pub fn module(program: &Program) -> TokenStream {
    let flow = Flow::new(program, &program.procedures.iter().collect::<Vec<_>>());
    let scalar_flow = Flow::new(program, &program.scalar_code.iter().map(|code| &code.procedure).collect::<Vec<_>>());
    let mut emitter = Emitter {
        program,
        flow,
        scalar_flow,
        names: Names::default(),
        literals: HashMap::new(),
        lent: program
            .inputs
            .iter()
            .map(|input| input.value)
            .filter(|&value| program.type_of(value) == Type::Array)
            .collect(),
        items: Vec::new(),
        scalar_code_used: BTreeSet::new(),
    };
    let (run, procedures) = (emitter.main(), emitter.procedures());
    let scalar_code: Vec<TokenStream> = reachable(&emitter.scalar_flow.calls, &emitter.scalar_code_used)
        .into_iter()
        .map(|code| emitter.scalar_function(code))
        .collect();
    let small_code = emitter.small_procedures();
    let items = emitter.items;
    let cells = stays_on_one_thread(program).then(|| {
        quote!(
            type Shared = Local;
        )
    });
    quote!(#cells #run #procedures #(#scalar_code)* #small_code #(#items)*)
}

/// The type of what `run` gives.
pub fn result_type(program: &Program) -> Type {
    if let Exit::Return(value) = program.main.body.exit { program.type_of(value) } else { Type::Array }
}

impl Emitter<'_> {
    fn name(&mut self, value: Value) -> Ident {
        self.names.of(value, self.program.values[value.0].name.as_deref())
    }

    fn procedure_name(&self, index: usize) -> Ident {
        format_ident!("{}_fn{index}", names::stem(&self.program.procedures[index].name))
    }

    fn rust_type(&self, value: Value) -> TokenStream {
        match self.program.type_of(value) {
            Type::Array => quote!(Array),
            Type::Function => quote!(Function<'a>),
            Type::Shared => quote!(Shared),
            Type::ErrorNumbers => quote!(Vec<i64>),
            Type::Items => quote!(Items),
            Type::Globals => quote!(Globals),
            Type::State(parts) => quote!(State<#parts>),
            Type::Pairs => quote!(Pairs),
            Type::Once => quote!(Once),
            Type::Several | Type::Unit => quote!(()),
        }
    }

    /// `<'a>` if any of these is a function, which may borrow from the user.
    fn lifetime(&self, mut values: impl Iterator<Item = Value>) -> Option<TokenStream> {
        values.any(|value| self.program.type_of(value) == Type::Function).then(|| quote!(<'a>))
    }

    fn main(&mut self) -> TokenStream {
        let program = self.program;
        let (mut context, mut parameters, mut prologue) = (Context::default(), Vec::new(), Vec::new());
        for input in &program.inputs {
            let name = self.name(input.value);
            if program.type_of(input.value) == Type::Function {
                parameters.push(quote!(#name: Function<'a>));
                continue;
            }
            parameters.push(quote!(#name: Input<'_>));
            prologue.push(quote!(let #name: &Array = borrowed(&#name)?;));
            context.references.insert(input.value);
        }
        let body = self.block(&program.main.body, context, false);
        let (lifetime, result) = match result_type(program) {
            Type::Function => (Some(quote!(<'a>)), quote!(Function<'a>)),
            Type::Items => (None, quote!(Items)),
            _ => (self.lifetime(program.inputs.iter().map(|input| input.value)), quote!(Array)),
        };
        // A library's words are as lasting as the library.
        let has_words = program.inputs.iter().any(|input| program.type_of(input.value) == Type::Function);
        let (lifetime, bound) = match result_type(program) {
            Type::Items if has_words => (Some(quote!(<'a>)), Some(quote!(where 'a: 'static))),
            _ => (lifetime, None),
        };
        quote! {
            pub(super) fn run #lifetime(#(#parameters),*) -> Result<#result> #bound {
                let _scope = enter();
                #(#prologue)* #body
            }
        }
    }

    /// Those that `run` can reach. Procedures that tail-call each other share one loop.
    fn procedures(&mut self) -> TokenStream {
        let program = self.program;
        let cycles = loops(program);
        let mut out = TokenStream::new();
        for index in reachable(&self.flow.calls, &calls_in(&program.main.body)) {
            let cycle = cycles.through(index);
            if cycle.len() > 1 && cycle[0] == index {
                out.extend(self.driver(cycle));
            }
            out.extend(self.procedure(index, cycle));
        }
        out
    }

    /// A procedure's parameters, then the outer values that it needs.
    fn variables(&self, index: usize) -> Vec<Value> {
        self.program.procedures[index].parameters.iter().chain(&self.flow.captures[index]).copied().collect()
    }

    fn procedure(&mut self, index: usize, cycle: &[usize]) -> TokenStream {
        let (procedure, variables) = (&self.program.procedures[index], self.variables(index));
        let (name, lifetime) = (self.procedure_name(index), self.lifetime(variables.iter().copied()));
        let mut context = Context::owning(&procedure.parameters);
        context.references.extend(&self.flow.captures[index]);
        let (mutable, mut parameters) = ((cycle.len() == 1).then(|| quote!(mut)), Vec::new());
        for &value in &variables {
            let (name, ty) = (self.name(value), self.rust_type(value));
            parameters.push(if context.references.contains(&value) {
                quote!(#name: &#ty)
            } else {
                quote!(#mutable #name: #ty)
            });
        }
        let names: Vec<Ident> = variables.iter().map(|&value| self.name(value)).collect();
        let again = quote!(#name(#(#names),*));
        let body = match cycle {
            [] => self.guarded_body(&[index], &again, |this| this.block(&procedure.body, context, false)),
            [_] => self.guarded_body(cycle, &again, |this| {
                let body = this.block(
                    &procedure.body,
                    Context { jumps: Some(Jumps { from: index, cycle: cycle.to_vec() }), ..context },
                    true,
                );
                quote!(loop { #body })
            }),
            [leader, ..] => {
                let (driver, state, variant) =
                    (format_ident!("drive{leader}"), format_ident!("Next{leader}"), format_ident!("Call{index}"));
                let fields = variables.iter().map(|&value| self.moved_or_cloned(value, context.owned.contains(&value)));
                let fields: Vec<TokenStream> = fields.collect();
                quote!(#driver(#state::#variant(#(#fields),*)))
            }
        };
        let result = procedure.state.map_or(quote!(Array), |parts| quote!(State<#parts>));
        quote!(fn #name #lifetime(#(#parameters),*) -> Result<#result> { #body })
    }

    /// Wraps the body of these procedures in what they need: local settings, and room on the stack. `again` is the
    /// same call once more. With the body in a closure, a chain of calls would reach rustc's limit on nested generics.
    fn guarded_body(
        &mut self,
        members: &[usize],
        again: &TokenStream,
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let (body, all) = (body(self), || members.iter().map(|&member| &self.program.procedures[member]));
        let settings = all().any(|procedure| procedure.localizes).then(|| quote!(let _settings = localize();));
        let random =
            all().any(|procedure| procedure.localizes_random).then(|| quote!(let _random = localize_random();));
        match members.iter().all(|&member| self.flow.calls[member].is_empty()) {
            true => quote!(#settings #random #body),
            false => quote! {
                if is_stack_short() { return on_new_segment(move || #again); }
                let _level = Level::admit()?;
                #settings #random #body
            },
        }
    }

    fn driver(&mut self, cycle: &[usize]) -> TokenStream {
        let (driver, state) = (format_ident!("drive{}", cycle[0]), format_ident!("Next{}", cycle[0]));
        let lifetime = self.lifetime(cycle.iter().flat_map(|&member| self.variables(member)));
        let (mut variants, mut arms) = (Vec::new(), Vec::new());
        for &member in cycle {
            let (variant, variables) = (format_ident!("Call{member}"), self.variables(member));
            let types: Vec<TokenStream> = variables.iter().map(|&value| self.rust_type(value)).collect();
            let names: Vec<Ident> = variables.iter().map(|&value| self.name(value)).collect();
            let context =
                Context { jumps: Some(Jumps { from: member, cycle: cycle.to_vec() }), ..Context::owning(&variables) };
            let body = self.block(&self.program.procedures[member].body, context, true);
            variants.push(quote!(#variant(#(#types),*)));
            if cycle.len() <= LONGEST_CYCLE {
                arms.push(quote!(#state::#variant(#(#names),*) => { #body }));
                continue;
            }
            let arm = format_ident!("arm{member}");
            self.items.push(quote! {
                #[inline(never)]
                fn #arm #lifetime(_onward: &mut Option<#state #lifetime>, #(#names: #types),*) -> Result<Array> { #body }
            });
            arms.push(quote!(#state::#variant(#(#names),*) => #arm(&mut onward, #(#names),*),));
        }
        let round = match cycle.len() {
            ..=LONGEST_CYCLE => quote!(match next { #(#arms)* }),
            _ => quote! {
                let mut onward = None;
                let result = match next { #(#arms)* };
                let Some(onward) = onward else { return result };
                next = onward;
            },
        };
        let body = self.guarded_body(cycle, &quote!(#driver(next)), |_| quote!(loop { #round }));
        quote! {
            enum #state #lifetime { #(#variants),* }
            fn #driver #lifetime(mut next: #state #lifetime) -> Result<Array> { #body }
        }
    }
}

#[cfg(test)]
mod tests;
