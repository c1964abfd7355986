//! The groups of key. Many keys in a small range index a table as they are. Any others are numbered first.

use crate::array::{Element, Items, Kind, Store, Typed};
use crate::context::settings;
use crate::kernel::few::FEW;
use crate::kernel::group::{self, Keys};
use crate::kernel::number::Real;
use crate::kernel::{memory, reduce::all_finite};
use crate::primitives::lookup::{Cells, classify, ensure_positions_fit, few::first_matches, packed_cells};
use crate::primitives::occurrences::occurrences;
use crate::primitives::select::cells_at;
use crate::scalar::{Binary, as_slice};
use crate::{Array, Result};
use std::borrow::Cow;
use std::mem::MaybeUninit;

pub struct Classes<'a> {
    /// For each item, its slot in a table plus `least`.
    keys: Cow<'a, Array>,
    least: i32,
    span: usize,
    /// Each class's slot, unless that is its own number.
    slots: Option<Vec<i32>>,
    /// Each class's first position.
    pub firsts: Typed<i32>,
    /// Each slot's items, if they have been counted already.
    counts: Option<Vec<i32>>,
}

/// Below this many keys, a kernel takes longer to set up than a plain loop runs.
const MANY: usize = 256;
/// Up to this many, one plain loop finds the classes and their sizes.
const SOME: usize = 8192;

impl<'a> Classes<'a> {
    /// Of the major cells. There is at least one.
    pub fn of(keys: &'a Array) -> Result<Self> {
        let len = keys.tally();
        ensure_positions_fit(len)?;
        let cells = Cells::major(keys);
        if let Some(found) = first_matches(cells, cells) {
            return Classes::of_few(&found.places[..len]);
        }
        if keys.rank() > 1
            && len >= MANY
            && let Some([packed]) = packed_cells([cells])?
        {
            return Classes::of_many(Cow::Owned(packed));
        }
        Classes::of_many(Cow::Borrowed(keys))
    }

    fn of_many(keys: Cow<'a, Array>) -> Result<Self> {
        let (len, cells) = (keys.tally(), Cells::major(&keys));
        let range = match keys.items() {
            _ if keys.rank() > 1 => None,
            Items::Latin(_) => Some((0, 255)),
            items => items.range().filter(|&(least, greatest)| {
                greatest.abs_diff(least) < (len as u64 / 4).max(256).max(2 * len.min(SOME) as u64)
            }),
        };
        let Some((least, greatest)) = range else {
            let classes = classify(cells)?;
            let [numbers, firsts] =
                [classes.numbers, classes.firsts].map(|all| bytemuck::cast_vec::<u32, i32>(all).into());
            return Ok(Classes::numbered(numbers, firsts));
        };
        let (items, least, span) = (keys.items(), least as i32, (greatest - least) as usize + 1);
        let table = Keys { len, least, span, load: &|range, out| items.slice(range).cast_to(out) };
        if len <= SOME {
            let [firsts, slots, counts] = table.census()?;
            return Ok(Classes { keys, least, span, slots: Some(slots), firsts: firsts.into(), counts: Some(counts) });
        }
        // Every slot usually turns up early. If not, counting tells when the search may stop.
        let early = len.min(32 * span);
        let bytes = items.bytes().filter(|bytes| bytes.len() == len);
        let mut found =
            if let Some(bytes) = bytes { group::first_bytes(bytes, least) } else { table.firsts(span, early)? };
        let mut counts = None;
        if bytes.is_none() && found.0.len() < span && early < len {
            let used = counts.insert(table.counts()?).iter().filter(|&&count| count > 0).count();
            found = table.firsts(used, len)?;
        }
        Ok(Classes { keys, least, span, slots: Some(found.1), firsts: found.0.into(), counts })
    }

    fn numbered(numbers: Typed<i32>, firsts: Typed<i32>) -> Self {
        Classes {
            keys: Cow::Owned(Array::vector(numbers)),
            least: 0,
            span: firsts.len(),
            slots: None,
            firsts,
            counts: None,
        }
    }

