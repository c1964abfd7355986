//! The facts themselves, and what two of them have in common.

use crate::constant::{Constant, Number};
use std::fmt;
use std::sync::Arc;

/// Deeper items are not described, so that a loop which keeps nesting reaches a fixed point.
const DEEPEST: usize = 3;
/// Nor are the items of a longer vector, one by one.
const MOST_PARTS: usize = 8;

/// The length of each axis, where that is known.
pub type Axes = Vec<Option<usize>>;

/// What the items are. `Whole` includes `Boolean`, and `Number` every kind of number.
#[derive(Clone, Debug, PartialEq)]
pub enum Class {
    Boolean,
    Whole,
    /// Numbers that come from floats, so that code for integers alone would give up on them.
    Inexact,
    /// The same, from a complex literal.
    Complex,
    Number,
    Character,
    /// Numbers or characters.
    Simple,
    /// This holds for each item.
    Nested(Arc<Fact>),
    /// The items of a vector, one by one.
    Parts(Arc<[Fact]>),
    Any,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    /// `None` if the rank is not known.
    pub axes: Option<Axes>,
    pub class: Class,
}

impl Class {
    pub fn is_number(&self) -> bool {
        matches!(self, Class::Boolean | Class::Whole | Class::Inexact | Class::Complex | Class::Number)
    }

    pub fn is_simple(&self) -> bool {
        self.is_number() || matches!(self, Class::Character | Class::Simple)
    }

    /// What holds for any item, disclosed.
    pub fn item(&self) -> Fact {
        match self {
            Class::Nested(item) => Fact::clone(item),
            Class::Parts(parts) => parts.iter().fold(parts[0].clone(), |all, part| all.or(part)),
            Class::Any => Fact::ANY,
            simple => Fact::scalar(simple.clone()),
        }
    }

    /// The class of an array of such items.
    pub fn of_items(item: Fact) -> Class {
        match item {
            item if item.is_simple_scalar() => item.class,
            item if item == Fact::ANY || item.class.depth() >= DEEPEST => Class::Any,
            item => Class::Nested(Arc::new(item)),
        }
    }

    /// The class of the same items in another order.
    pub fn shuffled(&self) -> Class {
        Class::of_items(self.item())
    }

