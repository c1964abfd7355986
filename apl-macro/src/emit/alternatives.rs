//! Instructions that run a block unless they have its value from elsewhere.

use super::Emitter;
use super::block::Context;
use crate::ir::small::Region;
use crate::ir::{Block, Instruction, Value};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::HashSet;

impl Emitter<'_> {
    /// The `Result` of a region, and the variables that it moves.
    pub(super) fn region(
        &mut self,
        region: &Region,
        plain: &Block,
        context: &Context,
        movable: &HashSet<Value>,
    ) -> (TokenStream, Vec<Value>) {
        let mut moved: Vec<Value> = movable.iter().copied().collect();
        moved.sort();
        let names: Vec<Ident> = moved.iter().map(|&value| self.name(value)).collect();
        let (attempt, suspends) = self.attempt(region, plain.gives_several(), context);
        let suspension = suspends.then(|| quote!(let mut suspension = small::Suspension::default();));
        let inside = Context { references: context.references.clone(), ..Context::owning(&moved) };
        let plain = self.block(plain, inside, false);
        let run = quote!(({
            #suspension
            let attempt = #attempt;
            match attempt {
                Some(result) => { #(free(#names);)* Result::<_>::Ok(result) }
                None => { #(let #names = #names;)* #plain }
            }
        }));
        (run, moved)
    }

    pub(super) fn once(&mut self, instruction: &Instruction, block: &Block, context: &Context) -> TokenStream {
        let place = self.argument(&instruction.arguments[0], context, &HashSet::new());
        let block = self.block(block, Context { references: context.references.clone(), ..Context::default() }, false);
        quote!(Once::get(#place, || { #block }))
    }
}
