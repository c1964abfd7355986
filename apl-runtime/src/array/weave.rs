//! Builds rows from strips that lie side by side. Take, drop, join and rotate on matrices all come down to this.

use super::{Array, Items, Kind, Store};
use crate::error::Result;
use crate::kernel::bits::{BitWriter, Bits};
use crate::kernel::strips::{self, BitStrip, ByteStrip};
use smallvec::SmallVec;

/// The same columns of each row of a result.
#[derive(Clone, Copy)]
pub struct Strip<'a> {
    array: &'a Array,
    /// Where its first row starts among the array's items, and how far on each next one does.
    start: usize,
    stride: usize,
    width: usize,
    /// Whether `array` is instead the item that stands everywhere.
    is_fill: bool,
}

impl<'a> Strip<'a> {
    #[inline]
    pub fn of(array: &'a Array, start: usize, stride: usize, width: usize) -> Self {
        Strip { array, start, stride, width, is_fill: false }
    }

    #[inline]
    pub fn filled(item: &'a Array, width: usize) -> Self {
        Strip { array: item, start: 0, stride: 0, width, is_fill: true }
    }
}

impl Store {
    pub(crate) fn weave_all(&mut self, rows: usize, all: &[Strip<'_>]) -> Result<()> {
        let (kind, width) = (self.kind(), all.iter().map(|strip| strip.width).sum::<usize>());
        if rows == 0 || width == 0 {
            return Ok(());
        }
        if kind == Kind::Nested || rows == 1 {
            return self.weave_runs(rows, all);
        }
        let start = self.lengthen(rows * width);
        if kind == Kind::Bits {
            weave_bits(rows, all, self.bit_writer(start));
            return Ok(());
        }
        weave_bytes(kind, rows, all, &mut self.slots::<u8>()[kind.bytes(start)..])
    }

    fn weave_items(&mut self, rows: usize, strips: &[Strip<'_>]) -> Result<()> {
        self.reserve(rows * strips.iter().map(|strip| strip.width).sum::<usize>())?;
        strips.iter().try_for_each(|strip| strip.array.admit_items(rows * strip.width))?;
        let sources: SmallVec<[Items<'_>; 3]> = strips.iter().map(|strip| strip.array.items()).collect();
        for row in 0..rows {
            for (strip, items) in strips.iter().zip(&sources) {
                let start = strip.start + row * strip.stride;
                (start..start + strip.width).for_each(|at| self.put(items.get_inline(at)));
            }
        }
        Ok(())
    }

    fn weave_runs(&mut self, rows: usize, strips: &[Strip<'_>]) -> Result<()> {
        if self.kind() == Kind::Nested && strips.iter().all(|strip| !strip.is_fill) {
            return self.weave_items(rows, strips);
        }
        for row in 0..rows {
            for strip in strips {
                let start = strip.start + row * strip.stride;
                match strip.is_fill {
                    true => self.repeat(strip.array, strip.width)?,
                    false if strip.width == 0 => {}
                    false => self.extend(strip.array.items().slice(start..start + strip.width))?,
                }
            }
        }
        Ok(())
    }
}

impl Array {
    /// An array of this shape and kind, which has items, from that many rows of strips.
    pub(crate) fn woven(shape: &[usize], kind: Kind, rows: usize, strips: &[Strip<'_>]) -> Result<Array> {
        let len = rows * strips.iter().map(|strip| strip.width).sum::<usize>();
        // One long row is copied in threads.
        if kind == Kind::Nested || rows == 1 && len > 1 << 12 {
            let mut store = Store::with_capacity(kind, len)?;
            store.weave_all(rows, strips)?;
            return Ok(Array::new(shape, store));
        }
        let mut store = Store::dirty(kind, len)?;
        match kind {
            Kind::Bits => weave_bits(rows, strips, store.bit_writer(0)),
            _ => weave_bytes(kind, rows, strips, store.slots())?,
        }
        Ok(Array::new(shape, store))
    }
}

#[inline]
fn weave_bits(rows: usize, all: &[Strip<'_>], mut out: BitWriter<'_>) {
    let mut strips = SmallVec::<[BitStrip<'_>; 3]>::new();
    for strip in all.iter().filter(|strip| strip.width > 0) {
        strips.push(strip.bits());
    }
    strips::weave_bits(&strips, rows, &mut out);
    out.finish();
}

fn weave_bytes(kind: Kind, rows: usize, all: &[Strip<'_>], out: &mut [u8]) -> Result<()> {
    let (size, mut column) = (kind.bytes(1), 0);
    let width = all.iter().map(|strip| strip.width).sum::<usize>();
    for strip in all.iter().filter(|strip| strip.width > 0) {
        let converted;
        let (bytes, stride) = if !strip.is_fill && strip.array.kind() == kind && strip.array.rank() > 0 {
            (&strip.array.memory().0[strip.start * size..], strip.stride)
        } else {
            converted = strip.converted(kind, rows)?;
            (converted.read().slice(), if strip.is_fill { 0 } else { strip.stride })
        };
        let source = ByteStrip { bytes, stride: stride * size, width: strip.width * size };
        strips::copy(source, rows, &mut out[column * size..], width * size);
        column += strip.width;
    }
    Ok(())
}

impl<'a> Strip<'a> {
    /// One row of a fill item, or else the items from the first that is used to the last.
    #[inline(never)]
    fn converted(&self, kind: Kind, rows: usize) -> Result<Store> {
        if self.is_fill {
            let mut row = Store::dirty(kind, self.width)?;
            row.fill_from(0, self.array);
            return Ok(row);
        }
        let used = self.start..self.start + (rows - 1) * self.stride + self.width;
        Ok(Store::converted(self.array.items().slice(used), kind)?)
    }

    #[inline(always)]
    fn bits(&self) -> BitStrip<'a> {
        let source = match self.array.bits() {
            Some(bits) if !self.is_fill => Ok(Bits::slice(bits, self.start..bits.len())),
            _ => Err(self.array.as_integer() == Some(1)),
        };
        BitStrip { source, stride: self.stride, width: self.width }
    }
}
