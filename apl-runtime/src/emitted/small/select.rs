//! Functions that read a part of an array, which may be a large one that is not on the desk.

use super::desk::Desk;
use super::load::{load, load_at, load_item, load_run};
use super::offsets::{Line, offsets, position, single_offset};
use super::value::{AXES, Class, Shape, Small, is_whole, to_integer};
use crate::Array;
use crate::kernel::number::greater;
use crate::kernel::wide::wide;

/// An array on the desk or off it.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Small(Small),
    Plain(&'a Array),
}

impl Source<'_> {
    #[inline(always)]
    pub(super) fn rank(self) -> usize {
        match self {
            Source::Small(value) => value.rank(),
            Source::Plain(array) => array.rank(),
        }
    }

    #[inline(always)]
    pub(super) fn tally(self) -> usize {
        match self {
            Source::Small(value) => value.shape().length(0),
            Source::Plain(array) => array.tally(),
        }
    }

    /// Those of the first [`AXES`] axes, and arbitrary ones for any that it lacks.
    #[inline(always)]
    pub(super) fn lengths(self) -> [usize; AXES] {
        match self {
            Source::Small(value) => value.shape().lengths(),
            Source::Plain(array) => array.leading_lengths(),
        }
    }

    /// An item, disclosed.
    #[inline(always)]
    pub(super) fn item(self, desk: &mut Desk<'_>, at: usize) -> Option<Small> {
        match self {
            Source::Small(value) => Some(desk.item(value, at)),
            Source::Plain(array) => load_item(desk, array, at),
        }
    }

    /// The items from `from` on, of an array that is no scalar.
    #[inline(always)]
    fn run(self, desk: &mut Desk<'_>, from: usize, shape: Shape) -> Option<Small> {
        match self {
            Source::Small(value) => Some(desk.like(value, shape, value.start() + from)),
            Source::Plain(array) if shape == Shape::SCALAR => {
                load_item(desk, array, from).filter(|item| item.is_scalar())
            }
            Source::Plain(array) => load_run(desk, array, from, shape),
        }
    }

    #[inline(always)]
    pub(super) fn whole(self, desk: &mut Desk<'_>) -> Option<Small> {
        match self {
            Source::Small(value) => Some(value),
            Source::Plain(array) => load(desk, array),
        }
    }
}

/// The value as integers, if it is that.
#[inline(always)]
pub(super) fn integers(desk: &mut Desk<'_>, value: Small) -> Option<Small> {
    if value.class().is_whole() { Some(value) } else { floats_as_integers(desk, value) }
}

wide!(
    fn floats_as_integers(desk: &Desk<'_>, value: Small) -> Option<Small> {
        if value.class() != Class::FLOAT {
            return None;
        }
        if value.is_scalar() {
            return is_whole(value.number).then_some(Small::scalar(Class::WHOLE, value.number));
        }
        let size = |item: f64| if is_whole(item) { item.abs() } else { f64::INFINITY };
        let bound = desk.fold(value.len(), 0.0, |at| desk.mapped(value.start() + at, size), greater);
        bound.is_finite().then(|| Small::array(Class::WHOLE, value.shape(), value.start(), bound))
    }
);

/// The value of a scalar or a vector of one integer.
#[inline(always)]
pub(super) fn single_integer(desk: &mut Desk<'_>, value: Small) -> Option<i64> {
    if let Some(integer) = value.integer() {
        return Some(integer);
    }
    only_integer(desk, value)
}

#[inline(never)]
fn only_integer(desk: &mut Desk<'_>, value: Small) -> Option<i64> {
    let value = integers(desk, value).filter(|value| value.len() == 1 && value.rank() <= 1)?;
    desk.item(value, 0).integer()
}

#[inline(always)]
pub fn tally(_: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    Some(Small::count(right.tally())).filter(|count| Class::WHOLE.holds(count.number))
}

pub fn shape(desk: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    let lengths = right.lengths().map(|length| length as f64);
    let shape = desk.literal(Class::WHOLE, lengths.iter().sum(), lengths.get(..right.rank())?)?;
    desk.checked(shape)
}

