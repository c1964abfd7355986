//! Shows one item in a field of `⎕FMT`.

use super::format_error;
use super::phrase::{Field, Style};
use crate::array::Num;
use crate::error::error;
use crate::layout::Decimal;
use crate::{Array, Result, primitives};

/// The digits that a float is trusted for.
const PRECISION: usize = 16;

impl Field {
    /// Exactly as many characters as the field is wide.
    pub fn show(&self, item: &Array) -> Result<Vec<char>> {
        match (&self.style, item.as_char()) {
            (Style::Characters, Some(c)) => return Ok(self.justified(&[c])),
            (Style::Characters, None) => return Err(format_error(format_args!("A cannot show the number {item}"))),
            (_, Some(c)) => return Err(format_error(format_args!("only A can show the character {c:?}"))),
            (_, None) => {}
        }
        for (value, text) in &self.overrides {
            if primitives::equal(value, item)?.single_boolean("a comparison")? {
                return Ok(self.justified(text));
            }
        }
        let decimal = item.as_number().and_then(|number| Decimal::new(self.scaled(number), PRECISION));
        let decimal = decimal.ok_or_else(|| error!(Domain, "⎕FMT shows only finite real numbers, not {item}"))?;
        let text = match self.style {
            Style::Scaled(digits) => decimal.with_digits(digits),
            Style::Fixed(places) => decimal.with_places(places),
            _ => decimal.with_places(0),
        };
        let text = String::from_iter(text);
        let digits = text.trim_start_matches('¯');
        let negative = digits.len() < text.len();
        if self.blank_zero && !digits.contains(|c| matches!(c, '1'..='9')) {
            return Ok(self.justified(&[]));
        }
        Ok(match &self.style {
            // A picture has no place for a sign.
            Style::Picture(_) if negative => self.overflow(),
            Style::Picture(picture) => self.pictured(picture, digits),
            _ => self.justified(&self.decorated(negative, digits)),
        })
    }

    fn scaled(&self, number: Num) -> Num {
        match self.scale {
            0 => number,
            scale @ 1.. => Num::Float(number.float() * 10f64.powi(scale)),
            scale => Num::Float(number.float() / 10f64.powi(-scale)),
        }
    }

    fn symbol(&self, standard: char) -> char {
        self.symbols.chunks(2).rfind(|pair| pair[0] == standard).map_or(standard, |pair| pair[1])
    }

    fn overflow(&self) -> Vec<char> {
        vec![self.symbol('*'); self.width]
    }

    fn justified(&self, text: &[char]) -> Vec<char> {
        let Some(room) = self.width.checked_sub(text.len()) else { return self.overflow() };
        let background = if self.background.is_empty() { &[' '] } else { &self.background[..] };
        let mut cells: Vec<char> = background.iter().copied().cycle().take(self.width).collect();
        let start = if self.left_justified { 0 } else { room };
        cells[start..][..text.len()].copy_from_slice(text);
        cells
    }

    /// The digits with their sign, commas, leading zeros and affixes.
    fn decorated(&self, negative: bool, digits: &str) -> Vec<char> {
        let minus = [self.symbol('¯')];
        let (prefix, suffix) = match negative {
            true => (self.negative_prefix.as_deref().unwrap_or(&minus), &self.negative_suffix),
            false => (&self.positive_prefix[..], &self.positive_suffix),
        };
        let (whole, fraction) = digits.split_at(digits.find(['.', 'E']).unwrap_or(digits.len()));
        let shown = |c: char| if c.is_ascii_digit() { c } else { self.symbol(c) };
        let taken = prefix.len() + fraction.chars().count() + suffix.len();
        let least = if self.zero_filled { self.width.saturating_sub(taken) } else { 0 };
        let mut unplaced = whole.chars().rev().map(shown).peekable();
        let mut reversed = Vec::new();
        while unplaced.peek().is_some() || reversed.len() < least {
            if self.commas && reversed.len() % 4 == 3 {
                reversed.push(self.symbol(','));
            } else {
                reversed.push(unplaced.next().unwrap_or(self.symbol('0')));
            }
        }
        let number = reversed.into_iter().rev().chain(fraction.chars().map(shown));
        prefix.iter().copied().chain(number).chain(suffix.iter().copied()).collect()
    }

    /// Each `9` or `Z` takes a digit. Outside the outermost digits that must appear, all is blank.
    fn pictured(&self, picture: &[char], digits: &str) -> Vec<char> {
        let always = self.symbol('9');
        let optional = self.symbol('Z');
        let selectors: Vec<usize> =
            (0..picture.len()).filter(|&at| [always, optional].contains(&picture[at])).collect();
        let Some(padding) = selectors.len().checked_sub(digits.len()) else { return self.overflow() };
        let mut cells = picture.to_vec();
        for (&at, digit) in selectors.iter().zip(std::iter::repeat_n('0', padding).chain(digits.chars())) {
            cells[at] = digit;
        }
        let appears = |&&at: &&usize| picture[at] == always || cells[at] != '0';
        let first = selectors.iter().find(appears).copied();
        let last = selectors.iter().rfind(appears).copied();
        let is_shown = |at: usize| first.is_some_and(|first| first <= at) && Some(at) <= last;
        for at in (selectors[0]..=selectors[selectors.len() - 1]).filter(|&at| !is_shown(at)) {
            cells[at] = ' ';
        }
        cells
    }
}
