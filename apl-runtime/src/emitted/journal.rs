//! What it takes to undo small code's changes to a variable, as the plain code may have to start again.
//!
//! The first changes are noted one by one. Once a copy costs less than more notes, the array is kept as it is then.

use crate::Array;
use crate::context::limits::Budget;
use crate::primitives::assign::set_item;

enum Undo {
    Item(usize, Array),
    Length(usize),
}

#[derive(Default)]
pub struct Journal {
    undos: Vec<Undo>,
    /// The array after the changes that are noted, and before any others.
    snapshot: Option<Array>,
    /// How often a large array has been copied because something else held it.
    copies: u8,
}

impl Journal {
    /// Whether that many more changes to an array of `len` items are worth a note each, or need none.
    #[inline(always)]
    pub fn has_room(&self, changes: usize, len: usize) -> bool {
        self.snapshot.is_some() || self.undos.len() + changes <= 16 + len / 32
    }

    #[inline(always)]
    pub fn note_item(&mut self, array: &Array, at: usize) {
        if self.snapshot.is_none() {
            self.undos.push(Undo::Item(at, array.item(at)));
        }
    }

    #[inline(always)]
    pub fn note_length(&mut self, vector: &Array) {
        if self.snapshot.is_none() {
            self.undos.push(Undo::Length(vector.len()));
        }
    }

    /// Notes the whole array, unless an earlier one is kept.
    #[inline(always)]
    pub fn keep(&mut self, array: &Array) {
        self.snapshot.get_or_insert_with(|| array.clone());
    }

    /// Whether to copy a large array that something else holds. If that goes on, the plain code may do better, as it
    /// lets go of each reference at its last use.
    pub fn allows_copy(&mut self) -> bool {
        self.copies = self.copies.saturating_add(1);
        self.copies <= 4
    }

    #[inline]
    pub fn forget(&mut self) {
        self.undos.clear();
        self.snapshot = None;
    }

    #[cold]
    pub fn undo(&mut self, array: &mut Array) {
        // With no budget, putting back what was there cannot fail.
        let _budget = Budget::lifted();
        if let Some(snapshot) = self.snapshot.take() {
            *array = snapshot;
        }
        for undo in self.undos.drain(..).rev() {
            let _ = match undo {
                Undo::Item(at, item) => set_item(array, at, item),
                Undo::Length(len) => array.narrow(0, &[len]),
            };
        }
    }
}
