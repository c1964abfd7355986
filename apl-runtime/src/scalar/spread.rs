//! A scalar function between arrays that stand for larger ones: in an outer product, under `⍤`, or with an axis.
//! The repeated items are written a stretch at a time, so they never leave the cache.

use super::flat::Neighbours;
use super::method::{Op, Task};
use super::{Binary, Lane};
use crate::array::{Array, Items, Kind, Shape, Store, by_kind, count};
use crate::context::settings::Settings;
use crate::error::Result;
use crate::kernel::arithmetic::{self, Rows};
use crate::kernel::bits::BitWriter;
use crate::kernel::memory::{Aligned, freeze};
use crate::kernel::repeat;
use std::borrow::Cow;
use std::mem::MaybeUninit;
use std::ops::Range;

/// The endless sequence that has each cell of `items` so many times, and then starts again.
#[derive(Clone, Copy)]
pub struct Spread<'a> {
    items: Items<'a>,
    cell: usize,
    times: usize,
}

/// Up to this many words of each side are written out at once.
const FEW: usize = 1024;
/// Words that hold a stretch.
const STRETCH: usize = 2048;

impl<'a> Spread<'a> {
    #[inline]
    pub fn cells(items: Items<'a>, cell: usize, times: usize) -> Self {
        if times == 1 || cell == items.len() { Spread::tiled(items) } else { Spread { items, cell, times } }
    }

    /// All the items over and over.
    #[inline]
    pub fn tiled(items: Items<'a>) -> Self {
        Spread { items, cell: items.len(), times: 1 }
    }

    /// Each item so many times.
    #[inline]
    pub fn repeated(items: Items<'a>, times: usize) -> Self {
        Spread::cells(items, 1, times)
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        self.items.kind()
    }

