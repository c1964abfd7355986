//! Iterators, as the vector of their items.

use super::ToArray;
use crate::kernel::memory;
use crate::{Array, Result};
use std::collections::{btree_map, btree_set, hash_map, hash_set, vec_deque};
use std::{iter, slice, str};

impl Array {
    /// The vector of any iterator's items. One with no end is a WS FULL error.
    ///
    /// ```
    /// use apl_runtime::Array;
    ///
    /// assert_eq!(Array::try_from_iter("a bc".split(' ').map(str::len))?, Array::from([1, 2]));
    /// # Ok::<(), apl_runtime::Error>(())
    /// ```
    pub fn try_from_iter<T: ToArray>(items: impl IntoIterator<Item = T>) -> Result<Array> {
        let items = items.into_iter();
        let mut list = memory::with_capacity(items.size_hint().0)?;
        for item in items {
            memory::push(&mut list, item)?;
        }
        list.into_array()
    }
}

/// Rust allows no one implementation for all iterators beside those for other types. A borrowed one is cloned.
macro_rules! iterators {
    ($($generics:tt $($type:ty),+;)*) => {$($(iterator!($generics $type);)+)*};
}

macro_rules! iterator {
    ([$($generics:tt)*] $type:ty) => {
        #[doc(hidden)]
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ToArray for $type
        where
            Self: Iterator<Item: ToArray> + Clone,
        {
            fn to_array(&self) -> Result<Array> {
                Array::try_from_iter(self.clone())
            }

            fn into_array(self) -> Result<Array> {
                Array::try_from_iter(self)
            }
        }
    };
}

iterators! {
    [] str::Chars<'_>, str::Bytes<'_>, str::Lines<'_>, str::SplitWhitespace<'_>, str::Split<'_, char>, str::Split<'_, &'_ str>;
    [T] slice::Iter<'_, T>, slice::Chunks<'_, T>, slice::ChunksExact<'_, T>, slice::Windows<'_, T>, std::vec::IntoIter<T>,
        vec_deque::Iter<'_, T>, btree_set::Iter<'_, T>, hash_set::Iter<'_, T>, iter::RepeatN<T>, iter::FromFn<T>;
    [T, const N: usize] std::array::IntoIter<T, N>;
    [K, V] btree_map::Iter<'_, K, V>, btree_map::Keys<'_, K, V>, btree_map::Values<'_, K, V>,
        hash_map::Iter<'_, K, V>, hash_map::Keys<'_, K, V>, hash_map::Values<'_, K, V>;
    [I] iter::Cloned<I>, iter::Copied<I>, iter::Enumerate<I>, iter::Rev<I>, iter::Skip<I>, iter::StepBy<I>, iter::Take<I>;
    [I, J] iter::Chain<I, J>, iter::Zip<I, J>, iter::Map<I, J>, iter::Filter<I, J>, iter::FilterMap<I, J>,
        iter::MapWhile<I, J>, iter::SkipWhile<I, J>, iter::TakeWhile<I, J>, iter::Successors<I, J>;
    [I, State, F] iter::Scan<I, State, F>;
    [I, Inner: IntoIterator, F] iter::FlatMap<I, Inner, F>;
    [I: Iterator<Item: IntoIterator>] iter::Flatten<I>;
}
