//! Flat arrays that fit a [`Room`], which is all that the short kernels read and write.

use super::label::Label;
use super::{Array, Kind, Repr, Store};
use crate::error::Result;
use crate::kernel::buffer::Room;
use crate::kernel::short::{self, Format, SHORT, Side, Walk};

#[derive(Clone, Copy)]
pub struct Compact<'a> {
    label: &'a Label,
    room: &'a Room,
}

impl Kind {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn format(self) -> Format {
        match self {
            Kind::Bits => Format::Bits,
            Kind::I8 => Format::I8,
            Kind::I16 => Format::I16,
            Kind::I32 => Format::I32,
            Kind::I64 => Format::I64,
            Kind::F64 => Format::F64,
            Kind::Complex => Format::Complex,
            Kind::Latin => Format::U8,
            Kind::Chars => Format::U32,
            Kind::Nested => Format::Other,
        }
    }

    /// Of a kernel's real results.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_results(format: Format) -> Kind {
        match format {
            Format::Bits => Kind::Bits,
            Format::I8 => Kind::I8,
            Format::I16 => Kind::I16,
            Format::I32 => Kind::I32,
            Format::I64 => Kind::I64,
            _ => Kind::F64,
        }
    }

    /// [`Self::bytes`] for items that fit a room.
    #[inline(always)]
    fn few_bytes(self, len: usize) -> usize {
        self.size() * if self == Kind::Bits { (len + 63) >> 6 } else { len }
    }
}

impl<'a> Compact<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.label.len
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        self.label.kind
    }

    #[inline(always)]
    pub fn is_vector(self) -> bool {
        self.label.rank == 1
    }

    #[inline(always)]
    pub fn has_shape_of(self, other: Compact<'_>) -> bool {
        self.label.has_shape_of(other.label)
    }

    #[inline(always)]
    pub fn side(self) -> Side<'a> {
        Side { format: self.kind().format(), room: self.room }
    }

    /// Its items, as a vector.
    #[inline(never)]
    pub(super) fn copy(self) -> Store {
        let mut store = Store::compact(|| Label::vector(self.kind(), self.len()), self.kind().few_bytes(self.len()));
        *store.room_mut() = *self.room;
        store
    }

    /// An array of this shape, from a store of as many flat items that are not complex.
    #[inline(always)]
    pub fn with_items(self, mut store: Store) -> Array {
        if self.label.rank != 1 {
            store.label_mut().copy_shape(self.label);
        }
        Array(Repr::Heap(store.share()))
    }
}

impl Store {
    /// `len` real numbers, which a short kernel is to write in a format of its choice.
    #[inline(always)]
    pub(crate) fn unsettled(len: usize) -> Store {
        Store::compact(|| Label::vector(Kind::Bits, len), 0)
    }

    /// The same store, once the kernel has told the format.
    #[inline(always)]
    pub(crate) fn settled(mut self, format: Format) -> Store {
        let kind = Kind::of_results(format);
        self.resize_compact(kind.few_bytes(self.len()));
        self.label_mut().kind = kind;
        self
    }

    /// The `len` items that a short kernel writes, unless it declines.
    #[inline(always)]
    pub(crate) fn moved(kind: Kind, len: usize, kernel: impl FnOnce(&mut Room) -> Option<()>) -> Option<Store> {
        let mut store = Store::compact(|| Label::vector(kind, len), kind.few_bytes(len));
        kernel(store.room_mut())?;
        Some(store)
    }

    /// A vector of flat items that are not complex.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn into_vector(self) -> Array {
        debug_assert!(self.shape() == [self.len()] && !matches!(self.kind(), Kind::Complex | Kind::Nested));
        Array(Repr::Heap(self.share()))
    }

    /// These arrays, as a vector.
    #[inline]
    pub(super) fn small_nest_of<const N: usize>(items: [Array; N]) -> Store {
        let (mut store, mut items) = (Store::small_nest(N), items.into_iter());
        store.put_each(N, |_| items.next().unwrap_or(Array::int(0)));
        store
    }
}

impl Array {
    /// Whether both are arrays of one kind, and one shape of few axes.
    #[inline(always)]
    pub(crate) fn is_alike(&self, other: &Array) -> bool {
        let (Some(own), Some(other)) = (self.body(), other.body()) else { return false };
        own.label().kind == other.label().kind && own.label().has_shape_of(other.label())
    }

    /// An array of this shape, which has some axes, from a store of as many flat items that are not complex.
    #[inline(always)]
    pub(crate) fn with_items(&self, mut store: Store) -> Array {
        if let Some(body) = self.body().filter(|body| body.label().rank != 1) {
            store.label_mut().copy_shape(body.label());
        }
        Array(Repr::Heap(store.share()))
    }

    #[inline(always)]
    pub(crate) fn compact(&self) -> Option<Compact<'_>> {
        let Repr::Heap(buffer) = &self.0 else { return None };
        Some(Compact { room: buffer.read().room()?, label: buffer.read().label() })
    }

    /// The same, if it has from one to [`SHORT`] items.
    #[inline(always)]
    pub(crate) fn short(&self) -> Option<Compact<'_>> {
        self.compact().filter(|compact| (1..=SHORT).contains(&compact.len()))
    }

    /// Short bits as one mask, and how many are set.
    #[inline(always)]
    pub(crate) fn short_mask(&self) -> Option<(u16, usize)> {
        let bits = self.short().filter(|bits| bits.kind() == Kind::Bits)?;
        let mask = (bits.room[0] & ((1 << bits.len()) - 1)) as u16;
        Some((mask, short::count_ones(mask)))
    }

    /// A real number or a character as one side of a short kernel, for which it borrows a room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn single_side<'a>(&self, room: &'a mut Room) -> Option<Side<'a>> {
        match self.0 {
            Repr::Int(value) => Side::integer(value, room),
            Repr::Float(bits) => Some(Side::one(Format::OneFloat, bits, room)),
            Repr::Char(code) => Some(Side::one(Format::OneCode, code, room)),
            _ => None,
        }
    }

    /// The items that a walk meets, in a shape of one or two axes. `None` unless both arrays are short.
    #[inline(always)]
    pub(crate) fn walked(&self, shape: &[usize], walk: impl FnOnce() -> Walk) -> Option<Array> {
        #[inline(never)]
        fn run(source: Side<'_>, kind: Kind, walk: Walk, len: usize) -> Option<Store> {
            Store::moved(kind, len, |out| short::walk(source, walk, len, out))
        }
        let source = self.short()?;
        let len = match *shape {
            [len] => len,
            [rows @ ..=SHORT, columns @ ..=SHORT] => rows * columns,
            _ => return None,
        };
        let mut store = (1..=SHORT).contains(&len).then(|| run(source.side(), source.kind(), walk(), len))??;
        if let &[rows, columns] = shape {
            store.set_shape(&[rows, columns]);
        }
        Some(Array(Repr::Heap(store.share())))
    }

    /// This array as the result of a function that has left it as it is. For a compact one, a copy costs less than
    /// counting a second reference.
    #[inline(never)]
    pub(crate) fn unchanged(&self) -> Result<Array> {
        self.compact().map_or_else(|| self.shared(), |own| Ok(own.with_items(own.copy())))
    }
}
