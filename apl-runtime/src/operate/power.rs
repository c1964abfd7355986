//! Repeated application.

use super::Operand;
use crate::context::limits::within_budget;
use crate::error::Error;
use crate::{Array, Result};

/// `f⍣times`
pub fn power(f: Operand<'_>, times: &Array, left: Option<&Array>, right: Array) -> Result<Array> {
    let times = times.single_integer("the count of ⍣")?;
    let left = left.map(Array::shared).transpose()?;
    let step = |value: Array| if times < 0 { f.undo(left.as_ref(), &value) } else { f.consume(left.clone(), value) };
    let mut value = right;
    for _ in 1..times.unsigned_abs() {
        within_budget()?;
        value = step(value).map_err(Error::where_a_result_is_needed)?;
    }
    if times == 0 { Ok(value) } else { step(value) }
}

/// `f⍣done`
pub fn power_until(f: Operand<'_>, done: Operand<'_>, left: Option<&Array>, right: Array) -> Result<Array> {
    let mut value = right;
    loop {
        within_budget()?;
        let next = f.call(left, &value)?;
        if done.call(Some(&next), &value)?.single_boolean("the condition of ⍣")? {
            return Ok(next);
        }
        value = next;
    }
}
