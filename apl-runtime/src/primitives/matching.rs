//! Comparing whole arrays: depth, match, and the total order that grade uses.

use super::example;
use crate::array::{Items, Kind, Nested, Num, Shape, is_same_shape, joined};
use crate::context::limits::descend;
use crate::context::settings;
use crate::kernel::compare;
use crate::kernel::number::order;
use crate::scalar::complex;
use crate::{Array, Result};
use std::cmp::Ordering;

/// `≡⍵`: the levels of nesting, negative if the items differ in theirs.
#[doc = example!(depth(["ab", "cd"]) => "2")]
pub fn depth(right: &Array) -> Result<Array> {
    let (depth, uniform) = right.levels();
    Ok(Array::int(if uniform { depth as i64 } else { -(depth as i64) }))
}

/// `⍺≡⍵`: whether the shapes and all items are the same, with tolerance.
#[doc = example!(matches([1, 2], [1.0, 2.0]) => "1")]
pub fn matches(left: &Array, right: &Array) -> Result<Array> {
    Ok(Array::int(same_arrays(left, right, settings::tolerance()).into()))
}

/// `⍺≢⍵`: whether the arrays differ.
#[doc = example!(not_matches("a", 'a') => "1")]
pub fn not_matches(left: &Array, right: &Array) -> Result<Array> {
    Ok((!same_arrays(left, right, settings::tolerance())).into())
}

#[inline]
pub fn same_arrays(left: &Array, right: &Array, tolerance: f64) -> bool {
    let is_exact = matches!(left.kind(), Kind::I8 | Kind::I16 | Kind::I32 | Kind::I64 | Kind::Latin | Kind::Chars);
    if is_exact && left.is_alike(right) {
        let (own, others) = (left.memory().0, right.memory().0);
        // Most arrays that differ do so at an end, which is quicker to see than to call for.
        return own.first() == others.first()
            && own.last() == others.last()
            && (std::ptr::eq(own, others) || own == others);
    }
    same_in_any_types(left, right, tolerance)
}

#[inline(never)]
fn same_in_any_types(left: &Array, right: &Array, tolerance: f64) -> bool {
    if !is_same_shape(left.shape(), right.shape()) {
        return false;
    }
    if left.is_same_object(right) {
        return true;
    }
    match (left.is_empty(), left, right) {
        (false, ..) => same_items(left.items(), right.items(), tolerance),
        _ => matches!((left.fill(), right.fill()), (Ok(a), Ok(b)) if descend(|| same_arrays(&a, &b, 0.0))),
    }
}

/// The runs have one length.
pub fn same_items(left: Items<'_>, right: Items<'_>, tolerance: f64) -> bool {
    match (left, right) {
        (Items::Bits(a), Items::Bits(b)) => a.is_same(b),
        (Items::I8(a), Items::I8(b)) => a == b,
        (Items::I16(a), Items::I16(b)) => a == b,
        (Items::I32(a), Items::I32(b)) => a == b,
        (Items::I64(a), Items::I64(b)) => a == b,
        (Items::F64(a), Items::F64(b)) => compare::all_near(a, b, tolerance),
        (Items::Latin(a), Items::Latin(b)) => a == b,
        (Items::Chars(a), Items::Chars(b)) => a == b,
        (Items::Nested(Nested::Boxed(a)), Items::Nested(Nested::Boxed(b))) => {
            descend(|| a.iter().zip(b).all(|(a, b)| same_arrays(a, b, tolerance)))
        }
        (Items::Nested(a), Items::Nested(b)) => (0..a.len()).all(|at| match (a.vector(at), b.vector(at)) {
            (Some(a), Some(b)) if a.len() == 0 && b.len() == 0 => fill_kind(a) == fill_kind(b),
            (Some(a), Some(b)) => a.len() == b.len() && same_items(a, b, tolerance),
            _ => false,
        }),
        (a, b) if a.len() > 16 && a.kind().is_integer() && b.kind().is_integer() => same_integers(a, b),
        _ => (0..left.len()).all(|at| match (left.number(at), right.number(at)) {
            (Some(a), Some(b)) => a.is_equal(b, tolerance),
            _ => same_scalars(&left.get(at), &right.get(at), tolerance),
        }),
    }
}

/// The simplest type that the fill item of an empty vector has.
fn fill_kind(items: Items<'_>) -> Kind {
    [Kind::Bits, Kind::Latin].into_iter().find(|kind| kind.join(items.kind()) != Kind::Nested).unwrap_or(Kind::Nested)
}

