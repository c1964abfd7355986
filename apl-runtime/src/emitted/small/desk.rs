//! Each thread's working space for small arrays. It fills from the bottom, and is cleared by loops and by returns.

use super::value::{Class, MOST_ITEMS, Shape, Small};
use crate::Settings;
use crate::emitted::scalar::{stack_address, stack_floor};
use std::cell::Cell;

/// Enough for a search some dozens of calls deep, each with a board of its own.
const SIZE: usize = 1 << 15;
/// Items are read and written so many at a time, also past the end of the newest array.
pub const LANES: usize = 4;
/// Up to this many dead items are cheaper to leave than to clear.
const CLUTTER: usize = 768;

pub type Chunk = [f64; LANES];
type Cells = [f64; SIZE + LANES];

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

thread_local! {
    static CELLS: Cell<Option<Box<Cells>>> = const { Cell::new(None) };
    static IS_SUSPENDED: Cell<bool> = const { Cell::new(false) };
}

/// What small code needs from its thread.
pub struct Desk<'a> {
    cells: &'a mut Cells,
    top: usize,
    pub(super) origin: f64,
    pub(super) tolerance: f64,
    /// Recursion gives up below this address.
    stack_floor: usize,
    has_descended: bool,
}

/// Runs small code.
#[inline]
pub fn attempt<R>(work: impl FnOnce(&mut Desk<'_>) -> Option<R>) -> Option<R> {
    let settings = Settings::current();
    let mut cells = take_cells()?;
    let mut desk = Desk {
        cells: &mut cells,
        top: 0,
        origin: settings.origin() as f64,
        tolerance: settings.tolerance(),
        stack_floor: 0,
        has_descended: false,
    };
    let result = work(&mut desk);
    leave_cells(cells);
    result
}

/// Under a wider tolerance than the default, floats could not stand for integers.
#[inline(never)]
fn take_cells() -> Option<Box<Cells>> {
    if Settings::current().tolerance() > Settings::default().tolerance() {
        return None;
    }
    CELLS.try_with(Cell::take).ok()?.or_else(new_cells)
}

#[cold]
fn new_cells() -> Option<Box<Cells>> {
    bytemuck::try_zeroed_box().ok()
}

#[inline(never)]
fn leave_cells(cells: Box<Cells>) {
    // A thread that is ending keeps nothing.
    let _ = CELLS.try_with(|kept| kept.set(Some(cells)));
}

/// While one of these lives, no recursion is attempted. Each level of the plain code would fail at the same depth.
#[derive(Default)]
pub struct Suspension(bool);

impl Drop for Suspension {
    #[inline]
    fn drop(&mut self) {
        if self.0 {
            IS_SUSPENDED.set(false);
        }
    }
}

/// Runs small code that calls procedures. The plain code keeps `suspension` until it ends.
#[inline]
pub fn attempt_recursion<R>(suspension: &mut Suspension, work: impl FnOnce(&mut Desk<'_>) -> Option<R>) -> Option<R> {
    // Only plain code counts the levels of a WebAssembly engine's own stack.
    if cfg!(target_family = "wasm") || IS_SUSPENDED.get() {
        return None;
    }
    attempt(|desk| {
        desk.stack_floor = stack_floor();
        let result = work(desk);
        if result.is_none() && desk.has_descended {
            IS_SUSPENDED.set(true);
            suspension.0 = true;
        }
        result
    })
}

impl Desk<'_> {
    /// Starts a call, if there is stack for it. Gives the [`Self::mark`].
    #[inline(always)]
    pub fn descend(&mut self) -> Option<usize> {
        self.has_descended = true;
        (stack_address() > self.stack_floor).then_some(self.top)
    }

    /// Where the next array will start.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.top
    }

    #[inline(always)]
    pub(super) fn clear_to(&mut self, mark: usize) {
        self.top = mark;
    }

    /// Gives up all that was made since `mark`, apart from these values.
    #[inline(always)]
    pub fn keep<const N: usize>(&mut self, mark: usize, mut values: [Small; N]) -> Option<[Small; N]> {
        if values.iter().all(|value| value.is_scalar()) {
            self.top = mark;
        } else if self.top - mark > CLUTTER {
            let mut moved = values;
            self.compact(mark, &mut moved)?;
            values = moved;
        }
        Some(values)
    }

    /// The values may overlap, so they go to the top first and then down together.
    #[inline(never)]
    fn compact(&mut self, mark: usize, values: &mut [Small]) -> Option<()> {
        let old_top = self.top;
        for value in values.iter_mut().filter(|value| !value.is_scalar() && value.start() >= mark) {
            let start = self.reserve(value.len())?;
            self.copy(value.start(), start, value.len());
            *value = Small::array(value.class(), value.shape(), start - old_top + mark, value.number);
        }
        let kept = self.top - old_top;
        self.copy(old_top, mark, kept);
        self.top = mark + kept;
        Some(())
    }

    /// Whether any one function's arguments and result fit.
    pub(super) fn has_room(&self) -> bool {
        self.top + MOST_ITEMS + 2 * LANES < SIZE
    }

    /// Room for `len` items, at the top.
    #[inline(always)]
    pub(super) fn reserve(&mut self, len: usize) -> Option<usize> {
        let start = self.top;
        self.top += len;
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
        let chunk = self.chunk(at);
        lanes(|lane| f(chunk[lane]))
    }

    #[inline(always)]
    pub(super) fn put(&mut self, at: usize, chunk: Chunk) {
        self.cells[at % SIZE..][..LANES].copy_from_slice(&chunk);
    }

    #[inline(always)]
    pub(super) fn slice(&self, start: usize, len: usize) -> &[f64] {
        &self.cells[start..start + len]
    }

    #[inline(always)]
    pub(super) fn slice_mut(&mut self, start: usize, len: usize) -> &mut [f64] {
        &mut self.cells[start..start + len]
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
    #[inline(never)]
    pub(super) fn measured(&self, class: Class, shape: Shape, start: usize) -> Option<Small> {
        // The sum of the sizes is a bound that no NaN escapes.
        let (chunks, rest) = self.slice(start, shape.len()).as_chunks::<LANES>();
        let mut sums = [rest.iter().map(|item| item.abs()).sum(), 0.0, 0.0, 0.0];
        for chunk in chunks {
            sums = lanes(|lane| sums[lane] + chunk[lane].abs());
        }
        self.checked(self.value(class, shape, start, (sums[0] + sums[2]) + (sums[1] + sums[3])))
    }

    /// The value, if its items are not too large for its class, whatever its bound says.
    #[inline(always)]
    pub(super) fn checked(&self, value: Small) -> Option<Small> {
        if value.class().holds(value.bound()) { Some(value) } else { self.tightened(value) }
    }

    /// The value with the least bound and the narrowest class.
    #[cold]
    #[inline(never)]
    pub(super) fn tightened(&self, value: Small) -> Option<Small> {
        let items = (0..value.len()).map(|at| self.item(value, at).number);
        let bound = f64::from_bits(items.clone().map(|item| item.abs().to_bits()).max().unwrap_or(0));
        let is_boolean = value.class().is_whole() && bound <= 1.0 && items.clone().all(|item| item >= 0.0);
        let class = if is_boolean { Class::BOOLEAN } else { value.class() };
        class.holds(bound).then(|| match value.shape() {
            Shape::SCALAR => Small::scalar(class, value.number),
            shape => Small::array(class, shape, value.start(), bound),
        })
    }

    /// A literal vector.
    #[inline]
    pub fn literal(&mut self, class: Class, bound: f64, items: &[f64]) -> Option<Small> {
        let shape = Shape::vector(items.len())?;
        let start = self.reserve(items.len())?;
        self.slice_mut(start, items.len()).copy_from_slice(items);
        Some(Small::array(class, shape, start, bound))
    }
}
