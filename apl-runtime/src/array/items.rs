//! A borrowed, typed view of an array's items. Every primitive reads its arguments through it.

use super::{Array, Nested, Num};
use crate::kernel::bits::Bits;
use crate::kernel::copy::JOB_BYTES;
use crate::kernel::number::Real;
use crate::kernel::{cast, parallel};
use bytemuck::Pod;
use num_complex::Complex64;
use std::ops::Range;

/// The element types. Among numbers, and among characters, a later one holds every earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Bits,
    I8,
    I16,
    I32,
    I64,
    F64,
    Complex,
    /// The code points below 256.
    Latin,
    /// Any code points.
    Chars,
    /// Arrays as items. This also serves a mixture of numbers and characters.
    Nested,
}

impl Kind {
    /// The narrowest kind that holds both.
    #[inline]
    pub fn join(self, other: Kind) -> Kind {
        if self.is_number() == other.is_number() { self.max(other) } else { Kind::Nested }
    }

    #[inline]
    pub fn is_number(self) -> bool {
        self <= Kind::Complex
    }

    #[inline]
    pub fn is_real(self) -> bool {
        self <= Kind::F64
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self <= Kind::I64
    }

    #[inline]
    pub fn is_char(self) -> bool {
        matches!(self, Kind::Latin | Kind::Chars)
    }

    #[inline]
    pub fn of_integer(value: i64) -> Kind {
        // Data seldom keeps to one width, so this takes no branch.
        let size = value ^ value >> 63;
        let beyond = |most: i64| usize::from(size > most);
        let step = usize::from(value as u64 > 1) + beyond(0x7F) + beyond(0x7FFF) + beyond(0x7FFF_FFFF);
        [Kind::Bits, Kind::I8, Kind::I16, Kind::I32, Kind::I64][step]
    }

    #[inline]
    pub fn of_range(least: i64, greatest: i64) -> Kind {
        Kind::of_integer(least).max(Kind::of_integer(greatest))
    }

    /// The integers of twice the width.
    #[inline]
    pub fn doubled(self) -> Option<Kind> {
        match self {
            Kind::I8 => Some(Kind::I16),
            Kind::I16 => Some(Kind::I32),
            Kind::I32 => Some(Kind::I64),
            _ => None,
        }
    }

    /// The bytes that `len` items take. Bits come in whole words.
    #[inline(always)]
    pub fn bytes(self, len: usize) -> usize {
        if self == Kind::Bits { len.div_ceil(64) * 8 } else { len.saturating_mul(self.size()) }
    }

    /// Bytes in one slot. That of bits is a word.
    #[inline(always)]
    pub fn size(self) -> usize {
        const SIZES: [u8; 10] = [8, 1, 2, 4, 8, 8, 16, 1, 4, 16];
        SIZES[self as usize].into()
    }

    /// Bits in one item.
    #[inline]
    pub fn width(self) -> usize {
        const WIDTHS: [u8; 10] = [1, 8, 16, 32, 64, 64, 128, 8, 32, 128];
        WIDTHS[self as usize].into()
    }
}

