//! Find. Vector comparisons with the pattern's first items leave few places to check in full.

use super::example;
use super::matching::same_items;
use crate::array::{Items, Odometer, Shape, joined, strides};
use crate::fuse::{Graph, Lane, Node};
use crate::kernel::bits::BitVec;
use crate::scalar::Binary;
use crate::{Array, Result, settings};

/// How many of the pattern's items are compared by vector.
const SIEVED: usize = 4;

/// `⍺⍷⍵`: marks where the pattern `left` starts in `right`.
#[doc = example!(find("an", "banana") => "0 1 0 1 0 0")]
pub fn find(left: &Array, right: &Array) -> Result<Array> {
    let (shape, mut found) = (right.shape(), BitVec::filled(right.len(), false)?);
    let pattern = joined(&Shape::from_elem(1, right.rank().saturating_sub(left.rank())), left.shape());
    if left.rank() > right.rank()
        || right.is_empty()
        || pattern.iter().zip(shape).any(|(needed, length)| needed > length)
    {
        return Ok(Array::new(shape, found));
    }
    let (strides, tolerance) = (strides(shape), settings::tolerance());
    let (&width, rows) = pattern.split_last().unwrap_or((&1, &[]));
    let fits =
        |start: usize| (0..shape.len()).all(|axis| start / strides[axis] % shape[axis] + pattern[axis] <= shape[axis]);
    let occurs = |start: usize| {
        let (mut rows, mut wanted) = (Odometer::new(rows), 0);
        while let Some(row) = rows.advance() {
            let at = start + row.iter().zip(&strides).map(|(index, stride)| index * stride).sum::<usize>();
            if !same_items(left.items().slice(wanted..wanted + width), right.items().slice(at..at + width), tolerance) {
                return false;
            }
            wanted += width;
        }
        true
    };
    match sieve(left, right, width.min(SIEVED)).as_ref().map(Array::items) {
        Some(Items::Bits(candidates)) if shape.len() == 1 && width <= SIEVED => {
            found = BitVec::with_capacity(right.len())?;
            found.extend(candidates);
            found.repeat(false, width - 1);
        }
        Some(Items::Bits(candidates)) => {
            candidates.ones().for_each(|start| found.set(start, fits(start) && occurs(start)))
        }
        _ => (0..right.len()).for_each(|start| found.set(start, fits(start) && occurs(start))),
    }
    Ok(Array::new(shape, found))
}

/// Where the first `count` items of a flat pattern follow each other.
fn sieve(pattern: &Array, array: &Array, count: usize) -> Option<Array> {
    if !Node::accepts(pattern) || !Node::accepts(array) {
        return None;
    }
    let (mut graph, len, mut all) = (Graph::new(), array.len() + 1 - count, None);
    for at in 0..count {
        let wanted = graph.push(Node::Leaf(Lane::item(pattern.items(), at)));
        let items = graph.push(Node::Leaf(Lane::Many(array.items().slice(at..at + len))));
        let equal = graph.push(Node::Binary(Binary::Equal, wanted, items));
        all = Some(all.map_or(equal, |all| graph.push(Node::Binary(Binary::And, all, equal))));
    }
    graph.collect(&[len])
}
