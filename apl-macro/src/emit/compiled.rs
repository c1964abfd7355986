//! A plan's compiled loop, in the types of the runtime's `compiled` module.

use crate::glyphs::Op;
use crate::ir::{Link, Loop, Step};
use crate::optimize::compiled::literal;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

fn name(step: usize) -> Ident {
    format_ident!("step{step}")
}

pub fn compiled_loop(found: &Loop, steps: &[Step]) -> TokenStream {
    let value = |step: usize| match literal(&steps[step]) {
        Some(number) => quote!(turn.all(#number)),
        None => name(step).into_token_stream(),
    };
    let is_complex = |step: &usize| found.complex.contains(step);
    let number = |step: usize| Literal::usize_unsuffixed(step);
    let (mut body, mut inputs) = (TokenStream::new(), Vec::new());
    for (position, step) in found.inputs.iter().enumerate() {
        let (variant, read) =
            if is_complex(step) { (quote!(Complex), quote!(complexes)) } else { (quote!(Real), quote!(reals)) };
        let (name, step) = (name(*step), number(*step));
        body.extend(quote!(let #name = turn.#read(#position);));
        inputs.push(quote!(compiled::Input::#variant(#step)));
    }
    for Link { step, op, operands, is_spread } in &found.links {
        let last = operands[operands.len() - 1];
        let (mut left, mut right) = (value(operands[0]), value(last));
        if *is_spread {
            let (position, step) = (inputs.len(), number(*step));
            (left, right) = (quote!(turn.reals(#position)), quote!(turn.reals(#position + 1)));
            inputs.extend([quote!(compiled::Input::Side(#step, 0)), quote!(compiled::Input::Side(#step, 1))]);
        }
        let result = match op {
            Op::Add => quote!(#left + #right),
            Op::Subtract => quote!(#left - #right),
            Op::Multiply => quote!(#left * #right),
            Op::Negate => quote!(-#right),
            Op::Power if literal(&steps[last]) == Some(2.0) => quote!(#left * #left),
            Op::Power => quote!(#left.square_root()),
            Op::Magnitude if is_complex(&last) => quote!(turn.modulus(#right)),
            Op::Magnitude => quote!(#right.magnitude()),
            Op::Divide => quote!(turn.divide(#left, #right)),
            Op::Maximum => quote!(turn.maximum(#left, #right)),
            Op::Minimum => quote!(turn.minimum(#left, #right)),
            Op::Less => quote!(turn.less(#left, #right)),
            Op::Greater => quote!(turn.less(#right, #left)),
            Op::Equal => quote!(!turn.unequal(#left, #right)),
            Op::GreaterOrEqual => quote!(!turn.less(#left, #right)),
            Op::LessOrEqual => quote!(!turn.less(#right, #left)),
            Op::NotEqual => quote!(turn.unequal(#left, #right)),
            _ => quote!(!#right),
        };
        let name = name(*step);
        body.extend(quote!(let #name = #result;));
    }
    for (position, step) in found.outputs.iter().enumerate() {
        let (name, give) = (name(*step), if is_complex(step) { quote!(give_complexes) } else { quote!(give_reals) });
        body.extend(quote!(turn.#give(#position, #name);));
    }
    let set = found.links.iter().fold(0u64, |set, link| set | 1 << link.step);
    let (outputs, flags) = (found.outputs.iter().map(|&step| number(step)), found.outputs.iter().map(is_complex));
    let (reads, gives) = (inputs.len(), found.outputs.len());
    let complex_among = |steps: &[usize]| steps.iter().rfold(0u64, |set, step| set << 1 | u64::from(is_complex(step)));
    let (complex_inputs, complex_outputs) = (complex_among(&found.inputs), complex_among(&found.outputs));
    let sides: u64 = (1 << reads) - (1 << found.inputs.len());
    quote!(compiled::Loop {
        steps: #set,
        inputs: &[#(#inputs),*],
        outputs: &[#((#outputs, #flags)),*],
        run: |block| block.each::<compiled::Sets<#complex_inputs, #complex_outputs, #sides>, #reads, #gives>(#[inline(always)] |turn| { #body })
    })
}
