//! Which steps can be put off, and what it then takes to make their items.

use super::Evaluator;
use super::broadcast::Argument;
use crate::array::{Kind, Shape, count, joined};
use crate::context::settings;
use crate::fuse::frame::Frame;
use crate::fuse::graph::Node;
use crate::fuse::machine::WIDEST_WINDOW;
use crate::fuse::plan::Step;
use crate::operate::Known;
use crate::scalar::{Binary, Unary};

/// An array that would have more items is made for real, so that it is refused and does not take hours.
pub const MOST_LAZY_ITEMS: usize = 1 << if usize::BITS == 64 { 35 } else { 27 };

/// The most items in a set that is searched by comparing with each.
const FEW: usize = 4;

/// How to make an array that has been put off. Each `u8` is a step.
#[derive(Clone, Copy)]
pub enum Recipe {
    Unary(Unary, u8),
    Binary(Binary, u8, u8),
    Scan(Binary, u8),
    /// The same items in another shape.
    Same(u8),
    /// The items of the second where the first has ones. The shape is theirs.
    Selected(u8, u8),
    /// Whether each item of the first is among the few of the second.
    Member(u8, u8),
    /// A function between arguments that each may lack some axes of the result.
    Broadcast(Binary, [Argument; 2]),
    /// `front` items of the first and then those of the second, from a position on. A scalar stands for all its items.
    Joined {
        parts: [u8; 2],
        front: usize,
        start: usize,
    },
    Count(i64),
    // The rest read arrays that exist.
    Outer(Binary, u8, u8),
    /// The transposition of that, for two vectors.
    FlippedOuter(Binary, u8, u8),
    Windows(Binary, u8, usize),
    /// The function of each item and its neighbour, or the other way round if true.
    Pairs(Binary, u8, bool),
    Rotated(u8, usize),
    /// Each row of that width, rotated.
    RowsRotated(u8, usize, usize),
    From(u8, usize),
    /// A box of a matrix, and the scalar that pads it.
    Framed(u8, Option<u8>, Frame),
    /// The positions of the ones in a vector of bits. The shape is that vector's.
    Where(u8),
}

impl Recipe {
    /// The steps that it may read although they are not its own step's operands, as a set.
    pub fn borrowed(self) -> u64 {
        match self {
            Recipe::Joined { parts: [left, right], .. }
            | Recipe::Selected(left, right)
            | Recipe::FlippedOuter(_, left, right)
            | Recipe::Framed(left, Some(right), _) => 1 << left | 1 << right,
            Recipe::Framed(matrix, ..) => 1 << matrix,
            _ => 0,
        }
    }
}

impl Evaluator<'_> {
    /// A recipe for a step whose operands may themselves be put off.
    #[inline]
    pub(super) fn chained(&self, step: Step) -> Option<(Recipe, Shape)> {
        let (recipe, shape) = match step {
            Step::Dyadic(f, left, right) if let Some(op) = f.binary() => {
                let shape = match (self.shape(left)?, self.shape(right)?) {
                    ([], _) => self.long_shape(right)?,
                    (_, []) => self.long_shape(left)?,
                    (one, other) => self.long_shape(left).filter(|_| one.iter().eq(other))?,
                };
                (Recipe::Binary(op, left, right), shape)
            }
            Step::Monadic(f, right) if let Some(op) = f.unary() => (Recipe::Unary(op, right), self.long_shape(right)?),
            Step::Monadic(f, right) if f.glyph() == ',' => {
                return Some((Recipe::Same(right), Shape::from_slice(&[self.long_shape(right)?.iter().product()])));
            }
            Step::Dyadic(f, mask, values) if matches!(f.glyph(), '/' | '⌿') => {
                let shape =
                    self.long_shape(values).filter(|&shape| shape.len() == 1 && self.shape(mask) == Some(shape))?;
                (Recipe::Selected(mask, values), shape)
            }
            Step::Monadic(f, right)
                if f.glyph() == '⍉'
                    && let (Some(Recipe::Outer(op, rows, columns)), &[height, width]) =
                        (self.recipe(right), self.shape(right)?) =>
            {
                return Some((Recipe::FlippedOuter(op, rows, columns), Shape::from_slice(&[width, height])));
            }
            Step::Index(values, places) if let Some(Recipe::Where(mask)) = self.recipe(places) => (
                Recipe::Selected(mask, values),
                self.long_shape(values).filter(|&shape| self.shape(mask) == Some(shape))?,
            ),
            Step::Dyadic(f, left, set) if f.glyph() == '∊' && self.ready(left).is_none() => {
                self.ready(set).filter(|set| Node::accepts(set) && set.len() <= FEW)?;
                (Recipe::Member(left, set), self.long_shape(left)?)
            }
            Step::Scan(f, _, right) => {
                let op = f.binary().filter(|op| op.scans())?;
                (Recipe::Scan(op, right), self.long_shape(right).filter(|shape| shape.len() == 1)?)
            }
            _ => return None,
        };
        Some((recipe, Shape::from_slice(shape)))
    }

    /// A recipe for a step whose operands exist.
    pub(super) fn sourced(&self, step: Step) -> Option<(Recipe, Shape)> {
        let vector = |len: usize| (len > 1).then(|| Shape::from_slice(&[len]));
        let length = |step: u8| if let [len] = self.long_shape(step)? { Some(*len) } else { None };
        let (recipe, shape) = match step {
            Step::Monadic(f, right) if f.glyph() == '⍳' => {
                (Recipe::Count(settings::origin()), vector(self.integer(right)?.try_into().ok()?)?)
            }
            Step::Monadic(f, mask) if f.glyph() == '⍸' && self.ready(mask)?.kind() == Kind::Bits => {
                (Recipe::Where(mask), vector(length(mask)?)?)
            }
            Step::Outer(f, left, right) => {
                (Recipe::Outer(f.binary()?, left, right), joined(self.long_shape(left)?, self.long_shape(right)?))
            }
            Step::Windows(f, _, left, right) => {
                let op = f.binary()?;
                let signed = self.integer(left)?;
                let width = usize::try_from(signed.unsigned_abs()).ok()?;
                let regrouped =
                    (3..=WIDEST_WINDOW).contains(&width) && op.regroups() && self.ready(right)?.kind().is_real();
                let recipe = if width == 2 {
                    Recipe::Pairs(op, right, signed < 0)
                } else {
                    regrouped.then_some(Recipe::Windows(op, right, width))?
                };
                (recipe, vector((length(right)? + 1).checked_sub(width)?)?)
            }
            Step::Dyadic(f, left, right) => {
                let amount = self.integer(left)?;
                let shape = self.long_shape(right)?;
                let size = usize::try_from(amount.unsigned_abs()).ok().filter(|&size| size <= shape[0])?;
                match (f.glyph(), shape) {
                    ('⊖', _) | ('⌽', [_]) => {
                        let rows = if amount < 0 { shape[0] - size } else { size % shape[0] };
                        (Recipe::Rotated(right, rows * shape[1..].iter().product::<usize>()), Shape::from_slice(shape))
                    }
                    ('⌽', &[.., width @ 32..=usize::MAX]) if self.ready(right)?.kind() != Kind::Bits => (
                        Recipe::RowsRotated(right, width, amount.rem_euclid(width as i64) as usize),
                        Shape::from_slice(shape),
                    ),
                    _ => return None,
                }
            }
            _ => return None,
        };
        (count(&shape).ok()? <= MOST_LAZY_ITEMS).then_some((recipe, shape))
    }
}
