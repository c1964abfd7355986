//! Searching and ordering. On so few items, comparing every pair has no branch to mispredict.

use super::desk::{Chunk, Desk, LANES, each_of, lanes, live_lanes, near, near_lanes, tightened, trimmed};
use super::load::load;
use super::select::Source;
use super::store::{dyadic, monadic, store};
use super::structure::{compress, filtered, quick_ways, ramp};
use super::value::{Class, Small, to_integer};
use crate::kernel::number::greater;
use crate::kernel::wide::wide;
use crate::primitives::{self, lookup::position_of_scalar};
use crate::{Array, Result};

/// With more pairs to compare, the primitives' tables and sorts win.
const MOST_PAIRS: usize = 2048;
/// With more, clearing a table costs less.
const FEW_PAIRS: usize = 192;

quick_ways! {
    interval_index(desk, left, right) => ranks(desk, left, right);
    without(desk, left, right) => sieved(desk, left, right, false);
    intersection(desk, left, right) => sieved(desk, left, right, true);
    unique(desk, right) => distinct(desk, right);
    where_indices(desk, right) => ones(desk, right);
    matches(desk, left, right) => is_same(desk, left, right).map(Small::truth);
    not_matches(desk, left, right) => is_same(desk, left, right).map(|is_same| Small::truth(!is_same));
    grade_up(desk, right) => grade(desk, 1.0, right);
    grade_down(desk, right) => grade(desk, -1.0, right);
}

#[inline(always)]
pub fn index_of(desk: &mut Desk<'_>, left: Source<'_>, right: Small) -> Option<Small> {
    wide!(
        fn arrays(desk: &mut Desk<'_>, left: Source<'_>, right: Small) -> Option<Small> {
            let quick = left.whole(desk).and_then(
                #[inline(always)]
                |left| positions(desk, left, right),
            );
            first_of!(quick, search_plainly(desk, &primitives::index_of, left, right))
        }
    );
    if left.rank() == 1
        && right.is_scalar()
        && let Some(position) = find(desk, left, right)
    {
        return Some(Small::scalar(Class::WHOLE, Small::count(position).number + desk.origin));
    }
    arrays(desk, left, right)
}

#[inline(always)]
pub fn member_of(desk: &mut Desk<'_>, left: Small, right: Source<'_>) -> Option<Small> {
    wide!(
        fn arrays(desk: &mut Desk<'_>, left: Small, right: Source<'_>) -> Option<Small> {
            let quick = right.whole(desk).and_then(
                #[inline(always)]
                |right| members(desk, left, right, true),
            );
            first_of!(quick, search_plainly(desk, &|items, sought| primitives::member_of(sought, items), right, left))
        }
    );
    if right.rank() == 1
        && left.is_scalar()
        && let Some(position) = find(desk, right, left)
    {
        return Some(Small::truth(position < right.tally()));
    }
    arrays(desk, left, right)
}

#[inline(never)]
fn search_plainly(
    desk: &mut Desk<'_>,
    f: &dyn Fn(&Array, &Array) -> Result<Array>,
    items: Source<'_>,
    sought: Small,
) -> Option<Small> {
    match items {
        Source::Small(items) => dyadic(desk, f, items, sought),
        Source::Plain(items) => {
            let result = f(items, &store(desk, sought)).ok()?;
            load(desk, &result)
        }
    }
}

/// The least position of a scalar in a vector, or else its length.
#[inline(always)]
fn find(desk: &Desk<'_>, items: Source<'_>, sought: Small) -> Option<usize> {
    match items {
        Source::Small(items) => find_on_desk(desk, items, sought),
        Source::Plain(items) => position_of_scalar(items, &store(desk, sought)),
    }
}

wide!(
    fn find_on_desk(desk: &Desk<'_>, items: Small, sought: Small) -> Option<usize> {
        #[inline(always)]
        fn scan(desk: &Desk<'_>, items: Small, matches: impl Fn(Chunk) -> usize) -> usize {
            let mut at = 0;
            while at < items.len() {
                let from = items.start() + at;
                let found = matches(desk.chunk(from)) | matches(desk.chunk(from + LANES)) << LANES;
                if found != 0 {
                    return items.len().min(at + found.trailing_zeros() as usize);
                }
                at += 2 * LANES;
            }
            items.len()
        }
        let wanted = sought.number;
        match items.class().join(sought.class()) {
            _ if is_exact(items, sought) => Some(scan(
                desk,
                items,
                #[inline(always)]
                |chunk| desk.wide.equal(chunk, [wanted; LANES]),
            )),
            Class::FLOAT => Some(scan(
                desk,
                items,
                #[inline(always)]
                |chunk| near_lanes(desk.wide, chunk, [wanted; LANES], desk.tolerance),
            )),
            _ => None,
        }
    }
);

/// Whether the two are both integers or both characters, which are equal only if they are the same.
#[inline(always)]
fn is_exact(left: Small, right: Small) -> bool {
    let class = left.class().join(right.class());
    class.is_whole() || class == Class::CHARACTER
}

