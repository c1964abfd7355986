//! Lines up the numbers of one column on their points, exponents and `J`s.

use super::Decimal;
use crate::Array;
use crate::array::Items;
use crate::array::Num;
use crate::context::settings;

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

    /// The parts of a real number, in E-notation if it needs that or `scaled` asks for it.
    fn parts(self, number: Num, scaled: bool) -> [String; 3] {
        let precision = if self.all_small_integers { 10 } else { self.precision };
        match Decimal::new(number, precision).map(|decimal| decimal.rounded(precision as i32)) {
            Some(decimal) => decimal.parts(scaled || decimal.needs_exponent(precision)),
            None => {
                let name = if number.float().is_nan() {
                    "NaN"
                } else if number.float() > 0.0 {
                    "∞"
                } else {
                    "¯∞"
                };
                [name.into(), String::new(), String::new()]
            }
        }
    }

    /// The parts of the real and, if there is one, the imaginary part.
    fn number(self, item: &Array, scaled: [bool; 2]) -> [Option<[String; 3]>; 2] {
        match (item.as_number(), item.as_complex()) {
            (Some(real), _) => [Some(self.parts(real, scaled[0])), None],
            (_, Some(z)) => [0, 1].map(|part| Some(self.parts(Num::Float([z.re, z.im][part]), scaled[part]))),
            _ => [None, None],
        }
    }

    /// A number by itself.
    pub fn alone(self, item: &Array) -> String {
        match self.number(item, [false; 2]) {
            [Some(real), Some(imaginary)] => real.concat() + "J" + &imaginary.concat(),
            [real, _] => real.unwrap_or_default().concat(),
        }
    }
}

/// The widths of a column's parts: real, then imaginary.
#[derive(Default)]
pub struct Column {
    widths: [[usize; 3]; 2],
    scaled: [bool; 2],
}

fn width(text: &str) -> usize {
    text.chars().count()
}

impl Column {
    /// Items that are not numbers do not count. If one number needs an exponent, all get one.
    pub fn measure(style: Style, items: impl Iterator<Item = Array> + Clone) -> Self {
        let mut column = Column::default();
        loop {
            column.widths = Default::default();
            for item in items.clone() {
                for (widths, parts) in column.widths.iter_mut().zip(style.number(&item, column.scaled)) {
                    widths
                        .iter_mut()
                        .zip(parts.iter().flatten())
                        .for_each(|(most, part)| *most = width(part).max(*most));
                }
            }
            let scaled = column.widths.map(|[_, _, exponent]| exponent > 0);
            if std::mem::replace(&mut column.scaled, scaled) == scaled {
                return column;
            }
        }
    }

    pub fn width(&self) -> usize {
        self.widths.iter().flatten().sum::<usize>() + usize::from(self.widths[1][0] > 0)
    }

    /// A number, padded on the left to its place in the column.
    pub fn write(&self, style: Style, item: &Array) -> String {
        let [Some([whole, fraction, exponent]), imaginary] = style.number(item, self.scaled) else {
            return String::new();
        };
        let [whole_width, fraction_width, exponent_width] = self.widths[0];
        let mut text = format!("{whole:>whole_width$}");
        // A space inside a number would split it, so zeros pad there.
        let zero_filled = |fraction: &str, width: usize| {
            format!("{:0<width$}", if fraction.is_empty() && width > 0 { "." } else { fraction })
        };
        let zero_led = |digits: &str, wanted: usize| {
            let (sign, rest) = digits.split_at(digits.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
            format!("{sign}{}{rest}", "0".repeat(wanted - width(digits)))
        };
        let Some([imaginary_whole, imaginary_fraction, imaginary_exponent]) = imaginary else {
            return text
                + &if exponent.is_empty() { fraction } else { zero_filled(&fraction, fraction_width) + &exponent };
        };
        text += &(zero_filled(&fraction, fraction_width) + &zero_led(&exponent, exponent_width));
        text += &format!("J{}", zero_led(&imaginary_whole, self.widths[1][0]));
        let fill = if self.scaled[1] { self.widths[1][1] } else { 0 };
        text + &zero_filled(&imaginary_fraction, fill) + &imaginary_exponent
    }
}
