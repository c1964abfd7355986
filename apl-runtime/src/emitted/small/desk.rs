//! Each thread's working space for small arrays. It fills from the bottom, and is cleared by loops and by returns.

use super::value::{Class, MOST_ITEMS, Shape, Small};
use crate::Settings;
use crate::kernel::number::{greater, lesser};
use crate::kernel::wide::{Quad, Wide, wide};
use crate::kernel::{halt, stack};

/// Enough for a search some dozens of calls deep, each with a board of its own.
const SIZE: usize = 1 << 16;
/// Items are read and written so many at a time, also past the end of the newest array.
pub const LANES: usize = 4;
/// Up to this many dead items are cheaper to leave than to clear.
const CLUTTER: usize = 1536;

pub type Chunk = Quad;
/// With room to start on a multiple of a chunk's size.
pub type Cells = [f64; SIZE + 2 * LANES];

/// As `array::from_fn`, which the optimiser may leave as a call for each item.
#[inline(always)]
pub fn each_of<T: Copy, const N: usize>(blank: T, mut item: impl FnMut(usize) -> T) -> [T; N] {
    let mut items = [blank; N];
    let mut at = 0;
    while at < N {
        items[at] = item(at);
        at += 1;
    }
    items
}

#[inline(always)]
pub fn lanes(item: impl FnMut(usize) -> f64) -> Chunk {
    each_of(0.0, item)
}

#[inline(always)]
pub fn each_lane(chunk: Chunk, f: impl Fn(f64) -> f64) -> Chunk {
    lanes(|lane| f(chunk[lane]))
}

/// The first `count` lanes of a chunk, and `blank` in the others.
#[inline(always)]
pub fn trimmed(chunk: Chunk, count: usize, blank: f64) -> Chunk {
    let count = f64::from(count as i32);
    lanes(|lane| if (lane as f64) < count { chunk[lane] } else { blank })
}

/// A bit for each lane of the chunk at `at` that lies within `len` items.
#[inline(always)]
pub fn live_lanes(at: usize, len: usize) -> usize {
    (1 << (len - at).min(LANES)) - 1
}

/// How far apart two finite numbers may lie and still be equal.
#[inline(always)]
fn reach(a: f64, b: f64, tolerance: f64) -> f64 {
    tolerance * greater(a.abs(), b.abs())
}

#[inline(always)]
pub fn near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= reach(a, b, tolerance)
}

/// A bit for each lane in which the two are [`near`].
#[inline(always)]
pub fn near_lanes(wide: Wide, a: Chunk, b: Chunk, tolerance: f64) -> usize {
    wide.at_most(lanes(|lane| (a[lane] - b[lane]).abs()), lanes(|lane| reach(a[lane], b[lane], tolerance)))
}

/// Combines the lanes.
#[inline(always)]
pub fn across(chunk: Chunk, step: impl Fn(f64, f64) -> f64) -> f64 {
    step(step(chunk[0], chunk[2]), step(chunk[1], chunk[3]))
}

/// What small code needs from its thread.
pub struct Desk<'a> {
    cells: &'a mut [f64; SIZE + LANES],
    /// A whole number of chunks, so that a load finds what one store has just written.
    top: usize,
    pub(super) origin: f64,
    pub(super) tolerance: f64,
    /// Recursion gives up below this address.
    pub(super) stack_floor: usize,
    /// The calls that have not returned.
    pub(super) depth: usize,
    pub(super) wide: Wide,
}

impl<'a> Desk<'a> {
    #[inline(always)]
    pub(super) fn new(wide: Wide, cells: &'a mut Cells, settings: Settings) -> Self {
        let skipped = (cells.as_ptr().addr() / size_of::<f64>()).wrapping_neg() % LANES;
        let cells = cells[skipped..].first_chunk_mut().unwrap_or_else(|| unreachable!("there is a chunk to spare"));
        let (origin, tolerance) = (settings.origin() as f64, settings.tolerance());
        Desk { cells, top: 0, origin, tolerance, stack_floor: 0, depth: 0, wide }
    }

    /// Starts a call, if there is stack for it. Gives the [`Self::mark`].
    #[inline(always)]
    pub(super) fn descend(&mut self) -> Option<usize> {
        self.depth += 1;
        (stack::address() > self.stack_floor && !halt::is_due()).then_some(self.top)
    }

