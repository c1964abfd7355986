//! Arithmetic and comparisons between arguments that already have one type, and so go straight to a kernel.

use super::Binary;
use super::flat::JOB;
use super::run::{compare_floats, compare_integers, widened};
use crate::array::{Array, Element, Kind, Store};
use crate::context::settings;
use crate::kernel::arithmetic::Side;
use crate::kernel::number::Real;
use bytemuck::{cast_slice, cast_slice_mut};

impl Binary {
    /// `None` leaves the work, and any error, to the caller.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn on_alike(self, left: &Array, right: &Array) -> Option<Array> {
        let holds = |array: &Array, scalar: &Array| array.kind().join(scalar.kind_as_item()) == array.kind();
        let model = match (left.is_simple_scalar(), right.is_simple_scalar()) {
            (false, false) => left.is_alike(right).then_some(left)?,
            (false, true) => holds(left, right).then_some(left)?,
            (true, false) => holds(right, left).then_some(right)?,
            (true, true) => return None,
        };
        let len = Some(model.len()).filter(|len| (1..=JOB).contains(len))?;
        let takes_text = matches!(self, Binary::Equal | Binary::NotEqual);
        let store = match model.kind() {
            Kind::Latin | Kind::Chars if !takes_text => None,
            Kind::I8 | Kind::Latin => self.in_type::<i8>(left, right, len),
            Kind::I16 => self.in_type::<i16>(left, right, len),
            Kind::I32 | Kind::Chars => self.in_type::<i32>(left, right, len),
            Kind::I64 => self.in_type::<i64>(left, right, len),
            Kind::F64 => self.in_type::<f64>(left, right, len),
            _ => None,
        };
        Some(model.with_items(store?))
    }

    #[inline(never)]
    fn in_type<T: Real + Element>(self, left: &Array, right: &Array, len: usize) -> Option<Store> {
        #[inline(always)]
        fn side<T: Real>(array: &Array) -> Side<'_, T> {
            if array.is_simple_scalar() {
                Side::All(array.to_element())
            } else {
                Side::Each(cast_slice(array.memory().0))
            }
        }
        let (left, right) = (side::<T>(left), side::<T>(right));
        if let Some(how) = self.comparison() {
            let mut store = Store::dirty(Kind::Bits, len).ok()?;
            if const { T::IS_INTEGER } {
                compare_integers(how, left, right, store.slots());
            } else {
                compare_floats(how, left.cast(), right.cast(), settings::tolerance(), store.slots());
            }
            return Some(store);
        }
        let (kernel, mut store) = (self.kernel::<T>()?, Store::dirty(T::KIND, len).ok()?);
        if kernel(left, right, cast_slice_mut(store.slots::<u8>())) {
            return Some(store);
        }
        let (Side::Each(left), Side::Each(right), Some(wider)) = (left, right, T::KIND.doubled()) else { return None };
        drop(store);
        let mut store = Store::dirty(wider, len).ok()?;
        widened(self, T::KIND, cast_slice(left), cast_slice(right), store.slots())?;
        Some(store)
    }
}
