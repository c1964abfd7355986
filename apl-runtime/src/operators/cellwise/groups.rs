//! Steps on groups of different sizes: those of key, and the pieces of a partition.

use super::Lifted;
use crate::array::{Element, Items, Kind, Store, typed};
use crate::fuse::{Step, reduce_items};
use crate::kernel::memory;
use crate::kernel::number::Real;
use crate::kernel::reduce::by_group;
use crate::kernel::search::Classes;
use crate::primitives::{partition::Pieces, select::cells_at};
use crate::scalar::Binary;
use crate::{Array, Settings};

#[derive(Clone, Copy)]
pub enum Groups<'a> {
    Classes(&'a Classes),
    Pieces(&'a Pieces),
}

impl<'a> Groups<'a> {
    pub fn len(self) -> usize {
        match self {
            Groups::Classes(classes) => classes.firsts.len(),
            Groups::Pieces(pieces) => pieces.len(),
        }
    }

    pub(super) fn lift(self, step: Step, items: &Array) -> Option<Lifted<'a>> {
        let summaries = match step {
            Step::Monadic(f, _) if f.glyph() == ',' => return Some(Lifted::Ragged(self, items.clone())),
            Step::Monadic(f, _) if f.glyph() == '≢' => self.sizes()?.into(),
            Step::Monadic(f, _) if f.glyph() == '⍴' => {
                return Some(Lifted::Rows(Array::new(&[self.len(), 1], self.sizes()?)));
            }
            Step::Monadic(f, _) if std::ptr::eq(f, &crate::glyphs::RIGHT_SHOE) => {
                return self.firsts(items).map(Lifted::Scalars);
            }
            Step::Reduce(f, ..) => self.reduce(f.binary().filter(|op| op.regroups())?, items)?,
            _ => return None,
        };
        Some(Lifted::Scalars(Array::vector(summaries)))
    }

    fn sizes(self) -> Option<Vec<i32>> {
        match self {
            Groups::Classes(classes) => {
                let mut sizes = memory::filled(self.len(), 0).ok()?;
                by_group(&classes.numbers, &classes.numbers, &mut sizes, |size, _| size + 1);
                Some(sizes)
            }
            Groups::Pieces(pieces) => pieces.lengths().ok(),
        }
    }

    fn firsts(self, items: &Array) -> Option<Array> {
        let starts: Vec<i32> = match self {
            Groups::Classes(classes) => bytemuck::cast_slice(&classes.firsts).to_vec(),
            Groups::Pieces(pieces) => {
                (0..pieces.len()).map(|at| pieces.get(at).next().map(|start| start as i32)).collect::<Option<_>>()?
            }
        };
        cells_at(items, &starts, 0, &[starts.len()]).ok()
    }

    /// Each group's scalar, for each of its items.
    pub(super) fn spread(self, each: &Array) -> Option<Array> {
        let Groups::Classes(Classes { numbers, .. }) = self else { return None };
        cells_at(each, bytemuck::cast_slice(numbers), 0, &[numbers.len()]).ok()
    }

    fn reduce(self, op: Binary, values: &Array) -> Option<Store> {
        match (self, values.items()) {
            (_, items) if !items.kind().is_real() => None,
            (Groups::Pieces(pieces), items) => {
                let (mut totals, settings) =
                    (Store::with_capacity(Kind::Bits, pieces.len()).ok()?, Settings::current());
                for piece in (0..pieces.len()).map(|at| pieces.get(at)) {
                    let piece = Some(piece).filter(|piece| !piece.is_empty())?;
                    totals.push(Array::number(reduce_items(op, items.slice(piece), &settings)?)).ok()?;
                }
                Some(totals)
            }
            (Groups::Classes(classes), Items::Bits(_)) => {
                let op = if op == Binary::Or {
                    Binary::Maximum
                } else if op == Binary::And {
                    Binary::Minimum
                } else {
                    op
                };
                reduce_classes(op, classes, &values.cast::<i8>().ok()?)
            }
            (Groups::Classes(classes), items) => {
                typed!(Items, items, reals(items) => reduce_classes(op, classes, items), _ => None)
            }
        }
    }
}

fn reduce_classes<T: Real + Element>(op: Binary, classes: &Classes, items: &[T]) -> Option<Store> {
    fn totals<T: Copy, U: Copy>(classes: &Classes, items: &[T], start: U, fold: impl Fn(U, T) -> U) -> Option<Vec<U>> {
        let mut totals = memory::filled(classes.firsts.len(), start).ok()?;
        by_group(&classes.numbers, items, &mut totals, fold);
        Some(totals)
    }
    Some(match (op, T::KIND) {
        (Binary::Maximum, _) => totals(classes, items, T::LEAST, T::greater)?.into(),
        (Binary::Minimum, _) => totals(classes, items, T::GREATEST, T::lesser)?.into(),
        (Binary::Add, Kind::F64) => totals(classes, items, 0.0, |sum, item| sum + item.to_f64())
            .filter(|sums| crate::kernel::reduce::all_finite(sums))?
            .into(),
        (Binary::Add, Kind::I64) => {
            let sums = totals(classes, items, 0i128, |sum, item| sum + i128::from(item.to_i64()))?;
            sums.into_iter().map(|sum| i64::try_from(sum).ok()).collect::<Option<Vec<i64>>>()?.into()
        }
        // Fewer than 2³¹ items of at most 32 bits cannot overflow.
        (Binary::Add, _) => totals(classes, items, 0i64, |sum, item| sum + item.to_i64())?.into(),
        _ => return None,
    })
}
