//! Vectors and matrices that lie inside the `Array` itself, and the constructors that choose between that and the heap.

use super::{Array, Element, Items, Kind, Repr, Store};
use crate::Result;
use crate::kernel::bits::BitVec;
use crate::kernel::memory;
use crate::kernel::number::Real;

pub type Words = [u64; 3];

const BITS: usize = 8 * size_of::<Words>();

/// The longest side of a matrix.
const SIDE: usize = 16;

/// A shape is lent as a slice, so each needs an address: first those of vectors, and then those of matrices.
static SHAPES: [usize; 256 + 2 * SIDE * SIDE] = {
    let (mut shapes, mut at) = ([0; 256 + 2 * SIDE * SIDE], 0);
    while at < 256 {
        shapes[at] = at;
        (shapes[256 + 2 * at], shapes[257 + 2 * at]) = (at / SIDE + 1, at % SIDE + 1);
        at += 1;
    }
    shapes
};

/// The type and the shape of a short array.
#[derive(Clone, Copy)]
pub struct Header {
    kind: Kind,
    len: u8,
    rank: u8,
    place: u16,
}

impl Header {
    /// Complex and nested items may need a simpler type, which only a store can give them.
    #[inline]
    fn new(shape: &[usize], kind: Kind) -> Option<Self> {
        let (len, place) = match *shape {
            [len @ ..=BITS] => (len, len),
            [rows @ 1..=SIDE, columns @ 1..=SIDE] => (rows * columns, 256 + 2 * ((rows - 1) * SIDE + columns - 1)),
            _ => return None,
        };
        let fits = len * kind.width() <= BITS && !matches!(kind, Kind::Complex | Kind::Nested);
        fits.then_some(Header { kind, len: len as u8, rank: shape.len() as u8, place: place as u16 })
    }

    #[inline]
    pub fn shape(self) -> &'static [usize] {
        &SHAPES[usize::from(self.place)..][..usize::from(self.rank)]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn items(self, words: &Words) -> Items<'_> {
        Items::in_words(self.kind, words, self.len.into())
    }
}

impl Array {
    #[inline]
    pub(super) const fn empty_vector(kind: Kind) -> Array {
        Array(Repr::Short(Header { kind, len: 0, rank: 1, place: 0 }, [0; 3]))
    }

    #[inline]
    fn short(header: Header, write: impl FnOnce(&mut [u8])) -> Array {
        let mut words = Words::default();
        write(bytemuck::cast_slice_mut(&mut words));
        Array(Repr::Short(header, words))
    }

    /// An array of `len` items of a flat `kind`, whose bytes `write` fills in. Bits come in whole words.
    #[inline]
    pub(crate) fn written(shape: &[usize], kind: Kind, len: usize, mut write: impl FnMut(&mut [u8])) -> Result<Array> {
        if let Some(header) = Header::new(shape, kind) {
            return Ok(Array::short(header, write));
        }
        let store = Store::written::<memory::NoRoom>(kind, len, &mut |bytes| {
            write(bytes);
            Ok(())
        });
        Ok(Array::new(shape, store?))
    }

    /// The same for a vector of a type that is known.
    #[inline]
    pub(crate) fn filled<T: Element>(len: usize, write: impl FnOnce(&mut [T])) -> Result<Array> {
        if let Some(header) = Header::new(&[len], T::KIND) {
            return Ok(Array::short(header, |bytes| {
                write(bytemuck::cast_slice_mut(&mut bytes[..len * size_of::<T>()]))
            }));
        }
        let mut items = memory::dirty(len)?;
        write(&mut items);
        Ok(Array::vector(items))
    }

    /// A copy of items that fill `shape`. There is at least one.
    #[inline]
    pub(crate) fn copied(shape: &[usize], items: Items<'_>) -> Result<Array> {
        match Array::copied_if_short(shape, items) {
            Some(short) => Ok(short),
            None => Ok(Array::new(shape, Store::copy_of(items)?)),
        }
    }

    /// The same if that needs no heap. A vector may be empty.
    #[inline]
    pub(crate) fn copied_if_short(shape: &[usize], items: Items<'_>) -> Option<Array> {
        Header::new(shape, items.kind()).map(|header| Array::short(header, |bytes| items.write_same(bytes)))
    }

    #[inline]
    pub(super) fn repeated_if_short(shape: &[usize], len: usize, item: &Array) -> Option<Array> {
        let kind = item.kind_as_item();
        let write = |bytes: &mut [u8]| match kind {
            Kind::Bits => bytes.fill(item.to_element::<i8>().wrapping_neg() as u8),
            _ => (0..len).for_each(|at| _ = item.items().write_at(kind, at, bytes)),
        };
        Header::new(shape, kind).map(|header| Array::short(header, write))
    }

    /// A copy of the first `len` items of a flat `kind` in `words`.
    #[inline]
    pub(crate) fn from_words(shape: &[usize], kind: Kind, len: usize, words: &[u64]) -> Result<Array> {
        match (Header::new(shape, kind), words.first_chunk()) {
            (Some(header), Some(&words)) => Ok(Array(Repr::Short(header, words))),
            _ => Ok(Array::new(shape, Store::copy_of(Items::in_words(kind, words, len))?)),
        }
    }

    /// A vector of integers, in the narrowest type.
    pub(crate) fn of_integers(values: impl ExactSizeIterator<Item = i64> + Clone) -> Array {
        let kind = values.clone().map(Kind::of_integer).max().unwrap_or(Kind::Bits);
        let header = Header::new(&[values.len()], kind);
        super::by_kind!(kind,
            integers(T) => match header {
                Some(header) => Array::short(header, |bytes| {
                    bytemuck::cast_slice_mut(bytes).iter_mut().zip(values).for_each(|(slot, value)| *slot = T::from_i64(value));
                }),
                None => Array::vector(values.map(T::from_i64).collect::<Vec<T>>()),
            },
            _ => match header {
                Some(header) => Array::short(header, |bytes| {
                    let words: &mut [u64] = bytemuck::cast_slice_mut(bytes);
                    values.enumerate().for_each(|(at, value)| words[at / 64] |= (value as u64) << (at % 64));
                }),
                None => Array::vector(values.map(|value| value == 1).collect::<BitVec>()),
            },
        )
    }
}
