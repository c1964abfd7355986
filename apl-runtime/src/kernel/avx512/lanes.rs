//! One vector of items, with the instruction picked by their size. Comparisons take them as signed integers.

use crate::kernel::bits::low_bits;
use bytemuck::Pod;
use std::arch::x86_64::*;

pub type Vector = __m512i;

/// Items in a vector.
pub const fn lanes<T>() -> usize {
    64 / size_of::<T>()
}

/// Byte indices for a shuffle that fills each lane from the one that `source` names.
#[inline(always)]
pub fn shuffle_order<T>(source: impl Fn(usize) -> usize) -> Vector {
    let mut bytes = [0u8; 64];
    for (at, byte) in bytes.iter_mut().enumerate() {
        *byte = (source(at / size_of::<T>()) * size_of::<T>() + at % size_of::<T>()) as u8;
    }
    bytemuck::cast(bytes)
}

/// The first items, which must fill a vector.
#[inline(always)]
pub fn load<T: Pod>(items: &[T]) -> Vector {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&items[..lanes::<T>()]))
}

#[inline(always)]
pub fn store<T: Pod>(vector: Vector, out: &mut [T]) {
    bytemuck::cast_slice_mut(&mut out[..lanes::<T>()]).copy_from_slice(bytemuck::bytes_of(&vector));
}

/// As many items as there are, and then the lanes of `rest`.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn load_some<T: Pod>(items: &[T], rest: Vector) -> Vector {
    // SAFETY: the mask covers only the bytes of `items`.
    unsafe { _mm512_mask_loadu_epi8(rest, low_bits(size_of_val(items)), items.as_ptr().cast()) }
}

/// As many lanes as `out` takes.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn store_some<T: Pod>(vector: Vector, out: &mut [T]) {
    // SAFETY: the mask covers only the bytes of `out`, and `T` takes any bits.
    unsafe { _mm512_mask_storeu_epi8(out.as_mut_ptr().cast(), low_bits(size_of_val(out)), vector) }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn splat<T: Pod>(value: i64) -> Vector {
    match const { size_of::<T>() } {
        1 => _mm512_set1_epi8(value as i8),
        2 => _mm512_set1_epi16(value as i16),
        4 => _mm512_set1_epi32(value as i32),
        _ => _mm512_set1_epi64(value),
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn add<T: Pod>(a: Vector, b: Vector) -> Vector {
    match const { size_of::<T>() } {
        1 => _mm512_add_epi8(a, b),
        2 => _mm512_add_epi16(a, b),
        4 => _mm512_add_epi32(a, b),
        _ => _mm512_add_epi64(a, b),
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn min<T: Pod>(a: Vector, b: Vector) -> Vector {
    match const { size_of::<T>() } {
        1 => _mm512_min_epi8(a, b),
        2 => _mm512_min_epi16(a, b),
        4 => _mm512_min_epi32(a, b),
        _ => _mm512_min_epi64(a, b),
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn max<T: Pod>(a: Vector, b: Vector) -> Vector {
    match const { size_of::<T>() } {
        1 => _mm512_max_epi8(a, b),
        2 => _mm512_max_epi16(a, b),
        4 => _mm512_max_epi32(a, b),
        _ => _mm512_max_epi64(a, b),
    }
}
