//! Join, take and drop, as steps that are put off.
//!
//! What is cut off must exist already, since computing it could fail or change the type of the rest.

use super::recipe::MOST_LAZY_ITEMS;
use super::{Evaluator, Recipe};
use crate::array::{Array, Kind, Shape, count, is_same_shape, with_length};
use crate::fuse::frame::{Extent, Frame};
use crate::primitives::take::Cut;
use std::ops::Range;

/// Shorter rows cost more to copy one by one than the primitives take.
const NARROWEST_FRAME: usize = 48;

/// The places that take or drop leaves of an axis, if those are some of its own.
fn places(cut: Cut, amount: i64, length: usize) -> Option<Range<usize>> {
    let (start, len) = cut.extent(amount, length);
    (1..=length).contains(&len).then(|| start as usize..start as usize + len)
}

impl Evaluator<'_> {
    /// `,` or `⍪`
    pub(super) fn joined(&mut self, glyph: char, parts: [u8; 2]) -> Option<(Recipe, Shape)> {
        let shapes = [self.shape(parts[0])?, self.shape(parts[1])?];
        let model = Shape::from_slice(shapes[usize::from(shapes[0].len() < shapes[1].len())]);
        if model.len() > 1 && glyph == ',' {
            return self.padded(parts);
        }
        let cell = model.get(1..)?;
        let cells = |own: &[usize]| match own {
            [cells, rest @ ..] if is_same_shape(rest, cell) => Some(*cells),
            _ => (own.is_empty() || is_same_shape(own, cell)).then_some(1),
        };
        let front = cells(shapes[0])?;
        let back = cells(shapes[1])?;
        let shape = with_length(&model, 0, front + back);
        if count(&shape).ok()? > MOST_LAZY_ITEMS {
            return None;
        }
        let mut kinds = [None; 2];
        for (part, kind) in parts.into_iter().zip(&mut kinds) {
            // A scan needs its blocks in order, which only a vector is sure to get. A cut is only a view.
            if self.shape(part)?.len() < shape.len() || matches!(self.recipe(part), Some(Recipe::From(..))) {
                self.force(part)?;
            }
            *kind = self.ready(part).map(Array::kind);
        }
        let is_flat = match kinds {
            [Some(own), Some(other)] => !matches!(own.join(other), Kind::Complex | Kind::Nested),
            _ => !self.has_complex && kinds.into_iter().flatten().all(Kind::is_real),
        };
        is_flat.then(|| (Recipe::Joined { parts, front: front * cell.iter().product::<usize>(), start: 0 }, shape))
    }

    /// A matrix with a scalar joined to each row.
    fn padded(&mut self, parts: [u8; 2]) -> Option<(Recipe, Shape)> {
        let is_before = self.shape(parts[0])?.is_empty();
        let (scalar, right) = if is_before { (parts[0], parts[1]) } else { (parts[1], parts[0]) };
        let (matrix, padding, mut frame) = self.framed(right)?;
        let item = self.ready(scalar).filter(|item| item.rank() == 0)?;
        let kind = self.ready(matrix)?.kind();
        let is_same = |other: u8| {
            self.ready(other)
                .is_some_and(|other| other.kind() == item.kind() && other.items().bytes() == item.items().bytes())
        };
        let has_other_padding = padding.is_some_and(|other| frame.is_padded() && !is_same(other));
        if kind.join(item.kind()) != kind || has_other_padding {
            return None;
        }
        let margin = if is_before { &mut frame.columns.before } else { &mut frame.columns.after };
        *margin += 1;
        Some((Recipe::Framed(matrix, Some(scalar), frame), Shape::from_slice(&frame.shape())))
    }

    /// A step as a box of a matrix that exists.
    fn framed(&mut self, step: u8) -> Option<(u8, Option<u8>, Frame)> {
        if let Some(Recipe::Framed(matrix, padding, frame)) = self.recipe(step) {
            return Some((matrix, padding, frame));
        }
        let &[height, width @ NARROWEST_FRAME..=usize::MAX] = self.shape(step)? else { return None };
        self.force(step)?;
        let frame = Frame { rows: Extent::whole(height), columns: Extent::whole(width) };
        (!matches!(self.ready(step)?.kind(), Kind::Bits | Kind::Complex)).then_some((step, None, frame))
    }

    /// `↑` or `↓`
    pub(super) fn cut(&mut self, cut: Cut, amounts: u8, right: u8) -> Option<(Recipe, Shape)> {
        let amounts = self.ready(amounts)?;
        let shape = self.long_shape(right)?;
        let along = |axis: usize| match axis < amounts.len() {
            true => places(cut, amounts.item(axis).as_integer()?, shape[axis]),
            false => Some(0..shape.get(axis).copied().unwrap_or(1)),
        };
        if amounts.rank() > 1 || amounts.len() > shape.len().min(2) {
            return None;
        }
        let rows = along(0)?;
        let columns = along(1)?;
        let has_whole_rows = shape.get(1).is_none_or(|&width| width == columns.len());
        if !has_whole_rows || matches!(self.recipe(right), Some(Recipe::Framed(..))) {
            if columns.len() < NARROWEST_FRAME {
                return None;
            }
            let (matrix, padding, frame) = self.framed(right)?;
            let frame = Frame { rows: frame.rows.cut(rows)?, columns: frame.columns.cut(columns)? };
            return Some((Recipe::Framed(matrix, padding, frame), Shape::from_slice(&frame.shape())));
        }
        let cell = shape[1..].iter().product::<usize>();
        let skipped = rows.start * cell;
        let shape = with_length(shape, 0, rows.len());
        if rows.len() * cell <= 1 {
            return None;
        }
        if let Some(Recipe::Joined { parts, front, start }) = self.recipe(right) {
            parts.into_iter().try_for_each(|part| self.force(part))?;
            return Some((Recipe::Joined { parts, front, start: start + skipped }, shape));
        }
        self.force(right)?;
        Some((Recipe::From(right, skipped), shape))
    }
}
