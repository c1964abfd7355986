//! Sixteen integers in two vectors, on their way from a room and to one.

use super::{Format, Side};
use crate::kernel::buffer::Room;
use bytemuck::Pod;
use std::arch::x86_64::*;

pub type Lanes = [__m256i; 2];

pub const POSITIONS: Lanes = bytemuck::must_cast([0i32, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
pub const BYTE_POSITIONS: __m128i = bytemuck::must_cast([0u8, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// Applies an instruction to both vectors of its operands.
macro_rules! both {
    ($instruction:expr; $a:expr) => {{
        let a = $a;
        [$instruction(a[0]), $instruction(a[1])]
    }};
    ($instruction:expr; $a:expr, $b:expr) => {{
        let (a, b) = ($a, $b);
        [$instruction(a[0], b[0]), $instruction(a[1], b[1])]
    }};
    ($instruction:expr; $a:expr, $b:expr, $c:expr) => {{
        let (a, b, c) = ($a, $b, $c);
        [$instruction(a[0], b[0], c[0]), $instruction(a[1], b[1], c[1])]
    }};
}
pub(super) use both;

/// The room's piece of that type with that number.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read<T: Pod>(room: &Room, at: usize) -> T {
    const { assert!(size_of::<T>() <= size_of::<Room>()) };
    let at = at % (size_of::<Room>() / size_of::<T>());
    // SAFETY: the piece lies inside the room, and any bytes are a valid `Pod`.
    unsafe { room.as_ptr().cast::<T>().add(at).read_unaligned() }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn write<T: Pod>(value: T, room: &mut Room, at: usize) {
    const { assert!(size_of::<T>() <= size_of::<Room>()) };
    let at = at % (size_of::<Room>() / size_of::<T>());
    // SAFETY: the piece lies inside the room, which takes any bytes.
    unsafe { room.as_mut_ptr().cast::<T>().add(at).write_unaligned(value) }
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn splat(value: i32) -> Lanes {
    [_mm256_set1_epi32(value); 2]
}

/// All ones in the first `len` lanes.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn first(len: usize) -> Lanes {
    both!(_mm256_cmpgt_epi32; splat(len as i32), POSITIONS)
}

/// The format is one of integers or of code points.
///
/// # Safety
/// The CPU has AVX2. A function that enabled it could not be made to inline.
#[cfg_attr(not(debug_assertions), inline(always))]
pub unsafe fn load_inline(Side { format, room }: Side<'_>) -> Lanes {
    // SAFETY: the caller has AVX2.
    unsafe {
        let eights = || [_mm_cvtsi64_si128(room[0] as i64), _mm_cvtsi64_si128(room[1] as i64)];
        match format {
            Format::I8 => both!(_mm256_cvtepi8_epi32; eights()),
            Format::U8 => both!(_mm256_cvtepu8_epi32; eights()),
            Format::I16 => [_mm256_cvtepi16_epi32(read(room, 0)), _mm256_cvtepi16_epi32(read(room, 1))],
            Format::I32 | Format::U32 => read(room, 0),
            Format::Bits => {
                let shifted = both!(_mm256_srlv_epi32; splat(read(room, 0)), POSITIONS);
                both!(_mm256_and_si256; shifted, splat(1))
            }
            _ => splat(read(room, 0)),
        }
    }
}

/// [`load_inline`], for a function that enables AVX2.
macro_rules! load {
    ($side:expr) => {{
        let side = $side;
        // SAFETY: every function in these kernels enables AVX2.
        unsafe { super::lanes::load_inline(side) }
    }};
}
pub(super) use load;

/// The top bit of each lane.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn tops(lanes: Lanes) -> u64 {
    let [low, high] = both!(_mm256_movemask_ps; both!(_mm256_castsi256_ps; lanes));
    u64::from((low | high << 8) as u32)
}

/// Whether any of the first `len` lanes has its top bit set.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn any(lanes: Lanes, len: usize) -> bool {
    _bzhi_u64(tops(lanes), len as u32) != 0
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn to_words(lanes: Lanes) -> __m256i {
    _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi32(lanes[0], lanes[1]))
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn words_to_bytes(words: __m256i) -> __m128i {
    _mm_packs_epi16(_mm256_castsi256_si128(words), _mm256_extracti128_si256::<1>(words))
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn to_bytes(lanes: Lanes) -> __m128i {
    words_to_bytes(to_words(lanes))
}

/// Writes the first `len` lanes in the narrowest format that holds them, from `least` on.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn store(lanes: Lanes, len: usize, least: Format, out: &mut Room) -> Format {
    if least < Format::I32 {
        let sizes = both!(_mm256_xor_si256; lanes, both!(_mm256_srai_epi32::<31>; lanes));
        let [low, high] = both!(_mm256_and_si256; sizes, first(len));
        let fits = |most: i32| _mm256_testz_si256(_mm256_or_si256(low, high), _mm256_set1_epi32(!most)) == 1;
        if least < Format::I16 && fits(0x7F) {
            write(to_bytes(lanes), out, 0);
            return Format::I8;
        }
        if fits(0x7FFF) {
            write(to_words(lanes), out, 0);
            return Format::I16;
        }
    }
    write(lanes, out, 0);
    Format::I32
}

/// For each lane of `places`, the lane with that number.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn permute(lanes: Lanes, places: Lanes) -> Lanes {
    let pick = |places: __m256i| {
        let [low, high] = both!(_mm256_castsi256_ps; both!(_mm256_permutevar8x32_epi32; lanes, [places; 2]));
        _mm256_castps_si256(_mm256_blendv_ps(low, high, _mm256_castsi256_ps(_mm256_slli_epi32::<28>(places))))
    };
    both!(pick; places)
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn from_bytes(bytes: __m128i) -> Lanes {
    [_mm256_cvtepu8_epi32(bytes), _mm256_cvtepu8_epi32(_mm_unpackhi_epi64(bytes, bytes))]
}
