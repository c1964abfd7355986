//! Vectors that lie inside the `Array` itself, and the constructors that choose between that and the heap.

use super::{Array, Element, Items, Kind, Repr, Store};
use crate::Result;
use crate::kernel::bits::BitVec;
use crate::kernel::memory;
use crate::kernel::number::Real;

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
