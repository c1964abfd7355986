//! What traditional functions and control structures are compiled to.

use crate::error::{ensure, error};
use crate::primitives::{iota, ravel};
use crate::{Array, Result, Settings};
use std::io::Write;

/// The item of a vector that a `:For` has come to, counting from 0.
#[inline]
pub fn ravel_item(values: &Array, index: &Array) -> Result<Array> {
    let index = index.single_integer("a loop's counter")?;
    values.get(&[index as usize]).ok_or_else(|| error!(Index, "a branch has entered a `:For` past its end"))
}

/// What `:For i :In ⍳shape` runs over: a count as a scalar, and anything else as the vector of its indices.
pub fn iota_range(shape: &Array) -> Result<Array> {
    let is_single = shape.len() == 1 && shape.rank() <= 1;
    match is_single.then(|| shape.single_integer("a length")) {
        Some(Ok(count @ 0..)) => Ok(Array::int(count)),
        _ => ravel(&iota(shape)?),
    }
}

/// The first value of the counter over such a range.
pub fn iota_start(range: &Array) -> Result<Array> {
    Ok(Array::int(if range.rank() == 0 { Settings::current().origin() } else { 0 }))
}

/// How many items it has.
pub fn iota_count(range: &Array) -> Result<Array> {
    Ok(if range.rank() == 0 { range.clone() } else { Array::int(range.len() as i64) })
}

/// The item that the counter stands for.
#[inline]
pub fn iota_item(range: &Array, counter: &Array) -> Result<Array> {
    if range.rank() == 0 { Ok(counter.clone()) } else { ravel_item(range, counter) }
}

/// The line that `→lines` goes to: 0 if it is outside the function, and ¯1 if there is none.
pub fn branch_target(last_line: &Array, lines: &Array) -> Result<Array> {
    ensure!(lines.rank() <= 1, Rank, "a branch needs a vector, not the shape {:?}", lines.shape());
    let Some(first) = lines.iter().next() else { return Ok(Array::int(-1)) };
    let line = first.single_integer("the line to branch to")?;
    Ok(Array::int(if (1..=last_line.single_integer("the last line")?).contains(&line) { line } else { 0 }))
}

/// What goes to one of the `count` names that a header has for its right argument.
pub fn listed_item(argument: &Array, position: usize, count: usize) -> Result<Array> {
    ensure!(
        argument.rank() == 1,
        Rank,
        "the header needs a vector of {count} items, not the shape {:?}",
        argument.shape()
    );
    let item = argument.get(&[position]).filter(|_| argument.len() == count);
    item.ok_or_else(|| error!(Length, "the header needs a vector of {count} items, not {}", argument.len()))
}

/// `⍞←⍵`
pub fn print_bare(value: &Array) -> Result<()> {
    // The macro is what a test harness captures, but it panics if standard output is closed.
    let printed = std::panic::catch_unwind(|| print!("{value}")).map_err(|_| std::io::ErrorKind::BrokenPipe.into());
    let flushed = printed.and_then(|()| std::io::stdout().flush());
    flushed.map_err(|cause| error!(Domain, "standard output cannot be written: {cause}"))
}
