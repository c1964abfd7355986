//! What take, drop and joining a scalar make of a matrix: a box of its items, with padding around.

use crate::array::Array;
use crate::kernel::{copy::few_bytes, repeat::tile};
use std::ops::Range;

/// The box along one axis.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The padding before the matrix's cells, the first of those, their number, and the padding after.
    pub before: usize,
    pub start: usize,
    pub kept: usize,
    pub after: usize,
}

impl Extent {
    pub fn whole(length: usize) -> Self {
        Extent { before: 0, start: 0, kept: length, after: 0 }
    }

    pub fn len(self) -> usize {
        self.before + self.kept + self.after
    }

    /// Only these of its places, unless they leave none of the matrix.
    pub fn cut(self, places: Range<usize>) -> Option<Self> {
        let own = places.start.max(self.before)..places.end.min(self.before + self.kept);
        (!own.is_empty()).then(|| Extent {
            before: own.start - places.start,
            start: self.start + own.start - self.before,
            kept: own.len(),
            after: places.end - own.end,
        })
    }
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub rows: Extent,
    pub columns: Extent,
}

impl Frame {
    pub fn shape(&self) -> [usize; 2] {
        [self.rows.len(), self.columns.len()]
    }

    pub fn is_padded(&self) -> bool {
        self.shape() != [self.rows.kept, self.columns.kept]
    }

    /// Where the items at these positions start in a matrix of that width, if they lie side by side there.
    pub fn in_place(&self, range: Range<usize>, width: usize) -> Option<usize> {
        let Frame { rows, columns } = self;
        let row = (range.start / columns.len()).checked_sub(rows.before).filter(|&row| row < rows.kept)?;
        let column = (range.start % columns.len()).checked_sub(columns.before)?;
        (column + range.len() <= columns.kept).then_some((rows.start + row) * width + columns.start + column)
    }

    /// Writes the items at these positions to the start of `out`. The type of `matrix` holds `padding`, and is not bits.
    pub fn write(&self, matrix: &Array, padding: &Array, range: Range<usize>, out: &mut [u8]) {
        let Frame { rows, columns } = self;
        let size = matrix.kind().bytes(1);
        let bytes = matrix.memory().0;
        let mut item = [0u64];
        padding.write_at(matrix.kind(), 0, bytemuck::cast_slice_mut(&mut item));
        let item = &bytemuck::cast_slice::<u64, u8>(&item)[..size];
        let pad = |out: &mut [u8]| match out.len() {
            0 => {}
            len if len == size => few_bytes(item, out),
            _ => tile(item, 0, out),
        };
        let mut out = &mut out[..range.len() * size];
        let mut row = range.start / columns.len();
        let mut column = range.start % columns.len();
        while !out.is_empty() {
            let end = columns.len().min(column + out.len() / size);
            let slots = out.split_off_mut(..(end - column) * size).unwrap_or_default();
            match rows.cut(row..row + 1).zip(columns.cut(column..end)) {
                Some((row, part)) => {
                    let (before, rest) = slots.split_at_mut(part.before * size);
                    let (kept, after) = rest.split_at_mut(part.kept * size);
                    pad(before);
                    few_bytes(&bytes[(row.start * matrix.shape()[1] + part.start) * size..], kept);
                    pad(after);
                }
                None => pad(slots),
            }
            row += 1;
            column = 0;
        }
    }
}
