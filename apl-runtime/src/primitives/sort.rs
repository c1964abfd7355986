//! Grading and sorting.
//!
//! - Numbers and characters become integer keys for the radix kernels. So do short rows of small integers.
//! - Strings are graded by their first characters in the same way, and only ties are compared.
//! - Short vectors of integers become rows. Rows of other numbers are graded by their leading columns.
//! - Other cells are merge-sorted in the total array order.

use super::example;
use super::lookup::{Cells, as_rows, ensure_positions_fit, few::load, packed_cells};
use super::matching::compare_items;
use super::select::cells_at;
use super::take::slab;
use crate::array::{Around, Array, Bounds, Cast, Element, Items, Kind, List, Store, by_kind, typed};
use crate::context::settings;
use crate::error::Result;
use crate::error::ensure;
use crate::kernel::few::{self, Few, Places};
use crate::kernel::number::{Real, sort_key};
use crate::kernel::scratch::Scratch;
use crate::kernel::{bits::Bits, compress, copy, memory, short, sort};
use crate::scalar::Binary;
use std::cmp::Ordering;

/// `⍋⍵`: the indices that put the major cells in ascending order. Equal cells keep their order.
#[doc = example!(grade_up([30, 10, 20]) => "2 3 1")]
pub fn grade_up(right: &Array) -> Result<Array> {
    graded(right, false)
}

/// `⍒⍵`: the indices that put the major cells in descending order. Equal cells keep their order.
#[doc = example!(grade_down([30, 10, 20]) => "1 3 2")]
pub fn grade_down(right: &Array) -> Result<Array> {
    graded(right, true)
}

fn graded(array: &Array, descending: bool) -> Result<Array> {
    ensure_gradable(array)?;
    let (len, origin) = (array.tally(), settings::origin());
    if let Some(keys) = array.short().filter(|keys| keys.is_vector())
        && let Some(order) =
            Store::moved(Kind::I8, len, |out| short::grade(keys.side(), len, descending, origin as u8, out))
    {
        return Ok(order.into_vector());
    }
    let Some(places) = places_of_few(array, descending) else {
        return super::iota::narrowed(&[len], grade(array, descending, origin as i32)?, len);
    };
    Array::filled(&[len], |out: &mut [i8]| {
        (0..len).for_each(|at| out[usize::from(places[at])] = origin as i8 + at as i8)
    })
}

/// Where each major cell goes, if they are few.
fn places_of_few(array: &Array, descending: bool) -> Option<Places> {
    #[inline(always)]
    fn directed<T: Real + Element + std::ops::Not<Output = T>>(array: &Array, descending: bool) -> Places {
        let mut all = Few::<T>::default();
        load(&mut all, array);
        if descending {
            all.keys.iter_mut().for_each(|key| *key = !*key);
        }
        few::ranks(&all)
    }
    let cells = Some(Cells::major(array)).filter(|cells| cells.count <= few::FEW)?;
    match array.kind() {
        _ if cells.size != 1 => {}
        Kind::Complex | Kind::Nested => {}
        Kind::Bits | Kind::I8 => return Some(directed::<i8>(array, descending)),
        Kind::I64 => return Some(directed::<i64>(array, descending)),
        Kind::F64 => {
            let (mut all, flip) = (Few { keys: [0; few::FEW], len: cells.count }, -i64::from(descending));
            let floats: &[f64] = bytemuck::cast_slice(array.memory().0);
            all.keys.iter_mut().zip(floats).for_each(|(key, &float)| *key = sort_key(float) ^ flip);
            return Some(few::ranks(&all));
        }
        _ => return Some(directed::<i32>(array, descending)),
    }
    // The vectors of an even list compare as rows do.
    let rows = as_rows(cells);
    let (mut order, cells): (Places, _) = (std::array::from_fn(|at| at as u8), rows.unwrap_or(cells));
    order[..cells.count].sort_by(|&a, &b| compare_cells(cells, descending, a.into(), b.into()));
    let mut places = [0; few::FEW];
    order[..cells.count].iter().enumerate().for_each(|(place, &at)| places[usize::from(at)] = place as u8);
    Some(places)
}

/// Up to this many numbers, counting those that come before each is the quickest grade.
pub const FEW: usize = 16;

/// The integer type that orders items of this kind, after [`keys`].
fn key_kind(kind: Kind) -> Option<Kind> {
    match kind {
        Kind::Complex | Kind::Nested => None,
        Kind::F64 => Some(Kind::I64),
        Kind::Latin => Some(Kind::I16),
        Kind::Chars => Some(Kind::I32),
        _ => Some(kind.max(Kind::I8)),
    }
}

