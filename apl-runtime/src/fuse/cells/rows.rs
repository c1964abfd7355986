//! Steps on a vector for each cell, as steps along the rows of a matrix.

use super::Lifted::{self, Rows, Scalars, Uniform};
use super::walk::rounds;
use crate::array::{Around, Array, Axis, Bounds, Items};
use crate::context::settings::{self, Settings};
use crate::error::Result;
use crate::fuse::Step;
use crate::fuse::graph::Node;
use crate::kernel::bit_fold;
use crate::operate::{Known, inner_product, reduce, scan, windows};
use crate::primitives::{self, sort, take::Cut};
use crate::scalar::{Binary, Neighbours, Spread};
use apl_glyphs::Op;

pub fn lift<'a>(step: Step, values: &[Lifted<'a>], cells: usize) -> Option<Lifted<'a>> {
    let value = |step: u8| &values[step as usize];
    // Rows of both numbers and characters would share one fill item.
    let rows =
        |step: u8| if let Rows(rows) = value(step) { Some(rows).filter(|rows| Node::accepts(rows)) } else { None };
    let uniform =
        |step: u8| if let Uniform(one) = value(step) { Some(one).filter(|one| Node::accepts(one)) } else { None };
    let scalar = |step: u8| uniform(step).filter(|one| one.rank() == 0);
    let last_axis = Array::int(settings::origin() + 1);
    // Each cell's scalar or vector, as a matrix.
    let matrix = |step: u8| match value(step) {
        Rows(rows) => Some(rows.clone()),
        Scalars(each) => each.reshaped(&[cells, 1]).ok(),
        _ => uniform(step)
            .filter(|one| one.rank() <= 1)
            .and_then(|one| primitives::shape::reshape_to(&[cells, one.len()], one).ok()),
    };
    let result: Result<Array> = match step {
        Step::Reduce(f, _, right) if f.binary().is_some() || matches!(f.glyph(), '⊣' | '⊢') => {
            reduce(f, rows(right)?)
        }
        Step::Scan(f, _, right) if f.binary().is_some() => scan(f, rows(right)?),
        Step::Windows(f, _, width, right) if f.binary().is_some() => windows(f, scalar(width)?, rows(right)?),
        Step::Sort(descending, right) | Step::SortCells(descending, right) => {
            let rows = rows(right).filter(|rows| rows.len() < i32::MAX as usize)?;
            let bounds = Bounds::Even { width: rows.shape()[1] as u32, len: cells as u32 };
            sort::sort_pieces(rows, bounds, descending).transpose()?
        }
        Step::FirstOfGrade(descending, right) => {
            let rows = rows(right).filter(|rows| rows.kind().is_real())?;
            let extreme = if descending { Binary::Maximum } else { Binary::Minimum };
            let best = Array::vector(extreme.reduce_axis(rows.items(), Around::new(rows.shape(), 1)).ok()??);
            Settings::current().comparison_tolerance(0.0).ok()?.apply(|| position_in_rows(rows, &best)).map(Ok)?
        }
        Step::Pair(left, right)
            if [left, right].iter().all(|&side| matches!(value(side), Scalars(all) if !all.is_nested())) =>
        {
            primitives::catenate(&matrix(left)?, &matrix(right)?)
        }
        Step::Strand(items) if items.iter().all(|&item| matches!(value(item), Scalars(all) if !all.is_nested())) => {
            items[1..]
                .iter()
                .try_fold(matrix(items[0])?, |rows, &item| primitives::catenate(&rows, &matrix(item)?).ok())
                .map(Ok)?
        }
        Step::Last(right) => {
            let rows = rows(right)?;
            primitives::index(rows, &[None, Some(&Array::int(settings::origin() + rows.shape()[1] as i64 - 1))])
        }
        Step::Inner(f, g, left, right) if f.binary().and(g.binary()).is_some() => {
            let left = rows(left)?;
            let right = uniform(right)?;
            inner_product(
                f,
                g,
                left,
                Some(right).filter(|right| right.rank() == 0 || right.tally() == left.shape()[1])?,
            )
        }
        Step::Index(array, index) if let Some(rows) = rows(array) => {
            primitives::index(rows, &[None, Some(uniform(index)?)])
        }
        Step::Index(array, index) => match value(index) {
            Rows(indices) | Scalars(indices) if !indices.is_nested() => {
                primitives::index(uniform(array)?, &[Some(indices)])
            }
            _ => return None,
        },
        Step::Monadic(f, right) => match f.glyph() {
            ',' => Ok(matrix(right)?),
            '⌽' | '⊖' => primitives::reverse(rows(right)?),
            glyph @ ('⍋' | '⍒') => {
                let rows = rows(right).filter(|rows| rows.shape()[1] <= sort::FEW)?;
                let order = sort::grade_rows(rows.items(), rows.shape()[1], glyph == '⍒', settings::origin() as i32);
                primitives::iota::narrowed(rows.shape(), order.ok()??, rows.shape()[1])
            }
            '≢' => Array::repeated(&[cells], &Array::int(rows(right)?.shape()[1] as i64)),
            _ if f.monadic_op() == Some(Op::First) => {
                primitives::index(rows(right)?, &[None, Some(&Array::int(settings::origin()))])
            }
            _ => return None,
        },
        Step::Dyadic(f, left, right) => match (f.glyph(), value(left)) {
            (',' | '⍪', _) => primitives::catenate(&matrix(left)?, &matrix(right)?),
            ('⌽' | '⊖', Scalars(amounts)) if !amounts.is_nested() => primitives::rotate(amounts, rows(right)?),
            ('⌽' | '⊖', _) => primitives::rotate(scalar(left)?, rows(right)?),
            ('⍳', Rows(rows))
                if Node::accepts(rows)
                    && let Scalars(wanted) = value(right) =>
            {
                Ok(position_in_rows(rows, wanted)?)
            }
            ('↑', _) => Cut::Take.of(Some(&last_axis), scalar(left)?, rows(right)?),
            ('↓', _) => Cut::Drop.of(Some(&last_axis), scalar(left)?, rows(right)?),
            ('/' | '⌿', _) => primitives::replicate::replicate_along(Axis::Last, uniform(left)?, rows(right)?),
            ('⊃' | '⌷', _) => primitives::index(rows(right)?, &[None, Some(scalar(left)?)]),
            ('⊤', Uniform(radices))
                if radices.rank() == 1
                    && let Scalars(numbers) = value(right)
                    && radices.kind().join(numbers.kind()).is_integer() =>
            {
                primitives::transpose(&primitives::encode(radices, numbers).ok()?)
            }
            ('⊥', Scalars(_)) => {
                primitives::decode(&matrix(left)?, uniform(right).filter(|digits| digits.rank() == 1)?)
            }
            ('⊥', _) => primitives::decode(
                uniform(left).filter(|radix| radix.rank() <= 1)?,
                &primitives::transpose(rows(right)?).ok()?,
            ),
            _ => return None,
        },
        _ => return None,
    };
    let only_joins = matches!(step, Step::Dyadic(f, ..) if f.glyph() == ',');
    // One row's overflow would round them all.
    let all =
        result.ok().filter(|all| (all.is_simple() || only_joins) && !all.is_empty() && !rounds(step, values, all))?;
    match all.rank() {
        1 => Some(Scalars(all)),
        2 => Some(Rows(all)),
        _ => None,
    }
}

/// Where each row first has its own one of the `wanted` items.
fn position_in_rows(rows: &Array, wanted: &Array) -> Option<Array> {
    let width = rows.shape()[1];
    let sides = [
        Spread::tiled(rows.items()),
        Spread::repeated(Some(wanted).filter(|wanted| Node::accepts(wanted))?.items(), width),
    ];
    let equal = Binary::Equal.spread(sides, rows.shape(), Neighbours::StandApart).ok()??;
    let (Items::Bits(equal), ..0x7FFF_FFFF) = (equal.items(), width) else { return None };
    let mut positions = crate::kernel::memory::dirty(rows.tally()).ok()?;
    bit_fold::first_ones(equal, width, settings::origin() as i32, &mut positions);
    primitives::iota::narrowed(&[rows.tally()], positions, width + 1).ok()
}
