//! Reads and writes items by position.

use super::bits::{BitWriter, Bits, low_bits};
use super::copy::few_bytes;
use super::cpu::vectorized;
use super::number::Real;
use super::simd::prefetch;
use bytemuck::Pod;
use std::convert::identity;

/// The bytes that stay in the second-level cache.
const CACHED: usize = 1 << 20;
const AHEAD: usize = 48;

/// Whether every position, counted from `first`, is below `len`.
#[inline]
fn are_inside(positions: &[i32], first: i32, len: usize) -> bool {
    let farthest = identity(
        #[inline(always)]
        move || positions.iter().fold(0, |most: u32, position| most.max(position.wrapping_sub(first) as u32)),
    );
    let farthest = if positions.len() <= 16 { farthest() } else { vectorized!(|_| farthest()) };
    (farthest as usize) < len.min(i32::MAX as usize)
}

/// Copies the cells of `size` bytes at these positions, counted from `first`. Returns false if one is outside.
pub fn cells(bytes: &[u8], size: usize, positions: &[i32], first: i32, out: &mut [u8]) -> bool {
    match size {
        1 => items::<1>(bytes, positions, first, out),
        2 => items::<2>(bytes, positions, first, out),
        4 => items::<4>(bytes, positions, first, out),
        8 => items::<8>(bytes, positions, first, out),
        16 => items::<16>(bytes, positions, first, out),
        32 => items::<32>(bytes, positions, first, out),
        _ if !are_inside(positions, first, bytes.len() / size) => false,
        _ => {
            let start = |position: i32| (position - first) as usize * size;
            for (at, (out, &position)) in out.chunks_exact_mut(size).zip(positions).enumerate() {
                prefetch(bytes.as_ptr().wrapping_add(start(*positions.get(at + AHEAD / 4).unwrap_or(&position))));
                few_bytes(&bytes[start(position)..], out);
            }
            true
        }
    }
}

/// Plain loads beat a vector's gather on most CPUs, so this is compiled for none of the wider levels.
#[inline(never)]
fn items<const N: usize>(bytes: &[u8], positions: &[i32], first: i32, out: &mut [u8]) -> bool {
    let (items, out) = (bytes.as_chunks::<N>().0, out.as_chunks_mut::<N>().0);
    if !are_inside(positions, first, items.len()) {
        return false;
    }
    let base = items.as_ptr().wrapping_offset(-(first as isize));
    // SAFETY: each position less `first` has been found inside `items`.
    let item = |position: i32| unsafe { base.wrapping_offset(position as isize).read() };
    let mut done = 0;
    if bytes.len() > CACHED {
        for ((slot, &position), &later) in out.iter_mut().zip(positions).zip(positions.get(AHEAD..).unwrap_or_default())
        {
            prefetch(base.wrapping_offset(later as isize));
            *slot = item(position);
            done += 1;
        }
    }
    out[done..].iter_mut().zip(&positions[done..]).for_each(|(slot, &position)| *slot = item(position));
    true
}

/// The runs of `size` bits, up to [`super::bits::GLIMPSE`], at positions that are counted from `first` and known to be inside.
pub fn bit_cells(bits: Bits<'_>, size: usize, positions: &[i32], first: i32, mut out: BitWriter<'_>) {
    let (mask, writer) = (low_bits(size), &mut out);
    vectorized!(|_| writer.in_registers(
        #[inline(always)]
        |out| for group in positions.chunks(64 / size) {
            let cell = |position: i32| bits.glimpse((position - first) as usize * size) & mask;
            out.push_clean(group.iter().rfold(0, |word, &position| word << size | cell(position)), group.len() * size);
        }
    ));
    out.finish();
}

/// As [`cells`], for single bits.
pub fn bits(bits: Bits<'_>, positions: &[i32], first: i32, out: &mut [u64]) -> bool {
    if !are_inside(positions, first, bits.len()) {
        return false;
    }
    let (halves, offset) = bits.halves();
    let shift = (offset as i32).wrapping_sub(first);
    // SAFETY: each position has been found inside the bits.
    unsafe { bits_unchecked(halves, positions, |position| position.wrapping_add(shift) as u32 as usize, out) };
    true
}

