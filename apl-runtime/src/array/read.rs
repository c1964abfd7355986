//! Reads arguments that must be counts, indices, masks or text, and says what is wrong if they are not.

use super::{Array, Element, Items, Kind, Store, typed};
use crate::error::{Error, Result, ensure, error};
use crate::kernel::number::{Real, near};
use crate::kernel::scratch::Scratch;
use crate::kernel::{cast, memory};
use smallvec::SmallVec;
use std::borrow::Cow;

/// A real number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Num {
    /// Exact.
    Int(i64),
    /// Compared with tolerance.
    Float(f64),
}

/// An array's items in some type: where they lie, or converted.
pub enum Cast<'a, T> {
    Same(&'a [T]),
    Converted(Scratch<T>),
}

impl<T> std::ops::Deref for Cast<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Cast::Same(items) => items,
            Cast::Converted(items) => items,
        }
    }
}

/// How far from an integer a count or an index may be. It does not follow `⎕CT`.
const INTEGER_TOLERANCE: f64 = 1e-14;

/// The integer that a number stands for.
#[inline]
pub fn whole(number: Num) -> Option<i64> {
    match number {
        Num::Int(value) => Some(value),
        Num::Float(value) if value as i64 as f64 == value && value < i64::MAX as f64 => Some(value as i64),
        Num::Float(value) => {
            let nearest = value.round();
            let close = near(value, nearest, INTEGER_TOLERANCE) || value.abs() <= INTEGER_TOLERANCE;
            (close && nearest.abs() < i64::MAX as f64).then_some(nearest as i64)
        }
    }
}

#[cold]
fn not_a(what: &str, wanted: &str, found: &Array) -> Error {
    error!(Domain, "{what} must be {wanted}, not {}", found.brief())
}

impl Array {
    /// Looks at an item. One that is an array of its own is not cloned for that.
    #[inline(always)]
    pub(crate) fn with_item<R>(&self, at: usize, look: impl FnOnce(&Array) -> R) -> R {
        let made;
        look(match self.boxed_items() {
            Some(items) => &items[at],
            None => {
                made = self.item(at);
                &made
            }
        })
    }

    #[inline(never)]
    fn integer_at(&self, index: usize, what: &str) -> Result<i64> {
        let nearly_real = || {
            let z = self.item(index).as_complex()?;
            (z.im.abs() <= INTEGER_TOLERANCE * z.re.abs().max(1.0)).then_some(Num::Float(z.re))
        };
        let number = self.items().number(index).or_else(nearly_real);
        number.and_then(whole).ok_or_else(|| not_a(what, "an integer", &self.item(index)))
    }

    #[inline]
    fn ensure_single(&self, what: &str) -> Result<()> {
        ensure!(self.len() == 1, Length, "{what} must be one number, not an array of shape {:?}", self.shape());
        Ok(())
    }

    #[inline]
    pub(crate) fn single_integer(&self, what: &str) -> Result<i64> {
        self.as_integer().map_or_else(|| self.only_integer(what), Ok)
    }

    fn only_integer(&self, what: &str) -> Result<i64> {
        self.ensure_single(what)?;
        self.integer_at(0, what)
    }

    pub(crate) fn single_float(&self, what: &str) -> Result<f64> {
        self.ensure_single(what)?;
        self.items().number(0).map(Num::float).ok_or_else(|| not_a(what, "a real number", self))
    }

    /// The condition of a guard or of `⍣`.
    #[inline]
    pub(crate) fn single_boolean(&self, what: &str) -> Result<bool> {
        match self.single_integer(what)? {
            bit @ (0 | 1) => Ok(bit == 1),
            _ => Err(not_a(what, "0 or 1", self)),
        }
    }

    #[inline]
    pub(crate) fn ensure_list(&self, what: &str) -> Result<()> {
        ensure!(self.rank() <= 1, Rank, "{what} must be a scalar or a vector, not of shape {:?}", self.shape());
        Ok(())
    }

    /// A scalar or a vector of integers that is likely to be short.
    pub(crate) fn integer_list(&self, what: &str) -> Result<SmallVec<[i64; 4]>> {
        if let Some(few) = self.few_integers() {
            return Ok(SmallVec::from_buf_and_len(few, self.len()));
        }
        self.ensure_list(what)?;
        Ok(SmallVec::from_slice(&self.integers(what)?))
    }

    /// The items of a scalar or a vector that has up to four of an integer type, and then arbitrary numbers.
    #[inline]
    pub(crate) fn few_integers(&self) -> Option<[i64; 4]> {
        #[inline(always)]
        fn first<T: Real>(room: &[u64]) -> [i64; 4] {
            let items: &[T] = bytemuck::cast_slice(room);
            [items[0].to_i64(), items[1].to_i64(), items[2].to_i64(), items[3].to_i64()]
        }
        if let Some(only) = self.as_integer() {
            return Some([only, 0, 0, 0]);
        }
        let list = self.compact().filter(|list| list.is_vector() && list.len() <= 4)?;
        let room = list.side().room;
        super::by_kind!(list.kind(),
            integers(T) => Some(first::<T>(room)),
            Kind::Bits => Some(std::array::from_fn(|at| (room[0] >> at & 1) as i64)),
            _ => None,
        )
    }

