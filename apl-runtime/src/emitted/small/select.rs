//! Functions that read a part of an array, which may be a large one that is not on the desk.

use super::desk::{Desk, each_of};
use super::transfer::{MOST_LOADED, fits, load, load_at, load_item, load_run};
use super::value::{AXES, Class, Shape, Small, to_integer};
use crate::Array;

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

    /// Those of the first [`AXES`] axes, with 1 for any that it lacks.
    #[inline(always)]
    pub(super) fn lengths(self) -> [usize; AXES] {
        match self {
            Source::Small(value) => value.shape().lengths(),
            Source::Plain(array) => each_of(1, |axis| array.shape().get(axis).copied().unwrap_or(1)),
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
            Source::Plain(array) => load_part(desk, array, from, shape),
        }
    }

    pub(super) fn whole(self, desk: &mut Desk<'_>) -> Option<Small> {
        match self {
            Source::Small(value) => Some(value),
            Source::Plain(array) if fits(array) => load(desk, array),
            Source::Plain(_) => None,
        }
    }
}

#[inline(never)]
fn load_part(desk: &mut Desk<'_>, array: &Array, from: usize, shape: Shape) -> Option<Small> {
    match shape {
        Shape::SCALAR => load_item(desk, array, from).filter(|item| item.is_scalar()),
        _ if shape.len() > MOST_LOADED => None,
        _ => load_run(desk, array, from, shape),
    }
}

/// The value as integers, if it is that.
#[inline(always)]
pub(super) fn integers(desk: &mut Desk<'_>, value: Small) -> Option<Small> {
    if value.class().is_whole() { Some(value) } else { floats_as_integers(desk, value) }
}

#[cold]
fn floats_as_integers(desk: &Desk<'_>, value: Small) -> Option<Small> {
    let is_whole = |at: usize| desk.item(value, at).number.fract() == 0.0;
    if value.class() != Class::FLOAT || !(0..value.len()).all(is_whole) {
        return None;
    }
    desk.checked(match value.shape() {
        Shape::SCALAR => Small::scalar(Class::WHOLE, value.number),
        shape => Small::array(Class::WHOLE, shape, value.start(), value.number),
    })
}

/// The value of a scalar or a vector of one integer.
#[inline(always)]
pub(super) fn single_integer(desk: &mut Desk<'_>, value: Small) -> Option<i64> {
    if let Some(integer) = value.integer() {
        return Some(integer);
    }
    let value = integers(desk, value).filter(|value| value.len() == 1 && value.rank() <= 1)?;
    desk.item(value, 0).integer()
}

/// A whole index, counted from 0, if it is inside the length.
#[inline(always)]
pub(super) fn position(desk: &Desk<'_>, index: f64, length: usize) -> Option<usize> {
    let at = to_integer(index - desk.origin) as u64;
    (at < length as u64).then_some(at as usize)
}

#[inline]
pub fn tally(_: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    Some(Small::count(right.tally())).filter(|count| Class::WHOLE.holds(count.number))
}

pub fn shape(desk: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    let lengths = right.lengths().map(|length| length as f64);
    let shape = desk.literal(Class::WHOLE, lengths.iter().sum(), lengths.get(..right.rank())?)?;
    desk.checked(shape)
}

#[inline]
pub fn first(desk: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    match right {
        Source::Small(value) if value.len() == 0 => Some(Small::scalar(value.class(), value.class().fill())),
        Source::Plain(array) if array.is_empty() => load(desk, &array.fill().ok().filter(fits)?),
        _ => right.item(desk, 0),
    }
}

/// `⊃⌽⍵`
#[inline]
pub fn last(desk: &mut Desk<'_>, right: Source<'_>) -> Option<Small> {
    match (right.rank(), right.tally()) {
        (0 | 1, 0) => first(desk, right),
        (0 | 1, length) => right.item(desk, length - 1),
        _ => None,
    }
}

#[inline]
pub fn pick(desk: &mut Desk<'_>, left: Small, right: Source<'_>) -> Option<Small> {
    let index = single_integer(desk, left).filter(|_| right.rank() == 1)?;
    let at = position(desk, index as f64, right.tally())?;
    right.item(desk, at)
}

