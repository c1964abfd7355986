//! Arithmetic, comparisons and totals of short runs of integers.

use super::lanes::{Lanes, any, both, first, load, read, splat, store, tops, write};
use super::{Format, Formats, Op, Side, UnaryOp};
use crate::kernel::buffer::Room;
use crate::kernel::compare::Table;
use crate::kernel::fold::Fold;
use std::arch::x86_64::*;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn logic(table: Table, left: Side<'_>, right: Side<'_>, out: &mut Room) -> Option<Format> {
    /// For each table, what to xor for neither bit, and for the right, the left and both.
    static TERMS: [[i32; 4]; 16] = {
        let (mut all, mut table) = ([[0; 4]; 16], 0);
        while table < 16 {
            let [neither, right, left, both] = [table & 1, table >> 1 & 1, table >> 2 & 1, table >> 3];
            all[table as usize] = [-neither, -(neither ^ right), -(neither ^ left), -(neither ^ right ^ left ^ both)];
            table += 1;
        }
        all
    };
    let vectors = |side: Side<'_>| match side.format {
        Format::Bits => read::<[__m256i; 4]>(side.room, 0),
        _ => [_mm256_set1_epi64x(side.room[0].wrapping_neg() as i64); 4],
    };
    let term = |at: usize| _mm256_set1_epi32(TERMS[usize::from(table.0 & 15)][at]);
    let (a, b) = (vectors(left), vectors(right));
    for at in 0..4 {
        let if_clear = _mm256_xor_si256(term(0), _mm256_and_si256(b[at], term(1)));
        let change = _mm256_xor_si256(term(2), _mm256_and_si256(b[at], term(3)));
        write(_mm256_xor_si256(if_clear, _mm256_and_si256(a[at], change)), out, at);
    }
    Some(Format::Bits)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn on_integers(op: Op, left: Side<'_>, right: Side<'_>, len: usize, out: &mut Room) -> Option<Format> {
    let (a, b) = (load!(left), load!(right));
    let mut marked = |lanes: Lanes, flip: u64| {
        out[0] = tops(lanes) ^ flip;
        Some(Format::Bits)
    };
    let differ = |a: Lanes, b: Lanes| both!(_mm256_xor_si256; a, b);
    let results = match op {
        Op::Less => return marked(both!(_mm256_cmpgt_epi32; b, a), 0),
        Op::GreaterOrEqual => return marked(both!(_mm256_cmpgt_epi32; b, a), u64::MAX),
        Op::Greater => return marked(both!(_mm256_cmpgt_epi32; a, b), 0),
        Op::LessOrEqual => return marked(both!(_mm256_cmpgt_epi32; a, b), u64::MAX),
        Op::Equal => return marked(both!(_mm256_cmpeq_epi32; a, b), 0),
        Op::NotEqual => return marked(both!(_mm256_cmpeq_epi32; a, b), u64::MAX),
        Op::Maximum => both!(_mm256_max_epi32; a, b),
        Op::Minimum => both!(_mm256_min_epi32; a, b),
        Op::Add => {
            let sums = both!(_mm256_add_epi32; a, b);
            (!any(both!(_mm256_and_si256; differ(sums, a), differ(sums, b)), len)).then_some(sums)?
        }
        Op::Subtract => {
            let differences = both!(_mm256_sub_epi32; a, b);
            (!any(both!(_mm256_and_si256; differ(a, b), differ(a, differences)), len)).then_some(differences)?
        }
        Op::Multiply => (!any(both!(may_overflow; a, b), len)).then_some(both!(_mm256_mullo_epi32; a, b))?,
        Op::Residue if right.format < Format::OneBit && left.format == Format::OneInteger && left.room[0] == 2 => {
            return marked(both!(_mm256_slli_epi32::<31>; b), 0);
        }
        Op::Residue => return Some(store(both!(residues; a, b), len, Format::I8, out)),
        Op::Divide => return None,
    };
    let widest = |side: Side<'_>| if side.format < Format::OneBit { side.format } else { Format::Bits };
    Some(store(results, len, widest(left).max(widest(right)), out))
}

