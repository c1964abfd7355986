//! Changes to outer variables, where they lie.
//!
//! A variable that only one thread sees has a journal, so any step may change it. Any other can be changed only by the
//! last step of a region, whole or not at all.

use super::assign::squad_indices;
use super::desk::Desk;
use super::load::{load_at, load_item};
use super::offsets::{places, single_place};
use super::scalar::on_any;
use super::select::Source;
use super::store::{kind_for, store};
use super::value::{MOST_NARROW, Shape, Small, to_integer};
use crate::Array;
use crate::array::{Axis, Kind, by_kind};
use crate::emitted::journal::Journal;
use crate::kernel::number::Real;
use crate::kernel::wide::wide;
use crate::primitives::join;
use crate::scalar::Binary;

/// A variable that is open for a change.
pub struct Target<'a> {
    array: &'a mut Array,
    journal: Option<&'a mut Journal>,
}

impl<'a> Target<'a> {
    #[inline(always)]
    pub fn journaled((array, journal): &'a mut (Array, Journal)) -> Self {
        Target { array, journal: Some(journal) }
    }

    /// For the last step.
    #[inline(always)]
    pub fn last(array: &'a mut Array) -> Self {
        Target { array, journal: None }
    }

    #[inline(always)]
    fn has_room(&self, changes: usize) -> bool {
        self.journal.as_ref().is_none_or(|journal| journal.has_room(changes, self.array.len()))
    }

    /// Sees to it that the array can take that many items of a kind in place.
    #[inline(always)]
    fn prepare(&mut self, kind: Kind, changes: usize) -> Option<()> {
        if self.has_room(changes) && self.array.store_for(kind).is_some() { Some(()) } else { self.copy_or_widen(kind) }
    }

    #[cold]
    fn copy_or_widen(&mut self, kind: Kind) -> Option<()> {
        let kind = Some(self.array.kind().join(kind)).filter(|kind| kind.is_real() || kind.is_char())?;
        let is_costly = !self.array.is_reusable() && self.array.len() > MOST_NARROW;
        if is_costly && !self.journal.as_mut().is_some_and(|journal| journal.allows_copy()) {
            return None;
        }
        self.keep();
        self.array.edit(0, |store| Ok(store.admit(kind)?)).ok()
    }

    #[inline(always)]
    fn keep(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.keep(self.array);
        }
    }

    #[inline(always)]
    fn note(&mut self, at: usize) {
        if let Some(journal) = &mut self.journal {
            journal.note_item(self.array, at);
        }
    }

    #[inline(never)]
    fn put(&mut self, at: usize, item: Array) -> Option<()> {
        let kind = item.kind_as_item();
        if !self.has_room(1) {
            self.copy_or_widen(kind)?;
        }
        self.note(at);
        if let Some(store) = self.array.store_for(kind) {
            store.overwrite(at, item);
            return Some(());
        }
        self.copy_or_widen(kind)?;
        self.array.sole_store()?.overwrite(at, item);
        Some(())
    }
}

/// `variable←value`
#[inline(always)]
pub fn set(desk: &mut Desk<'_>, mut target: Target<'_>, value: Small) -> Option<()> {
    target.keep();
    *target.array = store(desk, value);
    Some(())
}

/// `variable,←value`
#[inline(never)]
pub fn append(desk: &mut Desk<'_>, target: Target<'_>, value: Small) -> Option<()> {
    let Target { array, journal } = target;
    let more = store(desk, value);
    if let Some(journal) = journal {
        let keeps_items = array.rank() == 1 && more.rank() <= 1 && array.kind().join(more.kind()) == array.kind();
        match keeps_items && !array.is_empty() && journal.has_room(1, array.len()) {
            true => journal.note_length(array),
            false => journal.keep(array),
        }
    }
    join::append(Axis::Last, array, &more).ok()
}