/// The bit at each key's place. Plain loads beat a vector's gather here too.
///
/// # Safety
/// `table` has a bit at each place.
#[inline(never)]
pub unsafe fn bits_unchecked<T: Copy>(table: &[u32], keys: &[T], place: impl Fn(T) -> usize, out: &mut [u64]) {
    // SAFETY: as the caller promises.
    let bit = |key: T| unsafe { table.get_unchecked(place(key) / 32) } >> (place(key) % 32) & 1;
    let (bytes, (chunks, rest)) = (bytemuck::cast_slice_mut::<u64, u8>(out), keys.as_chunks::<8>());
    for (byte, chunk) in bytes.iter_mut().zip(chunks) {
        let mut packed = 0;
        for &key in chunk.iter().rev() {
            packed = 2 * packed + bit(key);
        }
        *byte = packed as u8;
    }
    if !rest.is_empty() {
        bytes[chunks.len()] = rest.iter().rfold(0, |packed, &key| 2 * packed + bit(key)) as u8;
    }
}

/// The bytes of `table` at these positions, counted from `first`. Returns false if one is outside.
pub fn look_up(table: &[u8], positions: &[i8], first: i8, out: &mut [u8]) -> bool {
    let len = table.len().min(128 - first as usize);
    let mut padded = [0; 256];
    padded[first as usize..][..len].copy_from_slice(&table[..len]);
    vectorized!(|cpu| {
        let farthest = positions.iter().fold(0, |most: u8, position| most.max(position.wrapping_sub(first) as u8));
        cpu.translate_all(&padded, first as usize + len, bytemuck::cast_slice(positions), out);
        usize::from(farthest) < len
    })
}

/// Writes each value, or the only one, at its position. The caller has checked that all are inside `items`.
pub fn scatter<T: Pod>(values: &[T], positions: &[i32], first: i32, items: &mut [T]) {
    let places = positions.iter().map(|&position| (position - first) as u32 as usize);
    match *values {
        [only] => places.for_each(|place| items[place] = only),
        _ => places.zip(values).for_each(|(place, &value)| items[place] = value),
    }
}

/// The same for bits.
pub fn scatter_bits(values: Bits<'_>, positions: &[i32], first: i32, words: &mut [u64]) {
    let bytes = bytemuck::cast_slice_mut::<u64, u8>(words);
    let places = positions.iter().map(|&position| (position - first) as u32 as usize);
    match (values.len(), values.get(0)) {
        (1, true) => places.for_each(|place| bytes[place / 8] |= 1 << (place % 8)),
        (1, false) => places.for_each(|place| bytes[place / 8] &= !(1 << (place % 8))),
        _ => {
            for (at, place) in places.enumerate() {
                let byte = &mut bytes[place / 8];
                *byte = *byte & !(1 << (place % 8)) | u8::from(values.get(at)) << (place % 8);
            }
        }
    }
}

/// [`cells`] for a few items, at positions of any type.
#[inline]
pub fn few<P: Real>(bytes: &[u8], size: usize, positions: &[P], first: i64, out: &mut [u8]) -> bool {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_size<P: Real, const N: usize>(bytes: &[u8], positions: &[P], first: i64, out: &mut [u8]) -> bool {
        let items = bytes.as_chunks::<N>().0;
        let item = |position: P| items.get(usize::try_from(position.to_i64().wrapping_sub(first) as u64).ok()?);
        out.as_chunks_mut::<N>()
            .0
            .iter_mut()
            .zip(positions)
            .all(|(slot, &at)| item(at).map(|item| *slot = *item).is_some())
    }
    match size {
        1 => of_size::<P, 1>(bytes, positions, first, out),
        2 => of_size::<P, 2>(bytes, positions, first, out),
        4 => of_size::<P, 4>(bytes, positions, first, out),
        8 => of_size::<P, 8>(bytes, positions, first, out),
        _ => of_size::<P, 16>(bytes, positions, first, out),
    }
}

/// [`bits`] for up to 64, at positions of any type.
#[inline]
pub fn few_bits<P: Real>(bits: Bits<'_>, positions: &[P], first: i64) -> Option<u64> {
    positions.iter().try_rfold(0, |word, position| {
        let at = position.to_i64().wrapping_sub(first) as u64;
        (at < bits.len() as u64).then(|| word << 1 | u64::from(bits.get(at as usize)))
    })
}
