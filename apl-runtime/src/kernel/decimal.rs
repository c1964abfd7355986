//! Integers as Latin-1 digits, with a high minus.

const HIGH_MINUS: u8 = 0xAF;

#[inline]
pub fn width(number: i32) -> usize {
    usize::from(number < 0) + 1 + (number.unsigned_abs() | 1).ilog10() as usize
}

/// Writes the number at the end of `out`, which has room for it. Up to 16 bytes in all are written, with spaces before
/// the number, so a line is filled from its end.
#[inline(always)]
pub fn write(number: i32, out: &mut [u8]) {
    let text = right_aligned(number);
    match out.last_chunk_mut() {
        Some(slots) => *slots = text,
        None => out.copy_from_slice(&text[16 - out.len()..]),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn right_aligned(number: i32) -> [u8; 16] {
    const EACH_BYTE: u64 = u64::MAX / 255;
    let (mut text, size) = ([b' '; 16], number.unsigned_abs());
    if size >= 100_000_000 {
        text[6] = b" 12"[size as usize / 1_000_000_000];
        text[7] = b'0' + (size / 100_000_000 % 10) as u8;
    }
    let digits = eight_digits(size % 100_000_000);
    let leading_zeros = if size >= 100_000_000 { 0 } else { (digits | 1 << 56).trailing_zeros() & !7 };
    // A space is a zero without its fifth bit.
    let characters = digits | (0x20 * EACH_BYTE) | (0x10 * EACH_BYTE) << leading_zeros;
    text[8..].copy_from_slice(&characters.to_le_bytes());
    if number < 0 {
        text[16 - width(number)] = HIGH_MINUS;
    }
    text
}

/// A digit in each byte, the first lowest. Each round splits all the groups of digits at once.
#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0xF_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}
