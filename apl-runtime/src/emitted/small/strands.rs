//! Strands of scalars, and the parts of states.

use super::desk::{Desk, each_of, lanes};
use super::value::{Class, Shape, Small};

/// Scalars side by side.
#[inline(always)]
pub fn strand<const N: usize>(desk: &mut Desk<'_>, items: [Small; N]) -> Option<Small> {
    let class = items.iter().map(|item| item.class()).reduce(Class::join).filter(|class| !class.is_mixed())?;
    let shape = Shape::vector(N).filter(|_| items.iter().all(|item| item.is_scalar()))?;
    let start = desk.reserve(N)?;
    desk.write(start, N, |_, at| lanes(|lane| items.get(at + lane).map_or(0.0, |item| item.number)));
    desk.checked(Small::array(class, shape, start, items.iter().map(|item| item.bound()).sum()))
}

/// The items of a vector of `N`.
#[inline(always)]
pub fn parts<const N: usize>(desk: &mut Desk<'_>, vector: Small) -> Option<[Small; N]> {
    (Some(vector.shape()) == Shape::vector(N)).then(|| each_of(vector, |at| desk.item(vector, at)))
}

/// What a multiple assignment gives each name.
#[inline(always)]
pub fn unpack<const N: usize>(desk: &mut Desk<'_>, values: Small) -> Option<[Small; N]> {
    if values.is_scalar() { Some([values; N]) } else { parts(desk, values) }
}

/// The parts of a state, as they are.
#[inline(always)]
pub fn together<const N: usize>(_: &mut Desk<'_>, parts: [Small; N]) -> Option<[Small; N]> {
    Some(parts)
}

/// `⊃parts`
#[inline(always)]
pub fn first_part<const N: usize>(_: &mut Desk<'_>, parts: [Small; N]) -> Option<Small> {
    parts.first().copied()
}

/// `index⊃parts`
#[inline(always)]
pub fn choose<const N: usize>(desk: &mut Desk<'_>, index: Small, parts: [Small; N]) -> Option<Small> {
    index.integer()?;
    Some(parts[super::offsets::position(desk, index.number, N)?])
}