/// Integers of different types, which are compared in the wider a stretch at a time.
fn same_integers(left: Items<'_>, right: Items<'_>) -> bool {
    const STRETCH: usize = 256;
    let (kind, mut words) = (left.kind().max(right.kind()), [0u64; STRETCH]);
    let (narrow, wide) = if left.kind() == kind { (right, left) } else { (left, right) };
    (0..left.len()).step_by(STRETCH).map(|start| start..left.len().min(start + STRETCH)).all(|range| {
        narrow.slice(range.clone()).write_as(kind, bytemuck::cast_slice_mut(&mut words));
        Items::in_words(kind, &words, range.len()).bytes() == wide.slice(range).bytes()
    })
}

/// At least one of the two is a simple scalar.
fn same_scalars(left: &Array, right: &Array, tolerance: f64) -> bool {
    match (left.as_complex(), right.as_complex()) {
        (Some(a), Some(b)) => complex::near(a, b, tolerance),
        _ => left.as_char().is_some() && left.as_char() == right.as_char(),
    }
}

/// Dyalog's total order, which has no tolerance.
pub fn compare_arrays(left: &Array, right: &Array) -> Ordering {
    let rank = left.rank().max(right.rank());
    if rank == 1 && left.rank() == right.rank() && !(left.is_empty() && right.is_empty()) {
        return compare_vectors(left.items(), right.items());
    }
    let [a, b] = [left, right].map(|array| joined(&Shape::from_elem(1, rank - array.rank()), array.shape()));
    let differing = (0..rank).rfind(|&axis| a[axis] != b[axis]);
    let by_items = match (left.is_empty(), right.is_empty()) {
        (false, false) => {
            // Beyond this many items, the array that is shorter along the differing axis would be padded.
            let shared =
                differing.map_or(left.len(), |axis| a[axis].min(b[axis]) * a[axis + 1..].iter().product::<usize>());
            compare_items(left.items().slice(0..shared), right.items().slice(0..shared))
        }
        (true, true) if let (Ok(a), Ok(b)) = (left.fill(), right.fill()) => descend(|| compare_arrays(&a, &b)),
        (left_empty, right_empty) => right_empty.cmp(&left_empty),
    };
    by_items.then(differing.map_or(left.rank().cmp(&right.rank()), |axis| a[axis].cmp(&b[axis])))
}

/// They are not both empty.
fn compare_vectors(left: Items<'_>, right: Items<'_>) -> Ordering {
    let shared = left.len().min(right.len());
    compare_items(left.slice(0..shared), right.slice(0..shared)).then(left.len().cmp(&right.len()))
}

/// The runs have one length.
pub fn compare_items(left: Items<'_>, right: Items<'_>) -> Ordering {
    fn first_difference(mut orders: impl Iterator<Item = Ordering>) -> Ordering {
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
    match (left, right) {
        (Items::I8(a), Items::I8(b)) => a.cmp(b),
        (Items::I16(a), Items::I16(b)) => a.cmp(b),
        (Items::I32(a), Items::I32(b)) => a.cmp(b),
        (Items::Latin(a), Items::Latin(b)) => a.cmp(b),
        (Items::Chars(a), Items::Chars(b)) => a.cmp(b),
        (Items::F64(a), Items::F64(b)) => first_difference(a.iter().zip(b).map(|(&a, &b)| order(a, b))),
        (Items::Nested(Nested::Boxed(a)), Items::Nested(Nested::Boxed(b))) => {
            descend(|| first_difference(a.iter().zip(b).map(|(a, b)| compare_item(a, b))))
        }
        (Items::Nested(a), Items::Nested(b)) => {
            first_difference((0..a.len()).map(|at| match (a.vector(at), b.vector(at)) {
                (Some(a), Some(b)) if a.len() + b.len() > 0 => compare_vectors(a, b),
                _ => compare_item(&a.get(at), &b.get(at)),
            }))
        }
        _ => descend(|| first_difference(left.iter().zip(right.iter()).map(|(a, b)| compare_item(&a, &b)))),
    }
}

fn compare_item(left: &Array, right: &Array) -> Ordering {
    if !(left.is_simple_scalar() && right.is_simple_scalar()) {
        return compare_arrays(left, right);
    }
    // Integers that round to one float are told apart by what the rounding lost.
    let lost = |array: &Array| match array.as_number() {
        Some(Num::Int(value)) => i128::from(value) - value as f64 as i128,
        _ => 0,
    };
    match (left.as_complex(), right.as_complex()) {
        (Some(a), Some(b)) => order(a.re, b.re).then(lost(left).cmp(&lost(right))).then(order(a.im, b.im)),
        _ => left.as_char().cmp(&right.as_char()),
    }
}

/// `≡⍵` from `⎕ML←2` on.
pub fn unsigned_depth(right: &Array) -> Result<Array> {
    Ok(Array::int(right.levels().0 as i64))
}
