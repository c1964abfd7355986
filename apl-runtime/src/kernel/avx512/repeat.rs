//! Repeats small cells, 64 bytes of them at a time.

use super::lanes::{Vector, load, shuffle_order, store};
use std::arch::x86_64::*;

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2,popcnt")]
pub fn stretch(bytes: &[u8], size: usize, times: usize, out: &mut [u8]) {
    let within = _mm512_and_si512(shuffle_order::<u8>(|byte| byte), _mm512_set1_epi8(size as i8 - 1));
    let (places, reciprocal): (Vector, _) =
        (bytemuck::cast::<[u16; 32], _>(std::array::from_fn(|at| at as u16)), 0x1_0000usize.div_ceil(size * times));
    let half = |start: usize| {
        let cells = _mm512_mulhi_epu16(
            _mm512_add_epi16(places, _mm512_set1_epi16(start as i16)),
            _mm512_set1_epi16(reciprocal as i16),
        );
        _mm512_cvtepi16_epi8(_mm512_mullo_epi16(cells, _mm512_set1_epi16(size as i16)))
    };
    let mut orders = [within; 8];
    for (at, order) in orders[..times].iter_mut().enumerate() {
        *order =
            _mm512_or_si512(within, _mm512_inserti64x4::<1>(_mm512_castsi256_si512(half(64 * at)), half(64 * at + 32)));
    }
    // The last vector overlaps the one before it.
    for from in (0..bytes.len().div_ceil(64)).map(|at| (64 * at).min(bytes.len() - 64)) {
        let (source, slots) = (load(&bytes[from..]), out[from * times..].as_chunks_mut::<64>().0);
        for (slot, &order) in slots.iter_mut().zip(&orders[..times]) {
            store(_mm512_permutexvar_epi8(order, source), slot);
        }
    }
}
