//! Selective assignment. The selecting functions run on the positions of the items, counted from 1 so that
//! a fill item selects nothing, and the values go to the positions that come out.

use super::Operand;
use super::modify::modify_selection;
use crate::array::{Array, Items, Shape};
use crate::context::limits::recurse;
use crate::error::{Result, ensure};
use crate::kernel::memory;
use crate::primitives::assign::{self, ensure_fits, write};
use crate::primitives::enlist;
use crate::primitives::iota::counting;
use crate::primitives::replicate::compress;
use crate::primitives::selection::Selection;
use crate::scalar::{Binary, conform, conformed_item};
use smallvec::SmallVec;

/// The positions within each array that lies `depth` levels down.
pub fn locate(array: &Array, depth: usize) -> Result<Array> {
    if depth == 0 || array.is_empty() {
        return counting(1, array.len())?.reshaped(array.shape());
    }
    Array::from_fn(array.shape(), |at| locate(&array.item(at), depth - 1))
}

/// Writes `values` to the `places` that were selected from [`locate`]. With `whole`, each array
/// `depth` levels down has one place, and its value is one item.
pub fn scatter(
    mut array: Array,
    places: &Array,
    depth: usize,
    whole: bool,
    f: Option<Operand<'_>>,
    values: &Array,
) -> Result<Array> {
    if depth > 0 && !array.is_empty() {
        conform(places, values)?;
        return Array::from_fn(array.shape(), |at| {
            scatter(array.item(at), &conformed_item(places, at), depth - 1, whole, f, &conformed_item(values, at))
        });
    }
    let mut values = if whole { values.shared()?.enclosed() } else { values.shared()? };
    ensure_fits(places.shape(), &values)?;
    if f.is_none() && assign::can_scatter(&array, places, 1, &values) {
        assign::scatter(&mut array, places, 1, &values)?;
        return Ok(array);
    }
    let positions = places.integers("a selected position")?;
    let mut starts = memory::with_capacity(positions.len())?;
    starts.extend(positions.iter().filter(|&&position| position > 0).map(|&position| position as usize - 1));
    ensure!(starts.iter().all(|&start| start < array.len()), Index, "the selection is not part of the array");
    if values.len() != 1 {
        values = values.reshaped(&[values.len()])?;
        if let Some(real) = Binary::Less.apply(&Array::int(0), places)?.as_bits()?
            && let Items::Bits(real) = real.items()
        {
            values = compress(real, &values)?;
        }
    }
    let selection =
        Selection { shape: Shape::from_slice(&[starts.len()]), starts: SmallVec::from_vec(starts), cell: 1 };
    match f {
        Some(f) => modify_selection(&selection, &mut array, f, &values)?,
        None => write(&selection, &mut array, &values)?,
    }
    Ok(array)
}

/// `(∊array)←values`, under `depth` uses of `¨`.
pub fn refill(array: &Array, depth: usize, values: &Array) -> Result<Array> {
    fn descend(array: &Array, values: &Array, used: &mut usize) -> Result<Array> {
        if array.is_simple_scalar() {
            *used += 1;
            return Ok(conformed_item(values, *used - 1));
        }
        if array.is_empty() {
            return array.shared();
        }
        recurse(|| Array::from_fn(array.shape(), |at| descend(&array.item(at), values, used)))
    }
    if depth > 0 && !array.is_empty() {
        conform(array, values)?;
        return Array::from_fn(array.shape(), |at| refill(&array.item(at), depth - 1, &conformed_item(values, at)));
    }
    ensure_fits(enlist(array)?.shape(), values)?;
    descend(array, values, &mut 0)
}