    /// Where the next array will start.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.top
    }

    #[inline(always)]
    pub(super) fn clear_to(&mut self, end: usize) {
        self.top = (end + LANES - 1) & !(LANES - 1);
    }

    /// Gives up all that was made since `mark`, apart from these values. Each round of a loop ends so.
    #[inline(always)]
    pub fn keep<const N: usize>(&mut self, mark: usize, mut values: [Small; N]) -> Option<[Small; N]> {
        if halt::is_due() {
            return None;
        }
        if values.iter().all(|value| value.is_scalar()) {
            self.top = mark;
        } else if self.top - mark > CLUTTER {
            let mut moved = values;
            compact(self, mark, &mut moved)?;
            values = moved;
        }
        Some(values)
    }

    /// Whether any one function's arguments and result fit.
    pub(super) fn has_room(&self) -> bool {
        self.top + MOST_ITEMS + 2 * LANES < SIZE
    }

    /// Room for `len` items, at the top.
    #[inline(always)]
    pub(super) fn reserve(&mut self, len: usize) -> Option<usize> {
        let start = self.top;
        self.clear_to(start + len);
        (self.top < SIZE).then_some(start)
    }

    #[inline(always)]
    pub(super) fn get(&self, at: usize) -> f64 {
        self.cells[at % SIZE]
    }

    #[inline(always)]
    pub(super) fn set(&mut self, at: usize, item: f64) {
        self.cells[at % SIZE] = item;
    }

    #[inline(always)]
    pub(super) fn chunk(&self, at: usize) -> Chunk {
        let at = at % SIZE;
        [self.cells[at], self.cells[at + 1], self.cells[at + 2], self.cells[at + 3]]
    }

    #[inline(always)]
    pub(super) fn mapped(&self, at: usize, f: impl Fn(f64) -> f64) -> Chunk {
        each_lane(self.chunk(at), f)
    }

    #[inline(always)]
    pub(super) fn put(&mut self, at: usize, chunk: Chunk) {
        self.cells[at % SIZE..][..LANES].copy_from_slice(&chunk);
    }

    #[inline(always)]
    pub(super) fn slice(&self, start: usize, len: usize) -> &[f64] {
        &self.cells[start..start + len]
    }

    /// All that lies below `start`, and `len` slots from there on.
    #[inline(always)]
    pub(super) fn split(&mut self, start: usize, len: usize) -> (&[f64], &mut [f64]) {
        let (below, rest) = self.cells.split_at_mut(start);
        (below, &mut rest[..len])
    }

    /// Writes `len` items, and may spoil the rest of the last chunk.
    #[inline(always)]
    pub(super) fn write(&mut self, to: usize, len: usize, mut chunk: impl FnMut(&Self, usize) -> Chunk) {
        let mut at = 0;
        while at < len {
            self.put(to + at, chunk(self, at));
            at += LANES;
        }
    }

    /// Combines the `len` items that `chunk` gives, in no fixed order.
    #[inline(always)]
    pub(super) fn fold(
        &self,
        len: usize,
        identity: f64,
        chunk: impl Fn(usize) -> Chunk,
        step: impl Fn(f64, f64) -> f64 + Copy,
    ) -> f64 {
        let join = |totals: Chunk, more: Chunk| lanes(|lane| step(totals[lane], more[lane]));
        let mut at = len & !(LANES - 1);
        let mut totals = trimmed(chunk(at), len - at, identity);
        while at >= 4 * LANES {
            at -= 4 * LANES;
            let halves = [join(chunk(at), chunk(at + LANES)), join(chunk(at + 2 * LANES), chunk(at + 3 * LANES))];
            totals = join(totals, join(halves[0], halves[1]));
        }
        while at > 0 {
            at -= LANES;
            totals = join(totals, chunk(at));
        }
        across(totals, step)
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, from: usize, to: usize, len: usize) {
        self.write(to, len, |desk, at| desk.chunk(from + at));
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, to: usize, len: usize, item: f64) {
        self.write(to, len, |_, _| [item; LANES]);
    }

    /// Where a value's items are. A scalar is written out for this, as a whole chunk.
    #[inline(always)]
    pub(super) fn place(&mut self, value: Small) -> Option<usize> {
        if !value.is_scalar() {
            return Some(value.start());
        }
        let start = self.reserve(LANES)?;
        self.put(start, [value.number; LANES]);
        Some(start)
    }

    /// An item of any value.
    #[inline(always)]
    pub(super) fn item(&self, value: Small, at: usize) -> Small {
        if value.is_scalar() { value } else { Small::scalar(value.class(), self.get(value.start() + at)) }
    }

    /// The value of that shape whose items lie at `start`.
    #[inline(always)]
    pub(super) fn value(&self, class: Class, shape: Shape, start: usize, bound: f64) -> Small {
        match shape {
            Shape::SCALAR => Small::scalar(class, self.get(start)),
            _ => Small::array(class, shape, start, bound),
        }
    }

    /// The same with items that come from `model`.
    #[inline(always)]
    pub(super) fn like(&self, model: Small, shape: Shape, start: usize) -> Small {
        self.value(model.class(), shape, start, model.bound())
    }

    /// The same with a bound that is not yet known. `None` if an item is too large for the class.
    #[inline(always)]
    pub(super) fn measured(&self, class: Class, shape: Shape, start: usize) -> Option<Small> {
        self.checked(self.value(class, shape, start, sum_of_sizes(self, start, shape.len())))
    }

    /// The value, if its items are not too large for its class, whatever its bound says.
    #[inline(always)]
    pub(super) fn checked(&self, value: Small) -> Option<Small> {
        if value.class().holds(value.bound()) { Some(value) } else { tightened(self, value) }
    }

    /// A literal vector.
    #[inline(always)]
    pub fn literal(&mut self, class: Class, bound: f64, items: &[f64]) -> Option<Small> {
        let shape = Shape::vector(items.len())?;
        let start = self.reserve(items.len())?;
        self.write(start, items.len(), |_, at| lanes(|lane| items.get(at + lane).copied().unwrap_or(0.0)));
        Some(Small::array(class, shape, start, bound))
    }
}

