//! Functions that make arrays or move items.

use super::desk::{Desk, LANES, lanes, live_lanes};
use super::select::{integers, single_integer};
use super::store::{dyadic, monadic};
use super::value::{Class, MOST_ITEMS, Shape, Small, to_integer};
use crate::array::Along;
use crate::kernel::wide::wide;
use crate::primitives;

/// Defines functions that try a quick way, and then the primitive of the same name.
macro_rules! quick_ways {
    ($($name:ident($desk:ident, $($argument:ident),+) => $quick:expr;)*) => {$(
        wide!(
            pub fn $name($desk: &mut Desk<'_>, $($argument: Small),+) -> Option<Small> {
                first_of!($quick, quick_ways!(@plain $desk, $name, $($argument),+))
            }
        );
    )*};
    (@plain $desk:ident, $name:ident, $right:ident) => { monadic($desk, &primitives::$name, $right) };
    (@plain $desk:ident, $name:ident, $left:ident, $right:ident) => { dyadic($desk, &primitives::$name, $left, $right) };
}

pub(super) use quick_ways;

quick_ways! {
    iota(desk, right) => count_up(desk, right);
    reshape(desk, left, right) => repeat(desk, left, right);
    catenate_first(desk, left, right) => join(desk, Along::First, left, right);
    reverse(desk, right) => reversed(desk, Along::Last, right);
    reverse_first(desk, right) => reversed(desk, Along::First, right);
    rotate(desk, left, right) => rotated(desk, Along::Last, left, right);
    rotate_first(desk, left, right) => rotated(desk, Along::First, left, right);
    transpose(desk, right) => transposed(desk, right);
    replicate(desk, left, right) => replicated(desk, Along::Last, left, right);
    replicate_first(desk, left, right) => replicated(desk, Along::First, left, right);
}

#[inline(always)]
pub fn catenate(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    wide!(
        fn arrays(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
            first_of!(join(desk, Along::Last, left, right), dyadic(desk, &primitives::catenate, left, right))
        }
    );
    if left.is_number() && right.is_number() { super::strand(desk, [left, right]) } else { arrays(desk, left, right) }
}

#[inline(always)]
pub(super) fn axis_of(along: Along, value: Small) -> usize {
    if along == Along::First { 0 } else { value.rank().saturating_sub(1) }
}

/// Writes `len` numbers that count up, and gives their start.
#[inline(always)]
pub(super) fn ramp(desk: &mut Desk<'_>, first: f64, step: f64, len: usize) -> Option<usize> {
    let start = desk.reserve(len)?;
    desk.write(start, len, |_, at| lanes(|lane| first + step * (f64::from(at as i32) + lane as f64)));
    Some(start)
}

#[inline(always)]
fn count_up(desk: &mut Desk<'_>, right: Small) -> Option<Small> {
    let shape =
        Shape::vector(single_integer(desk, right)?.try_into().ok()?).filter(|shape| Class::WHOLE.suits(shape.len()))?;
    let start = ramp(desk, desk.origin, 1.0, shape.len())?;
    Some(Small::array(Class::WHOLE, shape, start, f64::from(shape.len() as u32)))
}

#[inline(always)]
pub fn ravel(desk: &mut Desk<'_>, right: Small) -> Option<Small> {
    let start = desk.place(right)?;
    Some(desk.like(right, Shape::vector(right.len())?, start))
}

pub use ravel as enlist;

#[inline(always)]
pub fn depth(_: &mut Desk<'_>, right: Small) -> Option<Small> {
    Some(Small::truth(!right.is_scalar()))
}

pub fn table(desk: &mut Desk<'_>, right: Small) -> Option<Small> {
    let [_, rows, columns] = right.shape().around(0);
    let start = desk.place(right)?;
    Some(desk.like(right, Shape::matrix(rows, columns)?, start))
}

#[inline(always)]
pub fn enclose(_: &mut Desk<'_>, right: Small) -> Option<Small> {
    right.is_scalar().then_some(right)
}

#[inline(always)]
fn repeat(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    let left = integers(desk, left).filter(|left| left.rank() <= 1)?;
    let length = |axis: usize| usize::try_from(desk.item(left, axis).integer()?).ok();
    let shape =
        (0..left.len()).try_fold(Shape::SCALAR, |shape, axis| shape.followed_by(Shape::vector(length(axis)?)?))?;
    if !right.is_scalar() && shape.len() <= right.len() {
        return Some(desk.like(right, shape, right.start()));
    }
    let start = desk.reserve(shape.len()).filter(|_| right.class().suits(shape.len()))?;
    match right.len() {
        0 => return None,
        1 => desk.fill(start, shape.len(), desk.item(right, 0).number),
        period => {
            for at in (0..shape.len()).step_by(period) {
                desk.copy(right.start(), start + at, period.min(shape.len() - at));
            }
        }
    }
    Some(desk.like(right, shape, start))
}

/// Writes a run of a value's items, or as many copies of a scalar.
#[inline(always)]
fn write_run(desk: &mut Desk<'_>, value: Small, from: usize, to: usize, len: usize) {
    if value.is_scalar() { desk.fill(to, len, value.number) } else { desk.copy(value.start() + from, to, len) }
}

