//! The array type: its storage, and how primitives read and build it.

mod body;
mod build;
mod collection;
mod copier;
mod items;
mod ops;
mod read;
mod shape;
mod short;
mod store;

#[cfg(feature = "arrow")]
pub(crate) use body::Foreign;
pub use collection::Iter;
pub(crate) use copier::Copier;
pub(crate) use items::{Element, Items, Kind, by_kind, typed};
pub(crate) use read::whole;
pub(crate) use shape::{
    Around, Axis, Odometer, Shape, count, joined, owned, same_shape, strides, with_length, without_axis,
};
pub(crate) use store::Store;

use crate::kernel::loan::{Lease, Loan};
use crate::kernel::number::Real;
use crate::scalar::Num;
use body::Body;
use num_complex::Complex64;
use std::slice::from_ref;
use std::sync::Arc;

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

const _: () = assert!(size_of::<crate::Result<Array>>() <= 32);

enum Repr {
    Int(i64),
    Float(f64),
    /// The imaginary part is not zero.
    Complex(Complex64),
    Char(u32),
    /// Any array but a simple scalar.
    Heap(Arc<Body>),
    /// A flat vector or matrix so short that it needs no heap.
    Short(short::Header, short::Words),
    /// A vector that is a run of the flat items of `base`, which is not itself a view.
    Run {
        base: Arc<Body>,
        start: usize,
        len: usize,
    },
    /// A vector that the caller's Rust code owns. Cloning copies it, so it cannot outlive its lease.
    Lent(Loan<Kind>),
}

/// An empty slice of this has a real address. On a dangling one, glibc's vector `memcmp` takes 100 ns.
static NO_AXES: [usize; 8] = [0; 8];

impl Clone for Array {
    #[inline]
    fn clone(&self) -> Self {
        Array(match &self.0 {
            Repr::Int(value) => Repr::Int(*value),
            Repr::Float(value) => Repr::Float(*value),
            Repr::Complex(value) => Repr::Complex(*value),
            Repr::Char(value) => Repr::Char(*value),
            Repr::Heap(body) => Repr::Heap(Arc::clone(body)),
            &Repr::Short(header, words) => Repr::Short(header, words),
            Repr::Run { base, start, len } => Repr::Run { base: Arc::clone(base), start: *start, len: *len },
            Repr::Lent(loan) => return copy_loan(loan),
        })
    }
}

