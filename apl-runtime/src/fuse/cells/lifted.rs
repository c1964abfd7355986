//! The forms that a step's value for all the cells takes, and scalar functions between them.

use super::pieces::Pieces;
use super::taps::Window;
use crate::array::Array;
use crate::fuse::graph::Node;
use crate::operate::Classes;
use crate::scalar::{Binary, Neighbours, Spread};

/// A step's value for every cell.
#[derive(Clone)]
pub enum Lifted<'a> {
    /// The same for all.
    Uniform(Array),
    /// A simple scalar for each, as a vector.
    Scalars(Array),
    /// A simple vector for each, as a matrix.
    Rows(Array),
    /// A vector of its own length for each.
    Ragged(Pieces),
    /// The same for the groups of key: all their items, where they lie.
    Grouped(&'a Classes<'a>, Array),
    Windows(Window<'a>),
    /// An argument with no such form. It is fine unless a step reads it.
    Opaque,
}

impl<'a> Lifted<'a> {
    /// With an item of a flat array or of a list for each cell.
    pub fn of_items(array: &Array) -> Option<Self> {
        match array.as_list() {
            Some(list) if list.values.is_empty() => None,
            Some(list) if let Some(width) = list.width() => {
                list.values.reshaped(&[list.len(), width]).ok().map(Lifted::Rows)
            }
            Some(list) => Pieces::of_list(list).map(Lifted::Ragged),
            None if array.is_nested() => Lifted::of_items(&array.listed()?),
            None => {
                Some(array).filter(|array| Node::accepts(array))?.reshaped(&[array.len()]).ok().map(Lifted::Scalars)
            }
        }
    }

    /// The other way round.
    pub fn into_items(self, shape: &[usize]) -> Option<Array> {
        match self {
            Lifted::Scalars(all) => all.into_shape(shape).ok(),
            Lifted::Rows(all) => {
                let width = all.shape()[1];
                all.into_even_list(shape, width).ok()
            }
            Lifted::Ragged(pieces) => pieces.to_array(shape),
            _ => None,
        }
    }

    pub fn items(&self) -> Option<&Array> {
        match self {
            Lifted::Uniform(all) | Lifted::Scalars(all) | Lifted::Rows(all) | Lifted::Grouped(_, all) => Some(all),
            Lifted::Ragged(pieces) => Some(&pieces.items),
            Lifted::Windows(window) => Some(window.items()),
            Lifted::Opaque => None,
        }
    }

    /// The same form, with new items.
    pub fn map(&self, change: impl Fn(&Array) -> Option<Array>) -> Option<Lifted<'a>> {
        self.items().filter(|items| !items.is_nested() || matches!(self, Lifted::Ragged(_)))?;
        Some(match self {
            Lifted::Scalars(all) => Lifted::Scalars(change(all)?),
            Lifted::Rows(all) => Lifted::Rows(change(all)?),
            Lifted::Ragged(pieces) => Lifted::Ragged(pieces.with_items(change(&pieces.items)?)),
            Lifted::Grouped(classes, all) => Lifted::Grouped(classes, change(all)?),
            Lifted::Windows(window) => Lifted::Windows(window.map(change)?),
            Lifted::Uniform(_) | Lifted::Opaque => return None,
        })
    }

    /// Simple vectors that turn out to have one length, as a matrix.
    pub fn as_rows(&self) -> Option<Self> {
        let Lifted::Ragged(pieces) = self else { return None };
        let width = pieces.width().filter(|_| Node::accepts(&pieces.items))?;
        pieces.items.reshaped(&[pieces.len(), width]).ok().map(Lifted::Rows)
    }

    /// Which of two arguments of a scalar function gives the result its form.
    pub fn extent(&self) -> u8 {
        match self {
            Lifted::Uniform(_) => 0,
            Lifted::Scalars(_) => 1,
            _ => 2,
        }
    }
}

/// A scalar function between two values.
pub fn pair<'a>(op: Binary, left: &Lifted<'a>, right: &Lifted<'a>) -> Option<Lifted<'a>> {
    let swapped = left.extent() > right.extent();
    let (small, large) = if swapped { (right, left) } else { (left, right) };
    let apply = |small: Spread<'_>, large: Spread<'_>, shape: &[usize]| {
        op.spread(if swapped { [large, small] } else { [small, large] }, shape, Neighbours::StandApart).ok()?
    };
    let against = |small: Spread<'_>| large.map(|all| apply(small, Spread::tiled(all.items()), all.shape()));
    if let (Lifted::Uniform(one), Lifted::Ragged(pieces)) = (small, large)
        && one.is_simple_scalar()
        && pieces.items.as_list().is_some()
    {
        return large.map(|lists| if swapped { op.apply(lists, one) } else { op.apply(one, lists) }.ok());
    }
    if ![small.items()?, large.items()?].into_iter().all(Node::accepts) {
        return None;
    }
    match (small, large) {
        (Lifted::Uniform(one), _) if one.is_simple_scalar() => against(Spread::tiled(one.items())),
        // A long row is worth a call for each cell.
        (Lifted::Uniform(row), Lifted::Scalars(all)) if row.rank() == 1 && row.len() <= 1024 => {
            let shape = [all.len(), row.len()];
            apply(Spread::tiled(row.items()), Spread::repeated(all.items(), row.len()), &shape).map(Lifted::Rows)
        }
        (Lifted::Uniform(row), Lifted::Rows(all)) if row.shape() == all.cell_shape() => {
            against(Spread::tiled(row.items()))
        }
        (Lifted::Uniform(weights), Lifted::Windows(window)) => {
            window.weighted(op, weights, swapped).map(Lifted::Windows)
        }
        (Lifted::Scalars(each), Lifted::Rows(all)) => against(Spread::repeated(each.items(), all.shape()[1])),
        (Lifted::Scalars(each), Lifted::Ragged(pieces)) => against(Spread::tiled(pieces.spread(each)?.items())),
        (Lifted::Scalars(each), Lifted::Grouped(classes, _)) => {
            against(Spread::tiled(classes.spread(each).ok()?.items()))
        }
        (Lifted::Ragged(one), Lifted::Ragged(other)) if one.is_cut_like(other) => {
            against(Spread::tiled(one.items.items()))
        }
        (Lifted::Scalars(one), Lifted::Scalars(other))
        | (Lifted::Rows(one), Lifted::Rows(other))
        | (Lifted::Grouped(_, one), Lifted::Grouped(_, other))
            if one.shape() == other.shape() =>
        {
            against(Spread::tiled(one.items()))
        }
        _ => None,
    }
}
