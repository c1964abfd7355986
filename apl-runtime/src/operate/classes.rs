//! The groups of key. Many keys in a small range index a table as they are. Any others are numbered first.

use crate::array::{Element, Items, Kind, Store};
use crate::context::settings;
use crate::kernel::group::Keys;
use crate::kernel::number::Real;
use crate::kernel::{memory, reduce::all_finite};
use crate::primitives::lookup::{Cells, classify, ensure_positions_fit, few::first_matches};
use crate::primitives::occurrences::occurrences;
use crate::primitives::select::cells_at;
use crate::scalar::Binary;
use crate::{Array, Result};
use std::borrow::Cow;

pub struct Classes<'a> {
    /// For each item, its slot in a table plus `least`.
    keys: Cow<'a, Array>,
    least: i32,
    span: usize,
    /// Each class's slot, and its first position.
    slots: Vec<i32>,
    pub firsts: Vec<i32>,
    /// Each slot's items, if they have been counted already.
    counts: Option<Vec<i32>>,
}

impl<'a> Classes<'a> {
    /// Of the major cells. There is at least one.
    pub fn of(keys: &'a Array) -> Result<Self> {
        let len = keys.tally();
        ensure_positions_fit(len)?;
        let cells = Cells::major(keys);
        if let Some(places) = first_matches(cells, cells) {
            return Classes::of_few(&places[..len]);
        }
        let range = match keys.items() {
            _ if keys.rank() > 1 || len < 256 => None,
            Items::Latin(_) => Some((0, 255)),
            items => items.range().filter(|&(least, greatest)| greatest.abs_diff(least) < (len as u64 / 4).max(256)),
        };
        let Some((least, greatest)) = range else {
            let classes = classify(cells)?;
            let (numbers, span) =
                (Array::vector(bytemuck::cast_vec::<u32, i32>(classes.numbers)), classes.firsts.len());
            let (slots, firsts) = (memory::collect(0..span as i32)?, bytemuck::cast_vec(classes.firsts));
            return Ok(Classes { keys: Cow::Owned(numbers), least: 0, span, slots, firsts, counts: None });
        };
        let (keys, least, span) = (Cow::Borrowed(keys), least as i32, (greatest - least) as usize + 1);
        let mut classes = Classes { keys, least, span, slots: Vec::new(), firsts: Vec::new(), counts: None };
        // Every slot usually turns up early. If not, counting tells when the search may stop.
        let early = len.min(32 * span);
        (classes.firsts, classes.slots) = classes.with_keys(|keys| keys.firsts(span, early))?;
        if classes.slots.len() < span && early < len {
            let counts = classes.with_keys(|keys| keys.counts())?;
            let used = counts.iter().filter(|&&count| count > 0).count();
            (classes.firsts, classes.slots) = classes.with_keys(|keys| keys.firsts(used, len))?;
            classes.counts = Some(counts);
        }
        Ok(classes)
    }

    /// From the first cell that matches each.
    fn of_few(places: &[u8]) -> Result<Self> {
        let firsts: Vec<i32> = (0..places.len() as i32).filter(|&at| i32::from(places[at as usize]) == at).collect();
        let keys = Array::filled(&[places.len()], |slots: &mut [i8]| {
            for (at, &place) in places.iter().enumerate() {
                // Tolerance is not transitive, so the first match may itself have joined an earlier class.
                slots[at] = if usize::from(place) == at { at as i8 } else { slots[usize::from(place)] };
            }
        })?;
        Ok(Classes {
            keys: Cow::Owned(keys),
            least: 0,
            span: places.len(),
            slots: firsts.clone(),
            firsts,
            counts: None,
        })
    }

