//! A scalar function between arrays that each lack some axes of the result: `∘.`, `.` and `⍤`.

use super::desk::{Desk, LANES, lanes, tightened};
use super::folds::reduce_axis;
use super::scalar::on_any;
use super::store::dyadic;
use super::value::{AXES, Class, Shape, Small};
use crate::Function;
use crate::kernel::wide::wide;
use crate::operate::{self, Known};
use crate::scalar::Binary;
use apl_glyphs::frame_rank;

/// The axes of a result, and which of them each argument has.
struct Pairing {
    shape: Shape,
    has: [[bool; AXES]; 2],
}

impl Pairing {
    const NONE: Pairing = Pairing { shape: Shape::SCALAR, has: [[false; AXES]; 2] };

    /// Adds axes that the two have alike, or that only one has.
    #[inline(always)]
    fn add(&mut self, left: Shape, right: Shape) -> Option<()> {
        let axes = left.max(right);
        if left != right && left.min(right) != Shape::SCALAR {
            return None;
        }
        let first = self.shape.rank();
        self.shape = self.shape.followed_by(axes)?;
        for axis in first..self.shape.rank() {
            self.has[0][axis] = left == axes;
            self.has[1][axis] = right == axes;
        }
        Some(())
    }

    #[inline(always)]
    fn apply(&self, desk: &mut Desk<'_>, op: Binary, left: Small, right: Small) -> Option<Small> {
        let shape =
            Some(self.shape).filter(|shape| shape.len() > 0 && left.class().join(right.class()).suits(shape.len()))?;
        let left = stretched(desk, left, shape, self.has[0])?;
        let right = stretched(desk, right, shape, self.has[1])?;
        on_any(desk, op, left, right)
    }
}

wide!(
    /// The value with the axes that it lacks written out.
    fn stretched(desk: &mut Desk<'_>, value: Small, shape: Shape, has: [bool; AXES]) -> Option<Small> {
        if value.is_scalar() || value.shape() == shape {
            return Some(value);
        }
        // The axes move to the end, so that the innermost is a real one.
        let (mut lengths, mut strides, mut stride) = ([1; AXES], [0; AXES], 1);
        for (slot, axis) in (0..AXES).rev().zip((0..shape.rank()).rev()) {
            lengths[slot] = shape.length(axis);
            if has[axis] {
                strides[slot] = stride;
                stride *= lengths[slot];
            }
        }
        let [planes, rows, columns] = lengths;
        let start = desk.reserve(shape.len())?;
        let mut to = start;
        for plane in 0..planes {
            for row in 0..rows {
                let from = value.start() + plane * strides[0] + row * strides[1];
                match strides[2] {
                    0 => desk.fill(to, columns, desk.get(from)),
                    _ => desk.copy(from, to, columns),
                }
                to += columns;
            }
        }
        Some(desk.like(value, shape, start))
    }
);

/// A scalar function under `⍤`, with the left and right ranks of each from the outermost in.
#[inline(never)]
pub fn broadcast(desk: &mut Desk<'_>, op: Binary, stack: &[[i64; 2]], left: Small, right: Small) -> Option<Small> {
    let mut pairing = Pairing::NONE;
    let mut cells = [left.shape(), right.shape()];
    for ranks in stack {
        let mut frames = cells;
        for side in 0..2 {
            let cut = frame_rank(cells[side].rank(), ranks[side]);
            frames[side] = cells[side].part(0..cut)?;
            cells[side] = cells[side].part(cut..cells[side].rank())?;
        }
        pairing.add(frames[0], frames[1])?;
    }
    pairing.add(cells[0], cells[1])?;
    pairing.apply(desk, op, left, right)
}

#[inline(never)]
pub fn outer_product(desk: &mut Desk<'_>, f: &Function<'_>, left: Small, right: Small) -> Option<Small> {
    let mut pairing = Pairing::NONE;
    pairing.add(left.shape(), Shape::SCALAR)?;
    pairing.add(Shape::SCALAR, right.shape())?;
    let quick = f.binary().and_then(|op| pairing.apply(desk, op, left, right));
    quick.or_else(|| dyadic(desk, &|left, right| operate::outer_product(f, left, right), left, right))
}

#[inline(never)]
pub fn inner_product(
    desk: &mut Desk<'_>,
    f: &Function<'_>,
    g: &Function<'_>,
    left: Small,
    right: Small,
) -> Option<Small> {
    let quick = f.binary().zip(g.binary()).and_then(|(f, g)| product(desk, f, g, left, right));
    quick.or_else(|| dyadic(desk, &|left, right| operate::inner_product(f, g, left, right), left, right))
}

#[inline(always)]
fn product(desk: &mut Desk<'_>, f: Binary, g: Binary, left: Small, right: Small) -> Option<Small> {
    let axis = left.rank().checked_sub(1)?;
    let inner = left.shape().part(axis..axis + 1).filter(|&inner| Some(inner) == right.shape().part(0..1))?;
    if right.is_scalar() || left.len() * right.len() == 0 {
        return None;
    }
    let (frame, cell) = (left.shape().part(0..axis)?, right.shape().without(0)?);
    if (f, g) == (Binary::Add, Binary::Multiply) {
        return sums_of_products(desk, frame.followed_by(cell)?, left, right);
    }
    let mut pairing = Pairing::NONE;
    pairing.add(frame, Shape::SCALAR)?;
    pairing.add(inner, inner)?;
    pairing.add(Shape::SCALAR, cell)?;
    let pairs = pairing.apply(desk, g, left, right)?;
    reduce_axis(desk, f, axis, pairs)
}

wide!(
    fn sums_of_products(desk: &mut Desk<'_>, shape: Shape, left: Small, right: Small) -> Option<Small> {
        let [_, inner, columns] = right.shape().around(0);
        let class = Some(left.class().join(right.class()).join(Class::WHOLE)).filter(|class| class.is_number())?;
        let bound = |left: Small, right: Small| {
            Some(left.bound() * right.bound() * f64::from(inner as u32)).filter(|&bound| class.holds(bound))
        };
        let bound = first_of!(bound(left, right), bound(tightened(desk, left)?, tightened(desk, right)?))?;
        let start = desk.reserve(shape.len())?;
        for row in 0..left.len() / inner {
            let (weights, to) = (left.start() + row * inner, start + row * columns);
            if columns == 1 {
                let products = |at: usize| {
                    let (own, others) = (desk.chunk(weights + at), desk.chunk(right.start() + at));
                    lanes(|lane| own[lane] * others[lane])
                };
                let sum = match inner {
                    ..LANES => products(0)[..inner].iter().fold(0.0, |sum, product| sum + product),
                    _ => desk.fold(inner, 0.0, products, |a, b| a + b),
                };
                desk.set(to, sum);
                continue;
            }
            desk.write(
                to,
                columns,
                #[inline(always)]
                |desk, at| {
                    let mut sums = [0.0; LANES];
                    for term in 0..inner {
                        let (weight, items) =
                            (desk.get(weights + term), desk.chunk(right.start() + term * columns + at));
                        sums = lanes(|lane| sums[lane] + weight * items[lane]);
                    }
                    sums
                },
            );
        }
        Some(desk.value(class, shape, start, bound))
    }
);
