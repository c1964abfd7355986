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
    let sides = [flat_vector(left)?, flat_vector(right)?];
    let edge = |band: usize| (left.len() as u64 * band as u64 / bands as u64) as usize;
    let mut parts = (0..bands).map(|band| of_rows(f, &sides, edge(band)..edge(band + 1)));
    match bands {
        1 => parts.next()??.into_shape(shape).ok(),
        _ => end_to_end(shape, parts.collect::<Option<Vec<Array>>>()?.iter()).ok(),
    }
}

fn flat_vector(side: &Array) -> Option<Array> {
    if side.is_nested() { side.ravelled_list() } else { side.reshaped(&[side.len()]).ok() }
}

/// The results for some items of the left side, as a vector.
fn of_rows(f: Operand<'_>, [left, right]: &[Array; 2], rows: Range<usize>) -> Option<Array> {
    let len = rows.len() * right.len();
    let mut positions = memory::dirty::<i32>(len).ok()?;
    for (row, slots) in rows.zip(positions.chunks_mut(right.len())) {
        slots.fill(row as i32);
    }
    let lefts = cells_at(left, &positions, 0, &[len]).ok()?;
    for slots in positions.chunks_mut(right.len()) {
        cast::count_from(0, slots);
    }
    at_once(f, &lefts, &cells_at(right, &positions, 0, &[len]).ok()?)
}