/// `variable[i;j;…]←values`
#[inline(always)]
pub fn write<const N: usize>(
    desk: &mut Desk<'_>,
    mut target: Target<'_>,
    indices: [Option<Small>; N],
    values: Small,
) -> Option<()> {
    match single_place(desk, Source::Plain(target.array), indices, values) {
        Some(at) => target.put(at, store(desk, values)),
        None => write_any(desk, &mut target, &indices, values),
    }
}

/// `(left⌷variable)←values`
pub fn write_squad(desk: &mut Desk<'_>, mut target: Target<'_>, left: Small, values: Small) -> Option<()> {
    let rank = target.array.rank();
    let indices = squad_indices(desk, left, rank)?;
    if let (2, [row, column, _]) = (rank, indices) {
        return write(desk, target, [row, column], values);
    }
    write_any(desk, &mut target, &indices[..rank], values)
}

wide!(
    fn write_any(desk: &mut Desk<'_>, target: &mut Target<'_>, indices: &[Option<Small>], values: Small) -> Option<()> {
        let (start, shape) = places(desk, Source::Plain(target.array), indices, values)?;
        write_at(desk, target, start, shape, values)
    }
);

wide!(
    /// Writes to the offsets that lie on the desk from `start` on.
    fn write_at(desk: &mut Desk<'_>, target: &mut Target<'_>, start: usize, shape: Shape, values: Small) -> Option<()> {
        if shape.len() == 0 {
            return Some(());
        }
        let kind = if values.is_scalar() { store(desk, values).kind_as_item() } else { kind_for(desk, values) };
        target.prepare(kind, shape.len())?;
        let places = desk.slice(start, shape.len()).iter().map(|&offset| to_integer(offset) as usize);
        for place in places.clone() {
            target.note(place);
        }
        let items = target.array.sole_store()?;
        by_kind!(items.kind(),
            reals(T) => {
                let slots = items.slots::<T>();
                for (at, place) in places.enumerate() {
                    let item = desk.item(values, at).number;
                    slots[place] = if T::IS_INTEGER { T::from_i64(to_integer(item)) } else { T::cast(item) };
                }
            },
            _ => places.enumerate().for_each(|(at, place)| items.overwrite(place, store(desk, desk.item(values, at)))),
        );
        Some(())
    }
);

/// `variable[i;j;…] f←values`, with a journal. An item that is selected twice is modified twice.
#[inline(always)]
pub fn change<const N: usize>(
    desk: &mut Desk<'_>,
    mut target: Target<'_>,
    indices: [Option<Small>; N],
    op: Binary,
    values: Small,
) -> Option<()> {
    match single_place(desk, Source::Plain(target.array), indices, values) {
        Some(at) => {
            let old = load_item(desk, target.array, at).filter(|old| old.is_scalar())?;
            let new = super::binary(desk, op, old, values)?;
            target.put(at, store(desk, new))
        }
        None => change_any(desk, &mut target, &indices, op, values),
    }
}

#[inline(never)]
fn change_any(
    desk: &mut Desk<'_>,
    target: &mut Target<'_>,
    indices: &[Option<Small>],
    op: Binary,
    values: Small,
) -> Option<()> {
    let (start, shape) = places(desk, Source::Plain(target.array), indices, values)?;
    // With no item selected twice, all can change at once.
    if shape.len() > 2 && !target.array.is_nested() && desk.slice(start, shape.len()).is_sorted_by(|a, b| a < b) {
        let copy = desk.reserve(shape.len())?;
        desk.copy(start, copy, shape.len());
        let old = load_at(desk, target.array, copy, shape)?;
        let new = on_any(desk, op, old, values)?;
        return write_at(desk, target, start, shape, new);
    }
    for at in 0..shape.len() {
        let place = to_integer(desk.get(start + at)) as usize;
        let old = load_item(desk, target.array, place).filter(|old| old.is_scalar())?;
        let new = on_any(desk, op, old, desk.item(values, at))?;
        target.put(place, store(desk, new))?;
    }
    Some(())
}
