//! What the generator knows of a value.

use std::fmt;

/// Each class of number includes those before it.
#[derive(Clone, PartialEq)]
pub enum Item {
    Bool,
    Int,
    Real,
    Char,
    Enclosed(Box<Type>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    Fixed(usize),
    /// The value of the input `n`.
    Input,
    /// Depends on the data. Only a vector has it.
    Any,
}

#[derive(Clone, PartialEq)]
pub struct Type {
    pub item: Item,
    pub shape: Vec<Length>,
}

impl Item {
    pub fn simple(letter: char) -> Option<Item> {
        [Item::Bool, Item::Int, Item::Real, Item::Char].into_iter().find(|item| item.letter() == letter)
    }

    /// Its class in the headings of `rules.txt`.
    pub fn letter(&self) -> char {
        match self {
            Item::Bool => 'b',
            Item::Int => 'i',
            Item::Real => 'r',
            Item::Char => 'c',
            Item::Enclosed(inner) if "irn".contains(inner.item.letter()) && inner.is_definite() => 'n',
            Item::Enclosed(_) => 'e',
        }
    }

    pub fn is_simple(&self) -> bool {
        !matches!(self, Item::Enclosed(_))
    }

    pub fn fits(&self, wanted: &Item) -> bool {
        match (self, wanted) {
            (Item::Bool, Item::Int | Item::Real) | (Item::Int, Item::Real) => true,
            (Item::Enclosed(own), Item::Enclosed(wanted)) => own.fits(wanted),
            _ => self == wanted,
        }
    }

    pub fn with(&self, shape: &[Length]) -> Type {
        Type { item: self.clone(), shape: shape.to_vec() }
    }

    pub fn scalar(&self) -> Type {
        self.with(&[])
    }

    /// What `⊃` gives.
    pub fn contents(&self) -> Type {
        match self {
            Item::Enclosed(inner) => (**inner).clone(),
            simple => simple.scalar(),
        }
    }
}

impl Length {
    pub fn spelled(letter: char) -> Length {
        match letter {
            'n' => Length::Input,
            'a' => Length::Any,
            digit => Length::Fixed(digit.to_digit(10).unwrap_or_else(|| panic!("`{digit}` is no axis")) as usize),
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Length::Fixed(length) => write!(f, "{length}"),
            Length::Input | Length::Any => f.write_str("n"),
        }
    }
}

impl Type {
    pub fn is_definite(&self) -> bool {
        self.shape != [Length::Any]
    }

    pub fn is_simple_scalar(&self) -> bool {
        self.shape.is_empty() && self.item.is_simple()
    }

    pub fn has_shape(&self, wanted: &[Length]) -> bool {
        self.shape == wanted || (wanted == [Length::Any] && self.shape.len() == 1)
    }

    pub fn fits(&self, wanted: &Type) -> bool {
        self.item.fits(&wanted.item) && self.has_shape(&wanted.shape)
    }

    /// Its rank in the headings of `rules.txt`.
    pub fn rank_letter(&self) -> char {
        match self.shape[..] {
            [] => '0',
            [Length::Any] => 'a',
            [_] => '1',
            _ => '2',
        }
    }

    /// The item that `⊂` gives.
    pub fn enclosed(&self) -> Item {
        if self.is_simple_scalar() { self.item.clone() } else { Item::Enclosed(Box::new(self.clone())) }
    }
}
