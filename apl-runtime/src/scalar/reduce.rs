//! Reductions of flat real numbers by the functions that may be regrouped, and of bits by any logical one.
//! The grouping depends on the shape alone.
//!
//! - Long rows: a kernel for each stretch of a row, and those results in order.
//! - Short rows: neighbours are paired off while the width is even.
//! - Down columns: rows are taken into a running row. Narrow ones are taken several at a time.

use super::{Binary, as_slice, element};
use crate::array::{Around, Array, Element, Items, Kind, Num, Store, by_kind, typed};
use crate::context::settings::Settings;
use crate::error::Result;
use crate::kernel::bits::Bits;
use crate::kernel::compare::Table;
use crate::kernel::fold::{self, Fold};
use crate::kernel::memory::{self, Aligned, freeze};
use crate::kernel::number::Real;
use crate::kernel::{bit_fold, parallel, reduce, short};
use std::mem::MaybeUninit;

/// Rows below this length are short.
const SHORT_ROW: usize = 64;
/// Items that a thread takes at a time.
const JOB: usize = 1 << 15;
/// Items that are converted at a time.
const BLOCK: usize = 2048;

impl Binary {
    #[inline]
    pub fn fold(self) -> Option<Fold> {
        match self {
            Binary::Add => Some(Fold::Sum),
            Binary::Maximum => Some(Fold::Greatest),
            Binary::Minimum => Some(Fold::Least),
            _ => None,
        }
    }

    /// Reduces at least one real number, on this thread. `None` if there is no kernel for it, or on overflow.
    pub fn reduce_items(self, items: Items<'_>) -> Option<Num> {
        typed!(Items, items, reals(items) => self.reduce_slice(items), Items::Bits(bits) => self.reduce_bits(bits), _ => None)
    }

    /// The same for a vector, in threads.
    #[inline]
    pub fn reduce_array(self, vector: &Array) -> Option<Num> {
        if let Some(few) = vector.short().filter(|few| few.kind() != Kind::F64)
            && let Some(total) = self.fold().and_then(|fold| short::total(fold, few.side(), few.len()))
        {
            return Some(Num::Int(total.into()));
        }
        by_kind!(vector.kind(),
            reals(T) => match vector.len() {
                ..=JOB => self.reduce_slice(vector.elements::<T>()),
                _ => self.reduce_long(T::view(vector.elements::<T>())),
            },
            _ => self.reduce_bits(vector.bits()?),
        )
    }

    #[inline]
    fn reduce_bits(self, bits: Bits<'_>) -> Option<Num> {
        Some(Num::Int(if self == Binary::Add {
            bits.count_ones() as i64
        } else {
            bit_fold::all(self.table()?, bits).into()
        }))
    }

    #[inline(never)]
    fn reduce_slice<T: Real + Element>(self, items: &[T]) -> Option<Num> {
        let number = |item: T| if T::IS_INTEGER { Num::Int(item.to_i64()) } else { Num::Float(item.to_f64()) };
        match self {
            Binary::Add if T::IS_INTEGER => reduce::sum_integers(items).try_into().ok().map(Num::Int),
            Binary::Add => {
                Some(reduce::sum_floats(bytemuck::cast_slice(items))).filter(|sum| sum.is_finite()).map(Num::Float)
            }
            Binary::Maximum => Some(number(reduce::greatest(items))),
            Binary::Minimum => Some(number(reduce::least(items))),
            Binary::And | Binary::Or if T::IS_INTEGER => self.reduce_by_divisors(T::view(items)),
            _ => None,
        }
    }

    #[inline(never)]
    fn reduce_by_divisors(self, items: Items<'_>) -> Option<Num> {
        match items.range()? {
            (least @ 0.., greatest @ ..=1) => Some(Num::Int(if self == Binary::And { least } else { greatest })),
            _ => (1..items.len()).try_fold(items.number(0)?, |total, at| self.combine(total, items.number(at)?)),
        }
    }

    /// Joins two partial results, unless integers overflow. The function [`Self::regroups`].
    pub fn combine(self, left: Num, right: Num) -> Option<Num> {
        // None of these functions reads a setting while it is exact.
        match (left, right, self.on_numbers(left, right, &Settings::default())?) {
            (Num::Int(_), Num::Int(_), Num::Float(_)) => None,
            (_, _, result) => Some(result),
        }
    }

    /// The same for any number of items, in threads.
    pub fn reduce_vector(self, items: Items<'_>) -> Option<Num> {
        if items.len() <= JOB || items.kind() == Kind::Bits {
            self.reduce_items(items)
        } else {
            self.reduce_long(items)
        }
    }

