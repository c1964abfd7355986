//! The inverses of the primitives. In each, `y` is the result to undo.

use crate::error::ensure;
use crate::glyphs::{PLUS, TIMES};
use crate::operate::inner_product;
use crate::operate::primitive::{Dyadic, Monadic};
use crate::scalar::{lift_dyadic, lift_monadic};
use crate::{Array, Result, primitives as p};
use apl_glyphs::Op;
use std::f64::consts::{E, PI};

/// From `f x`, gives `x`.
pub fn inverse(op: Op) -> Option<Monadic> {
    Some(match op {
        Op::Conjugate => p::conjugate,
        Op::Negate => p::negate,
        Op::Reciprocal => p::reciprocal,
        Op::Exponential => p::natural_logarithm,
        Op::NaturalLogarithm => p::exponential,
        Op::PiTimes => |y| p::divide(y, &Array::float(PI)),
        Op::Factorial => crate::scalar::factorial_inverse,
        Op::Not => p::not,
        Op::Reverse => p::reverse,
        Op::ReverseFirst => p::reverse_first,
        Op::Transpose => p::transpose,
        Op::Mix => p::split,
        Op::Split | Op::Enclose => p::mix,
        Op::First => p::enclose,
        Op::Same | Op::Materialise => p::same,
        Op::Iota => p::iota::iota_inverse,
        Op::WhereIndices => p::iota::where_inverse,
        Op::MatrixInverse => p::matrix_inverse,
        Op::Format => p::execute,
        Op::Execute => p::format,
        Op::Unicode => p::unicode,
        _ => return None,
    })
}

/// From `a` and `a f x`, gives `x`.
pub fn for_right(op: Op) -> Option<Dyadic> {
    Some(match op {
        Op::Add | Op::Multiply | Op::Equal | Op::NotEqual => return for_left(op),
        Op::Subtract => p::subtract,
        Op::Divide => p::divide,
        Op::Power => p::logarithm,
        Op::Logarithm => p::power,
        Op::Circular => |a, y| p::circular(&p::negate(a)?, y),
        Op::Binomial => unchoose,
        Op::Catenate => |a, y| p::join::uncatenate(a, y, 1),
        Op::CatenateFirst => |a, y| without_cells(a, y, 1),
        Op::Rotate => |a, y| p::rotate(&p::negate(a)?, y),
        Op::RotateFirst => |a, y| p::rotate_first(&p::negate(a)?, y),
        Op::ReorderAxes => |a, y| p::reorder_axes(&p::grade_up(&p::ravel(a)?)?, y),
        Op::Take => untake,
        Op::Drop => undrop,
        Op::IndexOf => |a, y| p::squad(&p::enclose(y)?, a),
        Op::Encode => p::decode,
        Op::Decode => p::radix::decode_inverse,
        Op::Right => p::right,
        Op::Replicate => p::expand,
        Op::ReplicateFirst => p::expand_first,
        Op::Expand => p::replicate,
        Op::ExpandFirst => p::replicate_first,
        Op::UnicodeEncoded => p::unicode_encoded,
        _ => return None,
    })
}

/// From `b` and `x f b`, gives `x`.
pub fn for_left(op: Op) -> Option<Dyadic> {
    Some(match op {
        Op::Add => |b, y| p::subtract(y, b),
        Op::Subtract => p::add,
        Op::Multiply => |b, y| p::divide(y, b),
        Op::Divide => p::multiply,
        Op::Power => |b, y| p::power(y, &p::reciprocal(b)?),
        Op::Logarithm => |b, y| p::power(b, &p::reciprocal(y)?),
        Op::Equal => |b, y| p::equal(&p::not(b)?, &p::not(y)?),
        Op::NotEqual => |b, y| p::not_equal(&p::not(b)?, &p::not(y)?),
        Op::Catenate => |b, y| p::join::uncatenate(b, y, -1),
        Op::CatenateFirst => |b, y| without_cells(b, y, -1),
        Op::MatrixDivide => |b, y| inner_product(&PLUS, &TIMES, b, y),
        Op::Left => p::right,
        _ => return None,
    })
}

/// What Take left out is lost, so the least argument that gives `y` is `y`.
fn untake(counts: &Array, y: &Array) -> Result<Array> {
    let taken = p::take(counts, y)?;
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
    p::take(&Array::from(lengths), y)
}

/// `side` is 1 if `known` was put first, and -1 if it was put last.
fn without_cells(known: &Array, y: &Array, side: i64) -> Result<Array> {
    let count = if known.rank() == y.rank() { known.tally() } else { 1 };
    let rest = p::drop(&Array::from(side * count as i64), y)?;
    let (head, tail) = if side > 0 { (known, &rest) } else { (&rest, known) };
    ensure!(p::catenate_first(head, tail)? == *y, Domain, "{} is not at that end", known.brief());
    Ok(rest)
}

/// The `n`, from `k-1` up, for which `k!n` is `y`.
fn unchoose(chosen: &Array, y: &Array) -> Result<Array> {
    lift_dyadic(chosen, y, &|chosen, ways| {
        let count = chosen.single_float("a number to choose")?;
        let wanted = ways.single_float("a binomial")?;
        ensure!(count > 0.0 && wanted >= 0.0, Domain, "{ways} is not {chosen}!n for any one n");
        let binomial = |from: f64| p::binomial(chosen, &Array::from(from))?.single_float("a binomial");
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
