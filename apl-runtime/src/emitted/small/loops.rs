//! Operators whose operand is small code, which is inlined into them. A monadic operand ignores its `⍺`.

use super::chain::common_shape;
use super::desk::{Desk, LANES, each_of};
use super::load::load_item;
use super::select::{Source, single_integer};
use super::sequence::Sequence;
use super::store::store;
use super::value::{Class, MOST_ITEMS, Shape, Small};
use crate::Array;
use crate::array::Filling;
use crate::context::limits::within_budget;
use crate::emitted::Pairs;
use crate::scalar::{conform, conformed_position};
use apl_glyphs::frame_rank;

/// What a loop carries from one round to the next: a value, or the parts of a state.
pub trait Carried: Copy {
    /// Gives up all else that was made since `mark`.
    fn kept(self, desk: &mut Desk<'_>, mark: usize) -> Option<Self>;
    /// From an item of the array that a loop runs over.
    fn of(desk: &mut Desk<'_>, item: Small) -> Option<Self>;
    /// From the items of a vector of two.
    fn of_pair(desk: &mut Desk<'_>, pair: [Small; 2]) -> Option<Self>;
}

impl Carried for Small {
    #[inline(always)]
    fn kept(self, desk: &mut Desk<'_>, mark: usize) -> Option<Self> {
        desk.keep(mark, [self]).map(|[value]| value)
    }

    #[inline(always)]
    fn of(_: &mut Desk<'_>, item: Small) -> Option<Self> {
        Some(item)
    }

    #[inline(always)]
    fn of_pair(desk: &mut Desk<'_>, pair: [Small; 2]) -> Option<Self> {
        super::strand(desk, pair)
    }
}

impl<const N: usize> Carried for [Small; N] {
    #[inline(always)]
    fn kept(self, desk: &mut Desk<'_>, mark: usize) -> Option<Self> {
        desk.keep(mark, self)
    }

    #[inline(always)]
    fn of(desk: &mut Desk<'_>, item: Small) -> Option<Self> {
        super::parts(desk, item)
    }

    #[inline(always)]
    fn of_pair(_: &mut Desk<'_>, pair: [Small; 2]) -> Option<Self> {
        pair[..].try_into().ok()
    }
}

/// `f⍣times`
#[inline(always)]
pub fn power<S: Carried>(
    desk: &mut Desk<'_>,
    times: Small,
    left: Option<Small>,
    mut state: S,
    f: impl Fn(&mut Desk<'_>, Small, S) -> Option<S>,
) -> Option<S> {
    let (left, mark) = (left.unwrap_or(times), desk.mark());
    for _ in 0..u64::try_from(single_integer(desk, times)?).ok()? {
        state = f(desk, left, state)?.kept(desk, mark)?;
    }
    Some(state)
}

/// `f⍣done`
#[inline(always)]
pub fn power_until<S: Carried>(
    desk: &mut Desk<'_>,
    left: Option<Small>,
    mut state: S,
    f: impl Fn(&mut Desk<'_>, Small, S) -> Option<S>,
    done: impl Fn(&mut Desk<'_>, S, S) -> Option<Small>,
) -> Option<S> {
    let (left, mark) = (left.unwrap_or(super::int(0)), desk.mark());
    loop {
        let next = f(desk, left, state)?;
        let is_done = done(desk, next, state)?;
        if super::truth(desk, is_done)? {
            return Some(next);
        }
        state = next.kept(desk, mark)?;
    }
}

/// `⊃f/items,⊂seed`
#[inline(always)]
pub fn fold_onto<I: Carried, S: Carried>(
    desk: &mut Desk<'_>,
    items: impl Sequence,
    seed: S,
    f: impl Fn(&mut Desk<'_>, I, S) -> Option<S>,
) -> Option<S> {
    fold_items(desk, items, items.length()?, seed, f)
}

/// `⊃f/items`
#[inline(always)]
pub fn fold(
    desk: &mut Desk<'_>,
    items: Source<'_>,
    f: impl Fn(&mut Desk<'_>, Small, Small) -> Option<Small>,
) -> Option<Small> {
    let last = items.length()?.checked_sub(1)?;
    let seed = items.item(desk, last)?;
    fold_items(desk, items, last, seed, f)
}

#[inline(always)]
fn fold_items<I: Carried, S: Carried>(
    desk: &mut Desk<'_>,
    items: impl Sequence,
    count: usize,
    mut state: S,
    f: impl Fn(&mut Desk<'_>, I, S) -> Option<S>,
) -> Option<S> {
    let mark = desk.mark();
    for at in (0..count).rev() {
        let item = items.get(desk, at)?;
        state = f(desk, item, state)?.kept(desk, mark)?;
    }
    Some(state)
}

/// The results for a frame, which all have one shape. An empty frame gets one call for its class and shape.
#[inline(always)]
fn collect(
    desk: &mut Desk<'_>,
    frame: Shape,
    most_items: usize,
    mut result: impl FnMut(&mut Desk<'_>, usize) -> Option<Small>,
) -> Option<Small> {
    let start = desk.reserve(most_items + LANES)?;
    let mark = desk.mark();
    let mut model: Option<(Class, Shape)> = None;
    let mut bound = 0.0;
    for at in 0..frame.len().max(1) {
        let cell = result(desk, at)?;
        let (class, shape) = model.unwrap_or((cell.class(), cell.shape()));
        if cell.shape() != shape || cell.len() * (at + 1) > most_items {
            return None;
        }
        if cell.is_scalar() {
            desk.set(start + at, cell.number);
        } else {
            desk.copy(cell.start(), start + at * cell.len(), cell.len());
        }
        model = Some((class.join(cell.class()), shape));
        bound = if cell.bound() > bound { cell.bound() } else { bound };
        desk.clear_to(mark);
    }
    let (class, cell) = model.filter(|(class, _)| !class.is_mixed())?;
    let shape = frame.followed_by(cell)?;
    desk.clear_to(start + shape.len());
    Some(desk.value(class, shape, start, bound))
}

#[inline(always)]
fn item_or_fill(desk: &Desk<'_>, value: Small, at: usize) -> Small {
    if value.len() == 0 { Small::scalar(value.class(), value.class().fill()) } else { desk.item(value, at) }
}

/// `f¨`
#[inline(always)]
pub fn each(
    desk: &mut Desk<'_>,
    left: Option<Small>,
    right: Small,
    f: impl Fn(&mut Desk<'_>, Small, Small) -> Option<Small>,
) -> Option<Small> {
    let left = left.unwrap_or(right);
    let frame = common_shape(&[left, right])?;
    collect(
        desk,
        frame,
        frame.len().max(1),
        #[inline(always)]
        |desk, at| {
            let (left, right) = (item_or_fill(desk, left, at), item_or_fill(desk, right, at));
            f(desk, left, right).filter(|result| result.is_scalar())
        },
    )
}

/// `f¨` on arrays of any size, with a result that is not on the desk.
#[inline(always)]
pub fn each_over<L: Carried, R: Carried>(
    desk: &mut Desk<'_>,
    takes_left: bool,
    left: Source<'_>,
    right: Source<'_>,
    f: impl Fn(&mut Desk<'_>, L, R) -> Option<Small>,
) -> Option<Array> {
    let (Source::Plain(left), Source::Plain(right)) = (left, right) else { return None };
    let shape = conform(left, right).ok().filter(|shape| !shape.is_empty() && !shape.contains(&0))?;
    gather(
        desk,
        shape,
        #[inline(always)]
        |desk, at| {
            let omega = load_item(desk, right, conformed_position(right, at))?;
            let alpha = if takes_left { load_item(desk, left, conformed_position(left, at))? } else { omega };
            let (alpha, omega) = (L::of(desk, alpha)?, R::of(desk, omega)?);
            f(desk, alpha, omega)
        },
    )
}

/// The same over pairs, with no left argument.
#[inline(always)]
pub fn each_over_pairs<R: Carried>(
    desk: &mut Desk<'_>,
    pairs: &Pairs,
    f: impl Fn(&mut Desk<'_>, Small, R) -> Option<Small>,
) -> Option<Array> {
    gather(
        desk,
        &[pairs.length().filter(|&len| len > 0)?],
        #[inline(always)]
        |desk, at| {
            let pair = pairs.get(desk, at)?;
            f(desk, super::int(0), pair)
        },
    )
}

/// The results for each position of a shape that has some.
#[inline(always)]
fn gather(
    desk: &mut Desk<'_>,
    shape: &[usize],
    result: impl Fn(&mut Desk<'_>, usize) -> Option<Small>,
) -> Option<Array> {
    let len = shape.iter().product();
    let (mut results, mark) = (Filling::new(len).ok()?, desk.mark());
    for at in 0..len {
        let result = result(desk, at)?;
        results.add(store(desk, result)).ok()?;
        within_budget().ok()?;
        desk.clear_to(mark);
    }
    Some(results.finish(shape))
}

/// `f¨g¨`, as one operand. Without items, `f` would have to get the fill item of what `g` gives.
#[inline(always)]
pub fn each_composed(
    desk: &mut Desk<'_>,
    left: Option<Small>,
    right: Small,
    f: impl Fn(&mut Desk<'_>, Small, Small) -> Option<Small>,
) -> Option<Small> {
    if right.len() == 0 || left.is_some_and(|left| left.len() == 0) { None } else { each(desk, left, right, f) }
}

/// `∊f¨`, or with `needs_vectors` `⊃,/f¨`. Without items, the result would depend on a fill item.
#[inline(always)]
pub fn each_joined(
    desk: &mut Desk<'_>,
    needs_vectors: bool,
    left: Option<Small>,
    right: Small,
    f: impl Fn(&mut Desk<'_>, Small, Small) -> Option<Small>,
) -> Option<Small> {
    let left = left.unwrap_or(right);
    let frame =
        common_shape(&[left, right]).filter(|frame| frame.len() > 0 && (!needs_vectors || frame.rank() == 1))?;
    let start = desk.mark();
    let (mut class, mut bound, mut len) = (Class::BOOLEAN, 0.0, 0);
    for at in 0..frame.len() {
        let (left, right) = (desk.item(left, at), desk.item(right, at));
        let part = f(desk, left, right)?;
        if needs_vectors && (part.rank() > 1 || part.is_scalar() && frame.len() == 1) {
            return None;
        }
        // An empty part has a say in the class only if all are empty and it is the first.
        if at == 0 || part.len() > 0 {
            class = if len == 0 { part.class() } else { class.join(part.class()) };
        }
        let from = desk.place(part)?;
        desk.copy(from, start + len, part.len());
        len += part.len();
        bound = if part.bound() > bound { part.bound() } else { bound };
        desk.clear_to(start);
        desk.reserve(len).filter(|_| class.suits(len) && !class.is_mixed())?;
    }
    Some(Small::array(class, Shape::vector(len)?, start, bound))
}

/// `∘.f`
#[inline(always)]
pub fn each_pair(
    desk: &mut Desk<'_>,
    left: Small,
    right: Small,
    f: impl Fn(&mut Desk<'_>, Small, Small) -> Option<Small>,
) -> Option<Small> {
    let frame = left.shape().followed_by(right.shape()).filter(|frame| frame.len() > 0)?;
    collect(
        desk,
        frame,
        frame.len(),
        #[inline(always)]
        |desk, at| {
            let (left, right) = (desk.item(left, at / right.len()), desk.item(right, at % right.len()));
            f(desk, left, right).filter(|result| result.is_scalar())
        },
    )
}

/// The frame and the cell of each argument of `⍤`.
#[inline(never)]
fn framed(sides: [Small; 2], ranks: [i64; 2]) -> Option<(Shape, [(Shape, usize); 2])> {
    let mut frames = [Shape::SCALAR; 2];
    let mut cells = [(Shape::SCALAR, 0); 2];
    for side in 0..2 {
        let shape = sides[side].shape();
        let cut = frame_rank(shape.rank(), ranks[side]);
        let cell = shape.part(cut..shape.rank())?;
        frames[side] = shape.part(0..cut)?;
        cells[side] = (cell, if cut == 0 { 0 } else { cell.len() });
    }
    let frame = frames[0].max(frames[1]);
    let agree = frames[0] == frames[1] || frames.contains(&Shape::SCALAR);
    (agree && frame.len() > 0).then_some((frame, cells))
}

/// `f⍤ranks`
#[inline(always)]
pub fn rank(
    desk: &mut Desk<'_>,
    ranks: [i64; 2],
    left: Option<Small>,
    right: Small,
    f: impl Fn(&mut Desk<'_>, Small, Small) -> Option<Small>,
) -> Option<Small> {
    let sides = [left.unwrap_or(right), right];
    let (frame, cells) = framed(sides, ranks)?;
    let starts = [desk.place(sides[0])?, desk.place(sides[1])?];
    collect(
        desk,
        frame,
        MOST_ITEMS,
        #[inline(always)]
        |desk, at| {
            let [left, right] =
                each_of(right, |side| desk.like(sides[side], cells[side].0, starts[side] + at * cells[side].1));
            f(desk, left, right)
        },
    )
}

/// For a `:For` over `⍳shape`, as in `structures`. Only a count is taken.
#[inline(always)]
pub fn iota_range(desk: &mut Desk<'_>, shape: Small) -> Option<Small> {
    single_integer(desk, shape).filter(|&count| count >= 0).map(super::int)
}

#[inline(always)]
pub fn iota_start(desk: &mut Desk<'_>, range: Small) -> Option<Small> {
    range.is_scalar().then_some(Small::scalar(Class::WHOLE, desk.origin))
}

#[inline(always)]
pub fn iota_count(_: &mut Desk<'_>, range: Small) -> Option<Small> {
    range.is_scalar().then_some(range)
}

#[inline(always)]
pub fn iota_item(_: &mut Desk<'_>, range: Small, counter: Small) -> Option<Small> {
    range.is_scalar().then_some(counter)
}