fn keys<T: Real + Element>(array: &Array, descending: bool) -> Result<Cast<'_, T>> {
    let (floats, flip) = (array.kind() == Kind::F64, -i64::from(descending));
    if !floats && !descending {
        return array.cast();
    }
    let mut keys = Scratch::dirty(array.len())?;
    if const { size_of::<T>() == 8 } && floats {
        copy::convert(&array.cast::<f64>()?, &mut keys, move |_, item| T::from_i64(sort_key(item) ^ flip));
    } else {
        copy::convert(&array.cast::<T>()?, &mut keys, |_, key| T::from_i64(!key.to_i64()));
    }
    Ok(Cast::Converted(keys))
}

pub fn grade(array: &Array, descending: bool, first: i32) -> Result<Vec<i32>> {
    ensure_gradable(array)?;
    let cells = Cells::major(array);
    ensure_positions_fit(cells.count)?;
    if array.rank() == 1
        && let Some(rows) = super::lists::as_rows(array)
    {
        return grade(&rows?, descending, first);
    }
    if array.rank() == 1
        && array.is_nested()
        && let Some(rows) = padded_rows(array)?
    {
        return grade(&rows, descending, first);
    }
    if let (Items::Bits(bits), 1) = (array.items(), cells.size) {
        let (mut order, flipped) = (memory::dirty(bits.len())?, memory::collect(bits.words().map(|word| !word))?);
        let sides = [Bits::new(&flipped, bits.len()), bits];
        let (front, back) = order.split_at_mut(sides[usize::from(descending)].count_ones());
        compress::positions(sides[usize::from(descending)], first, front);
        compress::positions(sides[usize::from(!descending)], first, back);
        return Ok(order);
    }
    if cells.size == 1
        && let Some(kind) = key_kind(array.kind())
    {
        by_kind!(kind, integers(T) => {
            return Ok(sort::grade(&keys::<T>(array, descending)?, first)?);
        }, _ => {});
    }
    if let Some([keys]) = packed_cells([cells])? {
        return grade(&keys, descending, first);
    }
    if array.kind().is_real()
        && cells.size > 1
        && cells.count >= 256
        && let Some(order) = grade_by_columns(cells, descending, first)?
    {
        return Ok(order);
    }
    let compare = |&a: &i32, &b: &i32| compare_cells(cells, descending, a - first, b - first);
    let Some(prefixes) = text_prefixes(cells)? else {
        let mut order = memory::collect(first..first + cells.count as i32)?;
        order.sort_by(compare);
        return Ok(order);
    };
    let keys = Array::vector(prefixes);
    let (mut order, keys) = (grade(&keys, descending, first)?, keys.cast::<i64>()?);
    let key = |position: i32| keys[(position - first) as usize];
    order
        .chunk_by_mut(|&a, &b| key(a) == key(b))
        .filter(|tied| key(tied[0]) & 1 == 1)
        .for_each(|tied| tied.sort_by(compare));
    Ok(order)
}

/// Short vectors of integers as rows in the same order: their items are made positive, and then padded with zeros.
fn padded_rows(vectors: &Array) -> Result<Option<Array>> {
    let listed = vectors.listed();
    let vectors = listed.as_ref().unwrap_or(vectors);
    let is_short = |list: &List<'_>| (0..list.len()).all(|at| list.range(at).len() <= 16);
    let list = vectors.as_list().filter(|list| list.values.kind() <= Kind::I32 && !list.values.is_empty());
    let Some((list, (least, _))) = list.filter(is_short).and_then(|list| Some((list, list.values.items().range()?)))
    else {
        return Ok(None);
    };
    super::mix(&vectors.with_values(Binary::Add.apply(list.values, &Array::int(1 - least))?)?).map(Some)
}

/// Rows of numbers, by stable grades of the fewest leading columns that tell most rows apart, last column first.
/// Rows that are still tied are compared. `None` if that takes too many columns.
fn grade_by_columns(cells: Cells<'_>, descending: bool, first: i32) -> Result<Option<Vec<i32>>> {
    let rows = cells.array.reshaped(&[cells.count, cells.size])?;
    let leading = |row: i32, columns: usize| cells.get(row as usize).slice(0..columns);
    for columns in
        [1, 2, 4, 8].into_iter().take_while(|columns| columns / 2 < cells.size).map(|columns| columns.min(cells.size))
    {
        let mut order = memory::collect(0..cells.count as i32)?;
        for column in (0..columns).rev() {
            let keys = cells_at(&slab(&rows, 1, column, 1)?, &order, 0, &[cells.count])?;
            order = copy::converted(&grade(&keys, descending, 0)?, |_, at| order[at as usize])?;
        }
        let is_tied = |&a: &i32, &b: &i32| compare_items(leading(a, columns), leading(b, columns)).is_eq();
        if columns < cells.size {
            let sample = order.windows(2).step_by(cells.count / 128);
            if sample.filter(|pair| is_tied(&pair[0], &pair[1])).count() > 32 {
                continue;
            }
            order.chunk_by_mut(is_tied).for_each(|tied| tied.sort_by(|&a, &b| compare_cells(cells, descending, a, b)));
        }
        copy::update(&mut order, move |at| at + first);
        return Ok(Some(order));
    }
    Ok(None)
}

