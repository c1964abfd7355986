//! Changes of element type, and the ranges that decide them.

use super::bits::Bits;
use super::compare::mark;
use super::cpu::vectorized;
use super::number::{ROUNDER, Real};
use super::parallel;
use super::simd::read_ahead;

/// Converts as `as` does.
#[inline]
pub fn cast<A: Real, B: Real>(items: &[A], out: &mut [B]) {
    if let ([item], [slot, ..]) = (items, &mut *out) {
        *slot = B::cast(*item);
        return;
    }
    if let (Some(first), Some(last), ..=16) = (items.first_chunk::<8>(), items.last_chunk::<8>(), items.len()) {
        out[..8].copy_from_slice(&first.map(B::cast));
        return out[items.len() - 8..items.len()].copy_from_slice(&last.map(B::cast));
    }
    vectorized!(|_| for (slot, &item) in out.iter_mut().zip(items) {
        *slot = B::cast(item);
    });
}

/// Returns false if an integer does not fit a byte. `T` is wider than one.
pub fn narrow<T: Real + std::ops::BitOr<Output = T>>(items: &[T], out: &mut [i8]) -> bool {
    vectorized!(|_| {
        // Each item plus 128 must have no bit above the eighth.
        let ((whole, rest), mut spreads) = (items.as_chunks::<64>(), [T::default(); 64]);
        let (slots, last) = out[..items.len()].as_chunks_mut::<64>();
        for (slots, items) in slots.iter_mut().zip(whole) {
            read_ahead(items);
            let items = *items;
            for lane in 0..64 {
                (slots[lane], spreads[lane]) =
                    (i8::cast(items[lane]), spreads[lane] | items[lane].add(T::from_i64(128)).0);
            }
        }
        let mut spread = std::hint::black_box(spreads).into_iter().fold(T::default(), |all, spread| all | spread);
        for (slot, &item) in last.iter_mut().zip(rest) {
            (*slot, spread) = (i8::cast(item), spread | item.add(T::from_i64(128)).0);
        }
        (0..256).contains(&spread.to_i64())
    })
}

/// Returns false if a float is not exactly an integer of 32 bits.
pub fn exactly(items: &[f64], out: &mut [i32]) -> bool {
    let convert = |(items, out): (&[f64], &mut [i32])| {
        vectorized!(|_| {
            let mut misses = 0u64;
            for (slot, &item) in out.iter_mut().zip(items) {
                *slot = (item + ROUNDER).to_bits() as i32;
                misses |= u64::from(f64::from(*slot) != item);
            }
            misses == 0
        })
    };
    items.chunks(1024).zip(out.chunks_mut(1024)).all(convert)
}

pub fn widen_bytes(items: &[u8], out: &mut [u32]) {
    vectorized!(|_| for (slot, &item) in out.iter_mut().zip(items) {
        *slot = u32::from(item);
    });
}

pub fn unpack<T: Real>(bits: Bits<'_>, out: &mut [T]) {
    if bits.len() <= 16 {
        let word = if bits.len() > 0 { bits.window(0) } else { 0 };
        return out[..bits.len()]
            .iter_mut()
            .zip(0..)
            .for_each(|(slot, at)| *slot = T::from_i64((word >> at & 1) as i64));
    }
    let mut padded = [std::mem::MaybeUninit::uninit(); 64];
    if bits.len() >= 64 {
        return unpack_whole(bits, &mut out[..bits.len()]);
    }
    let padded = super::memory::freeze(&mut padded);
    unpack_whole(Bits::new(&[bits.window(0)], 64), padded);
    out[..bits.len()].copy_from_slice(&padded[..bits.len()]);
}

/// There are at least 64. The last of them overlap those before.
fn unpack_whole<T: Real>(bits: Bits<'_>, out: &mut [T]) {
    vectorized!(|cpu| bits.for_chunks(
        #[inline(always)]
        |start, word, _| {
            if let Some(slots) = out[start..].first_chunk_mut() {
                cpu.spread(word, T::from_i64(1), slots);
            }
        }
    ));
}

/// Packs the items, if each is 0 or 1.
pub fn pack<T: Real>(items: &[T], out: &mut [u64]) -> bool {
    let (zero, one) = (T::from_i64(0), T::from_i64(1));
    let all_boolean =
        |items: &[T]| vectorized!(|_| items.iter().fold(true, |all, &item| all & ((item == zero) | (item == one))));
    // Other numbers mostly show at once.
    let boolean = items.iter().take(4).all(|&item| item == zero || item == one) && items.chunks(1024).all(all_boolean);
    if boolean {
        mark(
            items,
            0,
            out,
            #[inline(always)]
            move |item| item == one,
        );
    }
    boolean
}

/// The least and the greatest item. With none, the least is above the greatest.
pub fn range<T: Real + Ord>(items: &[T]) -> (i64, i64) {
    const JOB: usize = 1 << 16;
    let of_job = |items: &[T]| {
        vectorized!(|_| {
            items.iter().fold((T::GREATEST, T::LEAST), |(least, greatest), &item| (least.min(item), greatest.max(item)))
        })
    };
    if size_of_val(items) < 1 << 21 {
        let (least, greatest) = of_job(items);
        return (least.to_i64(), greatest.to_i64());
    }
    let mut parts = vec![(T::GREATEST, T::LEAST); items.len().div_ceil(JOB)];
    parallel::each(size_of_val(items) / 48, items.chunks(JOB).zip(&mut parts), |(items, part)| *part = of_job(items));
    parts.iter().fold((i64::MAX, i64::MIN), |all, part| (all.0.min(part.0.to_i64()), all.1.max(part.1.to_i64())))
}

/// Counts up from `first`.
#[inline]
pub fn count_from<T: Real>(first: i64, out: &mut [T]) {
    if out.len() <= 16 {
        let all: [T; 16] = std::array::from_fn(|at| T::from_i64(first).add(T::from_i64(at as i64)).0);
        return super::copy::few_bytes(bytemuck::cast_slice(&all), bytemuck::cast_slice_mut(out));
    }
    vectorized!(|_| {
        let (mut next, one) = (T::from_i64(first), T::from_i64(1));
        for slot in out {
            *slot = next;
            next = next.add(one).0;
        }
    });
}

pub fn to_complex(items: &[f64], out: &mut [num_complex::Complex64]) {
    vectorized!(|_| for (slot, &item) in out.iter_mut().zip(items) {
        *slot = item.into();
    });
}
