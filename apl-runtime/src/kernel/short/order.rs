//! Sorting and search in a short run. Floats go by their upper halves, unless those leave a doubt.

use super::lanes::{
    BYTE_POSITIONS, Lanes, POSITIONS, any, both, first, from_bytes, load, permute, read, splat, to_bytes, write,
};
use super::select::pick;
use super::{Format, Formats, Found, SHORT, Side};
use crate::kernel::buffer::Room;
use std::arch::x86_64::*;

/// The upper and the lower halves of the floats' bits plus `offset`. Both zeros count as the positive one.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn halves(room: &Room, offset: i64) -> [Lanes; 2] {
    let bits = |at: usize| {
        let float = _mm256_add_pd(read(room, at), _mm256_setzero_pd());
        _mm256_castsi256_ps(_mm256_add_epi64(_mm256_castpd_si256(float), _mm256_set1_epi64x(offset)))
    };
    let in_order = |mixed: __m256| _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_castps_si256(mixed));
    let (even, odd) = ([bits(0), bits(2)], [bits(1), bits(3)]);
    [
        both!(in_order; both!(_mm256_shuffle_ps::<0b11_01_11_01>; even, odd)),
        both!(in_order; both!(_mm256_shuffle_ps::<0b10_00_10_00>; even, odd)),
    ]
}

/// All ones for each upper half of a float that is not finite.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn not_finite(uppers: Lanes) -> Lanes {
    both!(_mm256_cmpgt_epi32; both!(_mm256_and_si256; uppers, splat(i32::MAX)), splat(0x7FEF_FFFF))
}

/// Orders each lane with its partner in `others`. Those in `UPPER` take the greater.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn exchange<const UPPER: i32>(keys: __m256i, others: __m256i) -> __m256i {
    _mm256_blend_epi32::<UPPER>(_mm256_min_epi32(keys, others), _mm256_max_epi32(keys, others))
}

/// A bitonic network.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn sorted(keys: Lanes) -> Lanes {
    let reversed = |keys: __m256i| _mm256_permutevar8x32_epi32(keys, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0));
    let ones = |keys: __m256i| exchange::<0b1010_1010>(keys, _mm256_shuffle_epi32::<0b10_11_00_01>(keys));
    let twos = |keys: __m256i| ones(exchange::<0b1100_1100>(keys, _mm256_shuffle_epi32::<0b01_00_11_10>(keys)));
    let fours = |keys: __m256i| twos(exchange::<0b1111_0000>(keys, _mm256_permute2x128_si256::<1>(keys, keys)));
    let eight = |keys: __m256i| {
        let pairs = ones(keys);
        let quarters = ones(exchange::<0b1100_1100>(pairs, _mm256_shuffle_epi32::<0b00_01_10_11>(pairs)));
        twos(exchange::<0b1111_0000>(quarters, reversed(quarters)))
    };
    let (low, high) = (eight(keys[0]), reversed(eight(keys[1])));
    [fours(_mm256_min_epi32(low, high)), fours(_mm256_max_epi32(low, high))]
}

