//! One side of a scalar function on flat items.

use crate::array::{Array, Element, Items, Kind, Num, by_kind};
use crate::kernel::arithmetic::Side;
use crate::kernel::bits::Bits;
use crate::kernel::number::Real;
use std::ops::Range;

/// One value for every position, or an item for each.
///
/// It is no enum, as those are copied through memory, and a wide load of narrow stores stalls for longer than a short
/// kernel runs.
#[derive(Clone, Copy)]
pub struct Lane<'a> {
    kind: Kind,
    /// A single complex number is held as many, but stands for every position too.
    is_one: bool,
    bytes: &'a [u8],
    len: usize,
    /// The bits of the one value, or for packed bits where they start.
    word: u64,
}

impl<'a> Lane<'a> {
    #[inline(always)]
    const fn single(kind: Kind, word: u64) -> Self {
        Lane { kind, is_one: true, bytes: &[], len: 1, word }
    }

    pub const ZERO: Lane<'static> = Lane::single(Kind::Bits, 0);

    #[inline(always)]
    pub fn one(number: Num) -> Self {
        match number {
            Num::Int(value) => Lane::single(Kind::of_integer(value), value as u64),
            Num::Float(value) => Lane::single(Kind::F64, value.to_bits()),
        }
    }

    #[inline(always)]
    pub fn character(code: u32) -> Self {
        Lane::single(if code < 256 { Kind::Latin } else { Kind::Chars }, code.into())
    }

    /// The items are not nested.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn many(items: Items<'a>) -> Self {
        let (bytes, offset) = match items {
            Items::Bits(bits) => (bytemuck::cast_slice(bits.halves().0), bits.halves().1),
            _ => (items.bytes().unwrap_or_default(), 0),
        };
        Lane { kind: items.kind(), is_one: false, bytes, len: items.len(), word: offset as u64 }
    }

    /// The first `len` items of a flat `kind` that lie in `words`.
    #[inline(always)]
    pub fn in_words(kind: Kind, words: &'a [u64], len: usize) -> Self {
        Lane { kind, is_one: false, bytes: &bytemuck::cast_slice(words)[..kind.bytes(len)], len, word: 0 }
    }

    /// The items of an array that is neither nested nor a real or character scalar.
    #[inline(always)]
    pub fn many_of(array: &'a Array) -> Self {
        let (bytes, offset) = array.memory();
        Lane { kind: array.kind(), is_one: false, bytes, len: array.len(), word: offset as u64 }
    }

    /// A single item stands for every position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(items: Items<'a>) -> Self {
        if items.len() == 1 { Lane::item(items, 0) } else { Lane::many(items) }
    }

    /// The same for an array.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_array(array: &'a Array) -> Self {
        if array.len() != 1 || array.kind() == Kind::Complex {
            return Lane::many_of(array);
        }
        let item = if array.rank() == 0 { array } else { &array.item(0) };
        item.as_number().map_or_else(|| Lane::character(item.to_element::<i32>() as u32), Lane::one)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn item(items: Items<'a>, at: usize) -> Self {
        match items {
            Items::Latin(codes) => Lane::character(codes[at].into()),
            Items::Chars(codes) => Lane::character(codes[at]),
            _ if items.kind().is_real()
                && let Some(number) = items.number(at) =>
            {
                Lane::one(number)
            }
            _ => Lane::many(items.slice(at..at + 1)),
        }
    }

    #[inline(always)]
    pub fn kind(&self) -> Kind {
        self.kind
    }

    #[inline(always)]
    pub fn is_one(&self) -> bool {
        self.is_one
    }

    /// The one value, if it is an integer.
    #[inline(always)]
    pub fn integer(&self) -> Option<i64> {
        (self.is_one && self.kind.is_integer()).then_some(self.word as i64)
    }

    /// The one value as a type that holds it. Code points pass for integers.
    #[inline(always)]
    pub fn value<T: Real>(&self) -> T {
        if !T::IS_INTEGER && self.kind == Kind::F64 {
            T::cast(f64::from_bits(self.word))
        } else {
            T::from_i64(self.word as i64)
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// For many items of that kind.
    #[inline(always)]
    pub fn bits(&self) -> Bits<'a> {
        Bits::within(bytemuck::cast_slice(self.bytes), self.word as usize, self.len)
    }

    /// `None` for one value.
    #[inline]
    pub fn items(&self) -> Option<Items<'a>> {
        by_kind!(Some(self.kind).filter(|_| !self.is_one)?,
            elements(T) => Some(T::view(bytemuck::cast_slice(self.bytes))),
            Kind::Bits => Some(Items::Bits(self.bits())),
            Kind::Nested => None,
        )
    }

    #[inline(always)]
    pub fn floats(&self) -> Option<&'a [f64]> {
        (!self.is_one && self.kind == Kind::F64).then(|| bytemuck::cast_slice(self.bytes))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slice(&self, range: Range<usize>) -> Self {
        let (start, end) = (self.word as usize, range.end);
        match self.kind {
            _ if self.len <= 1 => *self,
            Kind::Bits => Lane {
                bytes: &self.bytes[(start + range.start) / 64 * 8..Kind::Bits.bytes(start + end)],
                len: range.len(),
                word: ((start + range.start) % 64) as u64,
                ..*self
            },
            kind => Lane { bytes: &self.bytes[kind.bytes(range.start)..kind.bytes(end)], len: range.len(), ..*self },
        }
    }

    #[inline]
    pub fn number(&self, at: usize) -> Option<Num> {
        match self.items() {
            Some(items) => items.number(at.min(self.len - 1)),
            None if self.kind == Kind::F64 => Some(Num::Float(self.value())),
            None => self.integer().map(Num::Int),
        }
    }

    /// Whether a kernel on that type can read it where it lies.
    #[inline(always)]
    pub fn is_ready(&self, kind: Kind) -> bool {
        self.is_one || self.kind == kind && self.word == 0
    }

    /// As the type that it [`Self::is_ready`] for.
    #[inline(always)]
    pub fn side<T: Real>(&self) -> Side<'a, T> {
        if self.is_one { Side::All(self.value()) } else { Side::Each(bytemuck::cast_slice(self.bytes)) }
    }
}

#[inline(always)]
pub fn element<T: Real>(number: Num) -> T {
    match number {
        Num::Int(value) => T::from_i64(value),
        Num::Float(value) => T::cast(value),
    }
}

/// The start of `words` as `len` items.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn slots<T: Element>(words: &mut [u64], len: usize) -> &mut [T] {
    &mut bytemuck::cast_slice_mut(words)[..len]
}

/// Real numbers as `T`: where they lie, or converted in `spare`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn as_slice<'s, T: Real + Element>(items: Items<'s>, spare: &'s mut [u64]) -> &'s [T] {
    T::slice_of(items).unwrap_or_else(|| {
        let converted = slots(spare, items.len());
        items.cast_to(converted);
        converted
    })
}