wide!(
    /// For each of the `sought`, writes the least position of an equal item, or else the number of items.
    fn search(desk: &mut Desk<'_>, items: Small, sought: Small) -> Option<usize> {
        #[inline(always)]
        fn scan(
            desk: &mut Desk<'_>,
            [items, sought]: [Small; 2],
            is_equal: impl Fn(f64, f64) -> bool,
        ) -> Option<usize> {
            let (from, wanted) = (desk.place(items)?, desk.place(sought)?);
            let start = desk.reserve(sought.len())?;
            desk.write(start, sought.len(), |desk, at| {
                let wanted = desk.chunk(wanted + at);
                let mut position = f64::from(items.len() as u32);
                let mut found = [position; _];
                for &item in desk.slice(from, items.len()).iter().rev() {
                    position -= 1.0;
                    found = lanes(|lane| if is_equal(item, wanted[lane]) { position } else { found[lane] });
                }
                found
            });
            Some(start)
        }
        let tolerance = desk.tolerance;
        match items.class().join(sought.class()) {
            _ if sought.len() == 1 && !items.is_scalar() => {
                let position = find_on_desk(desk, items, desk.item(sought, 0))?;
                desk.place(Small::count(position))
            }
            _ if is_exact(items, sought)
                && items.len() * sought.len() > FEW_PAIRS
                && items.bound().max(sought.bound()) < 256.0 =>
            {
                by_table(desk, items, sought)
            }
            _ if items.len() * sought.len() > MOST_PAIRS => None,
            _ if is_exact(items, sought) => scan(desk, [items, sought], |a, b| a == b),
            Class::FLOAT => scan(desk, [items, sought], |a, b| near(a, b, tolerance)),
            _ => None,
        }
    }
);

wide!(
    /// [`search`] among integers of a size below 256.
    fn by_table(desk: &mut Desk<'_>, items: Small, sought: Small) -> Option<usize> {
        let slot = |item: f64| to_integer(item) as usize % 512;
        let (from, wanted) = (desk.place(items)?, desk.place(sought)?);
        let mut table = [items.len() as u16; 512];
        for at in (0..items.len()).rev() {
            table[slot(desk.get(from + at))] = at as u16;
        }
        let start = desk.reserve(sought.len())?;
        desk.write(start, sought.len(), |desk, at| lanes(|lane| f64::from(table[slot(desk.get(wanted + at + lane))])));
        Some(start)
    }
);

#[inline(always)]
fn positions(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    if left.rank() != 1 {
        return None;
    }
    let start = search(desk, left, right)?;
    desk.write(start, right.len(), |desk, at| desk.mapped(start + at, |position| position + desk.origin));
    Some(desk.value(Class::WHOLE, right.shape(), start, f64::from(left.len() as u32 + 1)))
}

wide!(
    /// Whether each item of `left` is in `right`, or with `wanted` false whether it is not.
    fn members(desk: &mut Desk<'_>, left: Small, right: Small, wanted: bool) -> Option<Small> {
        if is_exact(left, right) && left.bound().max(right.bound()) < 32.0 {
            return members_by_word(desk, left, right, wanted);
        }
        let start = search(desk, right, left)?;
        let (absent, [yes, no]) = (f64::from(right.len() as u32), if wanted { [1.0, 0.0] } else { [0.0, 1.0] });
        let mark = |position: f64| if position < absent { yes } else { no };
        desk.write(start, left.len(), |desk, at| desk.mapped(start + at, mark));
        Some(desk.value(Class::BOOLEAN, left.shape(), start, 1.0))
    }
);

/// The same among integers of a size below 32, with a bit for each.
#[inline(always)]
fn members_by_word(desk: &mut Desk<'_>, left: Small, right: Small, wanted: bool) -> Option<Small> {
    let place = |item: f64| to_integer(item) as u64 % 64;
    let (from, known) = (desk.place(left)?, desk.place(right)?);
    let mut sets = [0u64; LANES];
    for at in (0..right.len()).step_by(LANES) {
        let chunk = trimmed(desk.chunk(known + at), right.len() - at, desk.get(known));
        sets = each_of(0, |lane| sets[lane] | 1 << place(chunk[lane]));
    }
    let set = (sets[0] | sets[1] | sets[2] | sets[3]) ^ u64::from(!wanted).wrapping_neg();
    let start = desk.reserve(left.len())?;
    let mark = |item: f64| f64::from_bits((set >> place(item) & 1).wrapping_neg() & 1f64.to_bits());
    desk.write(start, left.len(), |desk, at| desk.mapped(from + at, mark));
    Some(desk.value(Class::BOOLEAN, left.shape(), start, 1.0))
}

#[inline(always)]
fn sieved(desk: &mut Desk<'_>, left: Small, right: Small, wanted: bool) -> Option<Small> {
    if left.rank() > 1 || right.rank() > 1 {
        return None;
    }
    let mask = members(desk, left, right, wanted)?;
    compress(desk, mask, left)
}

