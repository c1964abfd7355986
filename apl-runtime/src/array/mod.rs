//! The array type: its storage, and how primitives read and build it.

mod build;
mod compact;
mod copier;
mod describe;
mod edit;
mod filling;
mod items;
mod label;
mod list;
mod lister;
mod read;
mod shape;
mod store;
mod typed;
mod weave;

pub(crate) use compact::Compact;
pub(crate) use copier::Copier;
pub(crate) use filling::Filling;
pub(crate) use items::{Element, Items, Kind, by_kind, typed};
pub(crate) use label::Lesson;
pub(crate) use list::{Bounds, List, Nested};
pub(crate) use lister::{Lister, WORTH_SHARING};
pub use read::Num;
pub(crate) use read::{Cast, whole};
pub use shape::Along;
pub(crate) use shape::{
    Around, Axis, MOST_AXES, Odometer, Shape, count, is_same_shape, joined, owned, same_shape, strides, with_length,
    without_axis,
};
pub(crate) use store::Store;
pub(crate) use typed::Typed;
pub(crate) use weave::Strip;

use crate::error::Result;
use crate::kernel::bits::Bits;
use crate::kernel::buffer::{Buffer, Item, Lease, Loan};
use crate::kernel::number::Real;
use label::{Body, Form, Label};
use num_complex::Complex64;
use std::slice::from_ref;

/// An APL array: numbers, characters or other arrays, along any number of axes.
///
/// Cloning is cheap, as clones share their items until one of them changes. `{}` prints as Dyalog does,
/// `{:#}` draws boxes, and `{:?}` shows the shape and items.
///
/// ```
/// use apl_runtime::Array;
///
/// let table = Array::from([[1, 2, 3], [4, 5, 6]]);
/// assert_eq!(table.shape(), [2, 3]);
/// assert_eq!(format!("{table:?}"), "[2 3| 1 2 3 4 5 6]");
/// assert_eq!((&table * 10)?.to_string(), "10 20 30\n40 50 60");
/// # Ok::<(), apl_runtime::Error>(())
/// ```
pub struct Array(Repr);

const _: () = assert!(size_of::<Result<Array>>() == 16);

/// Every payload is an integer or a pointer of one word, so that an array travels in two registers.
enum Repr {
    Int(i64),
    /// The bits of an `f64`.
    Float(u64),
    /// The code point, in both halves.
    Char(u64),
    /// One number, whose imaginary part is not zero.
    Complex(Buffer<Array>),
    /// Any array but a simple scalar.
    Heap(Buffer<Array>),
    /// A vector that the caller's Rust code owns. Its clones share one copy, so it cannot outlive its lease.
    Lent(Loan<Array>),
}

impl Item for Array {
    type Label = Label;

    #[inline]
    fn into_buffer(self) -> Option<Buffer<Array>> {
        if let Repr::Complex(buffer) | Repr::Heap(buffer) = self.0 { Some(buffer) } else { None }
    }

    #[inline(always)]
    fn is_plain(label: &Label) -> bool {
        !label.has_notes()
    }
}

/// An empty slice of this has a real address. On a dangling one, glibc's vector `memcmp` takes 100 ns.
static NO_AXES: [usize; 8] = [0; 8];

impl Clone for Array {
    #[inline]
    fn clone(&self) -> Self {
        Array(match &self.0 {
            Repr::Int(value) => Repr::Int(*value),
            Repr::Float(value) => Repr::Float(*value),
            Repr::Char(value) => Repr::Char(*value),
            Repr::Complex(buffer) => Repr::Complex(buffer.clone()),
            Repr::Heap(buffer) => Repr::Heap(buffer.clone()),
            Repr::Lent(loan) => return loan.read().copy_anyway(),
        })
    }
}

/// The empty numeric vector, `⍬`.
impl Default for Array {
    fn default() -> Self {
        Array::empty_vector(Kind::Bits)
    }
}

impl Array {
    /// The length of each axis.
    ///
    /// ```
    /// assert_eq!(apl_runtime::Array::from("abc").shape(), [3]);
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shape(&self) -> &[usize] {
        self.body().map_or(&NO_AXES[..0], |body| body.label().shape())
    }

    /// The number of axes: 0 for a scalar, 1 for a vector, 2 for a matrix.
    ///
    /// ```
    /// assert_eq!(apl_runtime::Array::from([[1, 2], [3, 4]]).rank(), 2);
    /// ```
    #[inline]
    pub fn rank(&self) -> usize {
        self.body().map_or(0, |body| body.label().rank.into())
    }

    /// The number of items. A nested array counts as one item, and a scalar has one.
    ///
    /// ```
    /// assert_eq!(apl_runtime::Array::from([[1, 2], [3, 4]]).len(), 4);
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len(&self) -> usize {
        self.body().map_or(1, |body| body.label().len)
    }

