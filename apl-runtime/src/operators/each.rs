//! Each.

use super::cellwise::{self, Groups};
use super::{empty_result, example};
use crate::emitted::{At, Source};
use crate::fuse::itemwise;
use crate::primitives::{self, partition::Pieces};
use crate::scalar::{conform, conformed_item};
use crate::{Array, Function, Result};

/// `f¨`: `f` on each item, or on each pair of items.
#[doc = example!(each(&NOT_EQUAL_UNDERBAR, None, &Array::from(["a", "bcd"])) => "1 3")]
pub fn each(f: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    let shape = match left {
        None if f.unary().is_some() => return f.call(None, right),
        Some(_) if f.binary().is_some() => return f.call(left, right),
        None => right.shape(),
        Some(left) => conform(left, right)?,
    };
    if shape.contains(&0) {
        return empty_result(
            shape,
            f.call(left.map(Array::first_or_fill).transpose()?.as_ref(), &right.first_or_fill()?),
        );
    }
    if let Some(all) = itemwise::each(f, left, right) {
        return Ok(all);
    }
    // Trying costs as much as some dozens of calls.
    let cells = Some(shape.iter().product()).filter(|&cells| cells >= 64);
    if let Some(all) = cells.and_then(|cells| cellwise::on_items(f, cells, left, right)) {
        return as_items(all)?.reshaped(shape);
    }
    match (left, right.items()) {
        (None, crate::array::Items::Nested(items)) => Array::from_fn(shape, |at| f.call(None, &items[at])),
        _ => Array::from_fn(shape, |at| {
            f.call(left.map(|left| conformed_item(left, at)).as_ref(), &conformed_item(right, at))
        }),
    }
}

/// `f¨⍺⊆⍵`. Where it can, it works on all the pieces at once and never makes them. `offset` is that of `⊆`.
pub fn each_partition(
    f: &Function<'_>,
    left: &Array,
    right: &Array,
    source: &'static Source,
    offset: u32,
) -> Result<Array> {
    let at_once = each_piece(f, Pieces::of_runs(left, right.len()), right);
    at_once.unwrap_or_else(|| each(f, None, &primitives::partition(left, right).at(source, offset)?))
}

/// `f¨⍺⊂⍵`, in the same way.
pub fn each_partitioned_enclose(
    f: &Function<'_>,
    left: &Array,
    right: &Array,
    source: &'static Source,
    offset: u32,
) -> Result<Array> {
    let at_once = each_piece(f, Pieces::of_dividers(left, right.len()), right);
    at_once.unwrap_or_else(|| each(f, None, &primitives::partitioned_enclose(left, right).at(source, offset)?))
}

/// `f¨↓⍵`, in the same way.
pub fn each_row(f: &Function<'_>, right: &Array, source: &'static Source, offset: u32) -> Result<Array> {
    let rows = super::rank::Framed::new(right, 1);
    let at_once = (right.rank() == 2).then(|| cellwise::on_rows(f, right.tally(), None, &rows)).flatten();
    at_once.map_or_else(|| each(f, None, &primitives::split(right).at(source, offset)?), as_items)
}

/// A scalar or a row for each cell, as the vector that each would give.
fn as_items(all: Array) -> Result<Array> {
    if all.rank() == 1 { Ok(all) } else { primitives::split(&all) }
}

fn each_piece(f: &Function<'_>, pieces: Result<Pieces>, right: &Array) -> Option<Result<Array>> {
    cellwise::on_groups(f, Groups::Pieces(&pieces.ok()?), None, right).map(as_items)
}
