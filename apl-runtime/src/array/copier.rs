//! Builds an array from runs of another's items.
//!
//! Structural primitives only say which runs they want. The typed loops exist once, here.

use super::{Array, Element, Items, Shape, Store, count, owned, typed};
use crate::Result;
use crate::kernel::bits::{BitVec, Bits};
use smallvec::SmallVec;

#[derive(Clone, Copy)]
enum Run {
    Forward { start: usize, len: usize },
    Backward { start: usize, len: usize },
    Strided { start: usize, len: usize, stride: usize },
    Repeat { index: usize, times: usize },
    Fill(usize),
}

/// Runs are queued and copied in batches, so the element type is matched once a batch.
const BATCH: usize = 128;

pub struct Copier<'a> {
    source: &'a Array,
    shape: Shape,
    fill: Option<Array>,
    out: Store,
    queue: SmallVec<[Run; 2]>,
}

impl<'a> Copier<'a> {
    /// The runs must add up to `shape`.
    #[inline]
    pub fn new(source: &'a Array, shape: &[usize]) -> Result<Self> {
        let out = Store::with_capacity(source.items().kind(), count(shape)?)?;
        Ok(Copier { source, shape: owned(shape), fill: None, out, queue: SmallVec::new() })
    }

    #[inline]
    pub fn copy(&mut self, start: usize, len: usize) {
        self.queue(Run::Forward { start, len });
    }

    #[inline]
    pub fn copy_reversed(&mut self, start: usize, len: usize) {
        self.queue(Run::Backward { start, len });
    }

    #[inline]
    pub fn copy_strided(&mut self, start: usize, len: usize, stride: usize) {
        self.queue(if stride == 1 { Run::Forward { start, len } } else { Run::Strided { start, len, stride } });
    }

    /// The same `len` items, `times` over.
    #[inline]
    pub fn repeat(&mut self, start: usize, len: usize, times: usize) {
        match len {
            0 => {}
            1 => self.queue(Run::Repeat { index: start, times }),
            _ => (0..times).for_each(|_| self.copy(start, len)),
        }
    }

    #[inline]
    pub fn fill(&mut self, len: usize) -> Result<()> {
        if len > 0 {
            if self.fill.is_none() {
                self.fill = Some(self.source.fill()?);
            }
            self.queue(Run::Fill(len));
        }
        Ok(())
    }

    #[inline]
    pub fn finish(mut self) -> Result<Array> {
        self.flush();
        self.source.derived(&self.shape, std::mem::take(&mut self.out))
    }

    #[inline]
    fn queue(&mut self, run: Run) {
        if self.queue.len() == BATCH {
            self.flush();
        }
        self.queue.push(run);
    }

    fn flush(&mut self) {
        fn flat<T: Element>(source: &[T], fill: T, runs: &[Run], out: &mut Store) {
            if let Some(out) = T::vec_of(out) {
                copy_items(source, &fill, runs, out);
            }
        }
        let (runs, out) = (&self.queue[..], &mut self.out);
        match (self.source.items(), out) {
            (Items::Bits(source), Store::Bits(out)) => copy_bits(source, runs, out),
            (Items::Nested(source), Store::Nested(out)) => {
                copy_items(source, self.fill.as_ref().unwrap_or(&Array::int(0)), runs, out);
            }
            (Items::Latin(source), out) => flat(source, b' ', runs, out),
            (Items::Chars(source), out) => flat(source, ' ' as u32, runs, out),
            (Items::Complex(source), out) => flat(source, 0.0.into(), runs, out),
            (items, out) => typed!(Items, items, reals(source) => flat(source, Default::default(), runs, out), _ => {}),
        }
        self.queue.clear();
    }
}

fn copy_items<T: Clone>(source: &[T], fill: &T, runs: &[Run], out: &mut Vec<T>) {
    for &run in runs {
        match run {
            Run::Forward { start, len: 1 } => out.push(source[start].clone()),
            Run::Forward { start, len } => out.extend_from_slice(&source[start..start + len]),
            Run::Backward { start, len } => out.extend(source[start..start + len].iter().rev().cloned()),
            Run::Strided { start, len, stride } => out.extend((0..len).map(|at| source[start + at * stride].clone())),
            Run::Repeat { index, times: times @ ..=4 } => (0..times).for_each(|_| out.push(source[index].clone())),
            Run::Repeat { index, times } => out.resize(out.len() + times, source[index].clone()),
            Run::Fill(len) => out.resize(out.len() + len, fill.clone()),
        }
    }
}

fn copy_bits(source: Bits<'_>, runs: &[Run], out: &mut BitVec) {
    for &run in runs {
        match run {
            Run::Forward { start, len } => out.extend(source.slice(start..start + len)),
            Run::Backward { start, len } => out.extend_reversed(source.slice(start..start + len)),
            Run::Strided { start, len, stride } => {
                (0..len).for_each(|at| out.push_word(source.get(start + at * stride).into(), 1));
            }
            Run::Repeat { index, times } => out.repeat(source.get(index), times),
            Run::Fill(len) => out.repeat(false, len),
        }
    }
}