wide!(
    /// Values that are in each other's way go to the top first, and then down together.
    fn compact(desk: &mut Desk<'_>, mark: usize, values: &mut [Small]) -> Option<()> {
        let is_new = |value: &Small| !value.is_scalar() && value.start() >= mark;
        let new = || values.iter().filter(|value| is_new(value));
        let size: usize = new().map(|value| value.len().next_multiple_of(LANES)).sum();
        let first = if new().all(|value| value.start() >= mark + size) { mark } else { desk.reserve(size)? };
        let mut done = 0;
        for value in values.iter_mut().filter(|value| is_new(value)) {
            desk.copy(value.start(), first + done, value.len());
            *value = Small::array(value.class(), value.shape(), mark + done, value.number);
            done += value.len().next_multiple_of(LANES);
        }
        if first != mark {
            desk.copy(first, mark, size);
        }
        desk.top = mark + size;
        Some(())
    }
);

wide!(
    /// A bound that no NaN escapes.
    fn sum_of_sizes(desk: &Desk<'_>, start: usize, len: usize) -> f64 {
        desk.fold(len, 0.0, |at| desk.mapped(start + at, f64::abs), |a, b| a + b)
    }
);

wide!(
    /// The value with the least bound and the narrowest class.
    pub(super) fn tightened(desk: &Desk<'_>, value: Small) -> Option<Small> {
        let chunk = |at: usize| if value.is_scalar() { [value.number; LANES] } else { desk.chunk(value.start() + at) };
        let size = |item: f64| lesser(item.abs(), f64::INFINITY);
        let bound = desk.fold(value.len(), 0.0, |at| each_lane(chunk(at), size), greater);
        let is_boolean = value.class().is_whole() && bound <= 1.0 && desk.fold(value.len(), 0.0, chunk, lesser) == 0.0;
        let class = if is_boolean { Class::BOOLEAN } else { value.class() };
        class.holds(bound).then(|| match value.shape() {
            Shape::SCALAR => Small::scalar(class, value.number),
            shape => Small::array(class, shape, value.start(), bound),
        })
    }
);
