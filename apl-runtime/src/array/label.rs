//! What a buffer says about the array that it holds.

use super::{Array, Element, Items, Kind, List, Nested, Store, by_kind};
use crate::error::Result;
use crate::kernel::bits::Bits;
use crate::kernel::buffer::Reader;
use crate::kernel::once::OnceBox;
use std::any::Any;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// What the items of a buffer of arrays stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Themselves. There is at least one, and they are not all numbers or all characters.
    Plain,
    /// The two parts of a [`List`].
    List,
    /// The fill item of an empty array, which is not a simple scalar.
    Fill,
}

const INLINE_AXES: usize = 3;

pub struct Label {
    pub(super) len: usize,
    /// The first is 1 for a scalar. Those past the rank are 0.
    pub(super) axes: [usize; INLINE_AXES],
    pub(super) rank: u8,
    pub(super) kind: Kind,
    pub(super) form: Form,
    /// Where in the first word bits start.
    pub(super) bit_offset: u8,
    searches: AtomicU8,
    notes: OnceBox<Notes>,
}

/// What few arrays need.
#[derive(Default)]
struct Notes {
    long_shape: Box<[usize]>,
    /// Of a vector that Rust has lent.
    copy: OnceLock<Array>,
    /// What searches have learned of the items: one note for each purpose.
    learned: [OnceLock<Box<dyn Any + Send + Sync>>; 2],
}

impl Label {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn vector(kind: Kind, len: usize) -> Self {
        Label {
            len,
            axes: [len, 0, 0],
            rank: 1,
            kind,
            form: Form::Plain,
            bit_offset: 0,
            searches: AtomicU8::new(0),
            notes: OnceBox::empty(),
        }
    }

    #[inline(always)]
    pub fn shape(&self) -> &[usize] {
        self.axes.get(..self.rank.into()).unwrap_or_else(|| self.long_shape())
    }

    #[cold]
    fn long_shape(&self) -> &[usize] {
        self.notes.get().map_or(&[], |notes| &notes.long_shape)
    }

    #[inline(always)]
    pub fn tally(&self) -> usize {
        self.axes[0]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_shape(&mut self, shape: &[usize]) {
        self.rank = shape.len() as u8;
        match *shape {
            [] => self.axes = [1, 0, 0],
            [length] => self.axes = [length, 0, 0],
            [rows, columns] => self.axes = [rows, columns, 0],
            [planes, rows, columns] => self.axes = [planes, rows, columns],
            _ => self.set_long_shape(shape),
        }
    }

    #[cold]
    fn set_long_shape(&mut self, shape: &[usize]) {
        self.axes[0] = shape[0];
        self.notes = OnceBox::holding(Notes { long_shape: shape.into(), ..Notes::default() });
    }

    /// Whether both have one shape, of few axes.
    #[inline(always)]
    pub fn has_shape_of(&self, other: &Label) -> bool {
        let [own, others] = [self.axes, other.axes];
        self.rank == other.rank
            && own[0] == others[0]
            && (self.rank == 1 || usize::from(self.rank) <= INLINE_AXES && own[1] == others[1] && own[2] == others[2])
    }

    #[inline(always)]
    pub fn copy_shape(&mut self, other: &Label) {
        (self.axes, self.rank) = (other.axes, other.rank);
        if usize::from(other.rank) > INLINE_AXES {
            self.set_long_shape(other.long_shape());
        }
    }

    #[inline(always)]
    pub fn has_notes(&self) -> bool {
        self.notes.get().is_some()
    }

    /// Drops what was learned of the items, as they are about to change.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn forget(&mut self) {
        if *self.searches.get_mut() > 0 {
            *self.searches.get_mut() = 0;
            if let Some(notes) = self.notes.get_mut() {
                notes.learned = Default::default();
            }
        }
    }

    fn notes(&self) -> &Notes {
        self.notes.get_or_default()
    }
}

pub type Body<'a> = Reader<'a, Array>;

impl<'a> Body<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn all(self) -> Items<'a> {
        let label = self.label();
        by_kind!(label.kind,
            elements(T) => T::view(self.slice()),
            Kind::Bits => Items::Bits(Bits::within(self.slice(), label.bit_offset.into(), label.len)),
            Kind::Nested => Items::Nested(match label.form {
                Form::Plain => Nested::Boxed(self.items()),
                Form::List => Nested::List(List::of(self.items(), label.len)),
                Form::Fill => Nested::Boxed(&[]),
            }),
        )
    }

    /// The one copy of lent items.
    #[cold]
    pub(super) fn copy(self) -> Result<Array> {
        let copy = &self.label().notes().copy;
        if let Some(made) = copy.get() {
            return Ok(made.clone());
        }
        let made = Array::vector(Store::copy_of(self.all())?);
        Ok(copy.get_or_init(|| made).clone())
    }

    /// For `Clone`, which has no error to give. The copy is still charged, so the next check of the budget fails.
    #[cold]
    pub(super) fn copy_anyway(self) -> Array {
        let _budget = crate::context::limits::Budget::lifted();
        self.copy().unwrap_or_else(|error| panic!("a borrowed slice cannot be cloned: {error}"))
    }
}

/// The purposes that an array keeps a note for.
#[derive(Clone, Copy)]
pub enum Lesson {
    Order,
    Positions,
}

impl Array {
    /// What `learn` finds out about the items, kept until they change. It runs only once the array has been asked
    /// `patience` times before, as many arrays are searched just once.
    pub(crate) fn learned<T: Any + Send + Sync>(
        &self,
        lesson: Lesson,
        patience: u8,
        learn: impl FnOnce() -> Option<T>,
    ) -> Option<&T> {
        let label = self.body()?.label();
        let searches = label.searches.load(Relaxed);
        if searches <= patience {
            label.searches.store(searches + 1, Relaxed);
        }
        if searches < patience {
            return None;
        }
        label.notes().learned[lesson as usize].get_or_init(|| Box::new(learn())).downcast_ref::<Option<T>>()?.as_ref()
    }
}
