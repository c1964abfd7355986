//! Plans on boolean arrays that fit one machine word. A small integer for each item is a word for each of its
//! binary digits, so a step is a few instructions and needs no planning.

use super::plan::Step;
use crate::Array;
use crate::array::Items;
use crate::kernel::bits::{BitVec, low_bits, row_starts};
use crate::scalar::{Binary, Unary};

/// The digits of each item, lowest first.
type Digits = [u64; 4];

pub fn run(steps: &[(Step, u32)], inputs: &[&Array]) -> Option<Array> {
    let model =
        inputs.first().filter(|model| (2..=64).contains(&model.len()) && matches!(model.items(), Items::Bits(_)))?;
    let (shape, len) = (model.shape(), model.len());
    let (all, mut values, mut arrays) = (low_bits(len), [Digits::default(); 64], 0u64);
    let bit = |digits: &Digits| ((digits[1] | digits[2] | digits[3]) == 0).then_some(digits[0]);
    for (at, &(step, _)) in steps.iter().enumerate() {
        values[at] = match step {
            Step::Input(input) => {
                let Items::Bits(bits) = Some(inputs[input]).filter(|input| input.shape().iter().eq(shape))?.items()
                else {
                    return None;
                };
                arrays |= 1 << at;
                [bits.window(0) & all, 0, 0, 0]
            }
            Step::Int(literal @ 0..16) => std::array::from_fn(|digit| all * (literal as u64 >> digit & 1)),
            // It may be a rotation. As a number it is too large for any use.
            Step::Int(_) => [u64::MAX; 4],
            Step::Monadic(f, right) if f.unary() == Some(Unary::Not) => [!bit(&values[right as usize])? & all, 0, 0, 0],
            Step::Dyadic(f, left, right) => {
                let (a, b) = (&values[left as usize], &values[right as usize]);
                let fits = |operand: u8| !matches!(steps[operand as usize].0, Step::Int(..0 | 16..));
                match (f.binary(), f.glyph(), steps[left as usize].0) {
                    (Some(_), ..) if !(fits(left) && fits(right)) => return None,
                    (Some(Binary::Add), ..) => add(a, b)?,
                    (Some(op), ..) if let Some(how) = op.comparison() => {
                        let (a, b) = if how.swapped { (b, a) } else { (a, b) };
                        let verdict = a.iter().zip(b).fold(if how.equality { all } else { 0 }, |so_far, (a, b)| {
                            so_far & !(a ^ b) | if how.equality { 0 } else { !a & b }
                        });
                        [if how.negated { !verdict & all } else { verdict }, 0, 0, 0]
                    }
                    (Some(op), ..) => [op.table()?.on_words()(bit(a)?, bit(b)?) & all, 0, 0, 0],
                    (_, glyph @ ('⌽' | '⊖'), Step::Int(amount)) if fits(right) => {
                        let (length, block) = if glyph == '⌽' {
                            (shape[shape.len() - 1], shape[shape.len() - 1])
                        } else {
                            (shape[0], len)
                        };
                        let size = Some(amount.unsigned_abs() as usize).filter(|&size| size <= length)?;
                        let by = if amount < 0 { length - size } else { size }
                            * if glyph == '⌽' { 1 } else { shape[1..].iter().product() };
                        let ahead = if block == len { low_bits(len - by) } else { row_starts(block, block - by, 0) };
                        b.map(|word| {
                            (word.unbounded_shr(by as u32) & ahead | word.unbounded_shl((block - by) as u32) & !ahead)
                                & all
                        })
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        arrays |= u64::from(step.operands() & arrays != 0) << at;
    }
    let last = steps.len() - 1;
    let word = bit(&values[last]).filter(|_| arrays >> last & 1 == 1)?;
    Some(Array::new(shape, BitVec::from_words(vec![word], len)))
}

/// `None` if a sum needs another digit.
#[inline]
fn add(a: &Digits, b: &Digits) -> Option<Digits> {
    let (mut sum, mut carry) = (Digits::default(), 0);
    for (digit, (a, b)) in sum.iter_mut().zip(a.iter().zip(b)) {
        (*digit, carry) = (a ^ b ^ carry, a & b | carry & (a ^ b));
    }
    (carry == 0).then_some(sum)
}
