//! Key. Operands that only summarise their groups run on all of them at once; others get runs of a sorted copy.

use super::cellwise::{self, Classes, Groups};
use super::example;
use super::rank::empty_frame;
use crate::array::{count, joined};
use crate::error::ensure;
use crate::kernel::sort;

use crate::primitives::{iota::counting, mix::assemble, select::cells_at};
use crate::{Array, Function, Result, settings};

/// `⍺ f⌸⍵`: `f` between each distinct major cell of `left` and the major cells of `right` that go with it.
/// Without `left`, the keys are in `right` and the values are their indices.
#[doc = example!(key(&COMMA, Some(&Array::from([7, 8, 7, 8])), &Array::from([1, 2, 3, 4])) => "7 1 3\n8 2 4")]
pub fn key(f: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    let keys = left.unwrap_or(right);
    ensure!(keys.rank() > 0 && right.rank() > 0, Rank, "a scalar has no major cells to group");
    ensure!(keys.tally() == right.tally(), Length, "{} keys are given for {} values", keys.tally(), right.tally());
    // Any vector of that length serves a function that only counts.
    let needs_indices = left.is_none() && !(right.rank() == 1 && cellwise::reads_only_by(f, '≢'));
    let indices = if needs_indices { Some(counting(settings::origin(), right.tally())?) } else { None };
    let values = indices.as_ref().unwrap_or(right);
    if keys.tally() == 0 {
        return empty_frame(&[0], f.call(Some(&Array::repeated(keys.cell_shape(), &keys.fill()?)?), values));
    }
    let classes = Classes::of(keys)?;
    let groups = classes.firsts.len();
    let distinct = cells_at(keys, &classes.firsts, 0, &[groups])?;
    if let Some(all) = cellwise::on_groups(f, Groups::Classes(&classes), Some(&distinct), values) {
        return Ok(all);
    }
    let order = sort::grade::<i32>(&classes.numbers()?.cast()?, 0)?;
    let (sorted, sizes) = (cells_at(values, &order, 0, &[order.len()])?, classes.sizes()?);
    let (key_size, value_size, mut start) = (count(keys.cell_shape())?, count(values.cell_shape())?, 0);
    assemble(&[groups], &mut |group| {
        let members = sorted.part(start * value_size, &joined(&[sizes[group] as usize], values.cell_shape()))?;
        start += sizes[group] as usize;
        f.call(Some(&distinct.part(group * key_size, keys.cell_shape())?), &members)
    })
}