    /// The values at these positions: where they lie if they can, or else in `buffer`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load<'b>(&self, range: Range<usize>, buffer: &'b mut [u64]) -> Lane<'b>
    where
        'a: 'b,
    {
        self.in_place(range.clone()).unwrap_or_else(|| {
            self.write(range.clone(), bytemuck::cast_slice_mut(buffer));
            Lane::in_words(self.kind(), buffer, range.len())
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn in_place(&self, range: Range<usize>) -> Option<Lane<'a>> {
        let Spread { items, cell, times } = *self;
        if range.start == 0 && range.end <= cell {
            return Some(Lane::of(items.slice(range)));
        }
        let (first, within) = self.place(range.start);
        match cell {
            1 if items.len() == 1 || within + range.len() <= times => Some(Lane::item(items, first)),
            _ if within % cell + range.len() <= cell => {
                let start = first + within % cell;
                Some(Lane::many(items.slice(start..start + range.len())))
            }
            _ => None,
        }
    }

    /// [`Self::load`] for the first `len` values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start<'b>(&self, len: usize, buffer: &'b mut [u64]) -> Lane<'b>
    where
        'a: 'b,
    {
        if self.items.len() == 1 || self.cell == 1 && len <= self.times {
            return Lane::item(self.items, 0);
        }
        let all = match len <= self.cell {
            true if len == self.items.len() => self.items,
            true => self.items.slice(0..len),
            false => {
                self.write(0..len, bytemuck::cast_slice_mut(buffer));
                return Lane::in_words(self.kind(), buffer, len);
            }
        };
        Lane::of(all)
    }

    /// Where the cell at a position starts among the items, and how far into that cell's repetitions the position is.
    #[inline]
    fn place(&self, position: usize) -> (usize, usize) {
        let period = self.cell * self.times;
        if position == 0 { (0, 0) } else { (position / period * self.cell % self.items.len(), position % period) }
    }

    /// Writes the values at these positions to the start of `out`, in their own type.
    pub fn write(&self, range: Range<usize>, out: &mut [u8]) {
        let (first, within) = self.place(range.start);
        let Items::Bits(bits) = self.items else {
            let size = self.kind().bytes(1);
            let (bytes, out) = (self.items.bytes().unwrap_or_default(), &mut out[..range.len() * size]);
            return repeat::cells(bytes, self.cell * size, self.times, (first * size, within * size), out);
        };
        let mut writer = BitWriter::new(bytemuck::cast_slice_mut(out), 0);
        repeat::bit_cells(bits, self.cell, self.times, (first, within), range.len(), &mut writer);
        writer.finish();
    }

    /// The first `len` values.
    #[inline]
    pub fn collect(&self, len: usize) -> Result<Store> {
        let (kind, size) = (self.kind(), 1 << 16);
        let mut store = Store::dirty(kind, len)?;
        if len <= size {
            self.write(0..len, store.slots());
            return Ok(store);
        }
        let jobs = store.slots::<u8>().chunks_mut(kind.bytes(size)).enumerate();
        crate::kernel::parallel::each(kind.bytes(len) / 24, jobs, |(at, out)| {
            self.write(at * size..len.min((at + 1) * size), out);
        });
        Ok(store)
    }
}

impl Binary {
    /// An array of this shape, which has items, from flat ones. `None` leaves the work, and any error, to each item.
    pub fn spread(self, sides: [Spread<'_>; 2], shape: &[usize], neighbours: Neighbours) -> Result<Option<Array>> {
        let (len, kind) = (count(shape)?, sides[0].kind().join(sides[1].kind()));
        // A few items are converted before they are repeated, and not after.
        let is_worth_converting =
            |side: &Spread<'_>| side.kind() < kind && side.kind() <= Kind::I32 && side.items.len() <= len / 32;
        if kind.is_real()
            && (self.keeps_type() || self.comparison().is_some())
            && let Some(at) = sides.iter().position(is_worth_converting)
        {
            let (converted, mut sides) = (Store::converted(sides[at].items, kind)?, sides);
            sides[at].items = converted.items();
            return self.spread(sides, shape, neighbours);
        }
        if let Some(store) = self.by_rows(&sides, len)? {
            return Ok(Some(Array::new(shape, store)));
        }
        let fits = |side: &Spread<'_>| side.kind().bytes(len) <= 8 * FEW || side.times == 1 && len <= side.cell;
        if !sides.iter().all(fits) {
            return self.spread_in_jobs(&sides, shape, neighbours);
        }
        let mut buffers = Aligned([MaybeUninit::<[u64; FEW]>::uninit(); 2]);
        let [left, right] = freeze(&mut buffers.0) else { return Ok(None) };
        let task = Task::binary(self, sides[0].start(len, left), sides[1].start(len, right));
        Ok(task.results(len, neighbours)?.map(|store| Array::new(shape, store)))
    }

    /// Arithmetic in one type, where each side has an item or a run for each row. Nothing is written out for it.
    #[inline(never)]
    fn by_rows(self, sides: &[Spread<'_>; 2], len: usize) -> Result<Option<Store>> {
        let kind = sides[0].kind();
        let width = sides.iter().map(|side| if side.cell == 1 { side.times } else { side.cell }).min().unwrap_or(0);
        let suits = kind == sides[1].kind() && kind.bytes(width) >= 128 && width < len && kind.bytes(len) <= 1 << 19;
        let (true, Some(left), Some(right)) = (suits, sides[0].rows(width, len), sides[1].rows(width, len)) else {
            return Ok(None);
        };
        by_kind!(kind,
            reals(T) => {
                let Some(kernel) = self.kernel::<T>() else { return Ok(None) };
                let mut store = Store::dirty(kind, len)?;
                Ok(arithmetic::by_rows(kernel, left, right, width, store.slots()).then_some(store))
            },
            _ => Ok(None),
        )
    }

    #[inline(never)]
    fn spread_in_jobs(self, sides: &[Spread<'_>; 2], shape: &[usize], neighbours: Neighbours) -> Result<Option<Array>> {
        let [left, right] = sides;
        let whole = Task::binary(self, Lane::of(left.items), Lane::of(right.items));
        let is_square = !matches!(whole.op, Op::Binary(op) if op == self);
        let settings = Settings::current();
        let step = (64 * STRETCH) >> left.kind().width().max(right.kind().width()).max(8).ilog2();
        let store = whole.try_methods(whole.method(), count(shape)?, neighbours, &|method, job, out| {
            let mut buffers = Aligned([MaybeUninit::<[u64; STRETCH]>::uninit(); 2]);
            let [left_buffer, right_buffer] = freeze(&mut buffers.0) else { return false };
            let mut start = job.start;
            while start < job.end {
                let end = if method.result == Kind::Bits { job.end } else { left.edge(start).min(right.edge(start)) };
                let range = start..job.end.min(end).min(start + step);
                let left = left.load(range.clone(), left_buffer);
                // A square has become a product, for the whole or for none of it.
                let right = if is_square { left } else { right.load(range.clone(), right_buffer) };
                let part = Task { op: whole.op, left, right };
                let bytes = method.result.bytes(range.start - job.start)..method.result.bytes(range.end - job.start);
                if !part.run(method, range.len(), &mut out[bytes], &settings) {
                    return false;
                }
                start = range.end;
            }
            true
        })?;
        Ok(store.map(|store| Array::new(shape, store)))
    }
}

impl Spread<'_> {
    /// Its first `len` values as rows of that width, if each row is one item or one run.
    #[inline]
    fn rows(&self, width: usize, len: usize) -> Option<Rows<'_>> {
        let bytes = self.items.bytes()?;
        match (self.cell, self.times) {
            (1, times) if times == width && self.items.len() * width == len => Some(Rows::Items(bytes)),
            (cell, 1) if cell == width => Some(Rows::Same(bytes)),
            (cell, 1) if cell == len && len.is_multiple_of(width) => Some(Rows::Runs(bytes)),
            _ => None,
        }
    }

    /// Where the run from this position ends, if runs are long enough to be worth a kernel's call each.
    #[inline]
    fn edge(&self, position: usize) -> usize {
        let run = if self.cell == 1 { self.times } else { self.cell };
        if self.kind().bytes(run) < 1024 { usize::MAX } else { (position / run + 1) * run }
    }
}

/// One axis of a result, and whether each argument has it too.
#[derive(Clone, Copy)]
pub struct SharedAxis {
    pub length: usize,
    pub sides: [bool; 2],
}

impl Binary {
    /// Between two arrays that each lack some axes of the result. `None` leaves the work, and any error, to each cell.
    pub fn broadcast(self, sides: [&Array; 2], axes: &[SharedAxis], neighbours: Neighbours) -> Result<Option<Array>> {
        if sides.iter().any(|side| side.is_nested() || side.is_empty()) {
            return Ok(None);
        }
        if let [outer, inner] = axes {
            let spread = |side: usize| match (outer.sides[side], inner.sides[side]) {
                (true, false) => Spread::repeated(sides[side].items(), inner.length),
                _ => Spread::tiled(sides[side].items()),
            };
            return self.spread([spread(0), spread(1)], &[outer.length, inner.length], neighbours);
        }
        let shape: Shape = axes.iter().map(|axis| axis.length).collect();
        count(&shape)?;
        let (left, right) = (Stretched::new(sides[0], axes, 0)?, Stretched::new(sides[1], axes, 1)?);
        self.spread([left.spread(), right.spread()], &shape, neighbours)
    }
}

/// An argument with all but the outermost of its missing axes written out.
struct Stretched<'a> {
    items: Cow<'a, Array>,
    cell: usize,
    times: usize,
}

impl<'a> Stretched<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(array: &'a Array, axes: &[SharedAxis], side: usize) -> Result<Self> {
        let mut stretched = Stretched { items: Cow::Borrowed(array), cell: 1, times: 1 };
        // A spread starts again by itself, which serves for the leading axes that are missing.
        let leading = axes.iter().take_while(|axis| !axis.sides[side] || axis.length == 1).count();
        let mut outer = 1;
        for axis in axes[leading..].iter().rev().filter(|axis| axis.length > 1) {
            match (axis.sides[side], stretched.times, outer) {
                (true, 1, _) => stretched.cell *= axis.length,
                (true, ..) => outer *= axis.length,
                (false, _, 1) => stretched.times *= axis.length,
                (false, times, _) => {
                    let items = Array::vector(stretched.spread().collect(stretched.items.len() * times)?);
                    stretched = Stretched {
                        items: Cow::Owned(items),
                        cell: stretched.cell * times * outer,
                        times: axis.length,
                    };
                    outer = 1;
                }
            }
        }
        Ok(stretched)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spread(&self) -> Spread<'_> {
        Spread::cells(self.items.items(), self.cell, self.times)
    }
}
