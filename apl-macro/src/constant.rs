//! Arrays that are spelled out in the text.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Float(f64),
    Complex(f64, f64),
}

impl Number {
    /// A whole float is an integer if it fits.
    pub fn from_float(value: f64) -> Number {
        // From here on the tolerance spans whole numbers, so `1E15` stays a float and compares as Dyalog's does.
        if value.fract() == 0.0 && value.abs() < 1e14 { Number::Int(value as i64) } else { Number::Float(value) }
    }

    pub fn real_part(self) -> f64 {
        match self {
            Number::Int(value) => value as f64,
            Number::Float(value) | Number::Complex(value, _) => value,
        }
    }

    pub fn integer(self) -> Option<i64> {
        if let Number::Int(value) = self { Some(value) } else { None }
    }

    pub fn negated(self) -> Number {
        match self {
            Number::Int(value) => value.checked_neg().map_or(Number::Float(-(value as f64)), Number::Int),
            Number::Float(value) => Number::Float(-value),
            Number::Complex(re, im) => Number::Complex(-re, im),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Number(Number),
    Char(char),
    Numbers(Vec<Number>),
    Text(String),
    /// A vector that is nested or mixed.
    List(Vec<Constant>),
}

impl Constant {
    pub fn int(value: i64) -> Constant {
        Constant::Number(Number::Int(value))
    }

    pub fn vector(items: Vec<Constant>) -> Constant {
        let number = |item: &Constant| if let Constant::Number(number) = item { Some(*number) } else { None };
        items.iter().map(number).collect::<Option<_>>().map_or(Constant::List(items), Constant::Numbers)
    }

    /// `None` for a scalar.
    pub fn length(&self) -> Option<usize> {
        match self {
            Constant::Number(_) | Constant::Char(_) => None,
            Constant::Numbers(numbers) => Some(numbers.len()),
            Constant::Text(text) => Some(text.chars().count()),
            Constant::List(items) => Some(items.len()),
        }
    }

    /// The items of a simple numeric array.
    pub fn numbers(&self) -> Option<&[Number]> {
        match self {
            Constant::Number(number) => Some(std::slice::from_ref(number)),
            Constant::Numbers(numbers) => Some(numbers),
            _ => None,
        }
    }

    /// The characters of a simple character array.
    pub fn text(&self) -> Option<String> {
        match self {
            Constant::Char(only) => Some(only.to_string()),
            Constant::Text(text) => Some(text.clone()),
            _ => None,
        }
    }

    pub fn integers(&self) -> Option<Vec<i64>> {
        self.numbers()?.iter().map(|number| number.integer()).collect()
    }

    pub fn integer(&self) -> Option<i64> {
        if let Constant::Number(number) = self { number.integer() } else { None }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self {
            Number::Int(value) => value.to_string(),
            Number::Float(value) => format!("{value:?}"),
            Number::Complex(re, im) => format!("{re:?}J{im:?}"),
        };
        f.write_str(&text.replace('-', "¯"))
    }
}

/// As one item of a strand, in the form that `⍎` reads.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn list(f: &mut fmt::Formatter<'_>, items: &[impl fmt::Display]) -> fmt::Result {
            f.write_str("(")?;
            items.iter().try_for_each(|item| write!(f, "{item}⋄"))?;
            f.write_str(")")
        }
        match self {
            Constant::Number(number) => number.fmt(f),
            Constant::Char(c) => write!(f, "'{}'", c.to_string().replace('\'', "''")),
            Constant::Text(text) => write!(f, "'{}'", text.replace('\'', "''")),
            Constant::Numbers(numbers) if numbers.is_empty() => f.write_str("⍬"),
            Constant::Numbers(numbers) => list(f, numbers),
            Constant::List(items) => list(f, items),
        }
    }
}
