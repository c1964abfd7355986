//! Walks several runs of floats in step, a vector at a time. Bounds are checked once for each row.

use super::vector::Vector;
use super::wide::{Quad, Wide};
use std::marker::PhantomData;

/// An input's floats, for some rows.
#[derive(Clone, Copy)]
pub enum Feed<'a> {
    /// Each row has its own.
    Rows(&'a [f64]),
    /// One row for all.
    Row(&'a [f64]),
    /// One value for each row.
    Column(&'a [f64]),
}

/// Some rows of each input and output.
pub struct Runs<'a, 'b> {
    pub wide: Wide,
    pub rows: usize,
    /// The items in a row: at least four.
    pub width: usize,
    pub inputs: &'a [Feed<'a>],
    pub outputs: &'a mut [&'b mut [f64]],
}

/// What a loop reads and writes. Each set has a bit for each input or output.
pub trait Layout {
    /// The inputs that have two floats for each item.
    const PAIRED_INPUTS: u64;
    const PAIRED_OUTPUTS: u64;
    /// The inputs that may be a [`Feed::Column`].
    const SIDES: u64;
}

/// Four items of a row. Each pointer starts `width` items, and `column + 4` is at most that.
pub struct Place<'a, L, const INPUTS: usize, const OUTPUTS: usize> {
    wide: Wide,
    column: usize,
    inputs: [*const f64; INPUTS],
    /// Zero for a side that points to four copies of one value, and otherwise all ones.
    masks: [usize; INPUTS],
    outputs: [*mut f64; OUTPUTS],
    borrows: PhantomData<(&'a (), L)>,
}

#[inline(always)]
const fn floats_in_item(paired: u64, at: usize) -> usize {
    1 + (paired >> at & 1) as usize
}

impl Runs<'_, '_> {
    /// Visits every item, some twice. `None` if the runs do not suit the layout.
    #[inline(always)]
    pub fn sweep<L: Layout, const INPUTS: usize, const OUTPUTS: usize>(
        self,
        mut visit: impl FnMut(Place<'_, L, INPUTS, OUTPUTS>),
    ) -> Option<()> {
        let Runs { wide, rows, width, inputs: feeds, outputs: targets } = self;
        let (feeds, targets) = (feeds.first_chunk::<INPUTS>()?, targets.first_chunk_mut::<OUTPUTS>()?);
        let last = width.checked_sub(4)?;
        let mut copies: [Quad; INPUTS] = [[0.0; 4]; INPUTS];
        for row in 0..rows {
            let (mut inputs, mut masks) = ([std::ptr::null(); INPUTS], [usize::MAX; INPUTS]);
            for (at, copy) in copies.iter_mut().enumerate() {
                let len = width.checked_mul(floats_in_item(L::PAIRED_INPUTS, at))?;
                inputs[at] = match feeds[at] {
                    Feed::Rows(floats) => floats.get(row * len..)?.get(..len)?.as_ptr(),
                    _ if L::SIDES >> at & 1 == 0 => return None,
                    Feed::Row(floats) => floats.get(..len)?.as_ptr(),
                    Feed::Column(floats) => {
                        *copy = [*floats.get(row)?; 4];
                        masks[at] = 0;
                        copy.as_ptr()
                    }
                };
            }
            let mut outputs = [std::ptr::null_mut(); OUTPUTS];
            for (at, target) in targets.iter_mut().enumerate() {
                let len = width.checked_mul(floats_in_item(L::PAIRED_OUTPUTS, at))?;
                outputs[at] = target.get_mut(row * len..)?.get_mut(..len)?.as_mut_ptr();
            }
            let mut column = 0;
            loop {
                visit(Place { wide, column, inputs, masks, outputs, borrows: PhantomData });
                if column == last {
                    break;
                }
                // The last four overlap those before.
                column = last.min(column + 4);
            }
        }
        Some(())
    }
}

impl<L: Layout, const INPUTS: usize, const OUTPUTS: usize> Place<'_, L, INPUTS, OUTPUTS> {
    /// Four floats of an input. Of one with two for each item, `half` picks the first four or the last.
    #[inline(always)]
    pub fn load(&self, input: usize, half: usize) -> Vector {
        let floats = floats_in_item(L::PAIRED_INPUTS, input);
        assert!(half < floats);
        let mask = if L::SIDES >> input & 1 == 1 { self.masks[input] } else { usize::MAX };
        let at = (floats * self.column + 4 * half) & mask;
        // SAFETY: the row has `floats` for each of its items, four of which start at `column`. With a mask of zero, the
        // pointer starts four floats.
        self.wide.vector(unsafe { self.inputs[input].add(at).cast::<Quad>().read() })
    }

    /// The same for an output.
    #[inline(always)]
    pub fn store(&mut self, output: usize, half: usize, vector: Vector) {
        let floats = floats_in_item(L::PAIRED_OUTPUTS, output);
        assert!(half < floats);
        // SAFETY: as for a load, and the sweep has the only reference to the output.
        unsafe { self.outputs[output].add(floats * self.column + 4 * half).cast::<Quad>().write(vector.items()) };
    }
}
