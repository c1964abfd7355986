//! Key. Operands that only summarise their groups run on all of them at once; others get runs of a sorted copy.

use super::rank::empty_frame;
use super::{Cells, Classes, Operand};
use crate::array::{Array, Items, Store, count, joined};
use crate::error::{Result, ensure};
use crate::primitives::{mix::assemble, select::cells_at};

/// `⍺ f⌸⍵`
pub fn key(f: Operand<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    let keys = left.unwrap_or(right);
    ensure!(keys.rank() > 0 && right.rank() > 0, Rank, "a scalar has no major cells to group");
    ensure!(keys.tally() == right.tally(), Length, "{} keys are given for {} values", keys.tally(), right.tally());
    if keys.tally() == 0 {
        let (key, none) = (Array::repeated(keys.cell_shape(), &keys.fill()?)?, Array::default());
        return empty_frame(&[0], f.call(Some(&key), if left.is_some() { right } else { &none }));
    }
    let classes = Classes::of(keys)?;
    let groups = classes.firsts.len();
    let distinct = cells_at(keys, &classes.firsts, 0, &[groups])?;
    let values = left.map(|_| right);
    if let Some(all) = f.on_cells(Cells::Groups { classes: &classes, keys: &distinct, values }) {
        return Ok(all);
    }
    let (sorted, offsets) = classes.grouped(values)?;
    // With few items in a group, a call for each takes longer than its work.
    if sorted.rank() == 1
        && !sorted.is_nested()
        && groups >= 32.max(sorted.len() / 32)
        && let lists = sorted.cut_at(&[groups], Array::vector(Store::copy_of(Items::I32(&offsets))?))?
        && let Some(all) = f.on_cells(Cells::Sorted { keys: &distinct, groups: &lists })
    {
        return Ok(all);
    }
    let (key_size, value_size) = (count(keys.cell_shape())?, count(sorted.cell_shape())?);
    assemble(&[groups], &mut |group| {
        let (start, end) = (offsets[group] as usize, offsets[group + 1] as usize);
        let members = sorted.part(start * value_size, &joined(&[end - start], sorted.cell_shape()))?;
        f.consume(Some(distinct.part(group * key_size, keys.cell_shape())?), members)
    })
}
