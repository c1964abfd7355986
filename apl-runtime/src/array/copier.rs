//! Builds an array from runs of another's items.
//!
//! Structural primitives only say which runs they want. The typed loops exist once, here.

use super::{Array, Element, Items, Nested, Shape, Store, count, owned, typed};
use crate::error::Result;
use crate::kernel::bits::{BitWriter, Bits};
use crate::kernel::copy::{Run, write_runs};
use smallvec::SmallVec;

/// Runs are queued and copied in batches, so the element type is matched once a batch.
const BATCH: usize = 2048;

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
        source.admit_items(count(shape)?)?;
        let out = Store::with_capacity(source.items().kind(), count(shape)?)?;
        Ok(Copier { source, shape: owned(shape), fill: None, out, queue: SmallVec::new() })
    }

    #[inline]
    pub fn copy(&mut self, start: usize, len: usize) {
        self.queue(Run::Items { start, step: 1, len });
    }

    #[inline]
    pub fn copy_reversed(&mut self, start: usize, len: usize) {
        self.queue(Run::Items { start: (start + len).saturating_sub(1), step: -1, len });
    }

    #[inline]
    pub fn copy_strided(&mut self, start: usize, len: usize, stride: usize) {
        self.queue(Run::Items { start, step: stride as isize, len });
    }

    /// The same `len` items, `times` over.
    #[inline]
    pub fn repeat(&mut self, start: usize, len: usize, times: usize) {
        match len {
            0 => {}
            1 => self.queue(Run::Items { start, step: 0, len: times }),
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
        self.source.derived(&self.shape, self.out)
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
            let start = out.lengthen(runs.iter().map(|run| run.len()).sum());
            write_runs(source, fill, runs, &mut out.slots()[start..]);
        }
        let (runs, out) = (&self.queue[..], &mut self.out);
        match (self.source.items(), out) {
            (Items::Bits(source), out) => {
                let start = out.lengthen(runs.iter().map(|run| run.len()).sum());
                copy_bits(source, runs, out.bit_writer(start));
            }
            (Items::Nested(source), out) => {
                copy_arrays(source, self.fill.as_ref().unwrap_or(&Array::int(0)), runs, out);
            }
            (Items::Latin(source), out) => flat(source, b' ', runs, out),
            (Items::Chars(source), out) => flat(source, ' ' as u32, runs, out),
            (Items::Complex(source), out) => flat(source, 0.0.into(), runs, out),
            (items, out) => typed!(Items, items, reals(source) => flat(source, Default::default(), runs, out), _ => {}),
        }
        self.queue.clear();
    }
}

fn positions(start: usize, step: isize, len: usize) -> impl Iterator<Item = usize> {
    (0..len).map(move |at| start.wrapping_add_signed(at as isize * step))
}

fn copy_arrays(source: Nested<'_>, fill: &Array, runs: &[Run], out: &mut Store) {
    for &run in runs {
        match run {
            Run::Items { start, step, len } => {
                out.put_each(len, |at| source.get(start.wrapping_add_signed(at as isize * step)));
            }
            Run::Fill(len) => (0..len).for_each(|_| out.put(fill.clone())),
        }
    }
}

fn copy_bits(source: Bits<'_>, runs: &[Run], mut out: BitWriter<'_>) {
    for &run in runs {
        match run {
            Run::Items { len: 0, .. } => {}
            Run::Items { start, step: 1, len } => out.extend(source.slice(start..start + len)),
            Run::Items { start, step: -1, len } => out.extend_reversed(source.slice(start + 1 - len..start + 1)),
            Run::Items { start, step: 0, len } => out.repeat(source.get(start), len),
            Run::Items { start, step, len } => {
                positions(start, step, len).for_each(|at| out.push(source.get(at).into(), 1))
            }
            Run::Fill(len) => out.repeat(false, len),
        }
    }
    out.finish();
}
