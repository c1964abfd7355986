//! Searching and ordering. On so few items, comparing every pair has no branch to mispredict.

use super::desk::{Desk, lanes};
use super::structure::{compress, filtered, quick_ways, ramp};
use super::transfer::{dyadic, monadic};
use super::value::{Class, Shape, Small, to_integer};
use crate::primitives;

/// With more pairs to compare, the primitives' tables and sorts win.
const MOST_PAIRS: usize = 1024;
/// With more, clearing a table costs less.
const FEW_PAIRS: usize = 48;

quick_ways! {
    index_of(desk, left, right) => positions(desk, left, right);
    member_of(desk, left, right) => members(desk, left, right, true);
    without(desk, left, right) => sieved(desk, left, right, false);
    intersection(desk, left, right) => sieved(desk, left, right, true);
    unique(desk, right) => distinct(desk, right);
    where_indices(desk, right) => ones(desk, right);
    matches(desk, left, right) => is_same(desk, left, right).map(Small::truth);
    not_matches(desk, left, right) => is_same(desk, left, right).map(|is_same| Small::truth(!is_same));
    grade_up(desk, right) => grade(desk, 1.0, right);
    grade_down(desk, right) => grade(desk, -1.0, right);
}

/// Whether the two are both integers or both characters, which are equal only if they are the same.
#[inline(always)]
fn is_exact(left: Small, right: Small) -> bool {
    let class = left.class().join(right.class());
    class.is_whole() || class == Class::CHARACTER
}

#[inline(always)]
fn near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * if a.abs() > b.abs() { a.abs() } else { b.abs() }
}

/// For each of the `sought`, writes the least position of an equal item, or else the number of items.
#[inline(never)]
fn search(desk: &mut Desk<'_>, items: Small, sought: Small) -> Option<usize> {
    #[inline(always)]
    fn scan(desk: &mut Desk<'_>, [items, sought]: [Small; 2], is_equal: impl Fn(f64, f64) -> bool) -> Option<usize> {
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
        _ if is_exact(items, sought) && sought.len() == 1 => {
            let wanted = desk.item(sought, 0).number;
            let from = desk.place(items)?;
            let position = position_of(desk.slice(from, items.len()), wanted);
            desk.place(Small::count(position.unwrap_or(items.len())))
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

/// Whole chunks without the item take one branch each.
#[inline(always)]
fn position_of(items: &[f64], wanted: f64) -> Option<usize> {
    let lacks_it = |chunk: &&[f64; 8]| chunk.iter().fold(true, |lacks, &item| lacks & (item != wanted));
    let skipped = 8 * items.as_chunks::<8>().0.iter().take_while(lacks_it).count();
    Some(skipped + items[skipped..].iter().position(|&item| item == wanted)?)
}

/// [`search`] among integers of a size below 256.
#[inline(never)]
fn by_table(desk: &mut Desk<'_>, items: Small, sought: Small) -> Option<usize> {
    let slot = |item: f64| to_integer(item) as usize % 512;
    let (from, wanted) = (desk.place(items)?, desk.place(sought)?);
    let mut table = [items.len() as u8; 512];
    for at in (0..items.len()).rev() {
        table[slot(desk.get(from + at))] = at as u8;
    }
    let start = desk.reserve(sought.len())?;
    desk.write(start, sought.len(), |desk, at| lanes(|lane| f64::from(table[slot(desk.get(wanted + at + lane))])));
    Some(start)
}

#[inline(always)]
fn positions(desk: &mut Desk<'_>, left: Small, right: Small) -> Option<Small> {
    if left.rank() != 1 {
        return None;
    }
    let start = search(desk, left, right)?;
    desk.write(start, right.len(), |desk, at| desk.mapped(start + at, |position| position + desk.origin));
    Some(desk.value(Class::WHOLE, right.shape(), start, f64::from(left.len() as u32 + 1)))
}

/// Whether each item of `left` is in `right`, or with `wanted` false whether it is not.
#[inline(never)]
fn members(desk: &mut Desk<'_>, left: Small, right: Small, wanted: bool) -> Option<Small> {
    let start = search(desk, right, left)?;
    let (absent, [yes, no]) = (f64::from(right.len() as u32), if wanted { [1.0, 0.0] } else { [0.0, 1.0] });
    let mark = |position: f64| if position < absent { yes } else { no };
    desk.write(start, left.len(), |desk, at| desk.mapped(start + at, mark));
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
    filtered(desk, right, |desk, at| usize::from(to_integer(desk.get(firsts + at)) == at as i64))
}

#[inline(always)]
fn ones(desk: &mut Desk<'_>, right: Small) -> Option<Small> {
    let right = if right.class() == Class::WHOLE { desk.tightened(right)? } else { right };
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
    Some((0..left.len()).all(|at| near(desk.item(left, at).number, desk.item(right, at).number, tolerance)))
}

/// With a `sign` of ¯1, downwards. Each item's place is the number of those that come before it.
#[inline(never)]
fn grade(desk: &mut Desk<'_>, sign: f64, right: Small) -> Option<Small> {
    let len = right.len();
    let shape = Shape::vector(len).filter(|_| right.rank() == 1 && len * len <= MOST_PAIRS / 4)?;
    let start = desk.reserve(len)?;
    for at in 0..len {
        let (earlier, rest) = desk.slice(right.start(), len).split_at(at);
        let own = sign * rest[0];
        let place = earlier.iter().filter(|&&other| sign * other <= own).count()
            + rest.iter().filter(|&&other| sign * other < own).count();
        desk.set(start + place, f64::from(at as u32) + desk.origin);
    }
    Some(Small::array(Class::WHOLE, shape, start, f64::from(len as u32)))
}