#[inline(always)]
fn join(desk: &mut Desk<'_>, along: Along, left: Small, right: Small) -> Option<Small> {
    let class = Some(left.class().join(right.class())).filter(|class| !class.is_mixed());
    let bound = if left.bound() < right.bound() { right.bound() } else { left.bound() };
    if left.rank() > 1 || right.rank() > 1 {
        return join_cells(desk, along, [left, right], bound);
    }
    // An empty side has no say in the class.
    match (left.len(), right.len()) {
        (_, 0) => return ravel(desk, left),
        (0, _) => return ravel(desk, right),
        _ => {}
    }
    let shape = Shape::vector(left.len() + right.len())?;
    let class = class.filter(|class| class.suits(shape.len()))?;
    let start = desk.reserve(shape.len())?;
    if shape.len() <= LANES {
        let item = |at: usize| if at < left.len() { desk.item(left, at) } else { desk.item(right, at - left.len()) };
        desk.put(start, lanes(|lane| item(lane).number));
    } else {
        write_run(desk, left, 0, start, left.len());
        write_run(desk, right, 0, start + left.len(), right.len());
    }
    Some(Small::array(class, shape, start, bound))
}

wide!(
    fn join_cells(desk: &mut Desk<'_>, along: Along, sides: [Small; 2], bound: f64) -> Option<Small> {
        let model = sides[usize::from(sides[0].rank() < sides[1].rank())];
        let axis = axis_of(along, model);
        let cell = model.shape().without(axis)?;
        let length = |side: Small| match side.shape() {
            shape if shape == cell || side.is_scalar() => Some(1),
            shape => (shape.rank() == model.rank() && shape.without(axis)? == cell).then(|| shape.length(axis)),
        };
        let lengths = [length(sides[0])?, length(sides[1])?];
        let shape = model.shape().with_length(axis, lengths[0] + lengths[1]).filter(|shape| shape.len() > 0)?;
        // An empty side has no say in the class.
        let class = sides[usize::from(lengths[0] == 0)].class().join(sides[usize::from(lengths[1] > 0)].class());
        let [before, _, after] = shape.around(axis);
        let start = desk.reserve(shape.len()).filter(|_| !class.is_mixed() && class.suits(shape.len()))?;
        let mut to = start;
        for row in 0..before {
            for side in 0..2 {
                let len = lengths[side] * after;
                write_run(desk, sides[side], row * len, to, len);
                to += len;
            }
        }
        Some(Small::array(class, shape, start, bound))
    }
);

