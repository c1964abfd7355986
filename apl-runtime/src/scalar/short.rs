//! Scalar functions on a few items. Setting a long kernel up would take longer than all of this.

use super::method::{Op, Task};
use super::{Binary, Lane, Unary};
use crate::array::{Array, Kind, Store};
use crate::context::settings;
use crate::kernel::buffer::{ROOM, Room};
use crate::kernel::copy::few_bytes;
use crate::kernel::memory::freeze;
use crate::kernel::short::{self, Format, Formats, SHORT, Side, UnaryOp};
use std::mem::MaybeUninit;

/// A table takes no jump that depends on the function.
static SHORT_OPS: [Option<short::Op>; Binary::ALL.len()] = {
    let (mut ops, mut at) = ([None; Binary::ALL.len()], 0);
    while at < ops.len() {
        ops[at] = Binary::ALL[at].short_op();
        at += 1;
    }
    ops
};

impl Binary {
    const fn short_op(self) -> Option<short::Op> {
        Some(match self {
            Binary::Add => short::Op::Add,
            Binary::Subtract => short::Op::Subtract,
            Binary::Multiply => short::Op::Multiply,
            Binary::Divide => short::Op::Divide,
            Binary::Residue => short::Op::Residue,
            Binary::Maximum => short::Op::Maximum,
            Binary::Minimum => short::Op::Minimum,
            Binary::Less => short::Op::Less,
            Binary::LessOrEqual => short::Op::LessOrEqual,
            Binary::Equal => short::Op::Equal,
            Binary::GreaterOrEqual => short::Op::GreaterOrEqual,
            Binary::Greater => short::Op::Greater,
            Binary::NotEqual => short::Op::NotEqual,
            _ => return None,
        })
    }

    /// Between compact arrays of one shape, or one such and a scalar. `None` leaves the work, and any error, to the caller.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn on_compact(self, left: &Array, right: &Array) -> Option<Array> {
        let mut spare = [MaybeUninit::<Room>::uninit()];
        let spare = &mut freeze(&mut spare)[0];
        let (model, left, right) = match (left.compact(), right.compact()) {
            (Some(left), Some(right)) => (left.has_shape_of(right).then_some(left)?, left.side(), right.side()),
            (Some(left), None) => (left, left.side(), right.single_side(spare)?),
            (None, Some(right)) => (right, left.single_side(spare)?, right.side()),
            (None, None) => return None,
        };
        Some(model.with_items(self.on_sides(left, right, model.len())?))
    }

    /// No result is ever rounded for the sake of its neighbours.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn on_sides(self, left: Side<'_>, right: Side<'_>, len: usize) -> Option<Store> {
        let formats = Formats::of(left.format, right.format);
        let table = if formats.are(Formats::BITS) { self.table() } else { None };
        if len == 0 || len > SHORT && table.is_none() {
            return None;
        }
        if let Some(table) = table {
            let mut store = Store::unsettled(len);
            let format = short::logic(table, left, right, store.room_mut())?;
            return Some(store.settled(format));
        }
        let op = SHORT_OPS[self as usize]?;
        let is_of_text = formats.are(Formats::CODES) && matches!(op, short::Op::Equal | short::Op::NotEqual);
        let is_of_integers = formats.are(Formats::INTEGERS) && op != short::Op::Divide || is_of_text;
        if !is_of_integers && (!formats.are(Formats::REALS) || op == short::Op::Residue) {
            return None;
        }
        let mut store = Store::unsettled(len);
        let format = match is_of_integers {
            true => short::on_integers(op, left, right, len, store.room_mut())?,
            false => short::on_floats(op, left, right, len, settings::tolerance(), store.room_mut())?,
        };
        Some(store.settled(format))
    }

    /// [`Self::on_sides`], compiled once for all its other callers.
    #[inline(never)]
    fn short_results(self, left: Side<'_>, right: Side<'_>, len: usize) -> Option<Store> {
        self.on_sides(left, right, len)
    }
}

impl Unary {
    /// As [`Binary::on_compact`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn on_compact(self, right: &Array) -> Option<Array> {
        static ZERO: Room = [0; ROOM / 8];
        let model = right.compact()?;
        let (zero, side, len) = (Side { format: Format::OneBit, room: &ZERO }, model.side(), model.len());
        let op = match self {
            Unary::Negate => return Some(model.with_items(Binary::Subtract.short_results(zero, side, len)?)),
            Unary::Not => return Some(model.with_items(Binary::Nor.short_results(zero, side, len)?)),
            _ if !(1..=SHORT).contains(&len) => return None,
            Unary::Magnitude => UnaryOp::Magnitude,
            Unary::Direction => UnaryOp::Sign,
            Unary::Floor => UnaryOp::Floor,
            Unary::Ceiling => UnaryOp::Ceiling,
            _ => return None,
        };
        let mut store = (Kind::I8..=Kind::F64).contains(&model.kind()).then(|| Store::unsettled(len))?;
        let format = match model.kind() {
            Kind::F64 => short::of_floats(op, side, len, settings::tolerance(), store.room_mut())?,
            Kind::I64 => return None,
            _ => short::of_integers(op, side, len, store.room_mut())?,
        };
        Some(model.with_items(store.settled(format)))
    }
}

impl Task<'_> {
    /// The same for up to [`SHORT`] items that lie anywhere, and so are copied first.
    #[inline(never)]
    pub(super) fn on_few(&self, len: usize) -> Option<Store> {
        let Op::Binary(op) = self.op else { return None };
        SHORT_OPS[op as usize].filter(|_| self.left.kind() != Kind::I64 && self.right.kind() != Kind::I64)?;
        let mut rooms = [MaybeUninit::<Room>::uninit(); 2];
        let [left, right] = freeze(&mut rooms) else { return None };
        op.short_results(self.left.copied_to(left)?, self.right.copied_to(right)?, len)
    }
}

impl Lane<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copied_to<'r>(&self, room: &'r mut Room) -> Option<Side<'r>> {
        match (self.is_one(), self.kind()) {
            (true, Kind::F64) => return Some(Side::one(Format::OneFloat, self.value::<f64>().to_bits(), room)),
            (true, Kind::Latin | Kind::Chars) => {
                return Some(Side::one(Format::OneCode, self.value::<i64>() as u64, room));
            }
            (true, _) => return Side::integer(self.value(), room),
            (false, Kind::Bits) => room[0] = self.bits().glimpse(0),
            (false, _) => few_bytes(self.bytes(), bytemuck::cast_slice_mut(room).get_mut(..self.bytes().len())?),
        }
        Some(Side { format: self.kind().format(), room })
    }
}
