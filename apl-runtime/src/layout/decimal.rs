//! Real numbers as decimal digits.

use crate::array::Num;
use smallvec::SmallVec;
use std::io::Write;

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
                write!(buffer, "{}", value.unsigned_abs()).ok()?;
                digits.extend_from_slice(&buffer.get_ref()[..buffer.position() as usize]);
                (digits.len() as i32, digits.len().max(precision))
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
    fn whole(&self, point: i32, unknown: char) -> String {
        self.negative.then_some('¯').into_iter().chain(self.span((point - 1).min(0)..point, unknown)).collect()
    }

    fn exponent(&self) -> String {
        format!("E{}", self.point - 1).replace('-', "¯")
    }

    /// What stands before the point, the point with what follows it, and the exponent. The last two may be empty.
    pub fn parts(&self, scaled: bool) -> [String; 3] {
        let point = if scaled { 1 } else { self.point };
        let fraction = self.span(point..self.digits.len() as i32, '0');
        let fraction = (point < self.digits.len() as i32).then_some('.').into_iter().chain(fraction).collect();
        [self.whole(point, '0'), fraction, if scaled { self.exponent() } else { String::new() }]
    }

    fn with_point(&self, point: i32, places: usize) -> String {
        let mut text = self.whole(point, '_');
        text.extend((places > 0).then_some('.').into_iter().chain(self.span(point..point + places as i32, '_')));
        text
    }

    /// With exactly that many decimal places.
    pub fn with_places(self, places: usize) -> String {
        let count = self.point + places as i32;
        let rounded = self.rounded(count);
        rounded.with_point(rounded.point, places)
    }

    /// In E-notation with exactly that many digits.
    pub fn with_digits(self, digits: usize) -> String {
        let rounded = self.rounded(digits as i32);
        rounded.with_point(1, digits - 1) + &rounded.exponent()
    }
}