#[derive(Clone, Copy)]
pub enum Items<'a> {
    Bits(Bits<'a>),
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
    I64(&'a [i64]),
    F64(&'a [f64]),
    Complex(&'a [Complex64]),
    Latin(&'a [u8]),
    Chars(&'a [u32]),
    Nested(Nested<'a>),
}

/// An element type that is plain data, one item to a slot.
pub trait Element: Pod + Send + Sync {
    const KIND: Kind;
    fn view(items: &[Self]) -> Items<'_>;
    fn slice_of(items: Items<'_>) -> Option<&[Self]>;
}

macro_rules! elements {
    ($($variant:ident: $element:ty),*) => {$(
        impl Element for $element {
            const KIND: Kind = Kind::$variant;
            #[inline]
            fn view(items: &[Self]) -> Items<'_> {
                Items::$variant(items)
            }

            #[inline]
            fn slice_of(items: Items<'_>) -> Option<&[Self]> {
                if let Items::$variant(slice) = items { Some(slice) } else { None }
            }

        }
    )*};
}
elements!(I8: i8, I16: i16, I32: i32, I64: i64, F64: f64, Complex: Complex64, Latin: u8, Chars: u32);

/// Matches [`Items`] with one arm for all signed integers, all reals or all [`Element`]s.
macro_rules! typed {
    ($enum:ident, $value:expr, integers($items:pat) => $arm:expr, $($rest:tt)*) => {
        $crate::array::typed!(@ $enum, $value, [I8 I16 I32 I64] $items => $arm, $($rest)*)
    };
    ($enum:ident, $value:expr, reals($items:pat) => $arm:expr, $($rest:tt)*) => {
        $crate::array::typed!(@ $enum, $value, [I8 I16 I32 I64 F64] $items => $arm, $($rest)*)
    };
    ($enum:ident, $value:expr, elements($items:pat) => $arm:expr, $($rest:tt)*) => {
        $crate::array::typed!(@ $enum, $value, [I8 I16 I32 I64 F64 Complex Latin Chars] $items => $arm, $($rest)*)
    };
    (@ $enum:ident, $value:expr, [$($variant:ident)*] $items:pat => $arm:expr, $($rest:tt)*) => {
        match $value {
            $($crate::array::$enum::$variant($items) => $arm,)*
            $($rest)*
        }
    };
}

/// Matches a [`Kind`], and names its element type in the first arm.
macro_rules! by_kind {
    ($kind:expr, integers($T:ident) => $arm:expr, $($rest:tt)*) => {
        $crate::array::by_kind!(@ $kind, [I8 i8, I16 i16, I32 i32, I64 i64] $T => $arm, $($rest)*)
    };
    ($kind:expr, reals($T:ident) => $arm:expr, $($rest:tt)*) => {
        $crate::array::by_kind!(@ $kind, [I8 i8, I16 i16, I32 i32, I64 i64, F64 f64] $T => $arm, $($rest)*)
    };
    ($kind:expr, elements($T:ident) => $arm:expr, $($rest:tt)*) => {
        $crate::array::by_kind!(@ $kind, [
            I8 i8, I16 i16, I32 i32, I64 i64, F64 f64, Complex num_complex::Complex64, Latin u8, Chars u32
        ] $T => $arm, $($rest)*)
    };
    (@ $kind:expr, [$($variant:ident $element:ty),*] $T:ident => $arm:expr, $($rest:tt)*) => {
        match $kind {
            $($crate::array::Kind::$variant => {
                type $T = $element;
                $arm
            })*
            $($rest)*
        }
    };
}
pub(crate) use {by_kind, typed};

impl<'a> Items<'a> {
    /// The first `len` items of a flat `kind` that lie in `words`.
    #[inline(never)]
    pub fn in_words(kind: Kind, words: &'a [u64], len: usize) -> Self {
        by_kind!(kind,
            elements(T) => T::view(&bytemuck::cast_slice(&words[..(len * size_of::<T>()).div_ceil(8)])[..len]),
            Kind::Bits | Kind::Nested => Items::Bits(Bits::new(words, len)),
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn kind(self) -> Kind {
        fn kind_of<T: Element>(_: &[T]) -> Kind {
            T::KIND
        }
        typed!(Items, self, elements(items) => kind_of(items), Items::Bits(_) => Kind::Bits, Items::Nested(_) => Kind::Nested)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len(self) -> usize {
        typed!(Items, self, elements(items) => items.len(), Items::Bits(bits) => bits.len(), Items::Nested(items) => items.len())
    }

    #[inline(never)]
    pub fn slice(self, range: Range<usize>) -> Self {
        typed!(Items, self,
            elements(items) => Element::view(&items[range]),
            Items::Bits(bits) => Items::Bits(bits.slice(range)),
            Items::Nested(items) => Items::Nested(items.slice(range)),
        )
    }

    /// An item: a simple scalar, or what is enclosed there.
    #[inline(never)]
    pub fn get(self, index: usize) -> Array {
        self.get_inline(index)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn get_inline(self, index: usize) -> Array {
        typed!(Items, self,
            integers(items) => Array::int(items[index].to_i64()),
            Items::Bits(bits) => Array::int(bits.get(index).into()),
            Items::F64(items) => Array::float(items[index]),
            Items::Complex(items) => Array::complex(items[index]),
            Items::Latin(items) => Array::code_point(items[index].into()),
            Items::Chars(items) => Array::code_point(items[index]),
            Items::Nested(items) => items.get(index),
        )
    }

    /// An item, if it is a real number.
    #[inline]
    pub fn number(self, index: usize) -> Option<Num> {
        typed!(Items, self,
            integers(items) => Some(Num::Int(items[index].to_i64())),
            Items::Bits(bits) => Some(Num::Int(bits.get(index).into())),
            Items::F64(items) => Some(Num::Float(items[index])),
            Items::Complex(items) => (items[index].im == 0.0).then(|| Num::Float(items[index].re)),
            Items::Nested(Nested::Boxed(items)) => items[index].as_number(),
            _ => None,
        )
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = Array> + DoubleEndedIterator + 'a {
        (0..self.len()).map(move |index| self.get(index))
    }

    /// The memory of items that have a slot each.
    #[inline]
    pub fn bytes(self) -> Option<&'a [u8]> {
        typed!(Items, self, elements(items) => Some(bytemuck::cast_slice(items)), _ => None)
    }

    /// The least and the greatest of integer items. With none, the least is above the greatest.
    pub fn range(self) -> Option<(i64, i64)> {
        typed!(Items, self,
            integers(items) => Some(cast::range(items)),
            Items::Bits(bits) => Some((bits.position(false).is_none().into(), bits.position(true).is_some().into())),
            _ => None,
        )
    }

    /// Converts real numbers or code points as `as` does. `out` has the same length.
    pub fn cast_to<T: Real>(self, out: &mut [T]) {
        typed!(Items, self,
            reals(items) => cast::cast(items, out),
            Items::Bits(bits) => cast::unpack(bits, out),
            Items::Chars(items) => cast::cast::<i32, T>(bytemuck::cast_slice(items), out),
            Items::Latin(items) => out.iter_mut().zip(items).for_each(|(slot, &item)| *slot = T::from_i64(item.into())),
            Items::Complex(_) | Items::Nested(_) => debug_assert!(out.is_empty()),
        );
    }

    /// Writes the items from position `at` of bytes that hold a flat `kind`, and returns how many there are.
    /// Of bits, only earlier ones are kept. A scalar may have a wider type than `kind`.
    #[inline(never)]
    pub fn write_at(self, kind: Kind, at: usize, bytes: &mut [u8]) -> usize {
        let (items, width) = (self, kind.width() / 8);
        let len = items.len();
        match (kind, items) {
            _ if len == 0 => {}
            (Kind::Bits, Items::Bits(bits)) => bits.write_to(bytemuck::cast_slice_mut(bytes), at),
            (Kind::Bits, Items::I64(&[bit])) => {
                Bits::new(&[bit as u64], 1).write_to(bytemuck::cast_slice_mut(bytes), at)
            }
            (Kind::Latin, Items::Chars(&[code])) => bytes[at] = code as u8,
            (_, Items::I64(&[value])) if kind.is_integer() => {
                by_kind!(kind, integers(T) => bytemuck::cast_slice_mut(bytes)[at] = T::from_i64(value), _ => {});
            }
            _ if len * width <= 2 * JOB_BYTES => items.write_as(kind, &mut bytes[at * width..]),
            _ => write_in_threads(items, kind, &mut bytes[at * width..(at + len) * width]),
        }
        len
    }

    /// Copies flat items to the start of `bytes`, which is aligned for them.
    #[inline]
    pub fn write_same(self, bytes: &mut [u8]) {
        match (self, self.bytes()) {
            (Items::Bits(bits), _) => bits.write_to(bytemuck::cast_slice_mut(bytes), 0),
            (_, own) => own.into_iter().for_each(|own| crate::kernel::copy::few_bytes(own, &mut bytes[..own.len()])),
        }
    }

    /// Writes the items to `bytes` as a flat `kind` that holds them. `bytes` is aligned for that kind.
    #[inline]
    pub fn write_as(self, kind: Kind, bytes: &mut [u8]) {
        if kind == self.kind() { self.write_same(bytes) } else { self.convert(kind, bytes) }
    }

    fn convert(self, kind: Kind, bytes: &mut [u8]) {
        let bytes = &mut bytes[..self.len() * kind.width() / 8];
        by_kind!(kind,
            reals(T) => self.cast_to::<T>(bytemuck::cast_slice_mut(bytes)),
            Kind::Complex => {
                let mut parts = [0.0; 128];
                for (at, slots) in bytemuck::cast_slice_mut::<u8, Complex64>(bytes).chunks_mut(128).enumerate() {
                    self.slice(128 * at..128 * at + slots.len()).cast_to(&mut parts[..slots.len()]);
                    cast::to_complex(&parts, slots);
                }
            }
            _ => {
                if let Items::Latin(items) = self {
                    cast::widen_bytes(items, bytemuck::cast_slice_mut(bytes));
                }
            }
        );
    }
}

fn write_in_threads(items: Items<'_>, kind: Kind, bytes: &mut [u8]) {
    let width = kind.width() / 8;
    parallel::each(bytes.len() / 24, bytes.chunks_mut(JOB_BYTES).enumerate(), |(job, bytes)| {
        let start = job * JOB_BYTES / width;
        items.slice(start..start + bytes.len() / width).write_as(kind, bytes);
    });
}