    fn depth(&self) -> usize {
        match self {
            Class::Nested(item) => 1 + item.class.depth(),
            Class::Parts(parts) => 1 + parts.iter().map(|part| part.class.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// What holds for both.
    pub fn or(&self, other: &Class) -> Class {
        match (self, other) {
            _ if self == other => self.clone(),
            (Class::Any, _) | (_, Class::Any) => Class::Any,
            (Class::Boolean | Class::Whole, Class::Boolean | Class::Whole) => Class::Whole,
            (Class::Complex, number) | (number, Class::Complex) if number.is_number() => Class::Complex,
            _ if self.is_number() && other.is_number() => Class::Number,
            _ if self.is_simple() && other.is_simple() => Class::Simple,
            (Class::Parts(own), Class::Parts(others)) if own.len() == others.len() => {
                Class::Parts(own.iter().zip(others.iter()).map(|(own, other)| own.or(other)).collect())
            }
            _ => Class::of_items(self.item().or(&other.item())),
        }
    }
}

impl Fact {
    pub const ANY: Fact = Fact { axes: None, class: Class::Any };

    pub fn scalar(class: Class) -> Fact {
        Fact { axes: Some(Vec::new()), class }
    }

    pub fn vector(length: Option<usize>, class: Class) -> Fact {
        Fact { axes: Some(vec![length]), class }
    }

    /// A vector of these items, of which there is at least one.
    pub fn strand(items: Vec<Fact>) -> Fact {
        let length = Some(items.len());
        let is_told_apart = items.len() <= MOST_PARTS && !items.iter().all(Fact::is_simple_scalar);
        let parts = Class::Parts(items.into());
        Fact::vector(length, if is_told_apart && parts.depth() <= DEEPEST { parts } else { parts.shuffled() })
    }

    pub fn of_constant(constant: &Constant) -> Fact {
        let class = |number: &Number| match number {
            Number::Int(0 | 1) => Class::Boolean,
            Number::Int(_) => Class::Whole,
            Number::Float(_) => Class::Inexact,
            Number::Complex(..) => Class::Complex,
        };
        match constant {
            Constant::Number(number) => Fact::scalar(class(number)),
            Constant::Char(_) => Fact::scalar(Class::Character),
            Constant::Text(_) => Fact::vector(constant.length(), Class::Character),
            // One float makes floats of them all.
            Constant::Numbers(numbers)
                if numbers.iter().map(class).any(|class| class == Class::Inexact)
                    && !numbers.iter().map(class).any(|class| class == Class::Complex) =>
            {
                Fact::vector(Some(numbers.len()), Class::Inexact)
            }
            Constant::Numbers(numbers) => {
                let class = numbers.iter().fold(Class::Boolean, |all, number| all.or(&class(number)));
                Fact::vector(Some(numbers.len()), class)
            }
            Constant::List(items) if items.is_empty() => Fact::vector(Some(0), Class::Any),
            Constant::List(items) => Fact::strand(items.iter().map(Fact::of_constant).collect()),
        }
    }

    pub fn rank(&self) -> Option<usize> {
        self.axes.as_ref().map(Vec::len)
    }

    pub fn is_simple_scalar(&self) -> bool {
        self.rank() == Some(0) && self.class.is_simple()
    }

    /// Whether it could be one simple number.
    pub fn may_be_number(&self) -> bool {
        let has_axes = self.rank().is_some_and(|rank| rank > 0);
        match &self.class {
            _ if has_axes => false,
            Class::Character => false,
            Class::Nested(_) | Class::Parts(_) => self.class.item().may_be_number(),
            _ => true,
        }
    }

    /// The number of items.
    pub fn count(&self) -> Option<usize> {
        self.axes.as_ref()?.iter().try_fold(1usize, |count, &length| count.checked_mul(length?))
    }

    /// Whether it cannot have exactly one item.
    pub fn is_never_single(&self) -> bool {
        self.axes.iter().flatten().flatten().any(|&length| length != 1)
    }

    /// The item at a known position of a vector.
    pub fn part(&self, position: usize) -> Fact {
        match &self.class {
            Class::Parts(parts) if position < parts.len() => parts[position].clone(),
            class => class.item(),
        }
    }

    /// What holds for both.
    pub fn or(&self, other: &Fact) -> Fact {
        let axes = match (&self.axes, &other.axes) {
            (Some(own), Some(others)) if own.len() == others.len() => {
                Some(own.iter().zip(others).map(|(own, other)| own.filter(|_| own == other)).collect())
            }
            _ => None,
        };
        Fact { axes, class: self.class.or(&other.class) }
    }

    /// As in `[3, _]`.
    pub fn spelled_shape(&self) -> String {
        let length = |length: &Option<usize>| length.map_or("_".into(), |length| length.to_string());
        let lengths = |axes: &Axes| axes.iter().map(length).collect::<Vec<String>>().join(", ");
        format!("[{}]", self.axes.as_ref().map_or("..".into(), lengths))
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = match &self.class {
            Class::Boolean => "boolean",
            Class::Whole => "integer",
            Class::Inexact | Class::Complex | Class::Number => "number",
            Class::Character => "character",
            Class::Simple => "simple scalar",
            Class::Any if self.axes.is_none() => return f.write_str("any array"),
            Class::Any => return write!(f, "{} of anything", self.spelled_shape()),
            Class::Nested(item) => return write!(f, "{} of ({item})", self.spelled_shape()),
            Class::Parts(parts) => {
                return f.write_str(&parts.iter().map(|part| format!("({part})")).collect::<Vec<String>>().join(" "));
            }
        };
        if self.rank() == Some(0) { f.write_str(noun) } else { write!(f, "{} of {noun}s", self.spelled_shape()) }
    }
}
