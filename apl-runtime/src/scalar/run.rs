//! Runs one method of a scalar function, straight into its result. Arguments of another type are converted on the
//! way, a few thousand bytes at a time.

use super::method::{Method, Op, Task, Way, elementary_kernel};
use super::{Binary, Comparison, Lane, Unary};
use crate::array::{Element, Items, Kind, Num, by_kind, typed};
use crate::context::settings::Settings;
use crate::kernel::arithmetic::{self, Side};
use crate::kernel::compare;
use crate::kernel::compress::Others;
use crate::kernel::memory::{Aligned, freeze};
use crate::kernel::number::{Real, witnessed};
use crate::kernel::{cast, complex, compress, elementary};
use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex64;
use std::mem::MaybeUninit;

/// Words in each buffer for conversions.
const STAGE: usize = 1024;

impl Task<'_> {
    /// Writes `len` results to `out`, which is just long enough. Returns false if the method does not suit the items.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, method: Method, len: usize, out: &mut [u8], settings: &Settings) -> bool {
        match method.way {
            Way::Kernel(work)
                if self.left.is_ready(work) && self.right.is_ready(work) && !self.narrows(work, method) =>
            {
                self.kernel(work, method.result, out, settings)
            }
            Way::Kernel(work) => self.staged(work, method, len, out, settings),
            _ => self.by_numbers(method, cast_slice_mut(out), settings),
        }
    }

    /// Whether the kernel gives a wider type than the result has.
    #[inline(always)]
    fn narrows(&self, work: Kind, method: Method) -> bool {
        matches!(self.op, Op::Binary(Binary::Residue)) && method.result < work
    }

    #[inline(never)]
    fn staged(&self, work: Kind, method: Method, len: usize, out: &mut [u8], settings: &Settings) -> bool {
        if work == Kind::Nested {
            return self.kernel(work, method.result, out, settings);
        }
        if self.widened(work, out).is_some() || self.masked(work, method, out).is_some() {
            return true;
        }
        let mut buffers = Aligned([MaybeUninit::<[u64; STAGE]>::uninit(); 3]);
        let [left, right, wide] = freeze(&mut buffers.0) else { return false };
        let (step, mut start) = ((STAGE * 64) >> work.width().ilog2(), 0);
        while start < len {
            let end = len.min(start + step);
            let some;
            let part = if end - start == len {
                self
            } else {
                some = self.slice(start..end);
                &some
            };
            let (Some(left), Some(right)) = (staged(&part.left, work, left), staged(&part.right, work, right)) else {
                return false;
            };
            let part = Task { op: self.op, left, right };
            let out = &mut out[method.result.bytes(start)..method.result.bytes(end)];
            if self.narrows(work, method) {
                part.kernel(work, work, &mut cast_slice_mut(wide)[..work.bytes(end - start)], settings);
                narrow(Items::in_words(work, wide, end - start), method.result, out);
            } else if !part.kernel(work, method.result, out, settings) {
                return false;
            }
            start = end;
        }
        true
    }

    /// Arithmetic between integers of one type, which has overflowed in that type.
    #[inline]
    fn widened(&self, work: Kind, out: &mut [u8]) -> Option<()> {
        let (Op::Binary(op), false) = (self.op, self.left.is_one() || self.right.is_one()) else { return None };
        let kind = Some(self.left.kind()).filter(|&kind| kind == self.right.kind() && kind.doubled() == Some(work))?;
        op.keeps_type().then(|| widened(op, kind, self.left.bytes(), self.right.bytes(), out))?
    }

    /// A product of bits and integers only clears some of those.
    #[inline]
    fn masked(&self, work: Kind, method: Method, out: &mut [u8]) -> Option<()> {
        let (mask, items) =
            if self.left.kind() == Kind::Bits { (&self.left, &self.right) } else { (&self.right, &self.left) };
        let is_product = matches!(self.op, Op::Binary(Binary::Multiply)) && method.result == work && work != Kind::Bits;
        if !is_product || mask.kind() != Kind::Bits || mask.is_one() || items.kind() != work {
            return None;
        }
        match items.is_one() {
            false if work.is_integer() => compress::blend(mask.bits(), false, 0, Others::Of(items.bytes()), out),
            true if work.is_integer() => {
                compress::blend(mask.bits(), true, items.value::<i64>() as u64, Others::Zeros, out);
            }
            _ => return None,
        }
        Some(())
    }

    /// Both sides are ready for `work`.
    #[inline(never)]
    fn kernel(&self, work: Kind, result: Kind, out: &mut [u8], settings: &Settings) -> bool {
        let op = match self.op {
            Op::Binary(op) => op,
            Op::Unary(op) => return self.unary_kernel(op, result, out, settings),
        };
        match work {
            Kind::I8 | Kind::Latin => self.on_integers(op, out, arithmetic::remainder_i8),
            Kind::I16 => self.on_integers(op, out, arithmetic::remainder_i16),
            Kind::I32 | Kind::Chars => self.on_integers(op, out, arithmetic::remainder_i32),
            Kind::I64 => self.on_integers(op, out, arithmetic::remainder_i64),
            Kind::F64 => self.on_floats(op, out, settings.tolerance()),
            Kind::Bits => self.on_bits(op, cast_slice_mut(out)),
            Kind::Complex => self.on_complex(op, out, settings),
            Kind::Nested => {
                out.fill(if op == Binary::Equal { 0 } else { u8::MAX });
                true
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn on_integers<T: Real + Element>(&self, op: Binary, out: &mut [u8], residue: arithmetic::Kernel<T>) -> bool {
        let (left, right) = (self.left.side::<T>(), self.right.side::<T>());
        let Some(how) = op.comparison() else {
            return op.kernel().unwrap_or(residue)(left, right, cast_slice_mut(out));
        };
        compare_integers(how, left, right, cast_slice_mut(out));
        true
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn on_floats(&self, op: Binary, out: &mut [u8], tolerance: f64) -> bool {
        let (left, right) = (self.left.side::<f64>(), self.right.side::<f64>());
        if let Some(kernel) = op.kernel() {
            return kernel(left, right, cast_slice_mut(out));
        }
        if let Some(how) = op.comparison() {
            compare_floats(how, left, right, tolerance, cast_slice_mut(out));
            return true;
        }
        let out = cast_slice_mut(out);
        match (op, right) {
            (Binary::Divide, _) => arithmetic::divide(left, right, out),
            (Binary::Residue, _) => arithmetic::float_remainder(left, right, tolerance, out),
            (Binary::Power, _) => power(left, right, out),
            (_, Side::Each(items)) => elementary_kernel(op, self.left).is_some_and(|kernel| kernel(items, out)),
            _ => false,
        }
    }

    #[inline]
    fn on_bits(&self, op: Binary, out: &mut [u64]) -> bool {
        #[inline(always)]
        fn side<'a>(lane: &Lane<'a>) -> Option<Side<'a, u64>> {
            let words = || {
                if lane.is_one() { Side::All(lane.value::<i64>() as u64) } else { Side::Each(cast_slice(lane.bytes())) }
            };
            (lane.kind() == Kind::Bits).then(words)
        }
        let (Some(table), Some(left), Some(right)) = (op.table(), side(&self.left), side(&self.right)) else {
            return false;
        };
        compare::logic(table, left, right, out);
        true
    }

    #[inline(never)]
    fn on_complex(&self, op: Binary, out: &mut [u8], settings: &Settings) -> bool {
        fn side(lane: Lane<'_>) -> Side<'_, Complex64> {
            match lane.items() {
                Some(Items::Complex(&[one])) => Side::All(one),
                Some(Items::Complex(items)) => Side::Each(items),
                _ => Side::All(lane.number(0).map_or(0.0, Num::float).into()),
            }
        }
        let (left, right) = (side(self.left), side(self.right));
        match (op, left, right) {
            (Binary::Add, ..) => complex::add(left, right, cast_slice_mut(out)),
            (Binary::Subtract, ..) => complex::subtract(left, right, cast_slice_mut(out)),
            (Binary::Multiply, ..) => complex::multiply(left, right, cast_slice_mut(out)),
            (Binary::Divide, ..) => complex::divide(left, right, cast_slice_mut(out)),
            (Binary::Power, ..) => super::complex::powers([left, right], cast_slice_mut(out), settings),
            (_, Side::All(which), Side::Each(items)) => match which.re {
                10.0 => complex::magnitudes(items, cast_slice_mut(out)),
                part => complex::parts(items, part == 11.0, cast_slice_mut(out)),
            },
            _ => false,
        }
    }

    #[inline(never)]
    fn unary_kernel(&self, op: Unary, result: Kind, out: &mut [u8], settings: &Settings) -> bool {
        let Some(items) = self.right.items() else { return false };
        match (op, items) {
            (Unary::Magnitude, Items::Complex(numbers)) => complex::magnitudes(numbers, cast_slice_mut(out)),
            (Unary::Exponential | Unary::NaturalLogarithm, Items::Complex(numbers)) => {
                super::complex::exponentials_or_logarithms(op, numbers, cast_slice_mut(out), settings)
            }
            (_, Items::Complex(numbers)) => complex::conjugates(numbers, cast_slice_mut(out)),
            (Unary::Floor | Unary::Ceiling, Items::F64(floats)) => {
                let direction = if op == Unary::Floor { 1.0 } else { -1.0 };
                by_kind!(result,
                    integers(T) => arithmetic::round::<T>(floats, direction, settings.tolerance(), cast_slice_mut(out)),
                    _ => false,
                )
            }
            (Unary::Exponential, Items::F64(floats)) => elementary::exp_all(floats, cast_slice_mut(out)),
            (Unary::NaturalLogarithm, Items::F64(floats)) => elementary::ln_all(floats, cast_slice_mut(out)),
            (Unary::Magnitude, _) => {
                typed!(Items, items, reals(items) => arithmetic::magnitude(items, cast_slice_mut(out)), _ => false)
            }
            (Unary::Direction, _) => {
                typed!(Items, items, reals(items) => arithmetic::sign(items, cast_slice_mut(out)), _ => false)
            }
            _ => {
                items.write_same(out);
                true
            }
        }
    }

    #[inline(never)]
    fn by_numbers(&self, method: Method, out: &mut [u64], settings: &Settings) -> bool {
        let result = |at: usize| match self.op {
            Op::Unary(op) => op.on_number(self.right.number(at)?, settings),
            Op::Binary(op) => op.on_numbers(self.left.number(at)?, self.right.number(at)?, settings),
        };
        for (at, slot) in out.iter_mut().enumerate() {
            *slot = match (result(at), method.result) {
                (Some(Num::Int(value)), Kind::I64) => value as u64,
                (Some(Num::Float(value)), Kind::F64) => value.to_bits(),
                (Some(number), _) if method.way == Way::Mixed => number.float().to_bits(),
                _ => return false,
            };
        }
        true
    }
}

/// Writes a sum, difference or product of integers of one kind in the kind of twice the width.
#[inline(never)]
pub fn widened(op: Binary, kind: Kind, left: &[u8], right: &[u8], out: &mut [u8]) -> Option<()> {
    fn run<A: Real, B: Real>(op: Binary, left: &[u8], right: &[u8], out: &mut [u8]) -> Option<()> {
        let (left, right, out) = (cast_slice::<u8, A>(left), cast_slice(right), cast_slice_mut::<u8, B>(out));
        match op {
            Binary::Add => arithmetic::widening(left, right, out, B::add),
            Binary::Subtract => arithmetic::widening(left, right, out, B::subtract),
            Binary::Multiply => arithmetic::widening(left, right, out, B::multiply),
            _ => return None,
        }
        Some(())
    }
    match kind {
        Kind::I8 => run::<i8, i16>(op, left, right, out),
        Kind::I16 => run::<i16, i32>(op, left, right, out),
        Kind::I32 => run::<i32, i64>(op, left, right, out),
        _ => None,
    }
}

#[inline(always)]
pub fn compare_integers<T: Real>(how: Comparison, left: Side<'_, T>, right: Side<'_, T>, out: &mut [u64]) {
    let (left, right) = if how.swapped { (right, left) } else { (left, right) };
    let kernel = if how.equality { compare::equal::<T> } else { compare::less };
    kernel(left, right, how.flip(), out);
}

#[inline(always)]
pub fn compare_floats(how: Comparison, left: Side<'_, f64>, right: Side<'_, f64>, tolerance: f64, out: &mut [u64]) {
    let (left, right) = if how.swapped { (right, left) } else { (left, right) };
    let kernel = if how.equality { compare::tolerant_equal } else { compare::tolerant_less };
    kernel(left, right, tolerance, how.flip(), out);
}

impl Comparison {
    #[inline(always)]
    fn flip(self) -> u64 {
        u64::from(self.negated).wrapping_neg()
    }
}

/// The lane as a kernel on `work` can read it. `None` if that is bits, and it holds other numbers.
#[cfg_attr(not(debug_assertions), inline(always))]
fn staged<'s>(lane: &Lane<'s>, work: Kind, buffer: &'s mut [u64]) -> Option<Lane<'s>> {
    if lane.is_ready(work) {
        return Some(*lane);
    }
    let items = lane.items()?;
    if work == Kind::Bits && items.kind() != Kind::Bits {
        typed!(Items, items, integers(items) => cast::pack(items, buffer), _ => false).then_some(())?;
    } else {
        items.write_as(work, cast_slice_mut(buffer));
    }
    Some(Lane::in_words(work, buffer, items.len()))
}

/// Writes integers as a narrower type that holds them.
fn narrow(items: Items<'_>, kind: Kind, out: &mut [u8]) {
    match kind {
        Kind::Bits => typed!(Items, items,
            integers(items) => compare::equal(Side::Each(items), Side::All(0), u64::MAX, cast_slice_mut(out)),
            _ => {}
        ),
        _ => items.write_as(kind, out),
    }
}

/// Agrees with [`Num::power`], which has rules of its own for a few exponents.
fn power(bases: Side<'_, f64>, exponents: Side<'_, f64>, out: &mut [f64]) -> bool {
    match (bases, exponents) {
        (Side::Each(bases), Side::All(0.5)) => arithmetic::square_root(bases, out),
        (Side::Each(_), Side::All(2.0)) => arithmetic::multiply(bases, bases, out),
        (Side::Each(bases), Side::All(3.0)) => arithmetic::map(
            bases,
            out,
            #[inline(always)]
            |x| witnessed(x * x * x),
        ),
        (Side::Each(bases), Side::All(4.0)) => arithmetic::map(
            bases,
            out,
            #[inline(always)]
            |x| witnessed((x * x) * (x * x)),
        ),
        (Side::Each(_), Side::All(-1.0)) => arithmetic::divide(Side::All(1.0), bases, out),
        _ => any_power(bases, exponents, out),
    }
}

/// What the kernel leaves goes number by number.
fn any_power(bases: Side<'_, f64>, exponents: Side<'_, f64>, out: &mut [f64]) -> bool {
    let (is_tried, has_roots) = match exponents {
        Side::All(exponent) => (!elementary::is_whole_exponent(exponent), false),
        Side::Each(all) => (!all.iter().take(8).copied().all(elementary::is_whole_exponent), all.contains(&0.5)),
    };
    if is_tried && elementary::power_all(bases, exponents, out) && !has_roots {
        return true;
    }
    let settings = Settings::default();
    for (at, slot) in out.iter_mut().enumerate() {
        if !is_tried || !slot.is_finite() || exponents.at(at) == 0.5 {
            match Num::Float(bases.at(at)).power(Num::Float(exponents.at(at)), &settings).map(Num::float) {
                Some(result) if result.is_finite() => *slot = result,
                _ => return false,
            }
        }
    }
    true
}
