//! What a loop takes its items from.

use super::desk::Desk;
use super::load::load_item;
use super::loops::Carried;
use super::select::Source;
use crate::emitted::Pairs;

pub trait Sequence: Copy {
    /// Its length, if it is a vector.
    fn length(self) -> Option<usize>;
    /// An item, disclosed.
    fn get<I: Carried>(self, desk: &mut Desk<'_>, at: usize) -> Option<I>;
}

impl Sequence for Source<'_> {
    #[inline(always)]
    fn length(self) -> Option<usize> {
        (self.rank() == 1).then(|| self.tally())
    }

    #[inline(always)]
    fn get<I: Carried>(self, desk: &mut Desk<'_>, at: usize) -> Option<I> {
        let item = self.item(desk, at)?;
        I::of(desk, item)
    }
}

impl Sequence for &Pairs {
    #[inline(always)]
    fn length(self) -> Option<usize> {
        if let [len] = *self.shape() { Some(len) } else { None }
    }

    #[inline(always)]
    fn get<I: Carried>(self, desk: &mut Desk<'_>, at: usize) -> Option<I> {
        match self {
            Pairs::Columns(columns) => {
                let [left, right] = columns.places(at);
                let pair = [load_item(desk, left.0, left.1)?, load_item(desk, right.0, right.1)?];
                I::of_pair(desk, pair)
            }
            Pairs::Built(array) => Source::Plain(array).get(desk, at),
        }
    }
}
