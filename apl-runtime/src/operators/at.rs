//! At: replacing some items.

use super::example;
use crate::array::{Items, by_kind, same_shape};
use crate::error::{ensure, error};
use crate::kernel::{bits::Bits, compress::blend, memory};
use crate::primitives::select::nested_index;
use crate::primitives::{self, assign, index, replicate};
use crate::{Array, Function, Result};

/// `f@indices`: replaces the major cells at `indices`, or the items that nested ones choose, by `f` of them all.
/// For `values@indices`, `f` is [`Function::constant`].
#[doc = example!(at(&MINUS, &Array::from([1, 3]), None, &Array::from([1, 2, 3])) => "¯1 2 ¯3")]
pub fn at(f: &Function<'_>, indices: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    let mut selection = vec![Some(indices)];
    if nested_index(&selection).is_none() {
        ensure!(right.rank() > 0, Rank, "a scalar has no major cells to replace");
        selection.resize(right.rank(), None);
    }
    let selected = index(right, &selection)?;
    let mut values = f.call(left, &selected)?;
    // One value for each major cell fills that cell.
    if values.shape() == indices.shape() && values.len() > 1 && selected.len() > values.len() {
        let spread = replicate(&Array::int((selected.len() / values.len()) as i64), &primitives::ravel(&values)?)?;
        values = spread.reshaped(selected.shape())?;
    }
    assign(right.clone(), &selection, &values)
}

/// `f@mask`: replaces the items where `mask` of the whole array gives 1, by `f` of them as a vector.
#[doc = example!(at_mask(&Function::constant(0), &LESS.curry_right(0), None, &Array::from([-1, 2])) => "0 2")]
pub fn at_mask(f: &Function<'_>, mask: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    let mask = mask.call(None, right)?;
    same_shape(mask.shape(), right.shape())?;
    let bits = mask.as_bits()?;
    let Some(Items::Bits(bits)) = bits.as_deref().map(Array::items) else {
        return Err(error!(Domain, "the mask of @ must hold only 0 and 1, not {}", mask.brief()));
    };
    if let Some(value) = f.as_constant().filter(|value| value.is_simple_scalar())
        && bits.position(true).is_some()
        && let Some(result) = filled_where(bits, value, right)?
    {
        return Ok(result);
    }
    let values = f.call(left, &replicate::compress(bits, &primitives::ravel(right)?)?)?;
    let mut starts = memory::with_capacity(bits.count_ones())?;
    bits.ones().for_each(|start| starts.push(start));
    let selection = primitives::select::Selection { shape: [starts.len()][..].into(), starts: starts.into(), cell: 1 };
    primitives::assign::write(&selection, right.clone(), None, &values)
}

/// A copy of an array of real numbers, with `value` wherever `mask` is set.
fn filled_where(mask: Bits<'_>, value: &Array, array: &Array) -> Result<Option<Array>> {
    let kind = array.kind().join(value.kind_as_item());
    Ok(by_kind!(kind,
        reals(T) => {
            let mut out = memory::dirty::<T>(array.len())?;
            blend(mask, value.to_element(), &array.cast::<T>()?, &mut out);
            Some(Array::new(array.shape(), out))
        },
        _ => None,
    ))
}
