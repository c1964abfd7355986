//! Feeds a circuit from arrays of one shape.
//!
//! An input's rows are shifted once for each amount. Along the first axis, a shift is only an offset.

use super::compile::{Compiled, Shift};
use super::words;
use crate::Array;
use crate::array::{Kind, Shape};
use crate::kernel::gates::{self, Input};
use crate::kernel::{memory, shift::shift_rows};
use smallvec::SmallVec;
use std::mem::MaybeUninit;

pub struct Layout {
    pub shape: Shape,
    /// An input, how far its rows are shifted, and whether zeros come in.
    copies: SmallVec<[(u8, isize, bool); 8]>,
    /// For each load, the copy that it reads, if any, and its offset.
    sources: SmallVec<[(Option<u8>, isize); 16]>,
}

impl Layout {
    /// `None` if a stencil does not fit the shape.
    pub fn new(compiled: &Compiled, shape: &[usize]) -> Option<Self> {
        let (height, width, row) = (shape[0], shape[shape.len() - 1], shape[1..].iter().product::<usize>());
        let mut layout = Layout { shape: shape.into(), copies: SmallVec::new(), sources: SmallVec::new() };
        for &(input, Shift { rows, columns, pads }) in &compiled.loads {
            let (rows, columns) = if shape.len() == 1 { (rows + columns, 0) } else { (rows, columns) };
            if pads
                && (shape.len() != 2
                    || rows.unsigned_abs() as usize >= height
                    || columns.unsigned_abs() as usize >= width)
            {
                return None;
            }
            let copy = (input, columns as isize % width as isize, pads);
            if copy.1 != 0 && !layout.copies.contains(&copy) {
                layout.copies.push(copy);
            }
            let place = layout.copies.iter().position(|&known| known == copy).map(|place| place as u8);
            layout.sources.push((place, rows as isize % height as isize * row as isize));
        }
        Some(layout)
    }

    #[inline]
    pub fn evaluate(&self, compiled: &Compiled, inputs: &[&Array]) -> Option<Array> {
        let (width, len) = (*self.shape.last()?, self.shape.iter().product::<usize>());
        let (count, stride) = (len.div_ceil(64), len.div_ceil(512) * 8);
        let (mut on_stack, mut on_heap) = ([MaybeUninit::uninit(); 128], Vec::new());
        let space = match on_stack.get_mut(..self.copies.len() * stride) {
            Some(space) => memory::freeze(space),
            None => memory::aligned(&mut on_heap, self.copies.len() * stride).ok()?,
        };
        for (at, &(input, by, pads)) in self.copies.iter().enumerate() {
            let (keep, by) =
                ([!pads || by > 0, !pads || by < 0], if by < 0 { width - by.unsigned_abs() } else { by as usize });
            shift_rows(words(inputs[input as usize])?, width, by, keep, &mut space[at * stride..]).ok()?;
        }
        let mut loads = SmallVec::<[Input<'_>; 16]>::new();
        for (&(input, shift), &(place, offset)) in compiled.loads.iter().zip(&self.sources) {
            let words = match place {
                Some(place) => &space[usize::from(place) * stride..],
                None => words(inputs[input as usize])?,
            };
            loads.push(Input { words, len, offset, wraps: !shift.pads });
        }
        let write = |out: &mut [u8]| {
            gates::run(&compiled.gates, &loads, compiled.result, &mut bytemuck::cast_slice_mut(out)[..count])
        };
        Array::written(&self.shape, Kind::Bits, len, write).ok()
    }
}
