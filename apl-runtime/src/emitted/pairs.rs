//! `x,¨y` for a loop that only takes its items in turn.

use super::Carried;
use crate::array::Kind;
use crate::operate::{Operand, each};
use crate::scalar::{conform, conformed_position};
use crate::{Array, Result, primitives};

/// What `,¨` gives.
#[derive(Clone)]
pub enum Pairs {
    /// They were never built.
    Columns(Columns),
    /// Any others.
    Built(Array),
}

/// Two simple arrays that conform to a vector with items.
#[derive(Clone)]
pub struct Columns {
    sides: [Array; 2],
    shape: [usize; 1],
    is_reversed: bool,
}

impl Columns {
    /// Each side, and where it has its item of a pair.
    #[inline(always)]
    pub(super) fn places(&self, at: usize) -> [(&Array, usize); 2] {
        let at = if self.is_reversed { self.shape[0] - 1 - at } else { at };
        let [left, right] = &self.sides;
        [(left, conformed_position(left, at)), (right, conformed_position(right, at))]
    }
}

/// Whether simple items of those types are the same in a vector as on their own. Floats would round large integers.
fn keep_their_values(kinds: [Kind; 2]) -> bool {
    let may_round = kinds.contains(&Kind::I64) && matches!(kinds[0].join(kinds[1]), Kind::F64 | Kind::Complex);
    !kinds.contains(&Kind::Nested) && !may_round
}

impl Pairs {
    /// `left f¨right`, where `f` is `,`.
    pub fn of(f: Operand<'_>, left: Option<&Array>, right: &Array) -> Result<Pairs> {
        if let Some(left) = left.filter(|left| keep_their_values([left.kind(), right.kind()]))
            && let &[len @ 1..=usize::MAX] = conform(left, right)?
        {
            let sides = [left.shared()?, right.shared()?];
            return Ok(Pairs::Columns(Columns { sides, shape: [len], is_reversed: false }));
        }
        each(f, left, right).map(Pairs::Built)
    }

    /// `⌽pairs`
    pub fn reversed(self) -> Result<Pairs> {
        match self {
            Pairs::Columns(columns) => Ok(Pairs::Columns(Columns { is_reversed: !columns.is_reversed, ..columns })),
            Pairs::Built(array) => primitives::reverse(&array).map(Pairs::Built),
        }
    }

    #[inline]
    pub(super) fn shape(&self) -> &[usize] {
        match self {
            Pairs::Columns(columns) => &columns.shape,
            Pairs::Built(array) => array.shape(),
        }
    }

    /// The array, unless it is a vector with items.
    #[inline]
    pub(super) fn unusual(&self) -> Option<&Array> {
        if let Pairs::Built(array) = self {
            Some(array).filter(|array| array.rank() != 1 || array.is_empty())
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn item<I: Carried>(&self, at: usize) -> I {
        match self {
            Pairs::Columns(columns) => I::of_pair(columns.places(at).map(|(side, at)| side.item(at))),
            Pairs::Built(array) => I::item_of(array, at),
        }
    }
}
