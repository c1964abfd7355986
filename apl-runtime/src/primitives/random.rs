//! Roll and deal.

use super::example;
use crate::array::{Items, Kind, Store, whole};
use crate::context::seed::{Seed, with_generator};
use crate::context::settings;
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::scalar::lift_monadic;
use crate::{Array, Result};
use fastrand::Rng;
use std::collections::HashMap;

/// `⎕RL`: the seed that continues the sequence, and the number of the generator.
pub fn link() -> Array {
    let seed = Seed::current().state().map_or_else(Array::default, |seed| Array::int(seed as i64));
    Array::of_items(&[2], [seed, Array::int(1)])
}

pub fn set_link(value: &Array) -> Result<()> {
    let seed = if value.shape() == [2] { value.item(0) } else { value.shared()? };
    let seed = match (!seed.is_empty()).then(|| seed.single_integer("⎕RL")).transpose()? {
        None => Seed::NONE,
        Some(0) => Seed::new(fastrand::u64(1..)),
        Some(state) => Seed::new(state as u64),
    };
    seed.replace();
    Ok(())
}

fn fraction(generator: &mut Rng) -> f64 {
    ((generator.u64(..) >> 12) as f64 + 0.5) * f64::EPSILON
}

/// `?⍵`: a random index up to each number, or for 0 a float strictly between 0 and 1.
#[doc = example!(roll([1, 1]) => "1 1")]
pub fn roll(right: &Array) -> Result<Array> {
    let (origin, items) = (settings::origin(), right.items());
    if right.kind() == Kind::Nested || right.is_empty() {
        return lift_monadic(right, &roll);
    }
    with_generator(|generator| match items {
        Items::Bits(bits) if bits.count_ones() == 0 => {
            Ok(Array::new(right.shape(), memory::collect((0..bits.len()).map(|_| fraction(generator)))?))
        }
        _ if right.rank() > 0
            && let Some((1.., _)) = items.range() =>
        {
            let rolls = memory::collect(right.cast::<i64>()?.iter().map(|&sides| origin + generator.i64(0..sides)))?;
            Ok(Array::new(right.shape(), Store::narrowest(rolls)?))
        }
        _ => Array::from_fn(right.shape(), |at| match items.number(at).and_then(whole) {
            Some(0) => Ok(Array::float(fraction(generator))),
            Some(sides @ 1..) => Ok(Array::int(origin + generator.i64(0..sides))),
            _ => Err(error!(Domain, "roll needs an integer from 0 up, not {}", items.get(at).brief())),
        }),
    })
}

/// `⍺?⍵`: `left` different random indices up to `right`.
#[doc = example!(deal(1, 1) => "1")]
pub fn deal(left: &Array, right: &Array) -> Result<Array> {
    let (hand, deck) = (left.single_integer("the number to deal")?, right.single_integer("the number to deal from")?);
    ensure!((0..=deck).contains(&hand), Domain, "{left} cannot be dealt from {right}");
    ensure!(usize::try_from(hand).is_ok(), WsFull, "there is no room for {hand} numbers");
    let origin = settings::origin();
    // The first steps of a shuffle. For a small hand, only the cards that have moved are stored.
    let dealt = with_generator(|generator| -> Result<Vec<i64>> {
        if hand >= deck / 16 && usize::try_from(deck).is_ok() {
            let mut cards = memory::collect((0..deck as usize).map(|card| origin + card as i64))?;
            (0..hand as usize).for_each(|at| cards.swap(at, generator.usize(at..deck as usize)));
            cards.truncate(hand as usize);
            return Ok(cards);
        }
        let (mut cards, mut moved) = (memory::with_capacity(hand as usize)?, HashMap::<i64, i64>::new());
        moved.try_reserve(hand as usize).map_err(|_| memory::NoRoom((hand as u64).saturating_mul(16)))?;
        for at in 0..hand {
            let (drawn, top) = (generator.i64(at..deck), moved.get(&at).copied().unwrap_or(at));
            cards.push(origin + moved.insert(drawn, top).unwrap_or(drawn));
        }
        Ok(cards)
    })?;
    Ok(Array::vector(Store::narrowest(dealt)?))
}
