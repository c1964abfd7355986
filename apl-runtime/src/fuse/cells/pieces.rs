//! A vector of its own length for each cell, with all their items end to end.

use super::Lifted;
use crate::array::{Array, Bounds, Kind, List, Store};
use crate::fuse::graph::Node;
use crate::kernel::bits::Bits;
use crate::kernel::{memory, pieces, runs};
use crate::primitives::replicate::compress;
use crate::primitives::select::cells_at;
use crate::primitives::{self, join::end_to_end};
use std::ops::Range;

/// Vectors with more items than this on average are moved faster one by one.
pub const SHORT: usize = 128;

#[derive(Clone)]
pub struct Pieces {
    /// Where each vector starts, from 0, and where the last one ends.
    offsets: Array,
    /// A vector. It is a list in turn where the cells have vectors of vectors.
    pub items: Array,
}

/// The offsets of vectors of these lengths, if they are short.
fn short_offsets(lengths: impl ExactSizeIterator<Item = usize>) -> Option<Vec<i32>> {
    let most = lengths.len().saturating_mul(SHORT).min(i32::MAX as usize - 1);
    let mut offsets = memory::with_capacity(lengths.len() + 1).ok()?;
    let mut end = 0usize;
    offsets.push(0);
    for length in lengths {
        end = end.checked_add(length).filter(|&end| end <= most)?;
        offsets.push(end as i32);
    }
    Some(offsets)
}

impl Pieces {
    pub fn new(offsets: Vec<i32>, items: Array) -> Self {
        Pieces { offsets: Array::vector(offsets), items }
    }

    pub fn of_list(list: List<'_>) -> Option<Self> {
        let offsets = match list.bounds {
            Bounds::Offsets(offsets) => memory::collect(offsets.iter().map(|offset| offset - offsets[0])),
            Bounds::Even { width, len } => memory::collect((0..len as i32 + 1).map(|at| at * width as i32)),
        };
        Some(Pieces::new(offsets.ok()?, list.values.clone()))
    }

    /// Any value that is a short vector for each of the cells. If `scalars` serve too, each is a vector of one item.
    pub fn of(value: &Lifted<'_>, cells: usize, scalars: bool) -> Option<Self> {
        let (all, width) = match value {
            Lifted::Ragged(pieces) => return Some(pieces.clone()),
            Lifted::Rows(rows) => (rows, rows.shape()[1]),
            Lifted::Scalars(each) if scalars => (each, 1),
            Lifted::Uniform(one) if one.rank() == 1 || one.rank() == 0 && scalars => (one, one.len()),
            _ => return None,
        };
        let len =
            cells.checked_mul(width).filter(|&len| Node::accepts(all) && width <= SHORT && len < i32::MAX as usize)?;
        let offsets = memory::collect((0..cells + 1).map(|cell| (cell * width) as i32)).ok()?;
        Some(Pieces::new(offsets, primitives::shape::reshape_to(&[len], all).ok()?))
    }

    /// Vectors of these lengths, if they are short, with what `make` gives for their offsets as their items.
    pub fn with_lengths(
        lengths: impl ExactSizeIterator<Item = usize>,
        make: impl FnOnce(&[i32]) -> Option<Array>,
    ) -> Option<Self> {
        let offsets = short_offsets(lengths)?;
        let items = make(&offsets)?;
        Some(Pieces::new(offsets, items))
    }

