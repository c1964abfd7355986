//! A vector that is only taken apart again, such as the state of a loop. Its items travel side by side.

use crate::array::{Kind, Store};
use crate::error::ensure;
use crate::primitives::pick;
use crate::scalar::conformed_item;
use crate::{Array, Result, Settings};

/// An array that is expected to be a vector of `N` items.
#[derive(Clone)]
pub enum State<const N: usize> {
    /// The items of a strand that was never made.
    Apart([Array; N]),
    /// Any array.
    Whole(Array),
}

/// What a loop carries or runs over: an array, or a state.
pub trait Carried: Clone {
    /// Any array.
    fn of(array: Array) -> Self;
    /// An item of an array.
    fn item_of(array: &Array, at: usize) -> Self;
    /// A vector of two simple scalars.
    fn of_pair(items: [Array; 2]) -> Self;
    /// The array that it stands for.
    fn packed(self) -> Array;
    /// The same, with long runs of integers in the narrowest type.
    fn narrowed(self) -> Self;
}

impl Carried for Array {
    #[inline]
    fn of(array: Array) -> Self {
        array
    }

    #[inline]
    fn item_of(array: &Array, at: usize) -> Self {
        array.item(at)
    }

    #[inline]
    fn of_pair(items: [Array; 2]) -> Self {
        Array::of_items(&[2], items)
    }

    #[inline]
    fn packed(self) -> Array {
        self
    }

    #[inline]
    fn narrowed(self) -> Self {
        if self.len() < 1024 { self } else { narrowest(self) }
    }
}

impl<const N: usize> Carried for State<N> {
    #[inline]
    fn of(array: Array) -> Self {
        State::Whole(array)
    }

    /// A vector in a list is read where it lies.
    #[inline]
    fn item_of(array: &Array, at: usize) -> Self {
        match array.as_list().map(|list| (list.values, list.range(at))) {
            Some((values, range)) if range.len() == N => {
                State::Apart(std::array::from_fn(|part| values.item(range.start + part)))
            }
            _ => State::Whole(array.item(at)),
        }
    }

    #[inline]
    fn of_pair(items: [Array; 2]) -> Self {
        if N == 2 {
            State::Apart(std::array::from_fn(|at| items[at].clone()))
        } else {
            State::Whole(Array::of_pair(items))
        }
    }

    #[inline]
    fn packed(self) -> Array {
        match self {
            State::Apart(items) => Array::of_items(&[N], items),
            State::Whole(array) => array,
        }
    }

    #[inline]
    fn narrowed(self) -> Self {
        if let State::Apart(items) = self { State::Apart(items.map(Array::narrowed)) } else { self }
    }
}

fn narrowest(array: Array) -> Array {
    let range = (array.kind() > Kind::I8).then(|| array.items().range()).flatten();
    let kind = range.map(|(least, greatest)| Kind::of_range(least, greatest).max(Kind::I8));
    let store = kind.filter(|&kind| kind < array.kind()).and_then(|kind| Store::converted(array.items(), kind).ok());
    store.map(|store| Array::new(array.shape(), store)).unwrap_or(array)
}

impl<const N: usize> State<N> {
    /// What a multiple assignment gives each name.
    #[inline]
    pub fn unpack(self) -> Result<[Array; N]> {
        match self {
            State::Apart(items) => Ok(items),
            State::Whole(mut array) => {
                match array.sole_store().filter(|store| store.kind() == Kind::Nested && store.shape() == [N]) {
                    // The vector is about to go, so its items need no second reference.
                    Some(store) => {
                        Ok(std::array::from_fn(|at| std::mem::replace(&mut store.items_mut()[at], Array::int(0))))
                    }
                    None => unpack(&array),
                }
            }
        }
    }

    /// The same for one that is read again.
    #[inline]
    pub fn shares(&self) -> Result<[Array; N]> {
        match self {
            State::Apart(items) => Ok(items.clone()),
            State::Whole(array) => unpack(array),
        }
    }

    /// `⊃state`
    #[inline]
    pub fn first(&self) -> Result<Array> {
        match self {
            State::Apart(items) => Ok(items[0].clone()),
            State::Whole(array) => array.first_or_fill(),
        }
    }

    /// `index⊃state`
    #[inline]
    pub fn pick(index: &Array, state: &Self) -> Result<Array> {
        let at =
            index.as_integer().and_then(|index| usize::try_from(index.checked_sub(Settings::current().origin())?).ok());
        match (state, at) {
            (State::Apart(items), Some(at)) if at < N => Ok(items[at].clone()),
            (State::Whole(array), _) => pick(index, array),
            _ => state.pick_from_packed(index),
        }
    }

    #[cold]
    fn pick_from_packed(&self, index: &Array) -> Result<Array> {
        pick(index, &self.clone().packed())
    }
}

/// What a multiple assignment gives each of `N` names.
#[inline]
pub fn unpack<const N: usize>(values: &Array) -> Result<[Array; N]> {
    if values.rank() == 1 && values.len() == N {
        if let Some(items) = values.boxed_items().and_then(<[Array]>::first_chunk::<N>) {
            return Ok(items.clone());
        }
        return Ok(std::array::from_fn(|at| values.item(at)));
    }
    ensure_shares(values, N)?;
    Ok(std::array::from_fn(|at| conformed_item(values, at)))
}

/// What it gives one of `count` names.
pub fn share(values: &Array, position: usize, count: usize) -> Result<Array> {
    ensure_shares(values, count)?;
    Ok(conformed_item(values, position))
}

fn ensure_shares(values: &Array, count: usize) -> Result<()> {
    ensure!(
        values.rank() <= 1 || values.len() == 1,
        Rank,
        "an array of shape {:?} cannot be shared among names",
        values.shape()
    );
    ensure!(values.len() == 1 || values.len() == count, Length, "{} values are given for {count} names", values.len());
    Ok(())
}
