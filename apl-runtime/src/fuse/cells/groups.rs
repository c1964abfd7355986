//! Steps on the groups of key, whose items stay where they lie.

use super::Lifted;
use crate::array::Array;
use crate::fuse::Step;
use crate::operate::{Classes, Known};
use crate::primitives::select::cells_at;
use apl_glyphs::Op;

pub fn lift<'a>(step: Step, classes: &'a Classes<'a>, items: &Array) -> Option<Lifted<'a>> {
    let groups = classes.firsts.len();
    let sizes = || classes.sizes().ok().map(Array::vector);
    match step {
        Step::Monadic(f, _) => match f.monadic_op()? {
            Op::Ravel => Some(Lifted::Grouped(classes, items.clone())),
            Op::Tally => sizes().map(Lifted::Scalars),
            Op::Shape => sizes()?.into_shape(&[groups, 1]).ok().map(Lifted::Rows),
            Op::First => cells_at(items, &classes.firsts, 0, &[groups]).ok().map(Lifted::Scalars),
            Op::Enclose => enclosed(classes, Some(items)).map(Lifted::Scalars),
            _ => None,
        },
        Step::Reduce(f, ..) if items.kind().is_real() => {
            let totals = classes.reduce(f.binary().filter(|op| op.regroups())?, items.items())?;
            Some(Lifted::Scalars(Array::vector(totals)))
        }
        _ => None,
    }
}

/// Each class's values, or without any its indices, as an item.
pub fn enclosed(classes: &Classes<'_>, values: Option<&Array>) -> Option<Array> {
    let (sorted, offsets) = classes.grouped(values).ok()?;
    sorted.cut_at(&[offsets.len() - 1], Array::vector(offsets)).ok()
}
