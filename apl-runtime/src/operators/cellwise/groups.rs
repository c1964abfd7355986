//! Steps on groups of different sizes: those of key, and the pieces of a partition.

use super::{Classes, Lifted};
use crate::array::{Kind, Store};
use crate::fuse::{Step, reduce_items};
use crate::primitives::{partition::Pieces, select::cells_at};
use crate::scalar::Binary;
use crate::{Array, Settings};

#[derive(Clone, Copy)]
pub enum Groups<'a> {
    Classes(&'a Classes<'a>),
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
            Groups::Classes(classes) => classes.sizes().ok(),
            Groups::Pieces(pieces) => pieces.lengths().ok(),
        }
    }

    fn firsts(self, items: &Array) -> Option<Array> {
        let starts: Vec<i32> = match self {
            Groups::Classes(classes) => classes.firsts.clone(),
            Groups::Pieces(pieces) => {
                (0..pieces.len()).map(|at| pieces.get(at).next().map(|start| start as i32)).collect::<Option<_>>()?
            }
        };
        cells_at(items, &starts, 0, &[starts.len()]).ok()
    }

    /// Each group's scalar, for each of its items.
    pub(super) fn spread(self, each: &Array) -> Option<Array> {
        if let Groups::Classes(classes) = self { classes.spread(each).ok() } else { None }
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
            (Groups::Classes(classes), items) => classes.reduce(op, items),
        }
    }
}
