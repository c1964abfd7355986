//! Pervasion: a scalar function reaches every number and character, at any depth.
//!
//! - Two simple scalars: the function itself.
//! - Flat arrays: the vector kernels, through a graph of one node if they are long.
//! - Anything else, and whatever those kernels decline: item by item, which also finds the error.

use super::{Binary, Unary};
use crate::array::{Kind, same_shape};
use crate::fuse::{Graph, Node, direct};
use crate::limits::recurse;
use crate::{Array, Result, Settings};

/// The shape of pairing two arrays item by item. An array of one item extends to any shape.
#[inline(always)]
pub fn conform<'a>(left: &'a Array, right: &'a Array) -> Result<&'a [usize]> {
    match (left.shape(), right.shape()) {
        ([], shape) | (shape, []) => Ok(shape),
        (shape @ [own], [other]) if own == other => Ok(shape),
        _ => conform_any(left, right),
    }
}

fn conform_any<'a>(left: &'a Array, right: &'a Array) -> Result<&'a [usize]> {
    match (left.len() == 1, right.len() == 1) {
        (true, true) if left.rank() > right.rank() => Ok(left.shape()),
        (true, _) => Ok(right.shape()),
        (_, true) => Ok(left.shape()),
        _ => same_shape(left.shape(), right.shape()).map(|()| left.shape()),
    }
}

/// The item that an argument of [`conform`] has at a position of the result.
#[inline]
pub fn conformed_item(array: &Array, at: usize) -> Array {
    let items = array.items();
    items.get(if items.len() == 1 { 0 } else { at })
}

type Monadic<'a> = &'a dyn Fn(&Array) -> Result<Array>;
type Dyadic<'a> = &'a dyn Fn(&Array, &Array) -> Result<Array>;

/// Applies `on_item` one level down.
fn map_items(right: &Array, on_item: Monadic<'_>) -> Result<Array> {
    if right.is_empty() {
        return zip_items(right, right, &|_, _| Ok(Array::int(0)));
    }
    recurse(|| Array::from_fn(right.shape(), |at| on_item(&right.items().get(at))))
}

fn zip_items(left: &Array, right: &Array, on_items: Dyadic<'_>) -> Result<Array> {
    let shape = conform(left, right)?;
    recurse(|| {
        if shape.contains(&0) {
            // The fill item has the structure that a result would have.
            let fill = lift_dyadic(&left.first_or_fill()?, &right.first_or_fill()?, &|_, _| Ok(Array::int(0)));
            return Ok(Array::empty(shape, fill.unwrap_or(Array::int(0))));
        }
        Array::from_fn(shape, |at| on_items(&conformed_item(left, at), &conformed_item(right, at)))
    })
}

/// Makes a function of simple scalars pervasive.
pub fn lift_monadic(right: &Array, on_scalar: Monadic<'_>) -> Result<Array> {
    if right.is_simple_scalar() { on_scalar(right) } else { map_items(right, &|item| lift_monadic(item, on_scalar)) }
}

pub fn lift_dyadic(left: &Array, right: &Array, on_scalars: Dyadic<'_>) -> Result<Array> {
    if left.is_simple_scalar() && right.is_simple_scalar() {
        return on_scalars(left, right);
    }
    zip_items(left, right, &|left, right| lift_dyadic(left, right, on_scalars))
}

impl Unary {
    pub fn apply(self, right: &Array) -> Result<Array> {
        if right.is_simple_scalar() {
            return self.on_scalar(right, &Settings::current());
        }
        if self == Unary::Conjugate && !matches!(right.kind(), Kind::Complex | Kind::Nested) {
            return Ok(right.clone());
        }
        let by_items = || map_items(right, &|item| self.apply(item));
        let Some(leaf) = Node::leaf(right) else { return by_items() };
        direct::unary(self, right, || {
            let mut graph = Graph::of(leaf);
            graph.push(Node::Unary(self, 0));
            graph.collect(right.shape()).map_or_else(by_items, Ok)
        })
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, left: &Array, right: &Array) -> Result<Array> {
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number())
            && let Some(result) = self.on_numbers(left, right, &Settings::current())
        {
            return Ok(Array::number(result));
        }
        self.pervade(left, right)
    }

    fn pervade(self, left: &Array, right: &Array) -> Result<Array> {
        if left.is_simple_scalar() && right.is_simple_scalar() {
            return self.on_scalars(left, right, &Settings::current());
        }
        let shape = conform(left, right)?;
        // Nested arrays recurse, and so keep clear of the large frame.
        match left.is_nested() || right.is_nested() {
            true => self.on_long(left, right, shape),
            false => direct::binary(self, [left, right], shape, || self.on_long(left, right, shape)),
        }
    }

    #[inline(never)]
    fn on_long(self, left: &Array, right: &Array, shape: &[usize]) -> Result<Array> {
        if let (Some(left), Some(right)) = (Node::leaf(left), Node::leaf(right))
            && let Some(result) = Graph::pair(self, left, right).collect(shape)
        {
            return Ok(result);
        }
        super::complex::on_arrays(self, left, right, shape)
            .map_or_else(|| zip_items(left, right, &|left, right| self.apply(left, right)), Ok)
    }
}
