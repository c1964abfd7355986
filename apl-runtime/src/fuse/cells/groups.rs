//! Steps on groups of different sizes: those of key, and the vectors of a list.

use super::Lifted;
use crate::array::{Array, List};
use crate::fuse::Step;
use crate::operate::Classes;
use crate::operate::Known;
use crate::primitives::{lists, replicate, select::cells_at, sort};
use crate::scalar::Binary;
use apl_glyphs::Op;

#[derive(Clone, Copy)]
pub enum Groups<'a> {
    Classes(&'a Classes<'a>),
    /// Of a list, whose values the steps replace.
    Pieces(List<'a>),
}

impl<'a> Groups<'a> {
    pub fn len(self) -> usize {
        match self {
            Groups::Classes(classes) => classes.firsts.len(),
            Groups::Pieces(list) => list.len(),
        }
    }

    pub(super) fn lift(self, step: Step, items: &Array) -> Option<Lifted<'a>> {
        let ragged = |items: Option<Array>| Some(Lifted::Ragged(self, items?));
        match (step, self) {
            (Step::Monadic(f, _), _) => match (f.monadic_op()?, self) {
                (Op::Ravel, _) => ragged(Some(items.clone())),
                (Op::Tally, _) => self.sizes().map(Lifted::Scalars),
                (Op::Shape, _) => self.sizes()?.into_shape(&[self.len(), 1]).ok().map(Lifted::Rows),
                (Op::First, _) => self.firsts(items).map(Lifted::Scalars),
                (Op::Reverse | Op::ReverseFirst, Groups::Pieces(list)) => {
                    ragged(lists::reversed(list.over(items)).ok()?)
                }
                (Op::Enclose, Groups::Classes(classes)) => enclosed(classes, Some(items)).map(Lifted::Scalars),
                _ => None,
            },
            (Step::Reduce(f, ..), _) => self.reduce(f.binary().filter(|op| op.regroups())?, items).map(Lifted::Scalars),
            (Step::Sort(descending, _) | Step::SortCells(descending, _), Groups::Pieces(list)) => {
                ragged(sort::sort_pieces(items, list.bounds, descending).ok()?)
            }
            _ => None,
        }
    }

    fn sizes(self) -> Option<Array> {
        match self {
            Groups::Classes(classes) => classes.sizes().ok().map(Array::vector),
            Groups::Pieces(list) => lists::lengths(list, &[list.len()]).ok(),
        }
    }

    fn firsts(self, items: &Array) -> Option<Array> {
        match self {
            Groups::Classes(classes) => cells_at(items, &classes.firsts, 0, &[self.len()]).ok(),
            Groups::Pieces(list) => lists::firsts(list.over(items), &[self.len()]).ok()?,
        }
    }

    /// Each group's scalar, for each of its items.
    pub(super) fn spread(self, each: &Array) -> Option<Array> {
        match self {
            Groups::Classes(classes) => classes.spread(each).ok(),
            Groups::Pieces(_) => replicate(&self.sizes()?, each).ok(),
        }
    }

    fn reduce(self, op: Binary, values: &Array) -> Option<Array> {
        let items = Some(values.items()).filter(|items| items.kind().is_real())?;
        Some(Array::vector(match self {
            Groups::Pieces(list) => op.reduce_pieces(items, (0..list.len()).map(|at| list.range(at)))?,
            Groups::Classes(classes) => classes.reduce(op, items)?,
        }))
    }
}

/// Each class's values, or without any its indices, as an item.
pub fn enclosed(classes: &Classes<'_>, values: Option<&Array>) -> Option<Array> {
    let (sorted, offsets) = classes.grouped(values).ok()?;
    sorted.cut_at(&[offsets.len() - 1], Array::vector(offsets)).ok()
}
