//! Real numbers as decimal digits.

use crate::array::Num;
use smallvec::SmallVec;
use std::io::Write;

/// The characters of one number, which seldom need the heap.
pub type Text = SmallVec<[char; 24]>;

/// A finite number as `0.digits × 10^point`. Zero has no digits, and no other ends in one.
pub struct Decimal {
    negative: bool,
    digits: SmallVec<[u8; 32]>,
    point: i32,
    /// How many digits are known. Format by specification shows later ones as `_`.
    known: usize,
}

impl Decimal {
    /// A float is rounded to `precision` significant digits, and an integer is kept whole.
    pub fn new(number: Num, precision: usize) -> Option<Self> {
        let mut digits = SmallVec::<[u8; 32]>::new();
        let mut buffer = std::io::Cursor::new([0; 32]);
        let (point, known) = match number {
            Num::Int(value) => {
                digits = digits_of(value.unsigned_abs());
                (digits.len() as i32, digits.len().max(precision))
            }
            Num::Float(value) if let Some((significand, point)) = significand(value.abs(), precision) => {
                digits = digits_of(significand);
                (point, precision)
            }
            Num::Float(value) => {
                match precision {
                    // Past the fewest digits that read back exactly, there is only noise.
                    17.. => write!(buffer, "{:e}", value.abs()).ok()?,
                    _ => write!(buffer, "{:.*e}", precision - 1, value.abs()).ok()?,
                }
                let (mantissa, exponent) =
                    str::from_utf8(&buffer.get_ref()[..buffer.position() as usize]).ok()?.split_once('e')?;
                digits.extend(mantissa.bytes().filter(u8::is_ascii_digit));
                (exponent.parse::<i32>().ok()? + 1, precision)
            }
        };
        Some(Decimal { negative: number.float() < 0.0, digits, point, known }.rounded(i32::MAX))
    }

    /// To that many digits, with halves away from zero.
    pub fn rounded(mut self, count: i32) -> Self {
        let up = usize::try_from(count).is_ok_and(|count| self.digits.get(count).is_some_and(|&digit| digit >= b'5'));
        self.digits.truncate(count.max(0) as usize);
        while self.digits.last() == Some(if up { &b'9' } else { &b'0' }) {
            self.digits.pop();
        }
        match self.digits.last_mut() {
            Some(last) => *last += u8::from(up),
            None if up => (self.digits, self.point) = (SmallVec::from_slice(b"1"), self.point + 1),
            None => (self.negative, self.point) = (false, 1),
        }
        self
    }

    /// Whether plain notation would need more digits than `precision`, or more than five leading zeros.
    pub fn needs_exponent(&self, precision: usize) -> bool {
        self.point > precision as i32 || self.point < -5
    }

    /// The digits at these places from the first.
    fn span(&self, places: std::ops::Range<i32>, unknown: char) -> impl Iterator<Item = char> {
        places.map(move |at| match usize::try_from(at) {
            Ok(at) if at >= self.known && !self.digits.is_empty() => unknown,
            Ok(at) => self.digits.get(at).map_or('0', |&digit| digit.into()),
            Err(_) => '0',
        })
    }

    /// The sign and the digits before a point that stands after `point` digits.
    fn whole(&self, point: i32, unknown: char) -> Text {
        let mut text = Text::new();
        if self.negative {
            text.push('¯');
        }
        text.extend(self.span((point - 1).min(0)..point, unknown));
        text
    }

    fn exponent(&self) -> Text {
        let sign = (self.point < 1).then_some('¯');
        let digits = digits_of((self.point - 1).unsigned_abs().into());
        ['E'].into_iter().chain(sign).chain(digits.into_iter().map(char::from)).collect()
    }

    /// The lengths of the [`Self::parts`].
    pub fn widths(&self, scaled: bool) -> [usize; 3] {
        let point = if scaled { 1 } else { self.point };
        let places = (self.digits.len() as i32 - point).max(0) as usize;
        let exponent = if scaled { self.exponent().len() } else { 0 };
        [usize::from(self.negative) + point.max(1) as usize, places + usize::from(places > 0), exponent]
    }

    /// What stands before the point, the point with what follows it, and the exponent. The last two may be empty.
    pub fn parts(&self, scaled: bool) -> [Text; 3] {
        let point = if scaled { 1 } else { self.point };
        let fraction = self.span(point..self.digits.len() as i32, '0');
        let fraction = (point < self.digits.len() as i32).then_some('.').into_iter().chain(fraction).collect();
        [self.whole(point, '0'), fraction, if scaled { self.exponent() } else { Text::new() }]
    }

    fn with_point(&self, point: i32, places: usize) -> Text {
        let mut text = self.whole(point, '_');
        text.extend((places > 0).then_some('.').into_iter().chain(self.span(point..point + places as i32, '_')));
        text
    }

    /// With exactly that many decimal places.
    pub fn with_places(self, places: usize) -> Text {
        let count = self.point + places as i32;
        let rounded = self.rounded(count);
        rounded.with_point(rounded.point, places)
    }

    /// In E-notation with exactly that many digits.
    pub fn with_digits(self, digits: usize) -> Text {
        let rounded = self.rounded(digits as i32);
        let mut text = rounded.with_point(1, digits - 1);
        text.extend(rounded.exponent());
        text
    }
}

fn digits_of(mut number: u64) -> SmallVec<[u8; 32]> {
    let mut digits = [0; 32];
    let len = (number | 1).ilog10() as usize + 1;
    for digit in digits[..len].iter_mut().rev() {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
    SmallVec::from_buf_and_len(digits, len)
}

/// A positive float to `precision` digits, as an integer and the place of its point, by exact arithmetic on 128 bits.
/// `None` if those are too few, or on a tie.
fn significand(value: f64, precision: usize) -> Option<(u64, i32)> {
    let fraction = value.to_bits() & ((1 << 52) - 1) | 1 << 52;
    let exponent = (value.to_bits() >> 52) as i32 - 1023;
    let shift = u32::try_from(52 - exponent).ok().filter(|shift| (1..128).contains(shift) && precision <= 16)?;
    // The factor is the logarithm of 2. The guess is right or one too low.
    let guess = ((exponent * 78_913) >> 18) + 1;
    let limit = u128::from(10u64.pow(precision as u32));
    let scaled = |point: i32| {
        let places = u32::try_from(precision as i32 - point).ok().filter(|&places| places <= 22)?;
        Some((u128::from(fraction) * 10u128.pow(places), point))
    };
    let (product, point) =
        scaled(guess).filter(|(product, _)| product >> shift < limit).or_else(|| scaled(guess + 1))?;
    let whole = product >> shift;
    let rest = product & ((1 << shift) - 1);
    let half = 1 << (shift - 1);
    let rounded = whole + u128::from(rest > half);
    (rest != half && whole * 10 >= limit).then_some((rounded as u64, point + i32::from(rounded == limit)))
}

#[cfg(test)]
mod tests {
    use super::significand;

    #[test]
    fn significands_are_those_of_the_standard_library() {
        let mut state = 1u64;
        let mut found = 0;
        for round in 0..200_000 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            let digits = [state >> 11, state >> 54, 999_999_999_999, 1][round % 4] as f64;
            let value = digits * 10f64.powi((state >> 20) as i32 % 20 - 9);
            let precision = round / 4 % 16 + 1;
            let Some((significand, point)) = significand(value, precision) else { continue };
            let wanted = format!("{value:.*e}", precision - 1).replace('.', "");
            assert_eq!(format!("{:.precision$}e{}", significand.to_string(), point - 1), wanted, "{value:e}");
            found += 1;
        }
        assert!(found > 50_000);
    }
}
