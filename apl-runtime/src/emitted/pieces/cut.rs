//! Cuts an operator's arguments along the first axis of its result, and joins the results for those pieces.

use crate::array::{Filling, Kind, Shape, count, is_same_shape, with_length};
use crate::primitives::{join::moved_end_to_end, take::window};
use crate::{Array, Result, operate};
use std::ops::Range;

/// How an operator goes over its arguments.
#[derive(Clone, Copy)]
pub enum Walk<'a> {
    /// `¨`
    Items,
    /// `∘.`
    Pairs,
    /// `⍤`, with its ranks.
    Cells(&'a Array),
}

impl Walk<'_> {
    /// What the time for the whole is taken to grow with.
    #[inline]
    pub(super) fn items(self, left: Option<&Array>, right: &Array) -> usize {
        let own = left.map_or(1, Array::len);
        if let Walk::Pairs = self { own.saturating_mul(right.len()) } else { own.max(right.len()) }
    }

    /// Which sides have the result's first axis. `None` if the sides do not agree.
    fn sides_to_cut(self, left: Option<&Array>, right: &Array) -> Option<[bool; 2]> {
        // Against a piece of one item, a single item of higher rank would give the shape.
        let extends = |side: &Array, other: &Array| side.len() == 1 && side.rank() <= other.rank();
        match (self, left) {
            (Walk::Cells(ranks), _) => {
                let (left, right) = operate::framed(ranks, left, right).ok()?;
                let frames = [left.map_or(&[][..], |left| left.frame), right.frame];
                let sides = frames.map(|frame| !frame.is_empty());
                (sides != [true; 2] || is_same_shape(frames[0], frames[1])).then_some(sides)
            }
            (_, None) => Some([false, true]),
            (Walk::Pairs, Some(left)) => Some([left.rank() > 0, left.rank() == 0]),
            (_, Some(left)) if is_same_shape(left.shape(), right.shape()) => Some([true; 2]),
            (_, Some(left)) if extends(left, right) => Some([false, true]),
            (_, Some(left)) => extends(right, left).then_some([true, false]),
        }
    }
}

pub struct Cut<'a> {
    /// Each argument, and whether it is cut. With no left one, the right one stands in.
    sides: [(&'a Array, bool); 2],
    /// The length of the axis, which is at least 2.
    pub len: usize,
}

fn is_inexact(kind: Kind) -> bool {
    matches!(kind, Kind::F64 | Kind::Complex)
}

/// Whether a piece of a nested argument might have only numbers, which would make floats of its integers.
fn may_round_in_pieces(argument: &Array) -> bool {
    argument.boxed_items().is_some_and(|items| items.iter().map(Array::kind_as_item).any(is_inexact))
}

/// Whether a result starts with numbers that are floats. They may have been integers, which one call would have kept.
fn starts_inexactly(result: &Array) -> bool {
    let kinds = result.boxed_items().unwrap_or_default().iter().map(Array::kind_as_item);
    is_inexact(result.kind()) || kinds.take_while(|kind| kind.is_number()).any(is_inexact)
}

impl<'a> Cut<'a> {
    pub fn of(walk: Walk<'_>, left: Option<&'a Array>, right: &'a Array) -> Option<Self> {
        let [cuts_left, cuts_right] = walk.sides_to_cut(left, right)?;
        let sides = [(left.unwrap_or(right), cuts_left), (right, cuts_right)];
        let len = sides.iter().find(|(_, is_cut)| *is_cut)?.0.tally();
        let is_unfit = |&(side, is_cut): &(&Array, bool)| side.is_empty() || is_cut && may_round_in_pieces(side);
        Filling::admit(walk.items(left, right)).ok()?;
        (len >= 2 && !sides.iter().any(is_unfit)).then_some(Cut { sides, len })
    }

    /// What `whole` gives for that stretch of the axis.
    pub fn run(&self, whole: super::Whole<'_>, range: Range<usize>) -> Result<Array> {
        let piece = |(side, is_cut): (&Array, bool)| {
            let cells =
                || side.part(range.start * count(side.cell_shape())?, &with_length(side.shape(), 0, range.len()));
            is_cut.then(cells).transpose()
        };
        let [left, right] = self.sides;
        let pieces = [piece(left)?, piece(right)?];
        whole(pieces[0].as_ref().unwrap_or(left.0), pieces[1].as_ref().unwrap_or(right.0))
    }

    /// The result from those of its pieces, in order. `None` if that could differ from the result of one call.
    pub fn join(&self, mut parts: Vec<Array>) -> Option<Array> {
        let rank = parts.first()?.rank();
        let is_nested = parts.iter().map(Array::kind).reduce(Kind::join) == Some(Kind::Nested);
        if parts.iter().any(|part| part.rank() != rank || part.is_empty() || is_nested && starts_inexactly(part)) {
            return None;
        }
        let longest = |axis: usize| parts.iter().map(|part| part.shape()[axis]).max().unwrap_or(0);
        let shape: Shape = (0..rank).map(|axis| if axis == 0 { self.len } else { longest(axis) }).collect();
        // `⍤` pads each cell with its own fill item, which only a flat piece still tells.
        for part in parts.iter_mut().filter(|part| !is_same_shape(part.cell_shape(), &shape[1..])) {
            if part.is_nested() {
                return None;
            }
            *part = window(part, &vec![0; rank], &with_length(&shape, 0, part.tally())).ok()?;
        }
        moved_end_to_end(&shape, parts).ok()
    }
}
