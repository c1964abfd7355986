//! At: replacing some items.

use super::Operand;
use crate::array::{Array, Items, Kind, Store, same_shape};
use crate::error::{Result, Source, ensure, error};
use crate::kernel::compress::Others;
use crate::kernel::{bits::Bits, compress::blend, memory, simd::ones};
use crate::primitives::assign::{assign_in, write};
use crate::primitives::select::nested_index;
use crate::primitives::selection::Selection;
use crate::primitives::{self, index, replicate};
use crate::scalar::Binary;
use smallvec::{SmallVec, smallvec};

/// `f@indices`
pub fn at(f: Operand<'_>, indices: &Array, left: Option<&Array>, mut right: Array) -> Result<Array> {
    let mut selection: SmallVec<[Option<&Array>; 4]> = smallvec![Some(indices)];
    if nested_index(&selection).is_none() {
        ensure!(right.rank() > 0, Rank, "a scalar has no major cells to replace");
        selection.resize(right.rank(), None);
    }
    if let Some(value) = f.as_constant().filter(|value| value.rank() == 0) {
        return assign_in(&mut right, &selection, value).map(|()| right);
    }
    let selected = index(&right, &selection)?;
    let mut values = f.call(left, &selected)?;
    // One value for each major cell fills that cell.
    if values.shape() == indices.shape() && values.len() > 1 && selected.len() > values.len() {
        let spread = replicate(&Array::int((selected.len() / values.len()) as i64), &primitives::ravel(&values)?)?;
        values = spread.reshaped(selected.shape())?;
    }
    // The selection may share the array's items, and would force a copy.
    drop(selected);
    assign_in(&mut right, &selection, &values).map(|()| right)
}

/// `f@mask`
pub fn at_mask(f: Operand<'_>, mask: Operand<'_>, left: Option<&Array>, right: Array) -> Result<Array> {
    let mask = mask.call(None, &right)?;
    same_shape(mask.shape(), right.shape())?;
    let bits = mask.as_bits()?;
    let Some(Items::Bits(bits)) = bits.as_deref().map(Array::items) else {
        return Err(error!(Domain, "the mask of @ must hold only 0 and 1, not {}", mask.brief()));
    };
    at_bits(f, bits, left, right)
}

/// `f@(⍸marks)`, with the place of the `⍸` for its errors.
pub fn at_where(
    f: Operand<'_>,
    marks: &Array,
    source: &'static Source,
    offset: u32,
    left: Option<&Array>,
    right: Array,
) -> Result<Array> {
    match marks.bits() {
        Some(bits) if marks.rank() == 1 && right.rank() == 1 && bits.len() == right.len() => {
            at_bits(f, bits, left, right)
        }
        _ => at(f, &primitives::where_indices(marks).map_err(|error| error.at(source, offset))?, left, right),
    }
}

#[inline]
fn at_bits(f: Operand<'_>, bits: Bits<'_>, left: Option<&Array>, mut right: Array) -> Result<Array> {
    if let Some(value) = f.as_constant().filter(|value| value.is_simple_scalar()) {
        return fill_where(bits, value, &mut right).map(|()| right);
    }
    let values = f.call(left, &replicate::compress(bits, &primitives::ravel(&right)?)?)?;
    write(&selection_of(bits)?, &mut right, &values).map(|()| right)
}

fn selection_of(mask: Bits<'_>) -> Result<Selection> {
    let mut starts = memory::with_capacity(mask.count_ones())?;
    mask.for_words(|start, word| starts.extend(ones(word).map(|at| start + at)));
    Ok(Selection { shape: [starts.len()][..].into(), starts: starts.into(), cell: 1 })
}

/// Puts a simple scalar wherever `mask` is set.
fn fill_where(mask: Bits<'_>, value: &Array, array: &mut Array) -> Result<()> {
    let kind = array.kind().join(value.kind());
    if matches!(kind, Kind::Complex | Kind::Nested) || array.rank() == 0 || mask.position(true).is_none() {
        return write(&selection_of(mask)?, array, value);
    }
    if kind == Kind::Bits {
        let mask = Array::new(array.shape(), Store::copy_of(Items::Bits(mask))?);
        let op = if value.as_integer() == Some(1) { Binary::Or } else { Binary::Greater };
        return op.apply(array, &mask).map(|result| *array = result);
    }
    let word = if kind == Kind::F64 { value.to_element::<f64>().to_bits() } else { value.to_element::<i64>() as u64 };
    if kind == array.kind() && !array.is_reusable() {
        let mut store = Store::dirty(kind, array.len())?;
        blend(mask, true, word, Others::Of(array.memory().0), store.slots());
        *array = Array::new(array.shape(), store);
        return Ok(());
    }
    array.edit(0, |store| {
        store.admit(kind)?;
        blend(mask, true, word, Others::Kept, store.slots());
        Ok(())
    })
}