    /// The number of keys in all.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    fn with_keys<R>(&self, work: impl FnOnce(Keys<'_>) -> R) -> R {
        let items = self.keys.items();
        work(Keys {
            len: items.len(),
            least: self.least,
            span: self.span,
            load: &|range, out| items.slice(range).cast_to(out),
        })
    }

    fn by_class<T: Copy>(&self, by_slot: &[T]) -> Result<Vec<T>> {
        Ok(memory::collect(self.slots.iter().map(|&slot| by_slot[slot as usize]))?)
    }

    pub fn sizes(&self) -> Result<Vec<i32>> {
        match &self.counts {
            Some(counts) => self.by_class(counts),
            None if self.span <= 32
                && self.keys.len() >= 256
                && let Ok(keys) = memory::collect(self.slots.iter().map(|slot| slot.wrapping_add(self.least)))
                && let Some(sizes) = occurrences(&Array::vector(keys), self.keys.items()) =>
            {
                Ok(sizes)
            }
            None => self.by_class(&self.with_keys(|keys| keys.counts())?),
        }
    }

    /// Each item's class.
    fn numbers(&self) -> Result<Array> {
        let mut classes = memory::filled(self.span, 0i32)?;
        self.slots.iter().zip(0..).for_each(|(&slot, class)| classes[slot as usize] = class);
        cells_at(&Array::vector(classes), &self.keys.cast()?, self.least, self.keys.shape())
    }

    /// The values class by class, or without any their indices, and where each class starts and the last ends.
    pub fn grouped(&self, values: Option<&Array>) -> Result<(Array, Vec<i32>)> {
        let mut offsets = memory::with_capacity(self.slots.len() + 1)?;
        let mut cursors = memory::filled(self.span, 0)?;
        let mut end = 0;
        for (&slot, size) in self.slots.iter().zip(self.sizes()?) {
            offsets.push(end);
            cursors[slot as usize] = end;
            end += size;
        }
        offsets.push(end);
        let first = if values.is_some() { 0 } else { settings::origin() as i32 };
        let mut order = Store::dirty(Kind::I32, self.keys.len())?;
        self.with_keys(|keys| keys.distribute(&mut cursors, first, order.slots()));
        let sorted = match values {
            Some(values) => cells_at(values, order.slots(), 0, &[self.keys.len()])?,
            None => Array::vector(order),
        };
        Ok((sorted, offsets))
    }

    /// Each class's scalar, for each of its items.
    pub fn spread(&self, each: &Array) -> Result<Array> {
        cells_at(each, &self.numbers()?.cast()?, 0, self.keys.shape())
    }

    /// Each class's reduction of real numbers.
    pub fn reduce(&self, op: Binary, values: Items<'_>) -> Option<Store> {
        let kind = values.kind();
        match (op, kind) {
            (Binary::Add, Kind::F64) => {
                self.totals(values, 0.0, |a, b| a + b).filter(|sums| all_finite(sums)).map(Store::from)
            }
            (Binary::Add, _) => {
                // Fewer than 2³¹ items of at most 32 bits cannot overflow.
                let (least, greatest) = if kind == Kind::I64 { values.range()? } else { (0, 0) };
                least.checked_mul(values.len() as i64).and(greatest.checked_mul(values.len() as i64))?;
                self.totals(values, 0i64, |a, b| a + b).map(Store::from)
            }
            (Binary::Maximum | Binary::Minimum, Kind::F64) => self.extremes::<f64>(op == Binary::Maximum, values),
            (Binary::Maximum | Binary::Minimum, _) | (_, Kind::Bits) => {
                self.extremes::<i64>(matches!(op, Binary::Maximum | Binary::Or), values)
            }
            _ => None,
        }
    }

    fn extremes<T: Real + Element>(&self, greatest: bool, values: Items<'_>) -> Option<Store> {
        if greatest { self.totals(values, T::LEAST, T::greater) } else { self.totals(values, T::GREATEST, T::lesser) }
            .map(Store::from)
    }

    fn totals<T: Real>(&self, values: Items<'_>, identity: T, fold: impl Fn(T, T) -> T + Sync) -> Option<Vec<T>> {
        let totals = self.with_keys(|keys| keys.totals(&|range, out| values.slice(range).cast_to(out), identity, fold));
        self.by_class(&totals.ok()?).ok()
    }
}
