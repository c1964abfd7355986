//! Picks items of a short run by their places, which are the bytes of one vector.

use super::lanes::{any, both, from_bytes, load, permute, read, splat, to_bytes, words_to_bytes, write};
use super::{Format, Formats, SHORT, Side, Walk};
use crate::kernel::buffer::Room;
use std::arch::x86_64::*;

/// Writes `len` items. Only the low four bits of a place count.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn pick(Side { format, room }: Side<'_>, places: __m128i, len: usize, out: &mut Room) -> Option<()> {
    let places = _mm_and_si128(places, _mm_set1_epi8(15));
    match format {
        Format::I8 | Format::U8 => write(_mm_shuffle_epi8(read(room, 0), places), out, 0),
        Format::I32 | Format::U32 => write(permute(read(room, 0), from_bytes(places)), out, 0),
        Format::I16 => {
            let bytes = _mm256_mullo_epi16(_mm256_cvtepu8_epi16(places), _mm256_set1_epi16(0x0202));
            let bytes = _mm256_add_epi16(bytes, _mm256_set1_epi16(0x0100));
            let half = |at: usize| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(read(room, at)), bytes);
            write(_mm256_blendv_epi8(half(0), half(1), _mm256_slli_epi16::<3>(bytes)), out, 0);
        }
        Format::Bits => {
            let halves = _mm_shuffle_epi8(_mm_cvtsi32_si128(read(room, 0)), _mm_set_epi64x(0x0101_0101_0101_0101, 0));
            let bits = _mm_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
            let bytes = _mm_cmpeq_epi8(_mm_and_si128(halves, bits), bits);
            out[0] = _mm_movemask_epi8(_mm_shuffle_epi8(bytes, places)) as u64;
        }
        Format::I64 | Format::F64 => {
            let places: [[u8; 4]; 4] = bytemuck::must_cast(places);
            for (at, places) in std::hint::black_box(&places).iter().enumerate() {
                let item = |lane: usize| read::<i64>(room, places[lane].into());
                write(_mm256_setr_epi64x(item(0), item(1), item(2), item(3)), out, at);
                if 4 * (at + 1) >= len {
                    break;
                }
            }
        }
        _ => return None,
    }
    Some(())
}

/// For each width, the row and the column of each position.
static ROWS_AND_COLUMNS: [[[i16; SHORT]; 2]; SHORT] = {
    let (mut all, mut at) = ([[[0; SHORT]; 2]; SHORT], 0);
    while at < SHORT * SHORT {
        let (width, position) = (at / SHORT + 1, at % SHORT);
        all[width - 1][0][position] = (position / width) as i16;
        all[width - 1][1][position] = (position % width) as i16;
        at += 1;
    }
    all
};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn walk(source: Side<'_>, walk: Walk, len: usize, out: &mut Room) -> Option<()> {
    let [rows, columns]: [__m256i; 2] =
        bytemuck::must_cast(ROWS_AND_COLUMNS[usize::from(walk.width.wrapping_sub(1)) % SHORT]);
    let all = |value: i16| _mm256_set1_epi16(value);
    let turned = _mm256_add_epi16(columns, all(walk.turn.into()));
    let columns = _mm256_min_epu16(turned, _mm256_sub_epi16(turned, all(walk.width.into())));
    let steps = [_mm256_mullo_epi16(rows, all(walk.down.into())), _mm256_mullo_epi16(columns, all(walk.across.into()))];
    let places = _mm256_add_epi16(all(walk.start.into()), _mm256_add_epi16(steps[0], steps[1]));
    pick(source, words_to_bytes(places), len, out)
}

#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn places_of_ones(mask: u16) -> __m128i {
    let digits = _pext_u64(0xFEDC_BA98_7654_3210, _pdep_u64(mask.into(), 0x1111_1111_1111_1111).wrapping_mul(15));
    let digits = _mm_cvtsi64_si128(digits as i64);
    _mm_and_si128(_mm_unpacklo_epi8(digits, _mm_srli_epi16::<4>(digits)), _mm_set1_epi8(15))
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn compress(source: Side<'_>, mask: u16, len: usize, out: &mut Room) -> Option<()> {
    pick(source, places_of_ones(mask), len, out)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn positions(mask: u16, first: u8, out: &mut Room) -> Option<()> {
    write(_mm_add_epi8(places_of_ones(mask), _mm_set1_epi8(first as i8)), out, 0);
    Some(())
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn gather(
    source: Side<'_>,
    positions: Side<'_>,
    [first, count]: [u8; 2],
    len: usize,
    out: &mut Room,
) -> Option<()> {
    let positions = positions.is(Formats::INTEGERS).then(|| load!(positions))?;
    let places = both!(_mm256_sub_epi32; positions, splat(first.into()));
    let to_spare = both!(_mm256_sub_epi32; splat(i32::from(count) - 1), places);
    if any(both!(_mm256_or_si256; places, to_spare), len) {
        return None;
    }
    pick(source, to_bytes(places), len, out)
}