#[cold]
fn copy_loan(loan: &Loan<Kind>) -> Array {
    by_kind!(loan.tag, elements(T) => Array::vector(loan.items::<T>().to_vec()), _ => Array::default())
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
        match &self.0 {
            Repr::Heap(body) => &body.shape,
            Repr::Short(header, _) => header.shape(),
            Repr::Run { len, .. } => from_ref(len),
            Repr::Lent(loan) => from_ref(loan.len()),
            _ => &NO_AXES[..0],
        }
    }

    /// The number of axes: 0 for a scalar, 1 for a vector, 2 for a matrix.
    ///
    /// ```
    /// assert_eq!(apl_runtime::Array::from([[1, 2], [3, 4]]).rank(), 2);
    /// ```
    #[inline]
    pub fn rank(&self) -> usize {
        self.shape().len()
    }

    /// The number of items. A nested array counts as one item, and a scalar has one.
    ///
    /// ```
    /// assert_eq!(apl_runtime::Array::from([[1, 2], [3, 4]]).len(), 4);
    /// ```
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn len(&self) -> usize {
        match self.shape() {
            [] => 1,
            [len] => *len,
            shape => shape.iter().fold(1, |len, &axis| len.wrapping_mul(axis)),
        }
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn items(&self) -> Items<'_> {
        match &self.0 {
            Repr::Heap(body) => body.items(),
            Repr::Short(header, words) => header.items(words),
            Repr::Run { base, start, len } => base.run(*start, *len),
            Repr::Int(value) => Items::I64(from_ref(value)),
            Repr::Float(value) => Items::F64(from_ref(value)),
            Repr::Complex(value) => Items::Complex(from_ref(value)),
            Repr::Char(value) => Items::Chars(from_ref(value)),
            Repr::Lent(loan) => by_kind!(loan.tag, elements(T) => T::view(loan.items()), _ => Items::I8(&[])),
        }
    }

    /// The type of the items. For a simple scalar it is the narrowest that holds it.
    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        if self.is_simple_scalar() { self.kind_as_item() } else { self.items().kind() }
    }

    /// The narrowest type of store that can have this array as one item.
    #[inline]
    pub(crate) fn kind_as_item(&self) -> Kind {
        match self.0 {
            Repr::Int(value) => Kind::of_integer(value),
            Repr::Float(_) => Kind::F64,
            Repr::Complex(_) => Kind::Complex,
            Repr::Char(0..256) => Kind::Latin,
            Repr::Char(_) => Kind::Chars,
            _ => Kind::Nested,
        }
    }

    /// A real number or a code point as an element of a store that has admitted it.
    #[inline]
    pub(crate) fn to_element<T: Real>(&self) -> T {
        match self.0 {
            Repr::Int(value) => T::from_i64(value),
            Repr::Float(value) => T::cast(value),
            Repr::Char(value) => T::from_i64(value.into()),
            _ => T::default(),
        }
    }

    /// The length of the first axis. A scalar has 1.
    #[inline]
    pub(crate) fn tally(&self) -> usize {
        self.shape().first().copied().unwrap_or(1)
    }

    /// The shape of a major cell.
    pub(crate) fn cell_shape(&self) -> &[usize] {
        &self.shape()[self.rank().min(1)..]
    }

    #[inline]
    pub(crate) fn is_simple_scalar(&self) -> bool {
        matches!(self.0, Repr::Int(_) | Repr::Float(_) | Repr::Complex(_) | Repr::Char(_))
    }

    #[inline]
    pub(crate) fn is_nested(&self) -> bool {
        matches!(&self.0, Repr::Heap(body) if body.holds_arrays())
    }

    /// Whether every item is a number or a character.
    pub(crate) fn is_simple(&self) -> bool {
        match self.items() {
            Items::Nested(items) => !items.is_empty() && items.iter().all(Array::is_simple_scalar),
            _ => true,
        }
    }

    /// Whether the two are one object, which settles that they match.
    pub(crate) fn is_same_object(&self, other: &Array) -> bool {
        std::ptr::eq(self, other)
            || matches!((&self.0, &other.0), (Repr::Heap(own), Repr::Heap(other)) if Arc::ptr_eq(own, other))
    }

    #[inline]
    pub(crate) fn as_number(&self) -> Option<Num> {
        match self.0 {
            Repr::Int(value) => Some(Num::Int(value)),
            Repr::Float(value) => Some(Num::Float(value)),
            _ => None,
        }
    }

    /// Any numeric scalar.
    #[inline]
    pub(crate) fn as_complex(&self) -> Option<Complex64> {
        if let Repr::Complex(value) = self.0 { Some(value) } else { self.as_number().map(|real| real.float().into()) }
    }

    #[inline]
    pub(crate) fn as_char(&self) -> Option<char> {
        if let Repr::Char(code) = self.0 { char::from_u32(code) } else { None }
    }

    #[inline]
    pub(crate) const fn int(value: i64) -> Self {
        Array(Repr::Int(value))
    }

    #[inline]
    pub(crate) const fn float(value: f64) -> Self {
        Array(Repr::Float(value))
    }

    #[inline]
    pub(crate) const fn character(value: char) -> Self {
        Array(Repr::Char(value as u32))
    }

    #[inline]
    pub(crate) fn complex(value: Complex64) -> Self {
        Array(if value.im == 0.0 { Repr::Float(value.re) } else { Repr::Complex(value) })
    }

    #[inline]
    pub(crate) fn number(value: Num) -> Self {
        match value {
            Num::Int(value) => Array::int(value),
            Num::Float(value) => Array::float(value),
        }
    }

    /// A vector that reads real numbers where they lie.
    #[inline]
    pub(crate) fn lend<T: Element + Real>(items: &[T]) -> Lease<'_, Array> {
        Lease::lend(items, T::KIND, |loan| Array(Repr::Lent(loan)))
    }
}