    /// From the first cell that matches each.
    fn of_few(places: &[u8]) -> Result<Self> {
        let (mut numbers, mut firsts, mut count) = (Typed::<i32>::dirty(places.len())?, [0; FEW], 0);
        let slots = &mut numbers[..];
        for (at, place) in places.iter().map(|&place| usize::from(place)).enumerate() {
            (slots[at], firsts[count % FEW]) = (count as i32, at as i32);
            // Tolerance is not transitive, so the first match may itself have joined an earlier class.
            slots[at] = slots[place];
            count += usize::from(place == at);
        }
        Ok(Classes::numbered(numbers, Typed::collect(firsts[..count].iter().copied())?))
    }

    /// Each item's class, if there are few.
    fn few_numbers(&self) -> Option<&[i32]> {
        (self.slots.is_none() && self.keys.len() < MANY).then(|| self.keys.elements())
    }

    fn slot(&self, class: usize) -> usize {
        self.slots.as_ref().map_or(class, |slots| slots[class] as usize)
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

    fn by_class<T: Element>(&self, by_slot: &[T]) -> Result<Typed<T>> {
        Ok(Typed::collect((0..self.firsts.len()).map(|class| by_slot[self.slot(class)]))?)
    }

    pub fn sizes(&self) -> Result<Typed<i32>> {
        if let Some(numbers) = self.few_numbers() {
            let mut sizes = Typed::filled(self.span, 0)?;
            let counts = &mut sizes[..];
            numbers.iter().for_each(|&class| counts[class as usize] += 1);
            return Ok(sizes);
        }
        let key = |class: usize| (self.slot(class) as i32).wrapping_add(self.least);
        match &self.counts {
            Some(counts) => self.by_class(counts),
            None if self.span <= 32
                && let Ok(keys) = Typed::collect((0..self.firsts.len()).map(key))
                && let Some(sizes) = occurrences(&Array::vector(keys), self.keys.items()) =>
            {
                Ok(sizes.into())
            }
            None => self.by_class(&self.with_keys(|keys| keys.counts())?),
        }
    }

    /// Each item's class.
    fn numbers(&self) -> Result<Array> {
        let Some(slots) = &self.slots else { return self.keys.shared() };
        let mut classes = memory::filled(self.span, 0i32)?;
        slots.iter().zip(0..).for_each(|(&slot, class)| classes[slot as usize] = class);
        cells_at(&Array::vector(classes), &self.keys.cast()?, self.least, self.keys.shape())
    }

    /// The values class by class, or without any their indices, and where each class starts and the last ends.
    pub fn grouped(&self, values: Option<&Array>) -> Result<(Array, Typed<i32>)> {
        let (mut offsets, mut cursors) = (Typed::dirty(self.firsts.len() + 1)?, Typed::dirty(self.span)?);
        let (ends, cursors) = (&mut offsets[..], &mut cursors[..]);
        ends[0] = 0;
        for (class, size) in self.sizes()?.iter().enumerate() {
            (cursors[self.slot(class)], ends[class + 1]) = (ends[class], ends[class] + size);
        }
        let first = if values.is_some() { 0 } else { settings::origin() as i32 };
        let mut order = Typed::dirty(self.keys.len())?;
        match self.few_numbers() {
            Some(numbers) => group::distribute(numbers, 0, cursors, first, &mut order),
            None => self.with_keys(|keys| keys.distribute(cursors, first, &mut order)),
        }
        let sorted = match values {
            Some(values) => cells_at(values, &order, 0, &[self.keys.len()])?,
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

    fn totals<T: Real + Element>(
        &self,
        values: Items<'_>,
        identity: T,
        fold: impl Fn(T, T) -> T + Sync,
    ) -> Option<Typed<T>> {
        if let Some(numbers) = self.few_numbers() {
            let (mut totals, mut buffer) = (Typed::filled(self.span, identity).ok()?, [MaybeUninit::uninit(); MANY]);
            let slots = &mut totals[..];
            for (&class, &item) in numbers.iter().zip(as_slice(values, memory::freeze(&mut buffer))) {
                slots[class as usize] = fold(slots[class as usize], item);
            }
            return Some(totals);
        }
        let totals = self.with_keys(|keys| keys.totals(&|range, out| values.slice(range).cast_to(out), identity, fold));
        self.by_class(&totals.ok()?).ok()
    }
}
