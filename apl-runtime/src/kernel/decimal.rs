//! Integers as Latin-1 digits, with a high minus.

const HIGH_MINUS: u8 = 0xAF;

#[inline]
pub fn width(number: i32) -> usize {
    usize::from(number < 0) + 1 + (number.unsigned_abs() | 1).ilog10() as usize
}

/// Writes the number at the end of `out`, which has room for it.
#[inline]
pub fn write(number: i32, out: &mut [u8]) {
    let (mut rest, mut end) = (number.unsigned_abs(), out.len());
    while rest >= 100 {
        end -= 2;
        out[end..end + 2].copy_from_slice(&pair(rest % 100));
        rest /= 100;
    }
    let [tens, ones] = pair(rest);
    end -= 1;
    out[end] = ones;
    if rest >= 10 {
        end -= 1;
        out[end] = tens;
    }
    if number < 0 {
        out[end - 1] = HIGH_MINUS;
    }
}

#[inline(always)]
fn pair(number: u32) -> [u8; 2] {
    [b'0' + number as u8 / 10, b'0' + number as u8 % 10]
}