#[inline(always)]
fn distinct(desk: &mut Desk<'_>, right: Small) -> Option<Small> {
    if right.rank() > 1 || !is_exact(right, right) {
        return None;
    }
    let firsts = search(desk, right, right)?;
    filtered(
        desk,
        right,
        #[inline(always)]
        |desk, at| desk.wide.equal(desk.chunk(firsts + at), lanes(|lane| f64::from(at as i32) + lane as f64)),
    )
}

#[inline(always)]
fn ones(desk: &mut Desk<'_>, right: Small) -> Option<Small> {
    let right = if right.class() == Class::WHOLE { tightened(desk, right)? } else { right };
    if right.rank() != 1 || right.class() != Class::BOOLEAN {
        return None;
    }
    let start = ramp(desk, desk.origin, 1.0, right.len())?;
    compress(desk, right, Small::array(Class::WHOLE, right.shape(), start, f64::from(right.len() as u32)))
}

#[inline(always)]
fn is_same(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<bool> {
    if left.shape() != right.shape() || left.class().join(right.class()).is_mixed() {
        return Some(false);
    }
    let tolerance = if is_exact(left, right) { 0.0 } else { desk.tolerance };
    let (own, others) = (desk.place(left)?, desk.place(right)?);
    for at in (0..left.len()).step_by(LANES) {
        if !near_lanes(desk.wide, desk.chunk(own + at), desk.chunk(others + at), tolerance) & live_lanes(at, left.len())
            != 0
        {
            return Some(false);
        }
    }
    Some(true)
}

/// For each item of `queries`, writes `first` plus the number of a vector's items that `counts` says 1 for. That takes
/// an item and its position, and then a query and its position.
#[inline(always)]
fn tally_pairs(
    desk: &mut Desk<'_>,
    [vector, queries]: [Small; 2],
    first: f64,
    counts: impl Fn([f64; 2], [f64; 2]) -> bool,
) -> Option<usize> {
    let from = desk.place(queries).filter(|_| vector.rank() == 1 && vector.len() * queries.len() <= MOST_PAIRS)?;
    let start = desk.reserve(queries.len())?;
    desk.write(
        start,
        queries.len(),
        #[inline(always)]
        |desk, at| {
            let (queries, own) = (desk.chunk(from + at), lanes(|lane| f64::from(at as i32) + lane as f64));
            let (mut totals, mut position) = ([first; LANES], 0.0);
            for &item in desk.slice(vector.start(), vector.len()) {
                totals = lanes(|lane| {
                    totals[lane] + if counts([item, position], [queries[lane], own[lane]]) { 1.0 } else { 0.0 }
                });
                position += 1.0;
            }
            totals
        },
    );
    Some(start)
}

#[inline(always)]
fn ranks(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    let is_ascending = left.rank() == 1 && desk.slice(left.start(), left.len()).is_sorted();
    if !is_ascending || left.class().join(right.class()).is_mixed() {
        return None;
    }
    let start = tally_pairs(desk, [left, right], desk.origin - 1.0, |[bound, _], [query, _]| bound <= query)?;
    Some(desk.value(Class::WHOLE, right.shape(), start, f64::from(left.len() as u32 + 1)))
}

wide!(
    /// With a `sign` of ¯1, downwards. Each item's place is the number of those that come before it.
    fn grade(desk: &mut Desk<'_>, sign: f64, right: Small) -> Option<Small> {
        let comes_before = |[other, there]: [f64; 2], [own, here]: [f64; 2]| {
            (sign * other < sign * own) | (other == own) & (there < here)
        };
        let places = tally_pairs(desk, [right, right], 0.0, comes_before)?;
        let start = desk.reserve(right.len())?;
        for at in 0..right.len() {
            desk.set(start + to_integer(desk.get(places + at)) as usize, f64::from(at as i32) + desk.origin);
        }
        Some(Small::array(Class::WHOLE, right.shape(), start, f64::from(right.len() as u32)))
    }
);

wide!(
    /// `⊃⍋⍵`, or with `is_down` `⊃⍒⍵`.
    pub fn first_of_grade(desk: &mut Desk<'_>, is_down: bool, right: Small) -> Option<Small> {
        if right.rank() != 1 || right.len() == 0 {
            return monadic(desk, &|right| primitives::sort::first_of_grade(right, is_down), right);
        }
        let sign = if is_down { 1.0 } else { -1.0 };
        let signed = |at: usize| desk.mapped(right.start() + at, |item| sign * item);
        let best = sign * desk.fold(right.len(), f64::NEG_INFINITY, signed, greater);
        // As integers, the items are compared with no tolerance.
        let items = Small::array(Class::WHOLE, right.shape(), right.start(), right.number);
        let position = find_on_desk(desk, items, Small::scalar(Class::WHOLE, best))?;
        Some(Small::scalar(Class::WHOLE, Small::count(position).number + desk.origin))
    }
);