    /// A shape, or any other short list of counts.
    pub(crate) fn lengths(&self, what: &str) -> Result<super::Shape> {
        if let Some([a @ 0..=0x7FFF_FFFF, b, ..]) = self.few_integers()
            && (self.len() == 1 || self.len() == 2 && (0..=0x7FFF_FFFF).contains(&b))
        {
            return Ok(super::Shape::from_buf_and_len([a as usize, b as usize, 0], self.len()));
        }
        let length = |value: i64| match value {
            ..0 => Err(not_a(what, "0 or more", &Array::int(value))),
            _ => usize::try_from(value).map_err(|_| error!(Limit, "no axis can have the length {value} here")),
        };
        self.integer_list(what)?.into_iter().map(length).collect()
    }

    pub(crate) fn integers(&self, what: &str) -> Result<Cast<'_, i64>> {
        if self.kind().is_integer() {
            return self.cast();
        }
        let mut integers = Scratch::dirty(self.len())?;
        if let Some(exact) = self.floats_as_integers()? {
            exact.items().cast_to(&mut integers);
            return Ok(Cast::Converted(integers));
        }
        for (index, slot) in integers.iter_mut().enumerate() {
            *slot = self.integer_at(index, what)?;
        }
        Ok(Cast::Converted(integers))
    }

    /// This array with a store of some integer type.
    pub(crate) fn as_integers(&self, what: &str) -> Result<Cow<'_, Array>> {
        if self.kind().is_integer() {
            return Ok(Cow::Borrowed(self));
        }
        if let Some(exact) = self.floats_as_integers()? {
            return Ok(Cow::Owned(exact));
        }
        Ok(Cow::Owned(Array::new(self.shape(), Store::copy_of(Items::I64(&self.integers(what)?))?)))
    }

    /// Several floats as 32-bit integers, if each is exactly one. No tolerance lets two of those match.
    pub(crate) fn floats_as_integers(&self) -> Result<Option<Array>> {
        let Items::F64(floats @ [_, _, ..]) = self.items() else { return Ok(None) };
        // Fractions mostly show at once.
        if !floats.iter().take(4).all(|&float| f64::from(float as i32) == float) {
            return Ok(None);
        }
        let mut store = Store::dirty(Kind::I32, floats.len())?;
        let are_exact = cast::exactly(floats, store.slots());
        Ok(are_exact.then(|| Array::new(self.shape(), store)))
    }

    pub(crate) fn floats(&self, what: &str) -> Result<Cast<'_, f64>> {
        if !self.kind().is_real() && !self.is_empty() {
            let culprit = self.items().iter().find(|item| item.as_number().is_none());
            return Err(not_a(what, "real numbers", &culprit.unwrap_or_default()));
        }
        self.cast()
    }

    /// Real numbers or code points as a type that holds them. As `i8`, code points from 128 wrap.
    pub(crate) fn cast<T: Real + Element>(&self) -> Result<Cast<'_, T>> {
        if let Some(same) = T::slice_of(self.items()) {
            return Ok(Cast::Same(same));
        }
        match self.items() {
            Items::Latin(codes) if T::KIND == Kind::I8 => return Ok(Cast::Same(bytemuck::cast_slice(codes))),
            Items::Chars(codes) if T::KIND == Kind::I32 => return Ok(Cast::Same(bytemuck::cast_slice(codes))),
            _ => {}
        }
        let mut items = Scratch::dirty(self.len())?;
        self.items().cast_to(&mut items);
        Ok(Cast::Converted(items))
    }

    /// This array with a store of bits, if each item is 0 or 1. A scalar becomes a vector.
    pub(crate) fn as_bits(&self) -> Result<Option<Cow<'_, Array>>> {
        if self.bits().is_some() {
            return Ok(Some(Cow::Borrowed(self)));
        }
        let mut store = Store::dirty(Kind::Bits, self.len())?;
        let boolean =
            typed!(Items, self.items(), reals(items) => cast::pack(items, store.slots()), _ => self.is_empty());
        let shape = if self.rank() == 0 { &[1] } else { self.shape() };
        Ok(boolean.then(|| Cow::Owned(Array::new(shape, store))))
    }

    /// A scalar or a vector of characters.
    pub(crate) fn text(&self, what: &str) -> Result<String> {
        self.ensure_list(what)?;
        memory::admit::<u8>(self.len())?;
        match self.items() {
            Items::Latin(bytes) => Ok(bytes.iter().map(|&byte| char::from(byte)).collect()),
            items => items.iter().map(|item| item.as_char().ok_or_else(|| not_a(what, "characters", &item))).collect(),
        }
    }
}
