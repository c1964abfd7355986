//! Repeats small cells, by shuffles whose orders come from tables.

use crate::kernel::copy::few_bytes;
use std::arch::x86_64::*;

const fn table<const N: usize>(gives_quotient: bool) -> [[u8; N]; 16] {
    let (mut all, mut at) = ([[0; N]; 16], 0);
    while at < 16 * N {
        let (divisor, place) = (at / N + 1, at % N);
        all[divisor - 1][place] = if gives_quotient { place / divisor } else { place % divisor } as u8;
        at += 1;
    }
    all
}

/// Of each place, by each divisor from 1.
static QUOTIENTS: [[u8; 256]; 16] = table(true);
static REMAINDERS: [[u8; 80]; 16] = table(false);

/// From one to sixteen bytes, in the first lanes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn load_few(bytes: &[u8]) -> __m128i {
    let len = bytes.len();
    if let (Some(&low), Some(&high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let high = u64::from_le_bytes(high).unbounded_shr(8 * (16 - len as u32));
        return _mm_set_epi64x(high as i64, i64::from_le_bytes(low));
    }
    _mm_cvtsi64_si128(match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&low), Some(&high)) => {
            i64::from(u32::from_le_bytes(low)) | i64::from(u32::from_le_bytes(high)) << (8 * (len - 4))
        }
        _ => i64::from(bytes[0]) | i64::from(bytes[len / 2]) << 8 | i64::from(bytes[len - 1]) << 16,
    })
}

#[inline(always)]
fn read<T: bytemuck::Pod>(bytes: &[u8], at: usize) -> T {
    bytemuck::pod_read_unaligned(&bytes[at..at + size_of::<T>()])
}

#[inline(always)]
fn write<T: bytemuck::Pod>(vector: T, out: &mut [u8], at: usize) {
    out[at..at + size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&vector));
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn tile(bytes: &[u8], start: usize, out: &mut [u8]) {
    let (source, places) = (_mm256_broadcastsi128_si256(load_few(bytes)), &REMAINDERS[bytes.len() - 1]);
    let vector = _mm256_shuffle_epi8(source, read(places, start));
    let Some(last) = out.len().checked_sub(32) else { return few_bytes(bytemuck::bytes_of(&vector), out) };
    let (step, mut at) = (32 - usize::from(places[32]), 0);
    while at <= last {
        write(vector, out, at);
        at += step;
    }
    write(_mm256_shuffle_epi8(source, read(places, start + last + step - at)), out, last);
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn stretch(bytes: &[u8], size: usize, times: usize, out: &mut [u8]) {
    let (cells, shift) = (&QUOTIENTS[size * times - 1], _mm_cvtsi32_si128(size.trailing_zeros() as i32));
    let within: __m256i = read(&REMAINDERS[size - 1], 0);
    let order = |at: usize| _mm256_or_si256(_mm256_sll_epi16(read(cells, at), shift), within);
    if bytes.len() < 16 {
        let source = _mm256_broadcastsi128_si256(load_few(bytes));
        let Some(last) = out.len().checked_sub(32) else {
            return few_bytes(bytemuck::bytes_of(&_mm256_shuffle_epi8(source, order(0))), out);
        };
        for at in (0..out.len().div_ceil(32)).map(|at| last.min(32 * at)) {
            write(_mm256_shuffle_epi8(source, order(at)), out, at);
        }
        return;
    }
    // Sixteen bytes give `times` halves of a vector. The last vector of those, and the last sixteen, overlap.
    let (end, last) = (16 * times - 32, bytes.len() - 16);
    let (first_order, last_order) = (order(0), order(end));
    assert!(out.len() == bytes.len() * times && times >= 2);
    for from in (0..bytes.len().div_ceil(16)).map(|at| last.min(16 * at)) {
        // SAFETY: the sixteen bytes from `last` on, and the places of their copies, lie inside the slices.
        unsafe {
            let source = _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().add(from).cast()));
            let to = out.as_mut_ptr().add(from * times);
            _mm256_storeu_si256(to.cast(), _mm256_shuffle_epi8(source, first_order));
            let mut at = 32;
            while at < end {
                _mm256_storeu_si256(to.add(at).cast(), _mm256_shuffle_epi8(source, order(at)));
                at += 32;
            }
            _mm256_storeu_si256(to.add(end).cast(), _mm256_shuffle_epi8(source, last_order));
        }
    }
}
