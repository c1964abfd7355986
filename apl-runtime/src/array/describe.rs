//! What error messages and debugging say of an array.

use super::{Array, Items, Nested, Num};
use crate::context::limits::descend;
use std::fmt::{self, Write};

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
            [1..=8] if self.kind().is_char() => format!("'{}'", self.text("text").unwrap_or_default()),
            [1..=8] if self.is_simple() => self.items().iter().map(|item| item.brief()).collect::<Vec<_>>().join(" "),
            [] => "an enclosed array".into(),
            shape => format!("an array of shape {shape:?}"),
        }
    }

    /// The depth, and whether it is the same everywhere.
    pub(crate) fn levels(&self) -> (usize, bool) {
        if !self.is_nested() {
            return (usize::from(!self.is_simple_scalar()), true);
        }
        let (depth, uniform) = match self.items() {
            Items::Nested(Nested::List(_)) => (1, true),
            Items::Nested(Nested::Boxed([])) => descend(|| self.fill().map_or((0, true), |fill| fill.levels())),
            Items::Nested(Nested::Boxed(items)) => descend(|| {
                let combine = |a: (usize, bool), b: (usize, bool)| (a.0.max(b.0), a.1 && b.1 && a.0 == b.0);
                items.iter().map(Array::levels).reduce(combine).unwrap_or_default()
            }),
            _ => (0, true),
        };
        (depth + 1, uniform)
    }
}
