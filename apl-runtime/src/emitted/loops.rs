//! Operators on an operand that the compiler knows, which is inlined into their loops. They keep to the rules of
//! `operators`, and pass it the rare cases. A monadic operand gets a number for its `⍺`.

use super::{Carried, owning};
use crate::array::Filling;
use crate::context::limits::within_budget;
use crate::error::Error;
use crate::scalar::conform;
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
    mut state: S,
) -> Result<S> {
    let Ok(times) = u64::try_from(times.single_integer("the count of ⍣")?) else {
        return operate::power(&owning(&|_, right| Ok(right)), times, None, state.packed()).map(S::of);
    };
    let left = left_or_number(left)?;
    for remaining in (0..times).rev() {
        within_budget()?;
        state = match f(&left, state) {
            Err(error) if remaining > 0 => return Err(error.where_a_result_is_needed()),
            outcome => outcome?,
        };
    }
    Ok(state)
}

/// `f⍣done`
#[inline]
pub fn power_until<S: Carried>(
    f: impl Fn(&Array, S) -> Result<S>,
    done: impl Fn(&S, &S) -> Result<Array>,
    left: Option<&Array>,
    mut state: S,
) -> Result<S> {
    let left = left_or_number(left)?;
    loop {
        within_budget()?;
        let next = f(&left, state.clone())?;
        if done(&next, &state)?.single_boolean("the condition of ⍣")? {
            return Ok(next);
        }
        state = next;
    }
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
pub fn fold_onto<I: Carried, S: Carried>(f: impl Fn(I, S) -> Result<S>, items: &Array, mut state: S) -> Result<S> {
    if items.rank() != 1 {
        let f = |item: Array, total: Array| f(I::of(item), S::of(total)).map(S::packed);
        return operate::reduce_onto(&owning(&f), items, state.packed())?.first_or_fill().map(S::of);
    }
    for at in (0..items.len()).rev() {
        within_budget()?;
        state = f(I::item_of(items, at), state)?;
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
    let position = |side: &Array, at: usize| if side.len() == 1 { 0 } else { at };
    let len = shape.iter().product();
    let (mut results, mut lacks_one) = (Filling::new(len)?, false);
    for at in 0..len {
        let left = left.map_or_else(|| L::of(Array::int(0)), |left| L::item_of(left, position(left, at)));
        match f(left, R::item_of(right, position(right, at))) {
            Ok(item) => results.add(item)?,
            // The other calls are still made, and the whole has no result.
            Err(error) if error.is_missing_result() => lacks_one = true,
            Err(error) => return Err(error),
        }
        within_budget()?;
    }
    if lacks_one { Err(Error::missing_result()) } else { Ok(results.finish(shape)) }
}