    /// Whether some axis has length zero.
    ///
    /// ```
    /// assert!(apl_runtime::Array::from("").is_empty());
    /// ```
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Out of line, since its many cases would be compiled at each use. The shortest paths use [`Self::memory`].
    #[inline(never)]
    pub(crate) fn items(&self) -> Items<'_> {
        self.items_inline()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn items_inline(&self) -> Items<'_> {
        match &self.0 {
            Repr::Int(value) => Items::I64(from_ref(value)),
            Repr::Float(bits) => Items::F64(from_ref(bytemuck::must_cast_ref(bits))),
            Repr::Char(code) => Items::Chars(from_ref(&bytemuck::must_cast_ref::<u64, [u32; 2]>(code)[0])),
            Repr::Complex(buffer) | Repr::Heap(buffer) => buffer.read().all(),
            Repr::Lent(loan) => loan.read().all(),
        }
    }

    /// The memory of items that are not nested, and for bits where in it they start. A number or a character has none.
    #[inline(always)]
    pub(crate) fn memory(&self) -> (&[u8], usize) {
        self.body().map_or((&[], 0), |body| (body.slice(), body.label().bit_offset.into()))
    }

    /// The items, if they are packed bits.
    #[inline(always)]
    pub(crate) fn bits(&self) -> Option<Bits<'_>> {
        let body = self.body().filter(|body| body.label().kind == Kind::Bits)?;
        Some(Bits::within(body.slice(), body.label().bit_offset.into(), body.label().len))
    }

    /// The items of an array that is no scalar and has that type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn elements<T: Element>(&self) -> &[T] {
        debug_assert!(self.rank() > 0 && self.kind() == T::KIND);
        self.body().map_or(&[], |body| body.slice())
    }

    /// The type of the items. For a simple scalar it is the narrowest that holds it.
    #[inline(always)]
    pub(crate) fn kind(&self) -> Kind {
        self.body().map_or_else(|| self.kind_as_item(), |body| body.label().kind)
    }

    /// The narrowest type of store that can have this array as one item.
    #[inline]
    pub(crate) fn kind_as_item(&self) -> Kind {
        match self.0 {
            Repr::Int(value) => Kind::of_integer(value),
            Repr::Float(_) => Kind::F64,
            Repr::Complex(_) => Kind::Complex,
            Repr::Char(code) if (code as u32) < 256 => Kind::Latin,
            Repr::Char(_) => Kind::Chars,
            _ => Kind::Nested,
        }
    }

    /// A real number or a code point as an element of a store that has admitted it.
    #[inline]
    pub(crate) fn to_element<T: Real>(&self) -> T {
        match self.0 {
            Repr::Int(value) => T::from_i64(value),
            Repr::Float(bits) => T::cast(f64::from_bits(bits)),
            Repr::Char(value) => T::from_i64((value as u32).into()),
            _ => T::default(),
        }
    }

    /// Writes the items from position `at` of bytes that hold a flat `kind`. Of bits, only earlier ones are kept.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn write_at(&self, kind: Kind, at: usize, bytes: &mut [u8]) {
        match self.body().filter(|body| body.label().kind == kind && kind != Kind::Bits) {
            Some(body) if body.label().len <= 1 << 12 => {
                let own = body.slice::<u8>();
                crate::kernel::copy::few_bytes(own, &mut bytes[kind.bytes(at)..][..own.len()]);
            }
            _ => self.write_any_at(kind, at, bytes),
        }
    }

    #[inline(never)]
    fn write_any_at(&self, kind: Kind, at: usize, bytes: &mut [u8]) {
        match (self.bits(), self.as_integer()) {
            (Some(bits), _) if kind == Kind::Bits => bits.write_to(bytemuck::cast_slice_mut(bytes), at),
            (_, Some(value)) if (Kind::I8..=Kind::I64).contains(&kind) => {
                by_kind!(kind, integers(T) => bytemuck::cast_slice_mut(bytes)[at] = T::from_i64(value), _ => {});
            }
            _ if let (Repr::Char(code), Kind::Latin) = (&self.0, kind) => bytes[at] = *code as u8,
            _ if let (Some(number), Kind::F64) = (self.as_number(), kind) => {
                bytemuck::cast_slice_mut(bytes)[at] = number.float()
            }
            _ => _ = self.items().write_at(kind, at, bytes),
        }
    }

    /// The items, if each is an array of its own.
    #[inline(always)]
    pub(crate) fn boxed_items(&self) -> Option<&[Array]> {
        let is_boxed = |body: &Body<'_>| body.label().kind == Kind::Nested && body.label().form == Form::Plain;
        self.body().filter(is_boxed).map(|body| body.items())
    }

    /// The item at an offset, as [`Items::get`] gives it.
    #[inline(never)]
    pub(crate) fn item(&self, at: usize) -> Array {
        let Some(body) = self.body() else { return self.clone() };
        by_kind!(body.label().kind,
            integers(T) => Array::int(body.slice::<T>()[at].to_i64()),
            Kind::F64 => Array::float(body.slice()[at]),
            Kind::Bits => Array::int(self.bits().is_some_and(|bits| bits.get(at)).into()),
            Kind::Latin => Array::code_point(body.slice::<u8>()[at].into()),
            Kind::Nested if body.label().form == Form::Plain => body.items()[at].clone(),
            _ => self.any_item(at),
        )
    }

    #[inline(never)]
    fn any_item(&self, at: usize) -> Array {
        self.items_inline().get_inline(at)
    }

    /// The length of the first axis. A scalar has 1.
    #[inline]
    pub(crate) fn tally(&self) -> usize {
        self.body().map_or(1, |body| body.label().tally())
    }

    /// Those of up to three axes, and then arbitrary numbers.
    #[inline(always)]
    pub(crate) fn leading_lengths(&self) -> [usize; 3] {
        self.body().map_or([1; 3], |body| body.label().axes)
    }

    /// The shape of a major cell.
    #[inline]
    pub(crate) fn cell_shape(&self) -> &[usize] {
        &self.shape()[self.rank().min(1)..]
    }

    #[inline]
    pub(crate) fn is_simple_scalar(&self) -> bool {
        matches!(self.0, Repr::Int(_) | Repr::Float(_) | Repr::Complex(_) | Repr::Char(_))
    }

    #[inline]
    pub(crate) fn is_nested(&self) -> bool {
        self.body().is_some_and(|body| body.label().kind == Kind::Nested)
    }

    /// Whether every item is a number or a character.
    pub(crate) fn is_simple(&self) -> bool {
        match self.items() {
            Items::Nested(Nested::Boxed(items @ [_, ..])) => items.iter().all(Array::is_simple_scalar),
            items => items.kind() != Kind::Nested,
        }
    }

    /// Whether the two are one object, which settles that they match.
    pub(crate) fn is_same_object(&self, other: &Array) -> bool {
        std::ptr::eq(self, other)
            || matches!((&self.0, &other.0), (Repr::Heap(own), Repr::Heap(other)) if own.is_same(other))
    }

    #[inline]
    pub(crate) fn as_number(&self) -> Option<Num> {
        match self.0 {
            Repr::Int(value) => Some(Num::Int(value)),
            Repr::Float(bits) => Some(Num::Float(f64::from_bits(bits))),
            _ => None,
        }
    }

    /// Any numeric scalar.
    #[inline]
    pub(crate) fn as_complex(&self) -> Option<Complex64> {
        match &self.0 {
            Repr::Complex(buffer) => buffer.read().slice().first().copied(),
            _ => self.as_number().map(|real| real.float().into()),
        }
    }

    #[inline]
    pub(crate) fn as_char(&self) -> Option<char> {
        if let Repr::Char(code) = self.0 { char::from_u32(code as u32) } else { None }
    }

    #[inline]
    pub(crate) const fn int(value: i64) -> Self {
        Array(Repr::Int(value))
    }

    #[inline]
    pub(crate) const fn float(value: f64) -> Self {
        Array(Repr::Float(value.to_bits()))
    }

    #[inline]
    pub(crate) const fn character(value: char) -> Self {
        Array::code_point(value as u32)
    }

    #[inline]
    pub(crate) const fn code_point(code: u32) -> Self {
        Array(Repr::Char(code as u64 * 0x1_0000_0001))
    }

    #[inline]
    pub(crate) fn complex(value: Complex64) -> Self {
        if value.im == 0.0 {
            return Array::float(value.re);
        }
        let mut store = Store::small(Kind::Complex, 1);
        store.slots()[0] = value;
        store.set_shape(&[]);
        Array(Repr::Complex(store.share()))
    }

    #[inline]
    pub(crate) fn number(value: Num) -> Self {
        match value {
            Num::Int(value) => Array::int(value),
            Num::Float(value) => Array::float(value),
        }
    }

    /// A vector that reads real numbers where they lie, unless they are so few that a copy is quicker to use.
    #[inline]
    pub(crate) fn lend<T: Element + Real>(items: &[T]) -> Lease<'_, Array> {
        if let Some(copy) = Store::of_few(T::KIND, items.len(), bytemuck::cast_slice(items)) {
            return Lease::owning(Array(Repr::Heap(copy.share())));
        }
        Lease::lend(Label::vector(T::KIND, items.len()), items, |loan| Array(Repr::Lent(loan)))
    }

    /// A clone. Of a vector that Rust has lent, it takes a copy, for which there may be no room.
    #[inline]
    pub(crate) fn shared(&self) -> Result<Array> {
        if let Repr::Lent(loan) = &self.0 { loan.read().copy() } else { Ok(self.clone()) }
    }

    #[inline(always)]
    fn body(&self) -> Option<Body<'_>> {
        match &self.0 {
            Repr::Complex(buffer) | Repr::Heap(buffer) => Some(buffer.read()),
            Repr::Lent(loan) => Some(loan.read()),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn as_integer(&self) -> Option<i64> {
        if let Repr::Int(value) = self.0 { Some(value) } else { None }
    }
}
