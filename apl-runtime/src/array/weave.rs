//! Builds rows from strips that lie side by side. Take, drop, join and rotate on matrices all come down to this.

use super::{Array, Items, Kind, Store};
use crate::error::Result;
use crate::kernel::bits::Bits;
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
    /// Appends rows, for which there is room. The store's type holds every strip.
    #[inline]
    pub(crate) fn weave<const N: usize>(&mut self, rows: usize, strips: [Strip<'_>; N]) -> Result<()> {
        self.weave_all(rows, &strips)
    }

    pub(crate) fn weave_all(&mut self, rows: usize, all: &[Strip<'_>]) -> Result<()> {
        let (kind, width) = (self.kind(), all.iter().map(|strip| strip.width).sum::<usize>());
        if rows == 0 || width == 0 {
            return Ok(());
        }
        if kind == Kind::Nested || rows == 1 {
            return self.weave_runs(rows, all);
        }
        let start = self.lengthen(rows * width);
        let strips = all.iter().filter(|strip| strip.width > 0);
        if kind == Kind::Bits {
            let strips: SmallVec<[BitStrip<'_>; 3]> = strips.map(Strip::bits).collect();
            strips::weave_bits(&strips, rows, self.bit_writer(start));
            return Ok(());
        }
        let (size, mut column) = (kind.bytes(1), 0);
        for strip in strips {
            let converted;
            let (source, stride) = match strip.array.items() {
                _ if strip.is_fill => {
                    let mut row = Store::dirty(kind, strip.width)?;
                    row.fill_from(0, strip.array);
                    converted = row;
                    (converted.items(), 0)
                }
                items if items.kind() == kind => (items.slice(strip.start..items.len()), strip.stride),
                items => {
                    let used = strip.start..strip.start + (rows - 1) * strip.stride + strip.width;
                    converted = Store::converted(items.slice(used), kind)?;
                    (converted.items(), strip.stride)
                }
            };
            let bytes = source.bytes().unwrap_or_default();
            let out = &mut self.slots::<u8>()[(start + column) * size..];
            strips::copy(
                ByteStrip { bytes, stride: stride * size, width: strip.width * size },
                rows,
                out,
                width * size,
            );
            column += strip.width;
        }
        Ok(())
    }

    fn weave_runs(&mut self, rows: usize, strips: &[Strip<'_>]) -> Result<()> {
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

impl<'a> Strip<'a> {
    fn bits(&self) -> BitStrip<'a> {
        let source = match self.array.items() {
            Items::Bits(bits) if !self.is_fill => Ok(Bits::slice(bits, self.start..bits.len())),
            _ => Err(self.array.as_integer() == Some(1)),
        };
        BitStrip { source, stride: self.stride, width: self.width }
    }
}
