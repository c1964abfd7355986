//! Feeds a circuit from arrays of one shape.
//!
//! Along the first axis, a shift is only an offset. One of the rows that brings in zeros is an offset and a mask. For any
//! other, the rows are shifted into a copy, once for each amount.

use super::compile::{Compiled, Shift};
use super::words;
use crate::Array;
use crate::array::{Kind, Shape};
use crate::kernel::bit_input::{Input, LINE, STRETCH};
use crate::kernel::gates;
use crate::kernel::memory;
use crate::kernel::shift::{kept_columns, period, shift_rows};
use smallvec::SmallVec;
use std::mem::MaybeUninit;

pub struct Layout {
    pub shape: Shape,
    /// An input, how far its rows are shifted, and whether zeros come in.
    copies: SmallVec<[(u8, isize, bool); 8]>,
    masks: Vec<Mask>,
    /// For each load, what it reads, and its offset.
    sources: SmallVec<[(Source, isize); 16]>,
}

/// The columns that keep a bit when the rows are shifted so far.
struct Mask {
    by: isize,
    words: Vec<u64>,
    /// Where they start, on a cache line.
    start: usize,
}

impl Mask {
    fn new(width: usize, by: isize) -> Self {
        let mut words = Vec::<u64>::with_capacity(period(width) + STRETCH + LINE);
        let start = words.as_ptr().align_offset(8 * LINE).min(LINE);
        words.resize(start, 0);
        words.extend(kept_columns(width, by, STRETCH));
        Mask { by, words, start }
    }

    fn words(&self) -> &[u64] {
        &self.words[self.start..]
    }
}

#[derive(Clone, Copy)]
enum Source {
    Input,
    Masked(u8),
    Copy(u8),
}

/// A layout is kept between calls, so its masks must be small.
const LONGEST_MASK: usize = 512;

impl Layout {
    /// `None` if a stencil does not fit the shape.
    pub fn new(compiled: &Compiled, shape: &[usize]) -> Option<Self> {
        let height = shape[0];
        let width = shape[shape.len() - 1];
        let row = shape[1..].iter().product::<usize>();
        let mut layout =
            Layout { shape: shape.into(), copies: SmallVec::new(), masks: Vec::new(), sources: SmallVec::new() };
        for &(input, Shift { rows, columns, pads }) in &compiled.loads {
            let (rows, columns) = if shape.len() == 1 { (rows + columns, 0) } else { (rows, columns) };
            if pads
                && (shape.len() != 2
                    || rows.unsigned_abs() as usize >= height
                    || columns.unsigned_abs() as usize >= width)
            {
                return None;
            }
            let by = columns as isize % width as isize;
            let offset = rows as isize % height as isize * row as isize;
            let source = match by {
                0 => (Source::Input, offset),
                _ if pads && period(width) <= LONGEST_MASK => (Source::Masked(layout.mask(width, by)), offset + by),
                _ => (Source::Copy(layout.copy((input, by, pads))), offset),
            };
            layout.sources.push(source);
        }
        Some(layout)
    }

    fn mask(&mut self, width: usize, by: isize) -> u8 {
        let place = self.masks.iter().position(|mask| mask.by == by).unwrap_or(self.masks.len());
        if place == self.masks.len() {
            self.masks.push(Mask::new(width, by));
        }
        place as u8
    }

    fn copy(&mut self, copy: (u8, isize, bool)) -> u8 {
        let place = self.copies.iter().position(|&known| known == copy).unwrap_or(self.copies.len());
        if place == self.copies.len() {
            self.copies.push(copy);
        }
        place as u8
    }

    #[inline]
    pub fn evaluate(&self, compiled: &Compiled, inputs: &[&Array]) -> Option<Array> {
        let width = *self.shape.last()?;
        let len = self.shape.iter().product::<usize>();
        let count = len.div_ceil(64);
        let stride = len.div_ceil(512) * 8;
        let mut on_stack = [MaybeUninit::uninit(); 128];
        let mut on_heap = Vec::new();
        let space = match on_stack.get_mut(..self.copies.len() * stride) {
            Some(space) => memory::freeze(space),
            None => memory::aligned(&mut on_heap, self.copies.len() * stride).ok()?,
        };
        for (at, &(input, by, pads)) in self.copies.iter().enumerate() {
            let keep = [!pads || by > 0, !pads || by < 0];
            let by = if by < 0 { width - by.unsigned_abs() } else { by as usize };
            shift_rows(words(inputs[input as usize])?, width, by, keep, &mut space[at * stride..]).ok()?;
        }
        let mut loads = SmallVec::<[Input<'_>; 16]>::new();
        for (&(input, shift), &(source, offset)) in compiled.loads.iter().zip(&self.sources) {
            let (words, mask) = match source {
                Source::Input => (words(inputs[input as usize])?, &[][..]),
                Source::Masked(mask) => (words(inputs[input as usize])?, self.masks[usize::from(mask)].words()),
                Source::Copy(place) => (&space[usize::from(place) * stride..], &[][..]),
            };
            loads.push(Input { words, len, offset, wraps: !shift.pads, mask });
        }
        let write = |out: &mut [u8]| {
            gates::run(&compiled.gates, &loads, compiled.result, &mut bytemuck::cast_slice_mut(out)[..count])
        };
        Array::written(&self.shape, Kind::Bits, len, write).ok()
    }
}