fn compare_cells(cells: Cells<'_>, descending: bool, a: i32, b: i32) -> Ordering {
    let (a, b) = if descending { (b, a) } else { (a, b) };
    compare_items(cells.get(a as usize), cells.get(b as usize))
}

/// For strings, keys that order them by their first six characters. The lowest bit says that there are more.
fn text_prefixes(cells: Cells<'_>) -> Result<Option<Vec<i64>>> {
    let mut keys = memory::with_capacity(cells.count)?;
    for cell in (0..cells.count).map(|at| cells.get(at)) {
        let text = match cell {
            Items::Nested(one)
                if one.len() == 1
                    && let Some(string) = one.vector(0) =>
            {
                string
            }
            row => row,
        };
        let Items::Latin(text) = text else { return Ok(None) };
        let prefix = (0..6).fold(0, |key, at| key << 9 | text.get(at).map_or(0, |&code| i64::from(code) + 1));
        keys.push(prefix << 1 | i64::from(text.len() > 6));
    }
    Ok(Some(keys))
}

fn to_keys(floats: &[f64]) -> Result<Vec<i64>> {
    Ok(copy::converted(floats, |_, item| sort_key(item))?)
}

/// Undoes [`sort_key`].
#[inline(always)]
fn float_bits(key: i64) -> i64 {
    key ^ key >> 63 & i64::MAX
}

fn from_keys(mut keys: Vec<i64>) -> Vec<f64> {
    copy::update(&mut keys, float_bits);
    bytemuck::cast_vec(keys)
}

pub fn ensure_gradable(array: &Array) -> Result<()> {
    ensure!(array.rank() > 0, Rank, "a scalar cannot be graded");
    Ok(())
}

/// `⊃⍋⍵` or `⊃⍒⍵`. Of real numbers, that is where the extreme first stands.
pub fn first_of_grade(array: &Array, descending: bool) -> Result<Array> {
    fn extreme_at<T: Real>(items: &[T], descending: bool) -> Option<usize> {
        let best =
            if descending { crate::kernel::reduce::greatest(items) } else { crate::kernel::reduce::least(items) };
        items.iter().position(|&item| !item.below(best) && !best.below(item))
    }
    let found = typed!(Items, array.items(), reals(items) => (array.rank() == 1).then(|| extreme_at(items, descending)), _ => None);
    match found.flatten() {
        Some(at) => Ok(Array::int(at as i64 + settings::origin())),
        None => super::first(&if descending { grade_down(array) } else { grade_up(array) }?),
    }
}

/// `count↑⍋⍵` or `count↑⍒⍵`. Of many real numbers, only the blocks with the best extremes are graded.
pub fn start_of_grade(array: &Array, descending: bool, count: usize) -> Result<Array> {
    const BLOCK: usize = 64;
    let (origin, start) =
        (settings::origin() as i32, |order: Vec<i32>| super::take(&Array::int(count as i64), &Array::vector(order)));
    if array.rank() != 1 || !array.kind().is_real() || !(1..array.len() / BLOCK / 8).contains(&count) {
        return start(grade(array, descending, origin)?);
    }
    ensure_positions_fit(array.len())?;
    let (blocks, extreme) = (array.len() / BLOCK, if descending { Binary::Maximum } else { Binary::Minimum });
    let extremes = extreme.reduce_axis(array.items().slice(0..blocks * BLOCK), Around::new(&[blocks, BLOCK], 1))?;
    let mut best = grade(&Array::vector(extremes.unwrap_or_default()), descending, 0)?;
    best.truncate(count);
    best.sort_unstable();
    best.push(blocks as i32);
    let block = |&block: &i32| (block as usize * BLOCK..array.len()).take(BLOCK).map(|at| at as i32);
    let candidates: Vec<i32> = best.iter().flat_map(block).collect();
    let order = grade(&cells_at(array, &candidates, 0, &[candidates.len()])?, descending, 0)?;
    start(order.iter().take(count).map(|&at| candidates[at as usize] + origin).collect())
}

