//! Number systems. Both functions work a digit at a time on all the numbers at once.

use super::mix::assemble;
use super::transpose::move_axis;
use super::{example, join::end_to_end};
use crate::array::{Around, Items, Kind, Num, Store, by_kind, count, joined, typed};
use crate::error::ensure;
use crate::kernel::digits::{digits, last_digit};
use crate::kernel::{memory, number::Real};
use crate::scalar::{Binary, Given};
use crate::{Array, Result, Settings};
use std::borrow::Cow;

fn ensure_numbers(left: &Array, right: &Array) -> Result<()> {
    let numeric = |array: &Array| array.kind().is_number() || array.is_empty();
    ensure!(numeric(left) && numeric(right), Domain, "a number system needs simple numeric arguments");
    Ok(())
}

/// `⍺⊥⍵`: the value of the digits along the first axis of `right`, in the radices along the last of `left`.
#[doc = example!(decode([24, 60, 60], [1, 2, 3]) => "3723")]
pub fn decode(left: &Array, right: &Array) -> Result<Array> {
    ensure_numbers(left, right)?;
    let (&radices, frame) = left.shape().split_last().unwrap_or((&1, &[]));
    let (digits, cell) = (right.tally(), right.cell_shape());
    ensure!(
        radices == digits || radices == 1 || digits == 1,
        Length,
        "{radices} radices are given for {digits} digits"
    );
    let (places, shape, size) = (if radices == 1 { digits } else { radices }, joined(frame, cell), count(cell)?);
    if places == 0 || shape.contains(&0) {
        return Array::repeated(&shape, &Array::int(0));
    }
    if left.as_integer() == Some(1)
        && digits > 1
        && let Some(sums) = Binary::Add.reduce_axis(right.items(), Around::new(right.shape(), 0))?
    {
        return Ok(Array::new(&shape, sums));
    }
    if shape.is_empty()
        && let Some(value) = one_value(left.items(), right.items(), places)
    {
        return Ok(Array::number(value));
    }
    // A single radix or digit serves every place.
    let horner = |first: Array, radix: &dyn Fn(usize) -> Result<Array>| {
        (1..places).try_fold(first, |value, place| {
            let scaled = Binary::Multiply.reuse(value, Given::Left, &radix(place.min(radices - 1))?)?;
            Binary::Add.reuse(scaled, Given::Left, &right.part(place.min(digits - 1) * size, cell)?)
        })
    };
    // One list of digits in many systems is a polynomial at many points.
    if !frame.is_empty() && cell.is_empty() {
        let (by_place, systems) = (move_axis(left, frame.len(), 0)?, count(frame)?);
        return horner(Array::repeated(frame, &right.item(0))?, &|place| by_place.part(place * systems, frame));
    }
    assemble(frame, &mut |row| horner(right.part(0, cell)?, &|place| Ok(left.item(row * radices + place))))
}

/// Horner's rule on single numbers.
fn one_value(radices: Items<'_>, digits: Items<'_>, places: usize) -> Option<Num> {
    if let (1, Some(Num::Int(radix))) = (radices.len(), radices.number(0)) {
        let step = |value: i64, digit: i64| value.checked_mul(radix)?.checked_add(digit);
        let exact = typed!(Items, digits,
            integers(digits) => digits.iter().map(|digit| digit.to_i64()).try_fold(0, step),
            Items::Bits(bits) => bits.iter().map(i64::from).try_fold(0, step),
            _ => None,
        );
        if exact.is_some() {
            return exact.map(Num::Int);
        }
    }
    let settings = Settings::current();
    let at = |items: Items<'_>, place: usize| items.number(place.min(items.len() - 1));
    // A radix of 0 wipes out the places before it. Those of booleans cannot have overflowed.
    let is_wiped = |&place: &usize| at(radices, place) == Some(Num::Int(0));
    let can_skip = radices.kind() == Kind::Bits && digits.kind().is_integer();
    let first = if can_skip { (1..places).rfind(is_wiped).unwrap_or(0) } else { 0 };
    (first + 1..places).try_fold(at(digits, first)?, |value, place| {
        value.multiply(at(radices, place)?, &settings)?.add(at(digits, place)?, &settings)
    })
}

