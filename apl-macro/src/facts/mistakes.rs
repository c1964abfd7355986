//! The calls that are sure to fail on arguments with such facts.

use super::{Class as Items, Fact, Known};
use crate::constant::Constant;
use crate::diagnostic::{Class, Offset, Result};
use crate::glyphs::Op;

/// A scalar function's call. A monadic one has `⍵` for `⍺` too.
pub fn check_scalar_function(op: Op, symbol: &str, left: &Fact, right: &Fact, at: Offset) -> Result<()> {
    check_pairing(left, right, at)?;
    // An enclosed empty array would leave the function nothing to fail on.
    let has_items = [left, right].iter().all(|side| side.class.is_simple() && side.count() > Some(0));
    let has_characters = [left, right].iter().any(|side| side.class == Items::Character);
    let needs_numbers = !matches!(op, Op::Equal | Op::NotEqual | Op::Conjugate);
    if has_items && has_characters && needs_numbers {
        let message = format!("`{symbol}` needs numbers, not characters");
        return Class::Domain.fail(at, message, "`⎕UCS` gives a character's number");
    }
    Ok(())
}

fn check_pairing(left: &Fact, right: &Fact, at: Offset) -> Result<()> {
    let (Some(own), Some(others)) = (&left.axes, &right.axes) else { return Ok(()) };
    if !left.is_never_single() || !right.is_never_single() {
        return Ok(());
    }
    let differ = |lengths| matches!(lengths, (&Some(own), &Some(other)) if own != other);
    let (class, fault) = if own.len() != others.len() {
        (Class::Rank, "have different ranks")
    } else if own.iter().zip(others).any(differ) {
        (Class::Length, "do not match")
    } else {
        return Ok(());
    };
    let message = format!("the shapes {} and {} {fault}", left.spelled_shape(), right.spelled_shape());
    class.fail(at, message, "a scalar function needs equal shapes, or one argument with a single item")
}

pub fn check_join(left: &Fact, right: &Fact, at: Offset) -> Result<()> {
    match (left.rank(), right.rank()) {
        (Some(own @ 1..), Some(other @ 1..)) if own.abs_diff(other) > 1 => {
            let message = format!("the shapes {} and {} cannot be joined", left.spelled_shape(), right.spelled_shape());
            Class::Rank.fail(at, message, "their ranks may differ by one at most")
        }
        _ => Ok(()),
    }
}

/// `array[indices]`, in which an index may be left out.
pub fn check_indices(array: &Fact, indices: &[Option<Known<'_>>], may_change_origin: bool, at: Offset) -> Result<()> {
    let Some(axes) = &array.axes else { return Ok(()) };
    let may_be_nested = matches!(indices, [Some(index)] if !index.fact.class.is_simple());
    if axes.len() != indices.len() && !may_be_nested {
        let message = format!("{} indices are given for the shape {}", indices.len(), array.spelled_shape());
        return Class::Rank.fail(at, message, "give one for each axis, separated by `;`");
    }
    let least = if may_change_origin { 0 } else { 1 };
    for (index, &length) in indices.iter().zip(axes) {
        let literals = index.and_then(|index| index.constant?.integers());
        let (Some(literals), Some(length)) = (literals, length) else { continue };
        if let Some(outside) = literals.into_iter().find(|&index| index < least || index as u64 > length as u64) {
            let message = format!("index {} is outside an axis of length {length}", Constant::int(outside));
            return Class::Index.fail(at, message, "indices count from `⎕IO`, which is 1 unless it is assigned");
        }
    }
    Ok(())
}

/// An assignment to so many names at once.
pub fn check_sharing(values: &Fact, names: usize, at: Offset) -> Result<()> {
    match values.axes.as_deref() {
        Some(&[Some(count)]) if count != names && count != 1 => {
            let message = format!("{count} values are given for {names} names");
            Class::Length.fail(at, message, "give one value for each name, or one for all")
        }
        _ => Ok(()),
    }
}

pub const CONDITION_HELP: &str = "a condition is a single 0 or 1; `∧/` or `∨/` makes one of many";

pub fn check_condition(condition: &Fact, at: Offset) -> Result<()> {
    if condition.is_never_single() {
        let message = format!("this condition has the shape {}", condition.spelled_shape());
        return Class::Length.fail(at, message, CONDITION_HELP);
    }
    Ok(())
}
