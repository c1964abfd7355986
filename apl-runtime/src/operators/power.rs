//! Repeated application.

use super::example;
use crate::{Array, Function, Result};

/// `f⍣times`: applies `f` that often, or its inverse if `times` is negative.
#[doc = example!(power(&TIMES, &Array::from(10), Some(&Array::from(2)), &Array::from(1)) => "1024")]
pub fn power(f: &Function<'_>, times: &Array, left: Option<&Array>, right: &Array) -> Result<Array> {
    let times = times.single_integer("the count of ⍣")?;
    let step = |value: &Array| if times < 0 { f.undo(left, value) } else { f.call(left, value) };
    if times == 0 {
        Ok(right.clone())
    } else {
        (1..times.unsigned_abs()).try_fold(step(right)?, |value, _| step(&value))
    }
}

/// `f⍣done`: applies `f` until `done`, between the new value and the one before, gives 1.
#[doc = example!(power_until(&CIRCLE, &EQUAL, Some(&Array::from(2)), &Array::from(1)) => "0.7390851332")]
pub fn power_until(f: &Function<'_>, done: &Function<'_>, left: Option<&Array>, right: &Array) -> Result<Array> {
    let mut value = right.clone();
    loop {
        let before = std::mem::replace(&mut value, Array::int(0));
        value = f.call(left, &before)?;
        if done.call(Some(&value), &before)?.single_boolean("the condition of ⍣")? {
            return Ok(value);
        }
    }
}
