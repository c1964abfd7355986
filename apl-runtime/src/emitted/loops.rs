//! Operators on an operand that the compiler knows, which is inlined into their loops. They keep to the rules of
//! `operators`, and pass it the rare cases. A monadic operand gets a number for its `⍺`.

use super::{Carried, Pairs, owning};
use crate::array::Filling;
use crate::context::limits::within_budget;
use crate::error::Error;
use crate::scalar::{conform, conformed_position};
use crate::{Array, Result, operate};

/// What a monadic operand gets for `⍺`.
#[inline]
fn left_or_number(left: Option<&Array>) -> Result<Array> {
    left.map_or(Ok(Array::int(0)), Array::shared)
}

/// `f⍣times`
#[inline]
pub fn power<S: Carried>(
    f: impl Fn(&Array, S) -> Result<S>,
    times: &Array,
    left: Option<&Array>,
    state: S,
) -> Result<S> {
    let Ok(times) = u64::try_from(times.single_integer("the count of ⍣")?) else {
        return operate::power(&owning(&|_, right| Ok(right)), times, None, state.packed()).map(S::of);
    };
    let left = left_or_number(left)?;
    operate::repeat(times, |state| f(&left, state), state)
}

/// `f⍣done`
#[inline]
pub fn power_until<S: Carried>(
    f: impl Fn(&Array, S) -> Result<S>,
    done: impl Fn(&S, &S) -> Result<Array>,
    left: Option<&Array>,
    state: S,
) -> Result<S> {
    let left = left_or_number(left)?;
    operate::repeat_until(|state| f(&left, state.clone()), done, state)
}

/// The same if `done` reads only its `⍺`, so that the old state can be handed over.
#[inline]
pub fn power_until_next<S: Carried>(
    f: impl Fn(&Array, S) -> Result<S>,
    done: impl Fn(&S, &S) -> Result<Array>,
    left: Option<&Array>,
    mut state: S,
) -> Result<S> {
    let left = left_or_number(left)?;
    loop {
        within_budget()?;
        state = f(&left, state)?;
        if done(&state, &state)?.single_boolean("the condition of ⍣")? {
            return Ok(state);
        }
    }
}

/// `⊃f/items,⊂seed`
#[inline]
pub fn fold_onto<I: Carried, S: Carried>(f: impl Fn(I, S) -> Result<S>, items: &Array, state: S) -> Result<S> {
    if items.rank() != 1 {
        let f = |item: Array, total: Array| f(I::of(item), S::of(total)).map(S::packed);
        return operate::reduce_onto(&owning(&f), items, state.packed())?.first_or_fill().map(S::of);
    }
    fold_items(&f, items.len(), |at| I::item_of(items, at), state)
}

/// The same over pairs.
#[inline]
pub fn fold_onto_pairs<I: Carried, S: Carried>(f: impl Fn(I, S) -> Result<S>, pairs: &Pairs, state: S) -> Result<S> {
    match pairs.unusual() {
        Some(items) => fold_onto(&f as &dyn Fn(I, S) -> Result<S>, items, state),
        None => fold_items(&f, pairs.shape()[0], |at| pairs.item(at), state),
    }
}

#[inline]
fn fold_items<I, S>(f: &impl Fn(I, S) -> Result<S>, len: usize, item: impl Fn(usize) -> I, mut state: S) -> Result<S> {
    for at in (0..len).rev() {
        within_budget()?;
        state = f(item(at), state)?;
    }
    Ok(state)
}

/// `f¨`
#[inline]
pub fn each<L: Carried, R: Carried>(
    f: impl Fn(L, R) -> Result<Array>,
    left: Option<&Array>,
    right: &Array,
) -> Result<Array> {
    let shape = left.map_or(Ok(right.shape()), |left| conform(left, right))?;
    if shape.is_empty() || shape.contains(&0) {
        return operate::each(&owning(&|left, right| f(L::of(left), R::of(right))), left, right);
    }
    gather(shape, |at| {
        let left = left.map_or_else(|| L::of(Array::int(0)), |left| L::item_of(left, conformed_position(left, at)));
        f(left, R::item_of(right, conformed_position(right, at)))
    })
}

/// The same over pairs, with no left argument.
#[inline]
pub fn each_pairs<L: Carried, R: Carried>(
    f: impl Fn(L, R) -> Result<Array>,
    left: Option<&Array>,
    pairs: &Pairs,
) -> Result<Array> {
    match pairs.unusual() {
        Some(right) => each(&f as &dyn Fn(L, R) -> Result<Array>, left, right),
        None => gather(pairs.shape(), |at| f(L::of(Array::int(0)), pairs.item(at))),
    }
}

/// The results for each position of a shape that has some.
#[inline]
fn gather(shape: &[usize], result: impl Fn(usize) -> Result<Array>) -> Result<Array> {
    let len = shape.iter().product();
    let (mut results, mut lacks_one) = (Filling::new(len)?, false);
    for at in 0..len {
        match result(at) {
            Ok(item) => results.add(item)?,
            // The other calls are still made, and the whole has no result.
            Err(error) if error.is_missing_result() => lacks_one = true,
            Err(error) => return Err(error),
        }
        within_budget()?;
    }
    if lacks_one { Err(Error::missing_result()) } else { Ok(results.finish(shape)) }
}
