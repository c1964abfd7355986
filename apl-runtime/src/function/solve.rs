//! Inverses that are more than another primitive. In each, `y` is the result to undo.

use crate::error::ensure;
use crate::scalar::{lift_dyadic, lift_monadic};
use crate::{Array, Result, primitives};
use std::f64::consts::E;

type Solver = fn(&Array, &Array) -> Result<Array>;

/// From `a` and `a f x`, gives `x`.
pub fn for_right(glyph: char) -> Option<Solver> {
    Some(match glyph {
        '↑' => untake,
        '↓' => undrop,
        '⍪' => |head, y| without_cells(head, y, 1),
        '!' => unchoose,
        _ => return None,
    })
}

/// From `b` and `x f b`, gives `x`.
pub fn for_left(glyph: char) -> Option<Solver> {
    Some(match glyph {
        '⍪' => |tail, y| without_cells(tail, y, -1),
        _ => return None,
    })
}

/// What Take left out is lost, so the least argument that gives `y` is `y`.
fn untake(counts: &Array, y: &Array) -> Result<Array> {
    let taken = primitives::take(counts, y)?;
    ensure!(taken.shape() == y.shape(), Domain, "taking {} cannot give the shape {:?}", counts.brief(), y.shape());
    Ok(taken)
}

/// Fill items stand for what Drop left out.
fn undrop(counts: &Array, y: &Array) -> Result<Array> {
    let counts = counts.integer_list("a count to drop")?;
    ensure!(counts.len() <= y.rank(), Domain, "dropping along {} axes cannot give rank {}", counts.len(), y.rank());
    let padded = |(&count, &length): (&i64, &usize)| {
        let length = count.saturating_abs().saturating_add(length as i64);
        if count > 0 { -length } else { length }
    };
    let lengths: Vec<i64> = counts.iter().zip(y.shape()).map(padded).collect();
    primitives::take(&Array::from(lengths), y)
}

/// `side` is 1 if `known` was put first, and -1 if it was put last.
fn without_cells(known: &Array, y: &Array, side: i64) -> Result<Array> {
    let count = if known.rank() == y.rank() { known.tally() } else { 1 };
    let rest = primitives::drop(&Array::from(side * count as i64), y)?;
    let (head, tail) = if side > 0 { (known, &rest) } else { (&rest, known) };
    ensure!(primitives::catenate_first(head, tail)? == *y, Domain, "{} is not at that end", known.brief());
    Ok(rest)
}

/// The `n`, from `k-1` up, for which `k!n` is `y`.
fn unchoose(chosen: &Array, y: &Array) -> Result<Array> {
    lift_dyadic(chosen, y, &|chosen, ways| {
        let count = chosen.single_float("a number to choose")?;
        let wanted = ways.single_float("a binomial")?;
        ensure!(count > 0.0 && wanted >= 0.0, Domain, "{ways} is not {chosen}!n for any one n");
        let binomial = |from: f64| primitives::binomial(chosen, &Array::from(from))?.single_float("a binomial");
        // Since k!n is at least (n÷k)*k for k≥1, and n*k for smaller k.
        let highest = count + count.max(1.0) * wanted.powf(count.recip());
        let found = bisect(count - 1.0, highest.min(f64::MAX), |from| binomial(from).is_ok_and(|ways| ways < wanted));
        let is_whole = binomial(found.round()).is_ok_and(|ways| ways == wanted);
        Ok(Array::from(if is_whole { found.round() } else { found }))
    })
}

/// Lambert's W: the `x`, from ¯1 up, for which `x×*x` is `y`.
pub fn lambert(y: &Array) -> Result<Array> {
    lift_monadic(y, &|item| {
        let wanted = item.single_float("the value to undo")?;
        ensure!(wanted >= -E.recip(), Domain, "the function gives that value for no real number");
        let lowest = if wanted < 0.0 { -1.0 } else { 0.0 };
        Ok(Array::from(bisect(lowest, wanted.ln_1p(), |x| x * x.exp() < wanted)))
    })
}

/// Halves the range until no float lies inside.
fn bisect(mut low: f64, mut high: f64, is_below: impl Fn(f64) -> bool) -> f64 {
    loop {
        let middle = low.midpoint(high);
        if !(low < middle && middle < high) {
            return high;
        }
        if is_below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
}
