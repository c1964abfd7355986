//! Folds runs of items into each other with whole-block operations: for windows and for columns.

use super::bench::Bench;
use crate::Settings;
use crate::array::{Items, Kind};
use crate::kernel::scratch::Scratch;
use crate::scalar::{Binary, Lane, Method, Task};

/// A block that is replaced by the result of an operation on itself, and so has two buffers.
struct Column {
    words: [Scratch<u64>; 2],
    kind: Kind,
    len: usize,
    latest: Option<Method>,
}

impl Column {
    fn new(capacity: usize) -> Option<Self> {
        Some(Column { words: buffers(capacity)?, kind: Kind::Bits, len: 0, latest: None })
    }

    fn items(&self) -> Items<'_> {
        Items::in_words(self.kind, &self.words[0], self.len)
    }

    /// Becomes `op` of the two runs that `pick` makes from its present items.
    fn update(
        &mut self,
        tools: &mut Tools,
        outer: Items<'_>,
        pick: impl for<'c> FnOnce(Items<'c>, Items<'c>) -> [Items<'c>; 2],
    ) -> Option<()> {
        let [now, next] = &mut self.words;
        let [left, right] = pick(Items::in_words(self.kind, now, self.len), outer);
        let mut bench = Bench { len: left.len(), out: next, latest: &mut self.latest, settings: &tools.settings };
        let kind = bench.run(Task::binary(tools.op, Lane::many(left), Lane::many(right)))?;
        // Integers that have all overflowed would round where their neighbours in other blocks do not.
        if !kind.is_integer() && left.kind().join(right.kind()).is_integer() {
            return None;
        }
        self.kind = kind;
        self.len = left.len();
        self.words.swap(0, 1);
        tools.op.regroups_into(self.kind).then_some(())
    }

    /// Takes `items` into the running total.
    fn absorb(&mut self, tools: &mut Tools, items: Items<'_>) -> Option<()> {
        if self.len > 0 {
            return self.update(tools, items, |total, items| [total, items]);
        }
        self.kind = items.kind();
        self.len = items.len();
        items.write_as(self.kind, bytemuck::cast_slice_mut(&mut self.words[0]));
        Some(())
    }
}

fn buffers(capacity: usize) -> Option<[Scratch<u64>; 2]> {
    Some([Scratch::dirty(capacity).ok()?, Scratch::dirty(capacity).ok()?])
}

struct Tools {
    op: Binary,
    settings: Settings,
}

/// A running total of equally long runs, under a function that may be regrouped.
pub struct Fold {
    tools: Tools,
    total: Column,
    part: Column,
}

impl Fold {
    pub fn new(op: Binary, capacity: usize, settings: Settings) -> Option<Self> {
        let tools = Tools { op, settings };
        Some(Fold { tools, total: Column::new(capacity)?, part: Column::new(capacity)? })
    }

    pub fn restart(&mut self, op: Binary) {
        self.tools.op = op;
        self.total.len = 0;
        self.total.latest = None;
        self.part.latest = None;
    }

    pub fn total(&self) -> Items<'_> {
        self.total.items()
    }

    /// Absorbs each row of `width` items, by folding the upper half of them onto the lower.
    pub fn absorb_rows(&mut self, items: Items<'_>, width: usize) -> Option<()> {
        let mut rows = items.len() / width;
        let mut halved = false;
        loop {
            if rows % 2 == 1 {
                let now = if halved { self.part.items() } else { items };
                self.total.absorb(&mut self.tools, now.slice((rows - 1) * width..rows * width))?;
            }
            rows /= 2;
            if rows == 0 {
                return Some(());
            }
            let half = rows * width;
            self.part.update(&mut self.tools, items, |part, items| {
                let now = if halved { part } else { items };
                [now.slice(0..half), now.slice(half..2 * half)]
            })?;
            halved = true;
        }
    }

    /// Absorbs every shift of `items` up to `width`. Runs of 1, 2, 4 and so on make up the width as its bits do.
    pub fn absorb_windows(&mut self, items: Items<'_>, width: usize) -> Option<()> {
        let len = items.len() + 1 - width;
        let mut covered = 0;
        let mut run = 1;
        loop {
            if width & run != 0 {
                let now = if run > 1 { self.part.items() } else { items };
                self.total.absorb(&mut self.tools, now.slice(covered..covered + len))?;
                covered += run;
            }
            if covered == width {
                return Some(());
            }
            self.part.update(&mut self.tools, items, |part, items| {
                let now = if run > 1 { part } else { items };
                [now.slice(0..now.len() - run), now.slice(run..now.len())]
            })?;
            run *= 2;
        }
    }
}