/// `⍵[⍋⍵]` or `⍵[⍒⍵]`, without the grade where the items are their own keys.
pub fn sort_vector(array: &Array, descending: bool) -> Result<Array> {
    fn directed<T>(mut keys: Vec<T>, descending: bool) -> Vec<T> {
        if descending {
            keys.reverse();
        }
        keys
    }
    if let Some(keys) = array.short().filter(|keys| keys.is_vector())
        && let Some(sorted) =
            Store::moved(keys.kind(), keys.len(), |out| short::sort(keys.side(), keys.len(), descending, out))
    {
        return Ok(sorted.into_vector());
    }
    ensure_gradable(array)?;
    ensure!(array.rank() == 1, Rank, "1 indices are given for the shape {:?}", array.shape());
    ensure_positions_fit(array.len())?;
    if let Some(bytes) = array.items().bytes()
        && let Some(places) = places_of_few(array, descending)
    {
        fn scatter<const N: usize>(bytes: &[u8], places: &Places, out: &mut [u8]) {
            let slots = out.as_chunks_mut::<N>().0;
            bytes.as_chunks::<N>().0.iter().zip(places).for_each(|(item, &place)| slots[usize::from(place)] = *item);
        }
        return Array::written(array.shape(), array.kind(), array.len(), |out| match array.kind().bytes(1) {
            1 => scatter::<1>(bytes, &places, out),
            2 => scatter::<2>(bytes, &places, out),
            4 => scatter::<4>(bytes, &places, out),
            8 => scatter::<8>(bytes, &places, out),
            _ => scatter::<16>(bytes, &places, out),
        });
    }
    typed!(Items, array.items(),
            integers(items) => Ok(Array::vector(directed(sort::sorted(items)?, descending))),
            Items::F64(items) => {
                let mut keys = to_keys(items)?;
                sort::sort(&mut keys)?;
                Ok(Array::vector(from_keys(directed(keys, descending))))
            }
            Items::Latin(codes) => {
                let sorted = directed(sort::sorted(&copy::converted(codes, |_, code| (code ^ 0x80) as i8)?)?, descending);
                Ok(Array::vector(copy::converted(&sorted, |_, key| key as u8 ^ 0x80)?))
            }
    _ => cells_at(array, &grade(array, descending, 0)?, 0, array.shape()),
        )
}

/// `(⊂⍋⍵)⌷⍵` or `(⊂⍒⍵)⌷⍵`
pub fn sort_cells(array: &Array, descending: bool) -> Result<Array> {
    if array.rank() == 1 {
        return sort_vector(array, descending);
    }
    cells_at(array, &grade(array, descending, 0)?, 0, &[array.tally()])
}

/// Sorts each piece of flat items, if they are real numbers or characters.
pub fn sort_pieces(values: &Array, bounds: Bounds<'_>, descending: bool) -> Result<Option<Array>> {
    fn sort_all<T: Real + Ord>(keys: &mut [T], bounds: Bounds<'_>, descending: bool) {
        let sort = |piece: &mut [T]| {
            sort::sort_in_place(piece);
            if descending {
                piece.reverse();
            }
        };
        match bounds {
            Bounds::Even { width: 0, .. } => {}
            Bounds::Even { width, .. } => {
                let (width, nanoseconds) = (width as usize, keys.len() * 4);
                let jobs = keys.chunks_mut(width * (8192 / width).max(1));
                crate::kernel::parallel::each(nanoseconds, jobs, |rows| rows.chunks_mut(width).for_each(sort));
            }
            Bounds::Offsets(offsets) => {
                let place = |offset: i32| (offset - offsets[0]) as usize;
                offsets.windows(2).for_each(|ends| sort(&mut keys[place(ends[0])..place(ends[1])]));
            }
        }
    }
    let kind = values.kind().max(Kind::I8);
    let mut store = Store::converted(values.items(), kind)?;
    by_kind!(kind,
        integers(T) => sort_all::<T>(store.slots(), bounds, descending),
        Kind::Chars => sort_all::<i32>(store.slots(), bounds, descending),
        Kind::Latin => {
            copy::update(store.slots(), |code: i8| code ^ i8::MIN);
            sort_all::<i8>(store.slots(), bounds, descending);
            copy::update(store.slots(), |key: i8| key ^ i8::MIN);
        },
        Kind::F64 => {
            copy::update(store.slots(), |bits: i64| sort_key(f64::from_bits(bits as u64)));
            sort_all::<i64>(store.slots(), bounds, descending);
            copy::update(store.slots(), float_bits);
        },
        _ => return Ok(None),
    );
    Ok(Some(Array::new(values.shape(), store)))
}

/// The grade of each row of a few real numbers.
pub fn grade_rows(items: Items<'_>, width: usize, descending: bool, first: i32) -> Result<Option<Vec<i32>>> {
    Ok(typed!(Items, items, reals(items) => Some(sort::grade_rows(items, width, descending, first)?), _ => None))
}