#[inline(always)]
pub fn first(desk: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    match right {
        Source::Small(value) if value.len() == 0 => Some(Small::scalar(value.class(), value.class().fill())),
        Source::Plain(array) if array.is_empty() => load_fill(desk, array),
        _ => right.item(desk, 0),
    }
}

#[cold]
fn load_fill(desk: &mut Desk<'_>, array: &Array) -> Option<Small> {
    load(desk, &array.fill().ok()?)
}

/// `⊃⌽⍵`
#[inline(always)]
pub fn last(desk: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    match (right.rank(), right.tally()) {
        (0 | 1, 0) => first(desk, right),
        (0 | 1, length) => right.item(desk, length - 1),
        _ => None,
    }
}

#[inline(always)]
pub fn pick(desk: &mut Desk<'_>, left: Small, right: Source<'_>) -> Option<Small> {
    let index = single_integer(desk, left).filter(|_| right.rank() == 1)?;
    let at = position(desk, index as f64, right.tally())?;
    right.item(desk, at)
}

/// The item that a `:For` has come to.
#[inline(always)]
pub fn ravel_item(desk: &mut Desk<'_>, values: Source<'_>, index: Small) -> Option<Small> {
    let at = usize::try_from(index.integer()?).ok().filter(|&at| values.rank() == 1 && at < values.tally())?;
    values.item(desk, at)
}

/// The indices, if there is one for each axis.
#[inline(always)]
pub fn point(_: &mut Desk<'_>, indices: Small, array: Source<'_>) -> Option<Small> {
    (indices.rank() <= 1 && indices.len() == array.rank()).then_some(indices)
}

pub fn squad(desk: &mut Desk<'_>, left: Small, right: Source<'_>) -> Option<Small> {
    let (lengths, rank) = (right.lengths(), right.rank());
    let left = integers(desk, left).filter(|left| left.rank() <= 1 && (1..=rank).contains(&left.len()))?;
    let cell = Shape::of(lengths.get(left.len()..rank)?)?;
    let mut offset = 0;
    for (axis, &length) in lengths[..left.len()].iter().enumerate() {
        offset = offset * length + position(desk, desk.item(left, axis).number, length)?;
    }
    right.run(desk, offset * cell.len(), cell)
}

/// `array[i;j;…]`
#[inline(always)]
pub fn index<const N: usize>(desk: &mut Desk<'_>, array: Source<'_>, indices: [Option<Small>; N]) -> Option<Small> {
    if array.rank() != N || N > AXES {
        return None;
    }
    match single_offset(desk, array.lengths(), indices) {
        Some(offset) => array.run(desk, offset, Shape::SCALAR),
        None => index_any(desk, array, &indices),
    }
}

wide!(
    pub(super) fn index_any(desk: &mut Desk<'_>, array: Source<'_>, indices: &[Option<Small>]) -> Option<Small> {
        let lengths = array.lengths();
        let (start, shape) = match Line::of(desk, lengths, indices) {
            Some(line) if let Some((from, shape)) = line.as_run() => return array.run(desk, from, shape),
            Some(line) => line.offsets(desk)?,
            None => offsets(desk, lengths, indices)?,
        };
        match array {
            Source::Plain(array) => load_at(desk, array, start, shape),
            Source::Small(value) => {
                desk.write(start, shape.len(), |desk, at| {
                    desk.mapped(start + at, |offset| desk.get(value.start().wrapping_add(to_integer(offset) as usize)))
                });
                Some(desk.like(value, shape, start))
            }
        }
    }
);

#[inline(always)]
pub fn take(desk: &mut Desk<'_>, left: Small, right: Source<'_>) -> Option<Small> {
    if let Some(count) = left.integer()
        && right.rank() == 1
        && count.unsigned_abs() <= right.tally() as u64
    {
        let len = count.unsigned_abs() as usize;
        return right.run(desk, if count < 0 { right.tally() - len } else { 0 }, Shape::vector(len)?);
    }
    let right = right.whole(desk)?;
    super::structure::take_any(desk, left, right)
}