/// `⍺⊤⍵`: the digits of each number, along a new first axis, in the radices `left`. A radix of 0 takes the rest.
#[doc = example!(encode([24, 60, 60], 3723) => "1 2 3")]
pub fn encode(left: &Array, right: &Array) -> Result<Array> {
    ensure_numbers(left, right)?;
    let shape = joined(left.shape(), right.shape());
    if count(&shape)? == 0 {
        return Array::repeated(&shape, &Array::int(0));
    }
    memory::admit::<u8>(count(&shape)? / 8)?;
    if let (Some(Num::Int(mut rest)), &[places @ ..=64], true) =
        (right.as_number(), left.shape(), left.kind().is_integer())
    {
        let (radices, mut digits) = (left.items(), [0; 64]);
        for (place, digit) in digits[..places].iter_mut().enumerate().rev() {
            let Some(Num::Int(radix @ 0..)) = radices.number(place) else {
                return encode_each(left, right, &shape);
            };
            (rest, *digit) = last_digit(rest, radix);
        }
        return Ok(Array::of_integers(digits[..places].iter().copied()));
    }
    let narrow_range =
        |side: &Array| side.items().range().filter(|&(least, greatest)| Kind::of_range(least, greatest) <= Kind::I32);
    if left.rank() <= 1
        && let Some((0.., _)) = narrow_range(left)
        && let Some(range) = narrow_range(right)
    {
        let (radices, numbers) = (left.cast::<i32>()?, right.cast::<i32>()?);
        let kind = kind_of_digits(&radices, range);
        let mut store = Store::dirty(kind.max(Kind::I8), count(&shape)?)?;
        by_kind!(store.kind(), integers(T) => digits::<T>(&radices, &numbers, store.slots())?, _ => {});
        let all = Array::new(&shape, store);
        let packed = if kind == Kind::Bits && all.rank() > 0 { all.as_bits()?.map(Cow::into_owned) } else { None };
        return Ok(packed.unwrap_or(all));
    }
    encode_each(left, right, &shape)
}

/// The type that holds the digits of any number in a range.
fn kind_of_digits(radices: &[i32], mut rest: (i64, i64)) -> Kind {
    let mut kind = Kind::Bits;
    for radix in radices.iter().rev().map(|&radix| i64::from(radix)) {
        let own = if radix == 0 { Kind::of_range(rest.0, rest.1) } else { Kind::of_integer(radix - 1) };
        let quotient = |number: i64| number.checked_div_euclid(radix).unwrap_or(0);
        kind = kind.max(own);
        rest = (quotient(rest.0), quotient(rest.1));
    }
    kind
}

fn encode_each(left: &Array, right: &Array, shape: &[usize]) -> Result<Array> {
    let (places, systems) = (left.tally(), left.len() / left.tally());
    let by_system = assemble(&[systems], &mut |system| {
        let (mut rest, mut digits) = (right.shared()?, memory::with_capacity(places)?);
        for place in (0..places).rev() {
            let (quotient, digit) = divide(&rest, &left.item(place * systems + system))?;
            rest = quotient;
            digits.push(digit);
        }
        end_to_end(&[places, right.len()], digits.iter().rev())
    })?;
    move_axis(&by_system, 0, 1)?.reshaped(shape)
}

/// The quotient and the remainder, without tolerance.
fn divide(numbers: &Array, radix: &Array) -> Result<(Array, Array)> {
    match radix.as_number().and_then(crate::array::whole) {
        Some(0) => Ok((Array::repeated(numbers.shape(), &Array::int(0))?, numbers.shared()?)),
        Some(radix @ 1..) if numbers.kind().is_integer() => {
            let items = numbers.cast::<i64>()?;
            let (mut quotients, mut digits) = (memory::dirty(items.len())?, memory::dirty(items.len())?);
            for (at, &item) in items.iter().enumerate() {
                (quotients[at], digits[at]) = last_digit(item, radix);
            }
            Ok((Array::new(numbers.shape(), quotients), Array::new(numbers.shape(), Store::narrowest(digits)?)))
        }
        _ => Settings::current().comparison_tolerance(0.0)?.apply(|| {
            let digits = Binary::Residue.apply(radix, numbers)?;
            Ok((Binary::Divide.apply(&Binary::Subtract.apply(numbers, &digits)?, radix)?, digits))
        }),
    }
}

/// `⍺⊥⍣¯1⊢⍵`: one radix gives as many digits as the largest number needs.
pub fn decode_inverse(left: &Array, right: &Array) -> Result<Array> {
    if left.rank() > 0 {
        return encode(left, right);
    }
    if let (Some(radix @ 2..), Some(mut rest @ 0..)) = (left.as_integer(), right.as_integer()) {
        let (mut digits, mut start) = ([0; 64], 64);
        while rest > 0 {
            start -= 1;
            (rest, digits[start]) = last_digit(rest, radix);
        }
        return Ok(Array::of_integers(digits[start..].iter().copied()));
    }
    encode(&Array::repeated(&[places_needed(left, right)?], left)?, right)
}

/// How many digits the greatest of the numbers has.
fn places_needed(radix: &Array, numbers: &Array) -> Result<usize> {
    if let (Some(radix @ 2..), Some((0.., greatest))) = (radix.as_integer(), numbers.items().range())
        && !numbers.is_empty()
    {
        return Ok(greatest.checked_ilog(radix).map_or(0, |highest| highest as usize + 1));
    }
    let (base, floats) = (radix.single_float("a radix")?, numbers.floats("the numbers to encode")?);
    ensure!(base > 1.0, Domain, "no number of digits is enough in radix {radix}");
    ensure!(floats.iter().all(|number| (0.0..=f64::MAX).contains(number)), Domain, "a negative number has no digits");
    let greatest = if numbers.is_empty() { None } else { Binary::Maximum.reduce_vector(numbers.items()) };
    let mut rest = Array::number(greatest.unwrap_or(Num::Int(0)));
    let mut places = 0;
    while rest.single_float("a number")? > 0.0 {
        rest = divide(&rest, radix)?.0;
        places += 1;
    }
    Ok(places)
}
