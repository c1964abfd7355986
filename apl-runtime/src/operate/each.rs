//! Each.

use super::{Cells, Operand, all_or_none, empty_result};
use crate::array::{Array, List};
use crate::error::Result;
use crate::primitives::{join, lists};
use crate::scalar::{conform, conformed_item, conformed_position};
use apl_glyphs::Op;

/// `f¨`
pub fn each(f: Operand<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    let primitive = f.primitive();
    let shape = match (left, primitive) {
        (None, Some(scalar)) if scalar.unary.is_some() => return scalar.call(None, right),
        (Some(_), Some(scalar)) if scalar.binary.is_some() => return scalar.call(left, right),
        (None, Some(f)) if matches!(f.ops[0], Some(Op::Enclose | Op::First | Op::Same)) && !right.is_nested() => {
            return right.shared();
        }
        (None, _) => right.shape(),
        (Some(left), _) => conform(left, right)?,
    };
    if shape.contains(&0) {
        let left = left.map(Array::first_or_fill).transpose()?;
        return empty_result(shape, f.call(left.as_ref(), &right.first_or_fill()?));
    }
    let at_once = match (primitive.map(|primitive| primitive.ops), left, right.as_list()) {
        (Some([Some(op), _]), None, Some(list)) => on_list(op, right, list)?,
        (Some([_, Some(op)]), Some(left), _) if !shape.is_empty() => between(op, left, right, shape)?,
        _ => None,
    };
    if let Some(all) = at_once.or_else(|| f.on_cells(Cells::Items { shape, left, right })) {
        return Ok(all);
    }
    // An item that is an array of its own is lent, which spares counting a reference.
    let is_boxed = |side: &Array| side.is_nested() && side.as_list().is_none();
    let lends = is_boxed(right) || left.is_some_and(is_boxed);
    let result = |at: usize| match left {
        None if lends => right.with_item(at, |item| f.call(None, item)),
        Some(left) if lends => left.with_item(conformed_position(left, at), |left| {
            right.with_item(conformed_position(right, at), |right| f.call(Some(left), right))
        }),
        _ => f.consume(left.map(|left| conformed_item(left, at)), conformed_item(right, at)),
    };
    all_or_none(result, |result| Array::from_dyn_fn(shape, result))
}

/// The same between arrays of one shape that has items, if it takes no call of the operand.
pub(super) fn at_once(f: Operand<'_>, left: &Array, right: &Array) -> Option<Array> {
    let shape = right.shape();
    match f.primitive().map(|primitive| (primitive.binary, primitive.ops[1])) {
        Some((Some(op), _)) => op.apply(left, right).ok(),
        Some((_, op)) => between(op?, left, right, shape).ok()?,
        None => f.on_cells(Cells::Items { shape, left: Some(left), right }),
    }
}

/// A primitive on each vector of a list, in one pass.
#[cfg_attr(not(debug_assertions), inline(always))]
fn on_list(op: Op, array: &Array, list: List<'_>) -> Result<Option<Array>> {
    let shape = array.shape();
    match op {
        Op::Tally => lists::lengths(list, shape).map(Some),
        Op::Shape => lists::lengths(list, shape)?.into_even_list(shape, 1).map(Some),
        Op::First => lists::firsts(list, shape),
        Op::Same | Op::Ravel | Op::Enlist => Ok(Some(array.clone())),
        Op::Reverse | Op::ReverseFirst => lists::reversed(list)?.map(|values| array.with_values(values)).transpose(),
        _ => Ok(None),
    }
}

/// A primitive on each pair of items, in one pass.
fn between(op: Op, left: &Array, right: &Array, shape: &[usize]) -> Result<Option<Array>> {
    match (op, left.as_list(), right.as_list()) {
        (Op::Match | Op::NotMatch, Some(own), Some(others)) if own.len() == others.len() => {
            lists::matches(own, others, op == Op::NotMatch, shape).map(Some)
        }
        (Op::Catenate | Op::CatenateFirst, ..) => join::item_by_item(left, right, shape),
        _ => Ok(None),
    }
}
