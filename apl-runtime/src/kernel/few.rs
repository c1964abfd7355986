//! Searching and ordering a few keys, by comparing each with sixteen others at a time.

use super::cpu::vectorized;
use super::number::{Real, near};

pub const FEW: usize = 32;
const LANES: usize = 16;

/// Keys on the stack. Those past the length are arbitrary.
#[derive(Clone, Copy, Default)]
pub struct Few<T> {
    pub keys: [T; FEW],
    pub len: usize,
}

/// A small number for each key.
pub type Places = [u8; FEW];

/// For each query, its first position among the known keys, or their number.
pub fn first_equal<T: Real>(known: &Few<T>, queries: &Few<T>) -> Places {
    first_where(
        known,
        queries,
        #[inline(always)]
        |a, b| a == b,
    )
}

pub fn first_near(known: &Few<f64>, queries: &Few<f64>, tolerance: f64) -> Places {
    first_where(
        known,
        queries,
        #[inline(always)]
        move |a, b| near(a, b, tolerance),
    )
}

#[inline(always)]
fn first_where<T: Real>(known: &Few<T>, queries: &Few<T>, is_match: impl Fn(T, T) -> bool) -> Places {
    by_lanes(
        queries,
        #[inline(always)]
        |_, lanes| {
            let mut found = [known.len as u8; LANES];
            for (at, &key) in known.keys[..known.len].iter().enumerate().rev() {
                found = std::array::from_fn(|lane| if is_match(lanes[lane], key) { at as u8 } else { found[lane] });
            }
            found
        },
    )
}

/// Each key's place in ascending order. Equal keys keep theirs.
pub fn ranks<T: Real>(all: &Few<T>) -> Places {
    by_lanes(
        all,
        #[inline(always)]
        |first, lanes| {
            let mut before = [0; LANES];
            for (at, &key) in (0i8..).zip(&all.keys[..all.len]) {
                let precedes = |lane: usize| (key < lanes[lane]) | (key == lanes[lane]) & (at < first + lane as i8);
                before = std::array::from_fn(|lane| before[lane] + u8::from(precedes(lane)));
            }
            before
        },
    )
}

#[inline(always)]
fn by_lanes<T: Real>(all: &Few<T>, place: impl Fn(i8, &[T; LANES]) -> [u8; LANES]) -> Places {
    vectorized!(|_| {
        let mut places = [0; FEW];
        let pairs = places.as_chunks_mut::<LANES>().0.iter_mut().zip(all.keys.as_chunks().0);
        for (at, (slots, lanes)) in pairs.enumerate().take(all.len.div_ceil(LANES)) {
            *slots = place((at * LANES) as i8, lanes);
        }
        places
    })
}
