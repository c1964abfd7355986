//! An outer product as one `¨` between its arguments written out, which then takes no call for each pair.

use super::each::at_once;
use super::{Known, Operand};
use crate::Array;
use crate::kernel::{cast, memory};
use crate::primitives::{join::end_to_end, select::cells_at};
use std::ops::Range;

/// The pairs that are written out at a time for a dfn, whose results may be far smaller than they are.
const BAND: usize = 1 << 14;
/// A dfn may have no form for all pairs at once. From this many, trying costs little beside the calls.
const WORTH_TRYING: usize = 256;

/// `None` if the operand or the arguments do not suit it.
pub fn all_pairs(f: Operand<'_>, left: &Array, right: &Array, shape: &[usize]) -> Option<Array> {
    let len = Some(left.len() * right.len()).filter(|&len| len < i32::MAX as usize)?;
    let fewest = if left.boxed_items().or(right.boxed_items()).is_some() { 32 } else { 8 };
    let bands = if len >= fewest && (f.binary().is_some() || f.glyph() == ',') {
        1
    } else if len >= WORTH_TRYING && f.primitive().is_none() && (left.is_nested() || right.is_nested()) {
        len.div_ceil(BAND).min(left.len())
    } else {
        return None;
    };
    let rows = left.len().div_ceil(bands);
    let (lefts, rights) = (flat_vector(left)?, tiled(&flat_vector(right)?, rows)?);
    let band = |start: usize| {
        let lefts = repeated(&lefts, start..left.len().min(start + rows), right.len())?;
        at_once(f, &lefts, &rights.part(0, lefts.shape()).ok()?)
    };
    let mut parts = (0..left.len()).step_by(rows).map(band);
    match bands {
        1 => parts.next()??.into_shape(shape).ok(),
        _ => end_to_end(shape, parts.collect::<Option<Vec<Array>>>()?.iter()).ok(),
    }
}

fn flat_vector(side: &Array) -> Option<Array> {
    if side.is_nested() { side.ravelled_list() } else { side.reshaped(&[side.len()]).ok() }
}

/// Each of some items, that many times.
fn repeated(side: &Array, items: Range<usize>, times: usize) -> Option<Array> {
    let mut positions = memory::dirty::<i32>(items.len() * times).ok()?;
    for (item, slots) in items.zip(positions.chunks_mut(times)) {
        slots.fill(item as i32);
    }
    cells_at(side, &positions, 0, &[positions.len()]).ok()
}

/// All the items, that many times.
fn tiled(side: &Array, times: usize) -> Option<Array> {
    let mut positions = memory::dirty::<i32>(side.len() * times).ok()?;
    for slots in positions.chunks_mut(side.len()) {
        cast::count_from(0, slots);
    }
    cells_at(side, &positions, 0, &[positions.len()]).ok()
}