    pub fn offsets(&self) -> &[i32] {
        self.offsets.elements()
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn ranges(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        self.offsets().windows(2).map(|ends| ends[0] as usize..ends[1] as usize)
    }

    pub fn are_short(&self) -> bool {
        self.items.len() / self.len() <= SHORT
    }

    pub fn is_cut_like(&self, other: &Pieces) -> bool {
        self.offsets.is_same_object(&other.offsets) || self.offsets() == other.offsets()
    }

    /// The length of every vector, if they have one and it is not 0.
    pub fn width(&self) -> Option<usize> {
        let width = self.items.len() / self.len();
        (width > 0 && self.ranges().all(|range| range.len() == width)).then_some(width)
    }

    pub fn with_items(&self, items: Array) -> Self {
        Pieces { offsets: self.offsets.clone(), items }
    }

    pub fn lengths(&self) -> Option<Array> {
        Array::filled(&[self.len()], |out: &mut [i32]| runs::lengths(self.offsets(), out)).ok()
    }

    /// Each cell's scalar, for each of its items.
    pub fn spread(&self, each: &Array) -> Option<Array> {
        primitives::replicate(&self.lengths()?, each).ok()
    }

    /// An array of this shape, with the vectors as its items.
    pub fn to_array(&self, shape: &[usize]) -> Option<Array> {
        match self.width() {
            Some(width) => self.items.cut_evenly(shape, width).ok(),
            None => self.items.cut_at(shape, self.offsets.clone()).ok(),
        }
    }

    /// Only the items that have a one.
    pub fn compressed(&self, mask: Bits<'_>) -> Option<Self> {
        Some(Pieces::new(pieces::ones_before(mask, self.offsets()).ok()?, compress(mask, &self.items).ok()?))
    }

    /// The items at positions in the whole. The one past the end has the fill item.
    pub fn at(&self, positions: &[i32]) -> Option<Array> {
        let items = &self.items;
        let len = self.items.len();
        if !positions.contains(&(len as i32)) {
            return cells_at(items, positions, 0, &[positions.len()]).ok();
        }
        // Each nested vector has a fill item of its own.
        let fill = Some(items).filter(|items| !items.is_nested())?.fill().ok()?;
        cells_at(&end_to_end(&[len + 1], [items, &fill].into_iter()).ok()?, positions, 0, &[positions.len()]).ok()
    }

    /// A stretch of each vector, as its start and its length. What lies outside the vector is the fill item.
    pub fn stretches(&self, stretch: &dyn Fn(usize, usize) -> (isize, usize)) -> Option<Self> {
        let (mut firsts, mut lengths) = (memory::dirty(self.len()).ok()?, memory::dirty(self.len()).ok()?);
        let mut padded = Vec::new();
        for (cell, own) in self.ranges().enumerate() {
            let (start, len) = stretch(cell, own.len());
            firsts[cell] = (own.start as i32).wrapping_add(start as i32);
            lengths[cell] = len;
            if start < 0 || len > own.len().saturating_sub(start as usize) {
                padded.push(cell);
            }
        }
        let offsets = short_offsets(lengths.into_iter())?;
        let mut positions = pieces::count_from_each(&firsts, &offsets).ok()?;
        for cell in padded {
            let own = self.offsets()[cell]..self.offsets()[cell + 1];
            for position in &mut positions[offsets[cell] as usize..offsets[cell + 1] as usize] {
                *position = if own.contains(position) { *position } else { self.items.len() as i32 };
            }
        }
        Some(Pieces::new(offsets, self.at(&positions)?))
    }

    /// The items of each vector in another order: for a cell, a place and the length, the place that it comes from.
    pub fn permuted(&self, source: impl Fn(usize, usize, usize) -> usize) -> Option<Self> {
        let mut positions = memory::with_capacity(Some(self.items.len()).filter(|_| self.are_short())?).ok()?;
        for (cell, own) in self.ranges().enumerate() {
            positions.extend((0..own.len()).map(|at| (own.start + source(cell, at, own.len())) as i32));
        }
        Some(self.with_items(self.at(&positions)?))
    }

    /// Each vector, and then its partner.
    pub fn joined(&self, other: &Pieces) -> Option<Self> {
        let front = self.items.len();
        let sides = [&self.items, &other.items];
        // An empty vector has a type too, which the join of numbers and characters would lose.
        let is_flat = sides[0].kind().join(sides[1].kind()) != Kind::Nested;
        if !is_flat && !sides.iter().all(|side| side.is_nested()) {
            return None;
        }
        let len =
            Some(front + other.items.len()).filter(|&len| len <= SHORT * self.len() && len < i32::MAX as usize)?;
        // Each part of each result is a run of its own.
        let (mut firsts, mut bounds) = (memory::dirty(2 * self.len()).ok()?, memory::dirty(2 * self.len() + 1).ok()?);
        let (own, others) = (self.offsets(), other.offsets());
        for cell in 0..self.len() {
            firsts[2 * cell] = own[cell];
            firsts[2 * cell + 1] = front as i32 + others[cell];
            bounds[2 * cell] = own[cell] + others[cell];
            bounds[2 * cell + 1] = own[cell + 1] + others[cell];
        }
        bounds[2 * self.len()] = len as i32;
        let positions = pieces::count_from_each(&firsts, &bounds).ok()?;
        let items = cells_at(&end_to_end(&[len], sides.into_iter()).ok()?, &positions, 0, &[len]).ok()?;
        Some(Pieces::new(memory::collect(bounds.into_iter().step_by(2)).ok()?, items))
    }

    /// Where each item of `queries` first stands in the vector of its cell, from 0. All are short and compare exactly.
    pub fn positions(&self, queries: &Pieces) -> Option<Array> {
        let kind = self.items.kind().join(queries.items.kind());
        let is_exact = kind <= Kind::I32 || kind.is_char();
        if !is_exact || !self.ranges().all(|range| range.len() <= SHORT) {
            return None;
        }
        let (known, sought) = (self.items.cast().ok()?, queries.items.cast().ok()?);
        pieces::positions(&known, self.offsets(), &sought, queries.offsets()).ok().map(Array::vector)
    }

    /// Each item's place in its vector, counted from `first`.
    pub fn places(&self, first: i32) -> Option<Array> {
        pieces::count_from_each(&memory::filled(self.len(), first).ok()?, self.offsets()).ok().map(Array::vector)
    }

    /// What a kernel gives for the items, if they are integers of up to 32 bits: so many numbers.
    pub fn by_kernel(&self, len: usize, kernel: impl FnOnce(&[i32], &[i32], &mut [i64]) -> bool) -> Option<Array> {
        let items = Some(&self.items).filter(|items| items.kind() <= Kind::I32)?.cast::<i32>().ok()?;
        let mut numbers = memory::dirty::<i64>(len).ok()?;
        if !kernel(&items, self.offsets(), &mut numbers) {
            return None;
        }
        Store::narrowest(numbers).ok().map(Array::vector)
    }
}
