//! Arrays as text.

mod column;
mod decimal;
mod layout;

pub(crate) use decimal::Decimal;
pub(crate) use layout::plain_block;

use crate::Array;
use crate::array::Num;
use crate::context::limits::descend;
use std::fmt::{self, Write};

/// As Dyalog prints the array; `{:#}` draws boxes as `]Box` does. An array that is too large or too deeply
/// nested to lay out prints the error that `⍕` gives for it.
impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let block = match if f.alternate() { layout::boxed_block(self) } else { plain_block(self, true) } {
            Ok(block) if block.height <= 1 << 28 => block,
            Ok(_) => return write!(f, "LIMIT ERROR: an array of shape {:?} has too many lines", self.shape()),
            Err(error) => return error.fmt(f),
        };
        for row in 0..block.height {
            if row > 0 {
                f.write_char('\n')?;
            }
            let line: String = block.cells[row * block.width..][..block.width].iter().collect();
            // Width and alignment apply to each line. A precision would cut digits off, so it does not.
            match (f.width().unwrap_or(0), f.align()) {
                (width, Some(fmt::Alignment::Right)) => write!(f, "{line:>width$}")?,
                (width, Some(fmt::Alignment::Center)) => write!(f, "{line:^width$}")?,
                (width, _) => write!(f, "{line:<width$}")?,
            }
        }
        Ok(())
    }
}

/// The shape and the items, as in `[2 3| 1 2 3 4 5 6]`. Numbers have all their digits.
impl fmt::Debug for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let float = |value: f64| format!("{value:?}").trim_end_matches(".0").replace('-', "¯").replace('e', "E");
        match (self.as_number(), self.as_complex(), self.as_char()) {
            (Some(Num::Int(value)), ..) => write!(f, "{}{}", if value < 0 { "¯" } else { "" }, value.unsigned_abs()),
            (Some(Num::Float(value)), ..) => f.write_str(&float(value + 0.0)),
            (_, Some(z), _) => write!(f, "{}J{}", float(z.re + 0.0), float(z.im)),
            (.., Some(c)) => write!(f, "{c:?}"),
            _ => descend(|| {
                let lengths: Vec<String> = self.shape().iter().map(usize::to_string).collect();
                write!(f, "[{}|", lengths.join(" "))?;
                self.items().iter().try_for_each(|item| write!(f, " {item:?}"))?;
                f.write_char(']')
            }),
        }
    }
}

impl Array {
    /// A few words that name this value in an error message.
    pub(crate) fn brief(&self) -> String {
        match self.shape() {
            [] if self.is_simple_scalar() => format!("{self:?}"),
            [1..=8] if self.kind().is_char() => format!("'{self}'"),
            [1..=8] if self.is_simple() => self.items().iter().map(|item| item.brief()).collect::<Vec<_>>().join(" "),
            [] => "an enclosed array".into(),
            shape => format!("an array of shape {shape:?}"),
        }
    }
}
