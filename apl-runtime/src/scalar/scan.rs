//! Scans of flat real numbers by `+ × ⌈ ⌊`, and of bits by any logical function.

use super::reduce::{paired, total_kind};
use super::{Binary, as_slice, element};
use crate::array::{Around, Array, Element, Items, Kind, Num, Store, by_kind};
use crate::error::Result;
use crate::kernel::bits::{Bits, GLIMPSE};
use crate::kernel::compare::Table;
use crate::kernel::fold::Fold;
use crate::kernel::memory::{self, Aligned, freeze};
use crate::kernel::number::Real;
use crate::kernel::short::{self, Format};
use crate::kernel::{copy, parallel, reduce, scan};
use std::mem::MaybeUninit;

/// Items that are converted at a time.
const BLOCK: usize = 2048;
/// Items that a thread takes at a time.
const JOB: usize = 1 << 15;

impl Binary {
    /// Scans a short vector, or a compact one of bits. `None` leaves the work to [`Self::scan_axis`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scan_compact(self, array: &Array) -> Option<Store> {
        let vector = array.compact().filter(|vector| vector.is_vector() && vector.len() > 0)?;
        let (side, len) = (vector.side(), vector.len());
        if side.format == Format::Bits
            && let Some(table) = self.table()
        {
            return Store::moved(Kind::Bits, len, |out| {
                scan::logic(table, Bits::new(side.room, len), &mut out[..len.div_ceil(64)]);
                Some(())
            });
        }
        let fold = self.fold().filter(|_| len <= short::SHORT)?;
        let mut store = Store::unsettled(len);
        let format = match side.format {
            Format::F64 => {
                let out = bytemuck::cast_slice_mut(store.room_mut());
                scan::few_floats(fold, &bytemuck::cast_slice(side.room)[..len], out).map(|()| Format::F64)?
            }
            _ => short::scan(fold, side, len, store.room_mut())?,
        };
        Some(store.settled(format))
    }

    /// Scans an axis of at least two items. `None` if there is no kernel for it, or on overflow.
    #[inline]
    pub fn scan_axis(self, array: &Array, around: Around) -> Result<Option<Store>> {
        match array.bits().zip(self.table()) {
            Some((bits, table)) => scan_bits(table, bits, around).map(Some),
            None => self.scan_numbers(array.items(), around),
        }
    }

    #[inline(never)]
    fn scan_numbers(self, items: Items<'_>, around: Around) -> Result<Option<Store>> {
        if let (Binary::Add, Items::Complex(numbers)) = (self, items) {
            let parts = Around { after: 2 * around.after, ..around };
            return self.scan_numbers(Items::F64(bytemuck::cast_slice(numbers)), parts)?.map(paired).transpose();
        }
        let fold = match self {
            _ if !items.kind().is_real() => return Ok(None),
            Binary::Multiply => return products(items, around),
            _ => self.fold(),
        };
        let Some((fold, kind)) = fold.and_then(|fold| Some((fold, total_kind(fold, items, around.length)?))) else {
            return Ok(None);
        };
        let mut store = Store::dirty(kind, items.len())?;
        by_kind!(kind,
            reals(T) => match around {
                Around { before: 1, after: after @ 2.., .. } if items.len() <= BLOCK && kind == items.kind() => {
                    copy::few_bytes(items.bytes().unwrap_or_default(), store.slots());
                    scan::columns::<T>(fold, after, store.slots());
                }
                Around { before: 1, after: 1, length: ..=BLOCK } => scan_run::<T>(fold, fold.identity(), items, store.slots()),
                Around { before: 1, after: 1, .. } => self.scan_vector::<T>(fold, items, store.slots())?,
                Around { after: 1, length, .. } => scan_rows::<T>(fold, items, length, store.slots()),
                _ => scan_columns::<T>(fold, items, around, store.slots()),
            },
            _ => {}
        );
        let is_sound = kind != Kind::F64 || fold != Fold::Sum || last_totals_are_finite(store.slots(), around);
        Ok(is_sound.then_some(store))
    }

    fn scan_vector<T: Real + Element>(self, fold: Fold, items: Items<'_>, out: &mut [T]) -> Result<()> {
        let nanoseconds = size_of_val(out) / 24;
        // Threads need each job's total first, which must not depend on the grouping.
        if out.len() < 8 * JOB || !T::IS_INTEGER && fold == Fold::Sum || parallel::threads_for(nanoseconds) == 1 {
            scan_run(fold, fold.identity(), items, out);
            return Ok(());
        }
        let job_items = |job: usize| items.slice(job * JOB..items.len().min((job + 1) * JOB));
        let mut totals = memory::filled(out.len().div_ceil(JOB), fold.identity::<T>())?;
        parallel::over(nanoseconds, &mut totals[1..], 1, &|job, total| {
            total[0] = element(self.reduce_items(job_items(job)).unwrap_or(Num::Int(0)));
        });
        let mut carries = totals.clone();
        scan::running(fold, fold.identity(), &totals, &mut carries);
        parallel::over(nanoseconds, out, JOB, &|start, out| {
            scan_run(fold, carries[start / JOB], job_items(start / JOB), out);
        });
        Ok(())
    }
}

