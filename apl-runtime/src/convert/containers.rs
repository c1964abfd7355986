//! Queues, sets, maps and `Option`. Each is a vector, as a `Vec` of its items would be.

use super::scalars::try_from_array;
use super::{FromArray, ToArray, major_cell, nested};
use crate::error::{ensure, error};
use crate::{Array, Result};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, LinkedList, VecDeque};
use std::hash::{BuildHasher, Hash};

macro_rules! sequences {
    ($($name:ident<T $(, $state:ident)?> where T: [$($bound:tt)*];)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ToArray $(, $state)?> ToArray for $name<T $(, $state)?> {
            fn to_array(&self) -> Result<Array> {
                T::refs_to_array(self.iter())
            }

            fn blank() -> Array {
                <[T]>::blank()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: FromArray + $($bound)* $(, $state: BuildHasher + Default)?> FromArray for $name<T $(, $state)?> {
            fn from_array(array: &Array) -> Result<Self> {
                Ok(T::vec_from_array(array)?.into_iter().collect())
            }
        }

        try_from_array!([T: FromArray + $($bound)* $(, $state: BuildHasher + Default)?] $name<T $(, $state)?>);
    )*};
}

sequences! {
    VecDeque<T> where T: [];
    LinkedList<T> where T: [];
    BTreeSet<T> where T: [Ord];
    HashSet<T, State> where T: [Eq + Hash];
}

macro_rules! maps {
    ($($name:ident<K, V $(, $state:ident)?> where K: [$($bound:tt)*];)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<K: ToArray, V: ToArray $(, $state)?> ToArray for $name<K, V $(, $state)?> {
            fn to_array(&self) -> Result<Array> {
                nested::<(K, V)>(self.iter().map(ToArray::into_array))
            }

            fn blank() -> Array {
                <[(K, V)]>::blank()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<K: FromArray + $($bound)*, V: FromArray $(, $state: BuildHasher + Default)?> FromArray
            for $name<K, V $(, $state)?>
        {
            fn from_array(array: &Array) -> Result<Self> {
                let mut map = Self::default();
                for at in 0..array.tally() {
                    let pair = major_cell(array, at)?;
                    let (key, value) = FromArray::from_array(&pair)?;
                    if map.insert(key, value).is_some() {
                        return Err(error!(Domain, "the key {} comes twice", major_cell(&pair, 0)?.brief()));
                    }
                }
                Ok(map)
            }
        }

        try_from_array!(
            [K: FromArray + $($bound)*, V: FromArray $(, $state: BuildHasher + Default)?] $name<K, V $(, $state)?>
        );
    )*};
}

maps! {
    BTreeMap<K, V> where K: [Ord];
    HashMap<K, V, State> where K: [Eq + Hash];
}

/// A vector of no items or of one, so no value of `T` can be taken for `None`.
#[diagnostic::do_not_recommend]
impl<T: ToArray> ToArray for Option<T> {
    fn to_array(&self) -> Result<Array> {
        T::slice_to_array(self.as_slice())
    }

    fn blank() -> Array {
        <[T]>::blank()
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromArray> FromArray for Option<T> {
    fn from_array(array: &Array) -> Result<Self> {
        ensure!(array.tally() <= 1, Length, "an Option has one item or none, not {}; enclose it with ⊂", array.tally());
        Ok(T::vec_from_array(array)?.pop())
    }
}

/// `⍬`.
impl ToArray for () {
    fn to_array(&self) -> Result<Array> {
        Ok(Array::default())
    }
}

/// Ignores the array.
impl FromArray for () {
    fn from_array(_: &Array) -> Result<()> {
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromArray> FromArray for Box<T> {
    fn from_array(array: &Array) -> Result<Self> {
        T::from_array(array).map(Box::new)
    }
}