/// `count` cells along an axis of an array that is no scalar. Each is the one that `cell` names, or is padding.
#[inline(always)]
pub(super) fn along_axis(
    desk: &mut Desk<'_>,
    value: Small,
    axis: usize,
    count: usize,
    cell: impl Fn(&Desk<'_>, usize) -> usize,
) -> Option<Small> {
    let shape = value.shape().with_length(axis, count).filter(|_| !value.is_scalar())?;
    let [before, length, after] = value.shape().around(axis);
    let fill = value.class().fill();
    let start = desk.reserve(shape.len())?;
    for row in 0..before {
        let (from, to) = (value.start() + row * length * after, start + row * count * after);
        for at in 0..count {
            match (cell(desk, at), after) {
                (cell, 1) if cell < length => desk.set(to + at, desk.get(from + cell)),
                (cell, _) if cell < length => desk.copy(from + cell * after, to + at * after, after),
                _ => desk.fill(to + at * after, after, fill),
            }
        }
    }
    Some(desk.like(value, shape, start))
}

#[inline(always)]
fn reversed(desk: &mut Desk<'_>, along: Along, right: Small) -> Option<Small> {
    let axis = axis_of(along, right);
    let length = right.shape().length(axis);
    if right.rank() != 1 {
        return along_axis(desk, right, axis, length, |_, at| length - 1 - at);
    }
    let start = desk.reserve(length)?;
    desk.write(start, length, |desk, at| lanes(|lane| desk.get((right.start() + length).wrapping_sub(1 + at + lane))));
    Some(desk.like(right, right.shape(), start))
}

#[inline(always)]
fn rotated(desk: &mut Desk<'_>, along: Along, left: Small, right: Small) -> Option<Small> {
    let axis = axis_of(along, right);
    let [before, length, after] = right.shape().around(axis);
    let amount = left.integer().filter(|_| !right.is_scalar())?;
    let amount = if amount < 0 { amount + length as i64 } else { amount };
    let amount =
        if (0..length as i64).contains(&amount) { amount } else { amount.checked_rem_euclid(length as i64)? };
    let (row_len, head) = (length * after, amount as usize * after);
    let start = desk.reserve(right.len())?;
    for row in (0..before).map(|row| row * row_len) {
        desk.copy(right.start() + row + head, start + row, row_len - head);
        desk.copy(right.start() + row, start + row + row_len - head, head);
    }
    Some(desk.like(right, right.shape(), start))
}

#[inline(always)]
fn transposed(desk: &mut Desk<'_>, right: Small) -> Option<Small> {
    if right.rank() <= 1 {
        return Some(right);
    }
    let [rows, columns, _] = right.shape().lengths();
    let shape = Shape::matrix(columns, rows).filter(|_| right.rank() == 2)?;
    let start = desk.reserve(shape.len())?;
    for column in 0..columns {
        let from = right.start() + column;
        desk.write(start + column * rows, rows, |desk, row| lanes(|lane| desk.get(from + (row + lane) * columns)));
    }
    Some(desk.like(right, shape, start))
}

/// Takes or drops along each leading axis. From a count and a length, `cut` gives the first cell and their number.
#[inline(always)]
fn cut(desk: &mut Desk<'_>, left: Small, right: Small, cut: impl Fn(i64, i64) -> (i64, i64)) -> Option<Small> {
    let left = integers(desk, left).filter(|left| left.rank() <= 1 && left.len() <= right.rank().max(1))?;
    let mut value = if right.is_scalar() && left.len() == 1 { ravel(desk, right)? } else { right };
    for axis in 0..left.len() {
        let [_, length, after] = value.shape().around(axis);
        let (first, count) = cut(desk.item(left, axis).integer()?, length as i64);
        let shape = value.shape().with_length(axis, count.try_into().ok()?)?;
        value = if axis == 0 && first >= 0 && first + count <= length as i64 {
            desk.like(value, shape, value.start() + first as usize * after)
        } else {
            along_axis(desk, value, axis, count as usize, |_, at| at.wrapping_add_signed(first as isize))?
        };
    }
    Some(value)
}

wide!(
    pub(super) fn take_any(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
        let taken = cut(desk, left, right, |count, length| (if count < 0 { length + count } else { 0 }, count.abs()));
        taken.or_else(|| dyadic(desk, &primitives::take, left, right))
    }
);

#[inline(always)]
fn what_a_drop_leaves(count: i64, length: i64) -> (i64, i64) {
    (count.clamp(0, length), (length - count.abs()).max(0))
}

#[inline(always)]
pub fn drop(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    let Some(count) = left.integer().filter(|_| right.rank() == 1) else { return drop_any(desk, left, right) };
    let (first, len) = what_a_drop_leaves(count, right.len() as i64);
    Some(Small::array(right.class(), Shape::vector(len as usize)?, right.start() + first as usize, right.number))
}

wide!(
    fn drop_any(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
        cut(desk, left, right, what_a_drop_leaves).or_else(|| dyadic(desk, &primitives::drop, left, right))
    }
);

/// The items of a vector that `keeps` has bits for. It takes the position of a chunk.
#[inline(always)]
pub(super) fn filtered(desk: &mut Desk<'_>, vector: Small, keeps: impl Fn(&Desk<'_>, usize) -> usize) -> Option<Small> {
    let from = desk.place(vector)?;
    let start = desk.reserve(vector.len())?;
    let (mut at, mut count) = (0, 0);
    while at < vector.len() {
        let bits = keeps(desk, at) & live_lanes(at, vector.len());
        desk.put(start + count, desk.wide.compress(desk.chunk(from + at), bits));
        count += bits.count_ones() as usize;
        at += LANES;
    }
    desk.clear_to(start + count);
    Some(desk.like(vector, Shape::vector(count)?, start))
}

/// The items of a vector at the ones of a mask of its shape.
#[inline(always)]
pub(super) fn compress(desk: &mut Desk<'_>, mask: Small, vector: Small) -> Option<Small> {
    let from = desk.place(mask)?;
    filtered(
        desk,
        vector,
        #[inline(always)]
        |desk, at| desk.wide.equal(desk.chunk(from + at), [1.0; LANES]),
    )
}

#[inline(always)]
fn replicated(desk: &mut Desk<'_>, along: Along, left: Small, right: Small) -> Option<Small> {
    if left.class() == Class::BOOLEAN && left.rank() <= 1 && left.shape() == right.shape() {
        return compress(desk, left, right);
    }
    replicated_any(desk, along, left, right)
}

wide!(
    fn replicated_any(desk: &mut Desk<'_>, along: Along, left: Small, right: Small) -> Option<Small> {
        let right = if right.is_scalar() { ravel(desk, right)? } else { right };
        let axis = axis_of(along, right);
        let length = right.shape().length(axis);
        let left =
            integers(desk, left).filter(|left| left.is_scalar() || Some(left.shape()) == Shape::vector(length))?;
        let cells = desk.reserve(MOST_ITEMS + LANES)?;
        let mut count = 0;
        for cell in 0..length {
            let times =
                usize::try_from(desk.item(left, cell).integer()?).ok().filter(|&times| times <= MOST_ITEMS - count)?;
            // Writing a chunk whatever the count takes no branch that depends on a mask.
            desk.fill(cells + count, times.max(LANES), f64::from(cell as i32));
            count += times;
        }
        desk.clear_to(cells + count);
        along_axis(desk, right, axis, count, |desk, at| to_integer(desk.get(cells + at)) as usize)
    }
);