/// A sum that is not finite stays so.
fn last_totals_are_finite(totals: &[f64], Around { length, after, .. }: Around) -> bool {
    match after {
        _ if totals.len() == length => totals[length - 1].is_finite(),
        _ if totals.len() == length * after => reduce::all_finite(&totals[totals.len() - after..]),
        1 => totals.iter().skip(length - 1).step_by(length).all(|total| total.is_finite()),
        _ => totals.chunks_exact(length * after).all(|plane| reduce::all_finite(&plane[(length - 1) * after..])),
    }
}

#[inline]
fn scan_run<T: Real + Element>(fold: Fold, carry: T, items: Items<'_>, out: &mut [T]) {
    match T::slice_of(items) {
        Some(items) => scan::running(fold, carry, items, out),
        None => scan_converted(fold, carry, items, out),
    }
}

#[inline(never)]
fn scan_converted<T: Real + Element>(fold: Fold, mut carry: T, items: Items<'_>, out: &mut [T]) {
    let mut buffer = Aligned([MaybeUninit::<u64>::uninit(); BLOCK]);
    let buffer = freeze(&mut buffer.0);
    for (at, out) in out.chunks_mut(BLOCK).enumerate() {
        scan::running(fold, carry, as_slice(items.slice(at * BLOCK..at * BLOCK + out.len()), buffer), out);
        carry = out[out.len() - 1];
    }
}

fn scan_rows<T: Real + Element>(fold: Fold, items: Items<'_>, width: usize, out: &mut [T]) {
    let job = width * JOB.div_ceil(width);
    parallel::over(out.len() / 2, out, job, &|start, out| {
        let items = items.slice(start..start + out.len());
        if width < 32 {
            items.cast_to(out);
            return scan::short_rows(fold, width, out);
        }
        for (row, out) in out.chunks_mut(width).enumerate() {
            scan_run(fold, fold.identity(), items.slice(row * width..(row + 1) * width), out);
        }
    });
}

fn scan_columns<T: Real + Element>(fold: Fold, items: Items<'_>, Around { length, after, .. }: Around, out: &mut [T]) {
    // Rows are converted into their places a few at a time, and are still in the cache when they are added up.
    let step = after * if length * after <= BLOCK { length } else { BLOCK.div_ceil(after) };
    for (plane, out) in out.chunks_mut(length * after).enumerate() {
        let mut start = 0;
        while start < out.len() {
            let end = out.len().min(start + step);
            let source = items.slice(plane * out.len() + start..plane * out.len() + end);
            match T::slice_of(source) {
                Some(source) => out[start..end].copy_from_slice(source),
                None => source.cast_to(&mut out[start..end]),
            }
            scan::columns(fold, after, &mut out[start.saturating_sub(after)..end]);
            start = end;
        }
    }
}

/// Products overflow so soon that they are checked one by one, in the widest type.
fn products(items: Items<'_>, around: Around) -> Result<Option<Store>> {
    let mut store = Store::converted(items, items.kind().max(Kind::I64))?;
    let shape = (around.length, around.after);
    let is_sound = match store.kind() {
        Kind::F64 => scan::products::<f64>(shape, store.slots()),
        _ => scan::products::<i64>(shape, store.slots()),
    };
    Ok(is_sound.then_some(store))
}

fn scan_bits(table: Table, bits: Bits<'_>, Around { before, length, after }: Around) -> Result<Store> {
    let mut store = Store::dirty(Kind::Bits, bits.len())?;
    if before * after == 1 {
        scan::logic(table, bits, store.slots());
        return Ok(store);
    }
    let mut out = store.bit_writer(0);
    if after == 1 && length <= GLIMPSE {
        scan::logic_rows(table, bits, length, &mut out);
    } else if after == 1 {
        let mut row = Store::dirty(Kind::Bits, length)?;
        for start in (0..bits.len()).step_by(length) {
            scan::logic(table, bits.slice(start..start + length), row.slots());
            out.extend(Bits::new(row.slots(), length));
        }
    } else {
        let mut state = Store::dirty(Kind::I64, 2 * after.div_ceil(64))?;
        for start in (0..bits.len()).step_by(length * after) {
            scan::logic_columns(table, bits.slice(start..start + length * after), after, state.slots(), &mut out);
        }
    }
    out.finish();
    Ok(store)
}