/// Each key has its position in its low four bits. Where that costs it some of its own, no two may tie.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn places_in_order(side: Side<'_>, len: usize, descending: bool) -> Option<__m128i> {
    let (keys, is_exact) = if side.format == Format::F64 {
        let [uppers, _] = halves(side.room, 0);
        let signs = both!(_mm256_srli_epi32::<1>; both!(_mm256_srai_epi32::<31>; uppers));
        ((!any(not_finite(uppers), len)).then_some(both!(_mm256_xor_si256; uppers, signs))?, false)
    } else {
        let items = (side.is(Formats::INTEGERS) || side.is(Formats::CODES)).then(|| load!(side))?;
        let is_wide = side.format == Format::I32 && {
            let sizes = both!(_mm256_xor_si256; items, both!(_mm256_srai_epi32::<31>; items));
            any(both!(_mm256_cmpgt_epi32; sizes, splat((1 << 27) - 1)), len)
        };
        (if is_wide { items } else { both!(_mm256_slli_epi32::<4>; items) }, !is_wide)
    };
    let directed = both!(_mm256_andnot_si256; splat(15), both!(_mm256_xor_si256; keys, splat(-i32::from(descending))));
    let keys = both!(_mm256_blendv_epi8; splat(!15 & i32::MAX), directed, first(len));
    let keys = sorted(both!(_mm256_or_si256; keys, POSITIONS));
    if !is_exact {
        let own = both!(_mm256_srai_epi32::<4>; keys);
        let next = permute(own, both!(_mm256_add_epi32; POSITIONS, splat(1)));
        if any(both!(_mm256_cmpeq_epi32; own, next), len.saturating_sub(1)) {
            return None;
        }
    }
    Some(to_bytes(both!(_mm256_and_si256; keys, splat(15))))
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn grade(side: Side<'_>, len: usize, descending: bool, first: u8, out: &mut Room) -> Option<()> {
    write(_mm_add_epi8(places_in_order(side, len, descending)?, _mm_set1_epi8(first as i8)), out, 0);
    Some(())
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn sort(side: Side<'_>, len: usize, descending: bool, out: &mut Room) -> Option<()> {
    pick(side, places_in_order(side, len, descending)?, len, out)
}

/// Counts the known keys that come before each query's first match.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn among_bytes(known: &Room, count: usize, queries: __m128i) -> __m128i {
    let (mut places, mut is_unmatched) = (_mm_setzero_si128(), _mm_set1_epi8(-1));
    for four in 0..count.div_ceil(4) {
        for at in 0..4 {
            let is_equal = _mm_cmpeq_epi8(queries, _mm_set1_epi8(read(known, four % 4 * 4 + at)));
            is_unmatched = _mm_andnot_si128(is_equal, is_unmatched);
            places = _mm_sub_epi8(places, is_unmatched);
        }
    }
    _mm_min_epu8(places, _mm_set1_epi8(count as i8))
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn among_lanes(known: Lanes, count: usize, queries: Lanes) -> __m128i {
    let known: [[i32; 4]; 4] = bytemuck::must_cast(known);
    let (mut places, mut is_unmatched) = (splat(0), splat(-1));
    for four in &known[..count.div_ceil(4).min(4)] {
        for &key in four {
            is_unmatched = both!(_mm256_andnot_si256; both!(_mm256_cmpeq_epi32; queries, splat(key)), is_unmatched);
            places = both!(_mm256_sub_epi32; places, is_unmatched);
        }
    }
    _mm_min_epu8(to_bytes(places), _mm_set1_epi8(count as i8))
}

/// Floats that are near each other have one upper half, unless they lie by its edge.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn among_floats(known: &Room, count: usize, queries: &Room, len: usize) -> Option<__m128i> {
    /// Round numbers are common, so the edges lie away from them.
    const OFFSET: i64 = 0x5000_0000;
    /// More floats than any tolerance spans.
    const REACH: i32 = 1 << 22;
    let ([own_uppers, own_lowers], [uppers, lowers]) = (halves(known, OFFSET), halves(queries, OFFSET));
    let places = among_lanes(own_uppers, count, uppers);
    let wide_places = from_bytes(places);
    let is_identical = both!(_mm256_cmpeq_epi32; permute(own_lowers, wide_places), lowers);
    let is_doubtful =
        both!(_mm256_andnot_si256; is_identical, both!(_mm256_cmpgt_epi32; splat(count as i32), wide_places));
    let past_edge = both!(_mm256_add_epi32; lowers, splat(i32::MIN + REACH));
    let is_by_edge = both!(_mm256_cmpgt_epi32; splat(i32::MIN + 2 * REACH), past_edge);
    let is_unusual = both!(_mm256_or_si256; is_by_edge, not_finite(halves(queries, 0)[0]));
    (!any(both!(_mm256_or_si256; is_doubtful, is_unusual), len)).then_some(places)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn search(known: Side<'_>, count: usize, queries: Side<'_>, len: usize) -> Option<Found> {
    let formats = Formats::of(known.format, queries.format);
    let places = match (known.format, queries.format) {
        (Format::I8, Format::I8) | (Format::U8, Format::U8) => among_bytes(known.room, count, read(queries.room, 0)),
        (Format::F64, Format::F64) => among_floats(known.room, count, queries.room, len)?,
        _ if formats.are(Formats::INTEGERS) || formats.are(Formats::CODES) => {
            among_lanes(load!(known), count, load!(queries))
        }
        _ => return None,
    };
    let present = _mm_movemask_epi8(_mm_cmpgt_epi8(_mm_set1_epi8(count as i8), places)) as u64;
    let own = _mm_movemask_epi8(_mm_cmpeq_epi8(places, BYTE_POSITIONS)) as u64;
    Some(Found { places: bytemuck::must_cast::<_, [u8; 2 * SHORT]>([places, _mm_setzero_si128()]), present, own })
}
