//! Where bracket indices lead, for reading and for writing.

use super::desk::{Desk, LANES, each_lane, live_lanes};
use super::select::{Source, integers};
use super::structure::ramp;
use super::value::{AXES, Shape, Small, to_integer};
use crate::kernel::number::{greater, lesser};
use crate::kernel::wide::wide;

/// A whole index, counted from 0, if it is inside the length.
#[inline(always)]
pub fn position(desk: &Desk<'_>, index: f64, length: usize) -> Option<usize> {
    let at = to_integer(index - desk.origin) as u64;
    (at < length as u64).then_some(at as usize)
}

/// Where one integer for each axis leads.
#[inline(always)]
pub fn single_offset<const N: usize>(
    desk: &Desk<'_>,
    lengths: [usize; AXES],
    indices: [Option<Small>; N],
) -> Option<usize> {
    let mut offset = 0;
    for axis in 0..N.min(AXES) {
        let index = indices[axis].filter(|index| index.is_index())?;
        offset = offset * lengths[axis] + position(desk, index.number, lengths[axis])?;
    }
    Some(offset)
}

/// Some or all of the items along one axis, at one index of each other axis.
#[derive(Clone, Copy)]
pub struct Line {
    offset: usize,
    stride: usize,
    length: usize,
    index: Option<Small>,
}

impl Line {
    #[inline(always)]
    pub fn of(desk: &Desk<'_>, lengths: [usize; AXES], indices: &[Option<Small>]) -> Option<Line> {
        let at = |index: Small, length: usize| position(desk, index.number, length);
        let is_single = |index: &Small| index.is_index();
        let [rows, width, _] = lengths;
        match *indices {
            [index] => Some(Line { offset: 0, stride: 1, length: rows, index }),
            [Some(row), index] if is_single(&row) => {
                Some(Line { offset: at(row, rows)? * width, stride: 1, length: width, index })
            }
            [index, Some(column)] if is_single(&column) => {
                Some(Line { offset: at(column, width)?, stride: width, length: rows, index })
            }
            _ => None,
        }
    }

    /// Its start and its shape, if its items lie side by side.
    #[inline(always)]
    pub fn as_run(self) -> Option<(usize, Shape)> {
        (self.stride == 1 && self.index.is_none()).then_some((self.offset, Shape::vector(self.length)?))
    }

    /// Writes its offsets, and gives their start and shape.
    #[inline(always)]
    pub fn offsets(self, desk: &mut Desk<'_>) -> Option<(usize, Shape)> {
        let float = |count: usize| count as i64 as f64;
        let (offset, stride) = (float(self.offset), float(self.stride));
        let Some(index) = self.index else {
            let shape = Shape::vector(self.length)?;
            return Some((ramp(desk, offset, stride, self.length)?, shape));
        };
        let index = integers(desk, index)?;
        let from = desk.place(index)?;
        let start = desk.reserve(index.len())?;
        let (origin, last) = (desk.origin, float(self.length) - 1.0);
        let mut outside = 0;
        desk.write(
            start,
            index.len(),
            #[inline(always)]
            |desk, at| {
                let positions = desk.mapped(from + at, |index| index - origin);
                let inside = desk.wide.at_most([0.0; LANES], positions) & desk.wide.at_most(positions, [last; LANES]);
                outside |= !inside & live_lanes(at, index.len());
                // The lanes past the end stay on the line too, so a gather that reads them touches no other memory.
                each_lane(positions, |position| offset + stride * lesser(greater(position, 0.0), last))
            },
        );
        (outside == 0).then_some((start, index.shape()))
    }
}

wide!(
    /// Writes the offsets that bracket indices select, and gives their start and shape.
    pub fn offsets(desk: &mut Desk<'_>, lengths: [usize; AXES], indices: &[Option<Small>]) -> Option<(usize, Shape)> {
        if let Some(line) = Line::of(desk, lengths, indices) {
            return line.offsets(desk);
        }
        let mut all: Option<(usize, Shape)> = None;
        for (&index, length) in indices.iter().zip(lengths) {
            let (own, own_shape) = Line { offset: 0, stride: 1, length, index }.offsets(desk)?;
            let Some((earlier, earlier_shape)) = all else {
                all = Some((own, own_shape));
                continue;
            };
            let shape = earlier_shape.followed_by(own_shape)?;
            let start = desk.reserve(shape.len())?;
            for row in 0..earlier_shape.len() {
                let base = desk.get(earlier + row) * length as f64;
                let to = start + row * own_shape.len();
                desk.write(to, own_shape.len(), |desk, at| desk.mapped(own + at, |position| base + position));
            }
            all = Some((start, shape));
        }
        all
    }
);

/// [`offsets`] of the places that take these values.
#[inline(always)]
pub fn places(
    desk: &mut Desk<'_>,
    array: Source<'_>,
    indices: &[Option<Small>],
    values: Small,
) -> Option<(usize, Shape)> {
    if array.rank() != indices.len() || indices.len() > AXES {
        return None;
    }
    offsets(desk, array.lengths(), indices).filter(|&(_, shape)| values.is_scalar() || values.shape() == shape)
}

/// The same for one place and one value.
#[inline(always)]
pub fn single_place<const N: usize>(
    desk: &Desk<'_>,
    array: Source<'_>,
    indices: [Option<Small>; N],
    values: Small,
) -> Option<usize> {
    single_offset(desk, array.lengths(), indices).filter(|_| array.rank() == N && N <= AXES && values.is_scalar())
}