    fn reduce_long(self, items: Items<'_>) -> Option<Num> {
        let mut parts = memory::filled(items.len().div_ceil(JOB), None).ok().filter(|_| self.regroups())?;
        let nanoseconds = items.kind().bytes(items.len()) / 64;
        parallel::each(nanoseconds, parts.iter_mut().enumerate(), |(job, part)| {
            *part = self.reduce_items(items.slice(job * JOB..items.len().min((job + 1) * JOB)));
        });
        parts.into_iter().reduce(|total, part| self.combine(total?, part?))?
    }

    /// Reduces an axis of at least two items. There is at least one result.
    pub fn reduce_axis(self, items: Items<'_>, around: Around) -> Result<Option<Store>> {
        if let (Items::Bits(bits), Some(table)) = (items, self.table()) {
            return reduce_bits(table, bits, around);
        }
        if let (Binary::Add, Items::Complex(numbers)) = (self, items) {
            let parts = Around { after: 2 * around.after, ..around };
            return self.reduce_axis(Items::F64(bytemuck::cast_slice(numbers)), parts)?.map(paired).transpose();
        }
        let (Some(fold), true) = (self.fold(), items.kind().is_real()) else { return Ok(None) };
        let Some(kind) = total_kind(fold, items, around.length) else { return Ok(None) };
        let mut store = Store::dirty(kind, around.before * around.after)?;
        let is_done = by_kind!(kind,
            reals(T) => match around.after {
                1 => self.rows_into::<T>(fold, items, around.length, store.slots()),
                _ => columns_into::<T>(fold, items, around, store.slots())?,
            },
            _ => false,
        );
        let is_sound = is_done && (kind != Kind::F64 || fold != Fold::Sum || reduce::all_finite(store.slots()));
        Ok(is_sound.then_some(store))
    }

    #[inline]
    fn rows_into<T: Real + Element>(self, fold: Fold, items: Items<'_>, width: usize, out: &mut [T]) -> bool {
        if width < SHORT_ROW
            && let Some(items) = T::slice_of(items).filter(|items| items.len() <= BLOCK)
        {
            fold::rows(fold, items, width, out);
            return true;
        }
        match items {
            Items::Bits(bits) if bits.len() <= JOB => bit_fold::count_rows(bits, width, out),
            _ if width < SHORT_ROW && items.len() <= JOB => short_rows(fold, items, width, out),
            _ => return self.rows_in_jobs(fold, items, width, out),
        }
        true
    }

    #[inline(never)]
    fn rows_in_jobs<T: Real + Element>(self, fold: Fold, items: Items<'_>, width: usize, out: &mut [T]) -> bool {
        let band = if out.len() * width <= JOB { out.len() } else { JOB.div_ceil(width) };
        let nanoseconds = items.kind().bytes(items.len()) / 48 + out.len() / 2;
        parallel::all(nanoseconds, out.chunks_mut(band).enumerate(), |(job, out)| {
            let rows = items.slice(job * band * width..(job * band + out.len()) * width);
            match rows {
                Items::Bits(bits) => bit_fold::count_rows(bits, width, out),
                _ if width < SHORT_ROW => short_rows(fold, rows, width, out),
                _ => {
                    let total = |row: usize| self.reduce_vector(rows.slice(row * width..(row + 1) * width));
                    return out
                        .iter_mut()
                        .enumerate()
                        .all(|(row, slot)| total(row).map(|total| *slot = element(total)).is_some());
                }
            }
            true
        })
    }

    /// Reduces each of some vectors that have items.
    pub fn reduce_pieces(
        self,
        items: Items<'_>,
        pieces: impl ExactSizeIterator<Item = std::ops::Range<usize>>,
    ) -> Option<Store> {
        let mut totals = Store::with_capacity(items.kind(), pieces.len()).ok()?;
        for piece in pieces {
            let piece = Some(piece).filter(|piece| !piece.is_empty())?;
            totals.push(Array::number(self.reduce_vector(items.slice(piece))?)).ok()?;
        }
        Some(totals)
    }
}

/// Floats, as the parts of half as many complex numbers.
pub(super) fn paired(mut parts: Store) -> Result<Store> {
    Ok(Store::copy_of(Items::Complex(parts.slots()))?)
}

