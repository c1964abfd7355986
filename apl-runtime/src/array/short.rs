//! Vectors that lie inside the `Array` itself, and the constructors that choose between that and the heap.

use super::{Array, Element, Items, Kind, Repr, Store};
use crate::Result;
use crate::kernel::bits::{BitVec, Bits};
use crate::kernel::copy::JOB_BYTES;
use crate::kernel::number::Real;
use crate::kernel::{memory, parallel};

pub type Words = [u64; 3];

const BITS: usize = 8 * size_of::<Words>();

/// A shape is lent as a slice, so each length needs an address.
static LENGTHS: [usize; 256] = {
    let (mut lengths, mut at) = ([0; 256], 0);
    while at < lengths.len() {
        lengths[at] = at;
        at += 1;
    }
    lengths
};

#[inline]
pub fn shape(len: u8) -> &'static [usize] {
    std::slice::from_ref(&LENGTHS[usize::from(len)])
}

/// Complex and nested items may need a simpler type, which only a store can give them.
#[inline]
pub fn fits(kind: Kind, len: usize) -> bool {
    len <= BITS && len * kind.width() <= BITS && !matches!(kind, Kind::Complex | Kind::Nested)
}

impl Array {
    #[inline]
    pub(super) const fn short(kind: Kind, len: usize, words: Words) -> Array {
        Array(Repr::Short { kind, len: len as u8, words })
    }

    /// An array of `len` items of a flat `kind`, whose bytes `write` fills in. Bits come in whole words.
    #[inline]
    pub(crate) fn written(shape: &[usize], kind: Kind, len: usize, mut write: impl FnMut(&mut [u8])) -> Result<Array> {
        if shape.len() == 1 && fits(kind, len) {
            let mut words = Words::default();
            write(bytemuck::cast_slice_mut(&mut words));
            return Ok(Array::short(kind, len, words));
        }
        let store = Store::written::<memory::NoRoom>(kind, len, &mut |bytes| {
            write(bytes);
            Ok(())
        });
        Ok(Array::new(shape, store?))
    }

    /// The same for a type that is known.
    #[inline]
    pub(crate) fn filled<T: Element>(shape: &[usize], len: usize, write: impl FnOnce(&mut [T])) -> Result<Array> {
        if shape.len() == 1 && fits(T::KIND, len) {
            let mut words = Words::default();
            write(&mut bytemuck::cast_slice_mut(&mut words)[..len]);
            return Ok(Array::short(T::KIND, len, words));
        }
        let mut items = memory::dirty(len)?;
        write(&mut items);
        Ok(Array::new(shape, items))
    }

    /// A copy of items that fill `shape`. There is at least one.
    #[inline]
    pub(crate) fn copied(shape: &[usize], items: Items<'_>) -> Result<Array> {
        match Array::copied_if_short(shape, items) {
            Some(short) => Ok(short),
            None => Ok(Array::new(shape, Store::copy_of(items)?)),
        }
    }

    /// The same for a flat vector that needs no heap. It may be empty.
    #[inline]
    pub(crate) fn copied_if_short(shape: &[usize], items: Items<'_>) -> Option<Array> {
        let (&[len], kind) = (shape, items.kind()) else { return None };
        fits(kind, len).then(|| {
            let mut words = Words::default();
            items.write_same(bytemuck::cast_slice_mut(&mut words));
            Array::short(kind, len, words)
        })
    }

    /// A copy of the first `len` items of a flat `kind` in `words`.
    #[inline]
    pub(crate) fn from_words(shape: &[usize], kind: Kind, len: usize, words: &[u64]) -> Result<Array> {
        match words.first_chunk() {
            Some(&words) if shape.len() == 1 && fits(kind, len) => Ok(Array::short(kind, len, words)),
            _ => Ok(Array::new(shape, Store::copy_of(Items::in_words(kind, words, len))?)),
        }
    }

    /// Writes the items from position `at` of bytes that hold a flat `kind`, and returns how many there are.
    /// Of bits, only earlier ones are kept.
    #[inline]
    pub(crate) fn write_at(&self, kind: Kind, at: usize, bytes: &mut [u8]) -> usize {
        let (items, width) = (self.items(), kind.width() / 8);
        let len = items.len();
        match (kind, items) {
            _ if len == 0 => {}
            (Kind::Bits, Items::Bits(bits)) => bits.write_to(bytemuck::cast_slice_mut(bytes), at),
            (Kind::Bits, _) => {
                Bits::new(&[self.to_element::<i64>() as u64], 1).write_to(bytemuck::cast_slice_mut(bytes), at)
            }
            (Kind::Latin, Items::Chars(&[code])) => bytes[at] = code as u8,
            _ if len * width <= 2 * JOB_BYTES => items.write_as(kind, &mut bytes[at * width..]),
            _ => write_in_threads(items, kind, &mut bytes[at * width..(at + len) * width]),
        }
        len
    }

    /// A vector of integers, in the narrowest type.
    pub(crate) fn of_integers(values: impl ExactSizeIterator<Item = i64> + Clone) -> Array {
        let (kind, len) = (values.clone().map(Kind::of_integer).max().unwrap_or(Kind::Bits), values.len());
        let mut words = Words::default();
        super::by_kind!(kind,
            integers(T) => {
                if !fits(kind, len) {
                    return Array::vector(values.map(T::from_i64).collect::<Vec<T>>());
                }
                bytemuck::cast_slice_mut(&mut words).iter_mut().zip(values).for_each(|(slot, value)| *slot = T::from_i64(value));
            },
            _ if len > BITS => return Array::vector(values.map(|value| value == 1).collect::<BitVec>()),
            _ => values.enumerate().for_each(|(at, value)| words[at / 64] |= (value as u64) << (at % 64)),
        );
        Array::short(kind, len, words)
    }
}

fn write_in_threads(items: Items<'_>, kind: Kind, bytes: &mut [u8]) {
    let width = kind.width() / 8;
    parallel::each(bytes.len() / 24, bytes.chunks_mut(JOB_BYTES).enumerate(), |(job, bytes)| {
        let start = job * JOB_BYTES / width;
        items.slice(start..start + bytes.len() / width).write_as(kind, bytes);
    });
}