/// All ones where a product is close to the greatest integer or beyond it.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn may_overflow(a: __m256i, b: __m256i) -> __m256i {
    let product = _mm256_mul_ps(_mm256_cvtepi32_ps(a), _mm256_cvtepi32_ps(b));
    let size = _mm256_andnot_ps(_mm256_set1_ps(-0.0), product);
    _mm256_castps_si256(_mm256_cmp_ps::<_CMP_GT_OQ>(size, _mm256_set1_ps(2.147e9)))
}

/// Floats give the floored quotient exactly. That of a zero modulus is of no account, as it is multiplied by zero.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn residues(moduli: __m256i, values: __m256i) -> __m256i {
    let halves =
        |all: __m256i| both!(_mm256_cvtepi32_pd; [_mm256_castsi256_si128(all), _mm256_extracti128_si256::<1>(all)]);
    let quotients = both!(_mm256_div_pd; halves(values), halves(moduli));
    let [low, high] = both!(_mm256_cvttpd_epi32; both!(_mm256_floor_pd; quotients));
    _mm256_sub_epi32(values, _mm256_mullo_epi32(moduli, _mm256_set_m128i(high, low)))
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn of_integers(op: UnaryOp, side: Side<'_>, len: usize, out: &mut Room) -> Option<Format> {
    let items = load!(side);
    let (results, least) = match op {
        UnaryOp::Magnitude => (Some(both!(_mm256_abs_epi32; items)).filter(|&sizes| !any(sizes, len))?, side.format),
        UnaryOp::Sign => (both!(_mm256_sign_epi32; splat(1), items), Format::I8),
        UnaryOp::Floor | UnaryOp::Ceiling => return None,
    };
    Some(store(results, len, least, out))
}

/// The items, and then lanes that leave a total as it is. `None` if a sum might overflow.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn padded(fold: Fold, items: Lanes, len: usize) -> Option<Lanes> {
    let [low, high] = both!(_mm256_blendv_epi8; splat(fold.identity()), items, first(len));
    let sizes = _mm256_or_si256(_mm256_abs_epi32(low), _mm256_abs_epi32(high));
    (fold != Fold::Sum || _mm256_testz_si256(sizes, _mm256_set1_epi32(-1 << 27)) == 1).then_some([low, high])
}

/// Expands `$body` once for each fold, with `$op` as its instruction.
macro_rules! by_instruction {
    ($fold:expr, |$op:ident| $body:expr) => {
        match $fold {
            Fold::Sum => by_instruction!(@ _mm256_add_epi32, $op, $body),
            Fold::Greatest => by_instruction!(@ _mm256_max_epi32, $op, $body),
            Fold::Least => by_instruction!(@ _mm256_min_epi32, $op, $body),
        }
    };
    (@ $instruction:ident, $op:ident, $body:expr) => {{
        let $op = |a: __m256i, b: __m256i| $instruction(a, b);
        $body
    }};
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn scan(fold: Fold, side: Side<'_>, len: usize, out: &mut Room) -> Option<Format> {
    let items = padded(fold, side.is(Formats::INTEGERS).then(|| load!(side))?, len)?;
    let identity = _mm256_set1_epi32(fold.identity());
    let totals = by_instruction!(fold, |op| {
        let within = |items: __m256i| {
            let twos = op(items, _mm256_alignr_epi8::<12>(items, identity));
            let fours = op(twos, _mm256_alignr_epi8::<8>(twos, identity));
            op(fours, _mm256_permute2x128_si256::<0x02>(_mm256_shuffle_epi32::<0xFF>(fours), identity))
        };
        let [low, high] = both!(within; items);
        [low, op(high, _mm256_permutevar8x32_epi32(low, _mm256_set1_epi32(7)))]
    });
    Some(store(totals, len, side.format, out))
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn total(fold: Fold, side: Side<'_>, len: usize) -> Option<i32> {
    let [low, high] = padded(fold, side.is(Formats::INTEGERS).then(|| load!(side))?, len)?;
    Some(by_instruction!(fold, |op| {
        let eight = op(low, high);
        let four = op(eight, _mm256_permute2x128_si256::<0x01>(eight, eight));
        let two = op(four, _mm256_shuffle_epi32::<0b01_00_11_10>(four));
        _mm256_cvtsi256_si32(op(two, _mm256_shuffle_epi32::<0b10_11_00_01>(two)))
    }))
}