/// The narrowest type that is sure to hold every total of `count` items.
#[inline]
pub fn total_kind(fold: Fold, items: Items<'_>, count: usize) -> Option<Kind> {
    let size = match items.kind() {
        kind if fold != Fold::Sum || kind == Kind::F64 => return Some(kind.max(Kind::I8)),
        Kind::Bits => 1,
        Kind::I8 | Kind::I16 if count < 256 || items.kind() == Kind::I8 && count < 1 << 24 => {
            1 << (items.kind().width() - 1)
        }
        _ => items.range().map(|(least, greatest)| least.unsigned_abs().max(greatest.unsigned_abs()))?,
    };
    let bound = i64::try_from(size.checked_mul(count as u64)?).ok()?;
    Some(Kind::of_integer(bound).max(items.kind()).max(Kind::I8))
}

#[inline(never)]
fn short_rows<T: Real + Element>(fold: Fold, items: Items<'_>, width: usize, out: &mut [T]) {
    let mut buffer = Aligned([MaybeUninit::<u64>::uninit(); BLOCK]);
    let buffer = freeze(&mut buffer.0);
    let band = if items.len() <= BLOCK { out.len() } else { BLOCK / width };
    for (at, out) in out.chunks_mut(band).enumerate() {
        let rows = items.slice(at * band * width..(at * band + out.len()) * width);
        fold::rows(fold, as_slice(rows, buffer), width, out);
    }
}

#[inline]
fn columns_into<T: Real + Element>(fold: Fold, items: Items<'_>, around: Around, out: &mut [T]) -> Result<bool> {
    if let Some(items) = T::slice_of(items).filter(|items| around.before == 1 && items.len() <= JOB) {
        out.fill(fold.identity());
        fold::columns(fold, items, out);
        return Ok(true);
    }
    if items.len() <= JOB {
        fold_planes(fold, items, (around.length, around.after), out);
        return Ok(true);
    }
    columns_in_jobs(fold, items, around, out)
}

#[inline(never)]
fn columns_in_jobs<T: Real + Element>(fold: Fold, items: Items<'_>, around: Around, out: &mut [T]) -> Result<bool> {
    let Around { before, length, after } = around;
    let (plane, nanoseconds) = (length * after, items.len() * size_of::<T>() / 48);
    // Bands of a single large plane are folded apart, and then into each other.
    let band = if before > 1 || plane <= 4 * JOB { length } else { (4 * JOB / after).max(length.div_ceil(32)).max(16) };
    if band >= length {
        let planes = JOB.div_ceil(plane);
        parallel::over(nanoseconds, out, planes * after, &|first, out| {
            let start = first * length;
            fold_planes(fold, items.slice(start..start + out.len() * length), (length, after), out);
        });
        return Ok(true);
    }
    let mut parts = memory::dirty::<T>(length.div_ceil(band) * after)?;
    parallel::over(nanoseconds, &mut parts, after, &|first, out| {
        let job = first / after;
        let rows = band.min(length - job * band);
        fold_planes(fold, items.slice(job * band * after..(job * band + rows) * after), (rows, after), out);
    });
    fold_planes(fold, T::view(&parts), (length.div_ceil(band), after), out);
    Ok(true)
}

/// Each plane of that many rows and columns gives a row of `out`.
#[inline(never)]
fn fold_planes<T: Real + Element>(fold: Fold, items: Items<'_>, (rows, width): (usize, usize), out: &mut [T]) {
    let mut buffer = Aligned([MaybeUninit::<u64>::uninit(); BLOCK]);
    let buffer = freeze(&mut buffer.0);
    for (plane, totals) in out.chunks_exact_mut(width).enumerate() {
        let items = items.slice(plane * rows * width..(plane + 1) * rows * width);
        totals.fill(fold.identity());
        match (T::slice_of(items), items) {
            (Some(items), _) => fold::columns(fold, items, totals),
            (_, Items::Bits(bits)) if width >= 32 => bit_fold::count_columns(bits, totals),
            _ if width <= BLOCK => {
                let step = BLOCK / width * width;
                for start in (0..items.len()).step_by(step) {
                    fold::columns(fold, as_slice(items.slice(start..items.len().min(start + step)), buffer), totals);
                }
            }
            _ => {
                for row in (0..items.len()).step_by(width) {
                    for (start, totals) in (row..).step_by(BLOCK).zip(totals.chunks_mut(BLOCK)) {
                        fold::columns(fold, as_slice(items.slice(start..start + totals.len()), buffer), totals);
                    }
                }
            }
        }
    }
}

fn reduce_bits(table: Table, bits: Bits<'_>, around: Around) -> Result<Option<Store>> {
    let mut store = Store::dirty(Kind::Bits, around.before * around.after)?;
    match around.after {
        1 => bit_fold::rows(table, bits, around.length, store.bit_writer(0)),
        _ => bit_fold::columns(table, bits, (around.length, around.after), store.bit_writer(0)),
    }
    Ok(Some(store))
}
