//! `orders.price`: a field of a captured value, or of each item of a captured collection.
//!
//! Emitted code calls `(&Dot(&value)).records()`. Method resolution prefers [`Many`], which needs one borrow fewer.

use crate::convert::nested;
use crate::{Array, Result, ToArray};
use std::collections::{BTreeSet, HashSet, LinkedList, VecDeque};

/// A value whose items each have the field.
pub trait Collection {
    /// The struct.
    type Item;

    /// In order.
    fn items(&self) -> impl ExactSizeIterator<Item = &Self::Item>;
}

macro_rules! collections {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<T, $($generics)*> Collection for $type {
            type Item = T;

            fn items(&self) -> impl ExactSizeIterator<Item = &T> {
                self.iter()
            }
        }
    )*};
}

collections! {
    [] [T];
    [const N: usize] [T; N];
    [] Vec<T>;
    [] VecDeque<T>;
    [] LinkedList<T>;
    [] BTreeSet<T>;
    [State] HashSet<T, State>;
}

macro_rules! pointers {
    ($($pointer:ty $(: $bound:path)?),*) => {$(
        impl<C: Collection + ?Sized $(+ $bound)?> Collection for $pointer {
            type Item = C::Item;

            fn items(&self) -> impl ExactSizeIterator<Item = &C::Item> {
                C::items(self)
            }
        }
    )*};
}

pointers!(&C, &mut C, Box<C>, std::rc::Rc<C>, std::sync::Arc<C>, std::borrow::Cow<'_, C>: ToOwned);

/// The value on the left of a dot.
pub struct Dot<'a, T: ?Sized>(pub &'a T);

/// A collection on the left of a dot.
pub struct Items<'a, C: ?Sized>(&'a C);

/// Chosen for a collection.
pub trait Many<'a, C: ?Sized> {
    /// Its items.
    fn records(&self) -> Items<'a, C>;
}

impl<'a, C: Collection + ?Sized> Many<'a, C> for Dot<'a, C> {
    fn records(&self) -> Items<'a, C> {
        Items(self.0)
    }
}

/// Chosen for anything else.
pub trait One<'a, T: ?Sized> {
    /// The value itself.
    fn records(&self) -> Dot<'a, T>;
}

impl<'a, T: ?Sized> One<'a, T> for &Dot<'a, T> {
    fn records(&self) -> Dot<'a, T> {
        Dot(self.0)
    }
}

impl<'a, T: ?Sized> Dot<'a, T> {
    /// The last field of a path.
    pub fn column<Field: ToArray + ?Sized + 'a>(self, field: impl Fn(&'a T) -> &'a Field) -> Result<Array> {
        field(self.0).to_array()
    }

    /// `rest` follows the rest of the path.
    pub fn within(self, rest: impl Fn(&'a T) -> Result<Array>) -> Result<Array> {
        rest(self.0)
    }
}

impl<'a, C: Collection + ?Sized> Items<'a, C> {
    /// The last field of a path, as a slice of those fields would convert.
    pub fn column<Field: ToArray + ?Sized + 'a>(self, field: impl Fn(&'a C::Item) -> &'a Field) -> Result<Array> {
        Field::refs_to_array(self.0.items().map(field))
    }

    /// `rest` follows the rest of the path.
    pub fn within(self, rest: impl Fn(&'a C::Item) -> Result<Array>) -> Result<Array> {
        nested::<Array>(self.0.items().map(rest))
    }
}

/// A column that has been read, or the error that reading it gave.
pub struct Column(pub Result<Array>);

impl ToArray for Column {
    fn to_array(&self) -> Result<Array> {
        self.0.clone()
    }

    fn into_array(self) -> Result<Array> {
        self.0
    }
}
