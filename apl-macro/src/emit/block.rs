//! Blocks as statements. Each array is moved or freed at its last use, so that it can be reused in place.

use super::Emitter;
use crate::flow::{LONGEST_CYCLE, can_jump};
use crate::ir::{Block, Callee, Exit, Instruction, Type, Value};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{BTreeSet, HashMap, HashSet};

/// rustc's time for one function grows faster than its length, so long blocks are cut into parts of this size.
const PART: usize = 40;

/// How the variables in scope may be used.
#[derive(Clone, Default)]
pub struct Context {
    /// Those that may be moved.
    pub owned: HashSet<Value>,
    /// Those that hold a reference.
    pub references: HashSet<Value>,
    pub jumps: Option<Jumps>,
}

/// Tail calls from one procedure to any of a cycle go round a loop.
#[derive(Clone)]
pub struct Jumps {
    pub from: usize,
    pub cycle: Vec<usize>,
}

impl Context {
    pub fn owning(values: &[Value]) -> Context {
        Context { owned: values.iter().copied().collect(), ..Context::default() }
    }
}

/// The position of each variable's last use. The exit comes after all instructions.
type LastUses = HashMap<Value, usize>;

impl Emitter<'_> {
    fn reads(&self, instruction: &Instruction) -> Vec<Value> {
        let direct = instruction.own_uses().filter(|&value| self.program.constant(value).is_none());
        direct.chain(self.flow.indirect_reads(self.program, instruction)).collect()
    }

    /// With `returns`, the block leaves by a statement. Otherwise it ends in an expression.
    pub(super) fn block(&mut self, block: &Block, mut context: Context, returns: bool) -> TokenStream {
        let mut last_uses = LastUses::new();
        for (position, instruction) in block.instructions.iter().enumerate() {
            last_uses.extend(self.reads(instruction).into_iter().map(|value| (value, position)));
        }
        let at_exit = block
            .exit
            .blocks()
            .into_iter()
            .flat_map(|inner| self.flow.reads(self.program, inner))
            .chain(block.exit.value());
        last_uses.extend(at_exit.map(|value| (value, block.instructions.len())));

        let (tail, mut out, mut position) = (block.tail(), TokenStream::new(), 0);
        let statements = &block.instructions[..block.instructions.len() - usize::from(tail.is_some())];
        while position < statements.len() {
            let run = statements[position..]
                .iter()
                .take(PART)
                .take_while(|next| !matches!(next.callee, Callee::Guard(_)))
                .count();
            let is_part = statements.len() > 2 * PART && run >= PART / 4;
            out.extend(match is_part {
                true => self.part(&statements[position..position + run], position, &last_uses, &mut context),
                false => self.statement(&statements[position], position, &last_uses, &mut context),
            });
            position += if is_part { run } else { 1 };
        }
        let result = match (tail, &block.exit) {
            (Some(call), _) => {
                let movable = self.movable(call, position, &last_uses, &context);
                if let Some(jump) = self.jump(call, &context, &movable) {
                    return quote!(#out within_budget()?; #jump);
                }
                self.result(call, &context, &movable)
            }
            (_, Exit::Return(value)) if self.lent.contains(value) => {
                let name = self.name(*value);
                quote!(#name.to_array())
            }
            (_, Exit::Return(value)) => {
                let value = self.moved_or_cloned(*value, context.owned.contains(value));
                quote!(Ok(#value))
            }
            (_, Exit::NoResult) => quote!(no_result()),
            (_, Exit::Trap { numbers, unwinds, handler, body }) => {
                // The body may move whatever the handler does not need.
                let needed = self.flow.reads(self.program, handler);
                let owned = context.owned.iter().copied().filter(|value| !needed.contains(value)).collect();
                let inside = Context { owned, references: context.references.clone(), jumps: None };
                let attempt = if *unwinds { quote!(attempt_unwinding) } else { quote!(attempt) };
                let (numbers, body, handler) =
                    (self.name(*numbers), self.block(body, inside, false), self.block(handler, context, false));
                quote!(match #attempt(|| { #body }) {
                    Err(error) if catches(&#numbers, &error) => { #handler }
                    outcome => outcome,
                })
            }
        };
        if returns { quote!(#out return #result;) } else { quote!(#out #result) }
    }

    /// The variables that this instruction reads once, and nothing reads later.
    fn movable(
        &self,
        instruction: &Instruction,
        position: usize,
        last_uses: &LastUses,
        context: &Context,
    ) -> HashSet<Value> {
        let mut counts = HashMap::<Value, usize>::new();
        self.reads(instruction).into_iter().for_each(|value| *counts.entry(value).or_default() += 1);
        let is_last_use = |value: &Value| context.owned.contains(value) && last_uses[value] == position;
        match instruction.callee {
            // Its block moves each at the last use there.
            Callee::Region(..) => counts.into_keys().filter(is_last_use).collect(),
            _ => instruction.own_uses().filter(|value| is_last_use(value) && counts[value] == 1).collect(),
        }
    }

    fn statement(
        &mut self,
        instruction: &Instruction,
        position: usize,
        last_uses: &LastUses,
        context: &mut Context,
    ) -> TokenStream {
        let movable = self.movable(instruction, position, last_uses, context);
        let gives_tuple = matches!(&instruction.callee, Callee::Region(region, _) if !region.code.results.is_empty());
        let (mut out, moved) = match &instruction.callee {
            Callee::Guard(block) => {
                // The block leaves the function, so it may move whatever it reads.
                let reads = self.flow.reads(self.program, block);
                let owned = reads.iter().filter(|value| context.owned.contains(value)).copied().collect();
                let references = reads.iter().filter(|value| context.references.contains(value)).copied().collect();
                let (condition, block) = (
                    self.value(instruction, context, &movable).0,
                    self.block(block, Context { owned, references, jumps: context.jumps.clone() }, true),
                );
                (quote!(if #condition { #block }), Vec::new())
            }
            _ if gives_tuple || !instruction.further.is_empty() => {
                let (value, moved) = self.value(instruction, context, &movable);
                let is_read = |result: &Value| last_uses.contains_key(result);
                let names = instruction
                    .results()
                    .map(|result| if is_read(&result) { self.name(result).into_token_stream() } else { quote!(_) });
                let names: Vec<TokenStream> = names.collect();
                context.owned.extend(instruction.results().filter(is_read));
                let pattern = if gives_tuple { quote!((#(#names,)*)) } else { quote!([#(#names),*]) };
                (quote!(let #pattern = #value;), moved)
            }
            _ if !last_uses.contains_key(&instruction.result) => {
                let (value, moved) = self.value(instruction, context, &movable);
                (quote!(#value;), moved)
            }
            _ => {
                let ((value, moved), name) =
                    (self.value(instruction, context, &movable), self.name(instruction.result));
                context.owned.insert(instruction.result);
                (quote!(let #name = #value;), moved)
            }
        };
        let finished: BTreeSet<Value> =
            self.reads(instruction).into_iter().filter(|value| last_uses[value] == position).collect();
        let freed = finished.into_iter().filter(|value| context.owned.remove(value) && !moved.contains(value));
        let freed: Vec<Ident> = freed
            .filter(|&value| {
                matches!(self.program.type_of(value), Type::Array | Type::State(_) | Type::Pairs | Type::Once)
            })
            .collect::<Vec<_>>()
            .into_iter()
            .map(|value| self.name(value))
            .collect();
        if !matches!(instruction.callee, Callee::Guard(_)) {
            out.extend(match &freed[..] {
                [] => quote!(),
                [one] => quote!(free(#one);),
                several => quote!(free((#(#several),*));),
            });
        }
        out
    }

    /// A run of instructions as a function of its own.
    fn part(&mut self, run: &[Instruction], start: usize, last_uses: &LastUses, context: &mut Context) -> TokenStream {
        let (end, mut defined) = (start + run.len(), HashSet::new());
        for instruction in run {
            defined.extend(instruction.results());
            defined.extend(
                instruction
                    .arguments
                    .iter()
                    .flat_map(crate::ir::Argument::lambdas)
                    .flat_map(|lambda| &lambda.parameters),
            );
            defined.extend(instruction.blocks().flat_map(crate::flow::defined_in));
        }
        let inputs: BTreeSet<Value> = run
            .iter()
            .flat_map(|instruction| self.reads(instruction))
            .filter(|value| !defined.contains(value))
            .collect();
        let outputs: Vec<Value> = run
            .iter()
            .flat_map(Instruction::results)
            .filter(|value| last_uses.get(value).is_some_and(|&last| last >= end))
            .collect();
        let (mut inner, mut parameters, mut arguments) = (Context::default(), Vec::new(), Vec::new());
        for &value in &inputs {
            let (name, ty) = (self.name(value), self.rust_type(value));
            if last_uses[&value] < end && context.owned.remove(&value) {
                inner.owned.insert(value);
                parameters.push(quote!(#name: #ty));
                arguments.push(quote!(#name));
            } else {
                inner.references.insert(value);
                parameters.push(quote!(#name: &#ty));
                arguments.push(self.borrowed(value, context));
            }
        }
        let body: TokenStream = run
            .iter()
            .zip(start..)
            .map(|(instruction, position)| self.statement(instruction, position, last_uses, &mut inner))
            .collect();
        let types: Vec<TokenStream> = outputs.iter().map(|&value| self.rust_type(value)).collect();
        let names: Vec<Ident> = outputs.iter().map(|&value| self.name(value)).collect();
        let function = self.names.fresh("part");
        let lifetime = self.lifetime(inputs.iter().chain(&outputs).copied());
        // A library keeps its functions for good.
        let keeps = outputs.iter().any(|&value| self.program.type_of(value) == Type::Items);
        let bound = (keeps && lifetime.is_some()).then(|| quote!(where 'a: 'static));
        self.items.push(quote! {
            fn #function #lifetime(#(#parameters),*) -> Result<(#(#types,)*)> #bound { #body Ok((#(#names,)*)) }
        });
        context.owned.extend(outputs);
        quote!(let (#(#names,)*) = #function(#(#arguments),*)?;)
    }

    /// Starts the next time round the loop, if this is a tail call within it.
    fn jump(&mut self, call: &Instruction, context: &Context, movable: &HashSet<Value>) -> Option<TokenStream> {
        let Jumps { from, cycle } = context.jumps.as_ref()?;
        let caller = &self.program.procedures[*from];
        let callee =
            call.procedure().filter(|callee| cycle.contains(callee) && can_jump(self.program, caller, call))?;
        let mut values: Vec<TokenStream> =
            call.own_uses().map(|value| self.moved_or_cloned(value, movable.contains(&value))).collect();
        if cycle.len() == 1 {
            let names: Vec<Ident> = caller.parameters.iter().map(|&value| self.name(value)).collect();
            return Some(quote!((#(#names,)*) = (#(#values,)*); continue;));
        }
        let captures = self.flow.captures[callee].clone();
        values.extend(captures.into_iter().map(|value| self.moved_or_cloned(value, context.owned.contains(&value))));
        let (state, variant) = (format_ident!("Next{}", cycle[0]), format_ident!("Call{callee}"));
        Some(match cycle.len() {
            ..=LONGEST_CYCLE => quote!(next = #state::#variant(#(#values),*); continue;),
            _ => quote!(*_onward = Some(#state::#variant(#(#values),*)); return Ok(int(0));),
        })
    }
}
