//! Which of a plan's inputs tell how large its arrays are.

use crate::glyphs::Op;
use crate::ir::{Sizes, Step, Variant};

pub fn of(steps: &[Step]) -> Sizes {
    let mut sizes = Sizes::default();
    let (mut is_bulk, mut is_count) = (vec![false; steps.len()], vec![false; steps.len()]);
    for (at, step) in steps.iter().enumerate().rev() {
        match step {
            Step::Input(input) => {
                let bit = 1u64.checked_shl(*input as u32).unwrap_or(0);
                sizes.bulk |= if is_bulk[at] { bit } else { 0 };
                sizes.counts |= if is_count[at] { bit } else { 0 };
            }
            Step::Literal(literal) if is_count[at] => {
                let size = literal.numbers().unwrap_or_default().iter().map(|number| number.real_part().abs() as u32);
                sizes.literal_count = size.fold(sizes.literal_count, u32::max);
            }
            Step::Literal(_) => {}
            Step::Operation { variant, glyph, operands, .. } => {
                let meaning = glyph.and_then(|glyph| glyph.meaning(*variant != Variant::Monadic));
                let op =
                    meaning.map(|meaning| meaning.op).filter(|_| matches!(variant, Variant::Monadic | Variant::Dyadic));
                // Through other functions, the size of an argument says little of the result's.
                let keeps_size =
                    matches!(op, Some(Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Floor | Op::Ceiling));
                let feeds_iota = op == Some(Op::Iota) || is_count[at] && keeps_size;
                // A length says as much as the items would.
                let measures = is_count[at] && matches!(op, Some(Op::Tally | Op::Shape));
                let streamed = match (variant, op) {
                    _ if measures => &operands[..],
                    (Variant::Index | Variant::Cell, _) => &operands[1..],
                    (Variant::Pair | Variant::Strand | Variant::Last, _) => &[],
                    (_, Some(Op::Tally | Op::Shape)) => &[],
                    _ => &operands[..],
                };
                streamed.iter().for_each(|&operand| is_bulk[operand] = true);
                operands.iter().for_each(|&operand| is_count[operand] |= feeds_iota);
                sizes.has_outer |= matches!(variant, Variant::Outer);
            }
        }
    }
    sizes
}
