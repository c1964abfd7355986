//! Repeated application.

use super::Operand;
use crate::context::limits::within_budget;
use crate::{Array, Result};

/// `f⍣times`
pub fn power(f: Operand<'_>, times: &Array, left: Option<&Array>, right: Array) -> Result<Array> {
    let times = times.single_integer("the count of ⍣")?;
    let left = left.map(Array::shared).transpose()?;
    let step = |value: Array| if times < 0 { f.undo(left.as_ref(), &value) } else { f.consume(left.clone(), value) };
    repeat(times.unsigned_abs(), step, right)
}

/// `f⍣done`
pub fn power_until(f: Operand<'_>, done: Operand<'_>, left: Option<&Array>, right: Array) -> Result<Array> {
    repeat_until(|value| f.call(left, value), |next, value| done.call(Some(next), value), right)
}

/// The loop of `⍣times`, on any kind of state. Only the last round may give no result.
#[inline(always)]
pub fn repeat<S>(times: u64, step: impl Fn(S) -> Result<S>, mut state: S) -> Result<S> {
    for remaining in (0..times).rev() {
        within_budget()?;
        state = match step(state) {
            Err(error) if remaining > 0 => return Err(error.where_a_result_is_needed()),
            outcome => outcome?,
        };
    }
    Ok(state)
}

/// The loop of `⍣done`. That gets the new state, and then the old.
#[inline(always)]
pub fn repeat_until<S>(
    step: impl Fn(&S) -> Result<S>,
    done: impl Fn(&S, &S) -> Result<Array>,
    mut state: S,
) -> Result<S> {
    loop {
        within_budget()?;
        let next = step(&state)?;
        if done(&next, &state)?.single_boolean("the condition of ⍣")? {
            return Ok(next);
        }
        state = next;
    }
}