/// The item that a `:For` has come to.
#[inline]
pub fn ravel_item(desk: &mut Desk<'_>, values: Source<'_>, index: Small) -> Option<Small> {
    let at = usize::try_from(index.integer()?).ok().filter(|&at| values.rank() == 1 && at < values.tally())?;
    values.item(desk, at)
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
#[inline]
pub fn index<const N: usize>(desk: &mut Desk<'_>, array: Source<'_>, indices: [Option<Small>; N]) -> Option<Small> {
    if array.rank() != N || N > AXES {
        return None;
    }
    match single_offset(desk, array.lengths(), indices) {
        Some(offset) => array.run(desk, offset, Shape::SCALAR),
        None => index_any(desk, array, &indices),
    }
}

/// Where one integer for each axis leads.
#[inline(always)]
pub(super) fn single_offset<const N: usize>(
    desk: &Desk<'_>,
    lengths: [usize; AXES],
    indices: [Option<Small>; N],
) -> Option<usize> {
    let mut offset = 0;
    for (index, length) in indices.into_iter().zip(lengths) {
        let index = index.filter(|index| index.integer().is_some())?;
        offset = offset * length + position(desk, index.number, length)?;
    }
    Some(offset)
}

#[inline(never)]
pub(super) fn index_any(desk: &mut Desk<'_>, array: Source<'_>, indices: &[Option<Small>]) -> Option<Small> {
    if let Some(Line { offset, stride: 1, shape }) = Line::of(desk, array.lengths(), indices) {
        return array.run(desk, offset, shape);
    }
    let (start, shape) = offsets(desk, array.lengths(), indices)?;
    match array {
        Source::Plain(array) => load_at(desk, array, start, shape),
        Source::Small(value) => {
            for at in start..start + shape.len() {
                desk.set(at, desk.get(value.start() + to_integer(desk.get(at)) as usize));
            }
            Some(desk.like(value, shape, start))
        }
    }
}

/// The items along one axis, at one index of each other axis.
struct Line {
    offset: usize,
    stride: usize,
    shape: Shape,
}

impl Line {
    #[inline(always)]
    fn of(desk: &Desk<'_>, lengths: [usize; AXES], indices: &[Option<Small>]) -> Option<Line> {
        let mut line = Line { offset: 0, stride: 0, shape: Shape::SCALAR };
        for (index, length) in indices.iter().zip(lengths) {
            line.offset *= length;
            line.stride *= length;
            match index {
                Some(index) if index.integer().is_some() => line.offset += position(desk, index.number, length)?,
                None if line.shape == Shape::SCALAR => (line.stride, line.shape) = (1, Shape::vector(length)?),
                _ => return None,
            }
        }
        // A scalar has no axis to index.
        (!indices.is_empty()).then_some(line)
    }
}

/// Writes the offsets that bracket indices select, and gives their start and shape.
#[inline(always)]
pub(super) fn offsets(
    desk: &mut Desk<'_>,
    lengths: [usize; AXES],
    indices: &[Option<Small>],
) -> Option<(usize, Shape)> {
    if let Some(Line { offset, stride, shape }) = Line::of(desk, lengths, indices) {
        return Some((super::structure::ramp(desk, offset as f64, stride as f64, shape.len())?, shape));
    }
    let mut all: Option<(usize, Shape)> = None;
    for (&index, length) in indices.iter().zip(lengths) {
        let (own, own_shape) = positions(desk, index, length)?;
        let Some((earlier, earlier_shape)) = all else {
            all = Some((own, own_shape));
            continue;
        };
        let shape = earlier_shape.followed_by(own_shape)?;
        let start = desk.reserve(shape.len())?;
        if own_shape.len() == 1 {
            let position = desk.get(own);
            desk.write(start, shape.len(), |desk, at| desk.mapped(earlier + at, |row| row * length as f64 + position));
            all = Some((start, shape));
            continue;
        }
        for row in 0..earlier_shape.len() {
            let base = desk.get(earlier + row) * length as f64;
            let to = start + row * own_shape.len();
            desk.write(to, own_shape.len(), |desk, at| desk.mapped(own + at, |position| base + position));
        }
        all = Some((start, shape));
    }
    all
}

/// The same for one axis.
#[inline(always)]
fn positions(desk: &mut Desk<'_>, index: Option<Small>, length: usize) -> Option<(usize, Shape)> {
    let Some(index) = index else {
        let shape = Shape::vector(length)?;
        return Some((super::structure::ramp(desk, 0.0, 1.0, length)?, shape));
    };
    let index = integers(desk, index)?;
    let from = desk.place(index)?;
    let start = desk.reserve(index.len())?;
    let (origin, limit) = (desk.origin, length as f64);
    desk.write(start, index.len(), |desk, at| desk.mapped(from + at, |index| index - origin));
    let positions = desk.slice(start, index.len());
    let is_inside =
        positions.iter().fold(true, |is_inside, &position| is_inside & (position >= 0.0) & (position < limit));
    is_inside.then_some((start, index.shape()))
}

#[inline]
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
