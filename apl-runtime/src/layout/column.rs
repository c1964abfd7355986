//! Lines up the numbers of one column on their points, exponents and `J`s.

use super::decimal::{Decimal, Text};
use crate::Array;
use crate::array::{Items, Num};
use crate::context::settings;
use std::iter::repeat_n;

/// How the numbers of one array are rounded.
#[derive(Clone, Copy)]
pub struct Style {
    precision: usize,
    /// `⎕PP` does not apply to an array that Dyalog would hold as integers.
    all_small_integers: bool,
}

impl Style {
    pub fn of(items: Items<'_>) -> Self {
        let small = |at: usize| items.number(at).is_none_or(|number| number.float() as i32 as f64 == number.float());
        let precision = settings::precision();
        Style {
            precision,
            all_small_integers: precision < 10 && !matches!(items, Items::Complex(_)) && (0..items.len()).all(small),
        }
    }

    /// A real number's digits, and whether it takes E-notation: if it needs that, or `scaled` asks for it.
    fn decimal(self, number: Num, scaled: bool) -> Option<(Decimal, bool)> {
        let precision = if self.all_small_integers { 10 } else { self.precision };
        let decimal = Decimal::new(number, precision)?.rounded(precision as i32);
        let scaled = scaled || decimal.needs_exponent(precision);
        Some((decimal, scaled))
    }

    fn parts(self, number: Num, scaled: bool) -> [Text; 3] {
        match self.decimal(number, scaled) {
            Some((decimal, scaled)) => decimal.parts(scaled),
            None => [name_of(number).chars().collect(), Text::new(), Text::new()],
        }
    }

    /// The lengths of those.
    fn widths(self, number: Num, scaled: bool) -> [usize; 3] {
        match self.decimal(number, scaled) {
            Some((decimal, scaled)) => decimal.widths(scaled),
            None => [name_of(number).chars().count(), 0, 0],
        }
    }

    /// A number by itself.
    pub fn alone(self, item: &Array) -> Text {
        let mut text = Text::new();
        for (at, number) in components(item).into_iter().flatten().enumerate() {
            text.extend((at > 0).then_some('J'));
            self.parts(number, false).iter().for_each(|part| text.extend_from_slice(part));
        }
        text
    }
}

/// Of a float that is not finite.
fn name_of(number: Num) -> &'static str {
    match number.float() {
        value if value.is_nan() => "NaN",
        0.0.. => "∞",
        _ => "¯∞",
    }
}

/// The real and, if there is one, the imaginary part.
fn components(item: &Array) -> [Option<Num>; 2] {
    match (item.as_number(), item.as_complex()) {
        (None, Some(z)) => [z.re, z.im].map(|part| Some(Num::Float(part))),
        (real, _) => [real, None],
    }
}

/// The widths of a column's parts: real, then imaginary.
#[derive(Default)]
pub struct Column {
    widths: [[usize; 3]; 2],
    scaled: [bool; 2],
}

/// Appends a fraction. A space inside a number would split it, so zeros fill it out to `width`.
fn push_filled(text: &mut Text, fraction: &[char], width: usize) {
    let fraction = if fraction.is_empty() && width > 0 { &['.'] } else { fraction };
    text.extend_from_slice(fraction);
    text.extend(repeat_n('0', width.saturating_sub(fraction.len())));
}

/// The same with zeros before the first digit.
fn push_led(text: &mut Text, part: &[char], width: usize) {
    let (sign, digits) = part.split_at(part.iter().position(char::is_ascii_digit).unwrap_or(0));
    text.extend_from_slice(sign);
    text.extend(repeat_n('0', width - part.len()));
    text.extend_from_slice(digits);
}

impl Column {
    /// Items that are not numbers do not count. If one number needs an exponent, all get one.
    pub fn measure(style: Style, items: impl Iterator<Item = Array> + Clone) -> Self {
        let mut column = Column::default();
        loop {
            column.widths = Default::default();
            for item in items.clone() {
                for (at, number) in components(&item).into_iter().flatten().enumerate() {
                    let own = style.widths(number, column.scaled[at]);
                    column.widths[at].iter_mut().zip(own).for_each(|(most, width)| *most = width.max(*most));
                }
            }
            let scaled = column.widths.map(|[_, _, exponent]| exponent > 0);
            if column.scaled == scaled {
                return column;
            }
            column.scaled = scaled;
        }
    }

    pub fn width(&self) -> usize {
        self.widths.iter().flatten().sum::<usize>() + usize::from(self.widths[1][0] > 0)
    }

    /// A number, padded on the left to its place in the column.
    pub fn write(&self, style: Style, item: &Array) -> Text {
        let [Some(real), imaginary] = components(item) else { return Text::new() };
        let [whole, fraction, exponent] = style.parts(real, self.scaled[0]);
        let [whole_width, fraction_width, exponent_width] = self.widths[0];
        let mut text: Text = repeat_n(' ', whole_width - whole.len()).collect();
        text.extend_from_slice(&whole);
        let Some(imaginary) = imaginary else {
            push_filled(&mut text, &fraction, if exponent.is_empty() { 0 } else { fraction_width });
            text.extend_from_slice(&exponent);
            return text;
        };
        push_filled(&mut text, &fraction, fraction_width);
        push_led(&mut text, &exponent, exponent_width);
        text.push('J');
        let [whole, fraction, exponent] = style.parts(imaginary, self.scaled[1]);
        push_led(&mut text, &whole, self.widths[1][0]);
        push_filled(&mut text, &fraction, if self.scaled[1] { self.widths[1][1] } else { 0 });
        text.extend_from_slice(&exponent);
        text
    }
}
