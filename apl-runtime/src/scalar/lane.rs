//! One side of a scalar function on flat items.

use crate::array::{Array, Element, Items, Kind, Num};
use crate::kernel::arithmetic::Side;
use crate::kernel::number::Real;
use std::ops::Range;

/// One value for every position, or an item for each.
#[derive(Clone, Copy)]
pub enum Lane<'a> {
    One(Num),
    Char(u32),
    /// A single complex number stands for every position too.
    Many(Items<'a>),
}

impl<'a> Lane<'a> {
    /// A single item stands for every position.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(items: Items<'a>) -> Self {
        if items.len() == 1 { Lane::item(items, 0) } else { Lane::Many(items) }
    }

    /// The same for an array that is not nested.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_array(array: &'a Array) -> Self {
        match array.as_number() {
            Some(number) => Lane::One(number),
            None if array.len() == 1 => Lane::item(array.items(), 0),
            None => Lane::Many(array.items()),
        }
    }

    #[inline]
    pub fn item(items: Items<'a>, at: usize) -> Self {
        match items {
            Items::Latin(codes) => Lane::Char(codes[at].into()),
            Items::Chars(codes) => Lane::Char(codes[at]),
            Items::Complex(numbers) => Lane::Many(Items::Complex(&numbers[at..=at])),
            _ => items.number(at).map_or(Lane::Many(items), Lane::One),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn kind(self) -> Kind {
        match self {
            Lane::One(Num::Int(value)) => Kind::of_integer(value),
            Lane::One(Num::Float(_)) => Kind::F64,
            Lane::Char(0..256) => Kind::Latin,
            Lane::Char(_) => Kind::Chars,
            Lane::Many(items) => items.kind(),
        }
    }

    #[inline]
    pub fn slice(self, range: Range<usize>) -> Self {
        match self {
            Lane::Many(items) if items.len() > 1 => Lane::Many(items.slice(range)),
            one => one,
        }
    }

    #[inline]
    pub fn number(self, at: usize) -> Option<Num> {
        match self {
            Lane::One(number) => Some(number),
            Lane::Char(_) => None,
            Lane::Many(items) => items.number(at.min(items.len() - 1)),
        }
    }

    /// Whether a kernel on that type can read it where it lies.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_ready(self, kind: Kind) -> bool {
        match self {
            Lane::Many(Items::Bits(bits)) => kind == Kind::Bits && bits.in_place().is_some(),
            Lane::Many(items) => items.kind() == kind,
            _ => true,
        }
    }

    /// As the type that it [`Self::is_ready`] for. Code points pass for integers of their width.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn side<T: Real + Element>(self) -> Side<'a, T> {
        match self {
            Lane::One(number) => Side::All(element(number)),
            Lane::Char(code) => Side::All(T::from_i64(code.into())),
            Lane::Many(items) => Side::Each(match items {
                Items::Latin(codes) if size_of::<T>() == 1 => bytemuck::cast_slice(codes),
                Items::Chars(codes) if size_of::<T>() == 4 => bytemuck::cast_slice(codes),
                _ => T::slice_of(items).unwrap_or_default(),
            }),
        }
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
