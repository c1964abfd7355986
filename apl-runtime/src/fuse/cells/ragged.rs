//! Steps on a vector of its own length for each cell, as passes over all their items.

use super::Lifted::{self, Ragged, Rows, Scalars, Uniform};
use super::lifted::pair;
use super::pieces::Pieces;
use crate::array::{Array, Bounds, Cast, Items, Kind, Store};
use crate::context::settings;
use crate::fuse::graph::Node;
use crate::fuse::{Plan, Step};
use crate::kernel::bits::Bits;
use crate::kernel::{compress as kernel, decimal, memory, pieces};
use crate::operate::Known;
use crate::primitives::replicate::compress;
use crate::primitives::{self, lists, sort, take::Cut};
use crate::scalar::Binary;
use apl_glyphs::Op;
use std::borrow::Cow;

pub fn lift<'a>(step: Step, values: &[Lifted<'a>], cells: usize) -> Option<Lifted<'a>> {
    let value = |step: u8| &values[usize::from(step)];
    let vectors = |step: u8| Pieces::of(value(step), cells, false);
    match step {
        Step::Monadic(f, right) if let Scalars(each) = value(right) => of_scalars(f.monadic_op()?, each).map(Ragged),
        Step::Monadic(f, right) => monadic(f.monadic_op()?, vectors(right)?),
        Step::Dyadic(f, left, right) => dyadic(f.primitive()?.ops[1]?, value(left), value(right), cells),
        Step::Last(right) => item_of(&vectors(right)?, |_, len| Some(len.wrapping_sub(1))),
        Step::Reduce(f, _, right) => reduce(f.binary().filter(|op| op.regroups())?, &vectors(right)?).map(Scalars),
        Step::Windows(f, _, width, right) if let Uniform(width) = value(width) => {
            let all = vectors(right)
                .filter(|all| Node::accepts(&all.items) && all.ranges().all(|range| !range.is_empty()))?;
            let [earlier, later] = [0, 1].map(|start| all.stretches(&|_, len| (start, len - 1)).map(Ragged));
            match width.as_integer()? {
                2 => pair(f.binary()?, &earlier?, &later?),
                -2 => pair(f.binary()?, &later?, &earlier?),
                _ => None,
            }
        }
        Step::Scan(f, _, right) => {
            let fold = f.binary()?.fold()?;
            let all = vectors(right)?;
            let running = |items: &[i32], offsets: &[i32], out: &mut [i64]| {
                pieces::running(fold, items, offsets, out);
                true
            };
            Some(Ragged(all.with_items(all.by_kernel(all.items.len(), running)?)))
        }
        Step::Sort(descending, right) | Step::SortCells(descending, right) => {
            let all = vectors(right).filter(|all| Node::accepts(&all.items))?;
            Some(Ragged(
                all.with_items(sort::sort_pieces(&all.items, Bounds::Offsets(all.offsets()), descending).ok()??),
            ))
        }
        Step::Index(table, indices) if let Uniform(table) = value(table) => {
            let all = vectors(indices).filter(|all| !all.items.is_nested())?;
            Some(Ragged(all.with_items(primitives::index(table, &[Some(&all.items)]).ok()?)))
        }
        Step::Index(right, index) => picked(value(index), &vectors(right).filter(|all| !all.items.is_nested())?),
        Step::Each(f, is_dyadic, inputs) => {
            let captured =
                inputs[2..].iter().map(|&input| if let Uniform(one) = value(input) { Some(one) } else { None });
            each(
                f,
                is_dyadic.then(|| value(inputs[1])),
                value(inputs[0]),
                &captured.collect::<Option<Vec<_>>>()?,
                cells,
            )
        }
        _ => None,
    }
}

/// The functions that make a vector of a scalar.
fn of_scalars(op: Op, each: &Array) -> Option<Pieces> {
    let numbers = Some(each).filter(|each| each.kind() <= Kind::I32)?.cast::<i32>().ok()?;
    match op {
        Op::Iota => {
            Pieces::with_lengths(numbers.iter().map(|&count| usize::try_from(count).unwrap_or(usize::MAX)), |offsets| {
                let firsts = memory::filled(numbers.len(), settings::origin() as i32).ok()?;
                pieces::count_from_each(&firsts, offsets).ok().map(Array::vector)
            })
        }
        Op::Format => Pieces::with_lengths(numbers.iter().map(|&number| decimal::width(number)), |offsets| {
            let write = |out: &mut [u8]| {
                for (&number, &end) in numbers.iter().zip(&offsets[1..]).rev() {
                    decimal::write(number, &mut out[..end as usize]);
                }
            };
            Array::filled(&[*offsets.last()? as usize], write).ok()
        }),
        _ => None,
    }
}

fn monadic<'a>(op: Op, all: Pieces) -> Option<Lifted<'a>> {
    Some(match op {
        Op::Ravel => Ragged(all),
        Op::Enlist if !all.items.is_nested() => Ragged(all),
        Op::Enlist => {
            let list = all.items.as_list()?;
            let offsets = memory::collect(all.offsets().iter().map(|&at| list.offset(at as usize) as i32));
            Ragged(Pieces::new(offsets.ok()?, list.values.clone()))
        }
        Op::Tally => Scalars(all.lengths()?),
        Op::Shape => Rows(all.lengths()?.into_shape(&[all.len(), 1]).ok()?),
        Op::First => item_of(&all, |_, _| Some(0))?,
        Op::Reverse | Op::ReverseFirst => Ragged(all.permuted(|_, at, len| len - 1 - at)?),
        Op::UniqueMask => Ragged(all.with_items(first_appearances(&all)?)),
        Op::Unique => Ragged(all.compressed(first_appearances(&all)?.bits()?)?),
        Op::WhereIndices => {
            let indices = all.with_items(all.places(settings::origin() as i32)?);
            Ragged(indices.compressed(marks(&all.items)?.bits()?)?)
        }
        _ => return None,
    })
}

fn dyadic<'a>(op: Op, left: &Lifted<'a>, right: &Lifted<'a>, cells: usize) -> Option<Lifted<'a>> {
    let vectors = |value: &Lifted<'_>| Pieces::of(value, cells, false);
    Some(match op {
        Op::Catenate | Op::CatenateFirst => {
            Ragged(Pieces::of(left, cells, true)?.joined(&Pieces::of(right, cells, true)?)?)
        }
        Op::Take | Op::Drop => {
            let amounts = integers(left)?;
            let cut = if op == Op::Take { Cut::Take } else { Cut::Drop };
            Ragged(vectors(right)?.stretches(&|cell, len| cut.extent(amounts[cell.min(amounts.len() - 1)], len))?)
        }
        Op::Rotate | Op::RotateFirst => {
            let amounts = integers(left)?;
            let turn = |cell: usize, len: usize| amounts[cell.min(amounts.len() - 1)].rem_euclid(len as i64) as usize;
            Ragged(vectors(right)?.permuted(|cell, at, len| (at + turn(cell, len)) % len)?)
        }
        Op::Reshape | Op::Replicate | Op::ReplicateFirst
            if let (Scalars(counts), Scalars(items) | Uniform(items)) = (left, right)
                && (items.rank() == 0 || matches!(right, Scalars(_))) =>
        {
            Ragged(repeated(counts, items)?)
        }
        Op::Replicate | Op::ReplicateFirst | Op::Partition | Op::PartitionedEnclose => {
            let mask = vectors(left)?;
            let all = vectors(right)?;
            let mask = marks(&Some(&mask).filter(|mask| mask.is_cut_like(&all))?.items)?;
            Ragged(match op {
                Op::Partition => partition(mask.bits()?, &all)?,
                Op::PartitionedEnclose => partitioned_enclose(&all.with_items(mask.into_owned()), &all)?,
                _ => all.compressed(mask.bits()?)?,
            })
        }
        Op::Without | Op::Intersection if let Uniform(set) = right => {
            let all = vectors(left).filter(|_| set.rank() <= 1)?;
            let members = primitives::member_of(&all.items, set).ok()?;
            let mask = if op == Op::Without { primitives::not(&members).ok()? } else { members };
            Ragged(all.compressed(mask.bits()?)?)
        }
        Op::Without | Op::Intersection if let Some(known) = vectors(right) => {
            let all = vectors(left)?;
            let members = members(&all, &known)?;
            let mask = if op == Op::Without { primitives::not(&members).ok()? } else { members };
            Ragged(all.compressed(mask.bits()?)?)
        }
        Op::IndexOf if let Some(queries) = vectors(right) => {
            let positions = vectors(left)?.positions(&queries)?;
            Ragged(queries.with_items(Binary::Add.apply(&positions, &Array::int(settings::origin())).ok()?))
        }
        Op::MemberOf if let Some(all) = vectors(left) => Ragged(all.with_items(members(&all, &vectors(right)?)?)),
        Op::IndexOf => {
            let all = vectors(left)?;
            let origin = settings::origin();
            let equal = equal_to(&all, right)?;
            let bits = equal.bits()?;
            let places = all.ranges().map(|range| (origin + first_one(bits, range) as i64) as i32);
            Scalars(Array::vector(memory::collect(places).ok()?))
        }
        Op::MemberOf => {
            let all = vectors(right)?;
            Scalars(reduce(Binary::Or, &all.with_items(equal_to(&all, left)?))?)
        }
        Op::Match | Op::NotMatch => {
            let left = vectors(left)?.to_array(&[cells])?;
            let right = vectors(right)?.to_array(&[cells])?;
            Scalars(lists::matches(left.as_list()?, right.as_list()?, op == Op::NotMatch, &[cells]).ok()?)
        }
        Op::Decode if let Uniform(radix) = left => {
            let radix = radix.as_integer()?;
            Scalars(
                vectors(right)?.by_kernel(cells, |digits, offsets, out| pieces::decode(radix, digits, offsets, out))?,
            )
        }
        Op::Pick if let (Scalars(indices), Uniform(items)) = (left, right) => {
            let is_plain = items.rank() == 1 && indices.kind().is_integer();
            Lifted::of_items(&primitives::index(Some(items).filter(|_| is_plain)?, &[Some(indices)]).ok()?)?
        }
        Op::Pick => picked(left, &vectors(right)?)?,
        Op::Squad => picked(left, &vectors(right).filter(|all| !all.items.is_nested())?)?,
        _ => return None,
    })
}

/// `≠` of each vector.
fn first_appearances(all: &Pieces) -> Option<Array> {
    Binary::Equal.apply(&all.positions(all)?, &all.places(0)?).ok()
}

/// Whether each item is in its cell's vector of `known`.
fn members(all: &Pieces, known: &Pieces) -> Option<Array> {
    Binary::Less.apply(&known.positions(all)?, &all.spread(&known.lengths()?)?).ok()
}

/// Each cell's one item, as often as its count says.
fn repeated(counts: &Array, items: &Array) -> Option<Pieces> {
    let lengths = Some(counts).filter(|counts| counts.kind() <= Kind::I32)?.cast::<i32>().ok()?;
    let lengths = lengths.iter().map(|&count| usize::try_from(count).unwrap_or(usize::MAX));
    Pieces::with_lengths(lengths, |_| {
        primitives::replicate(counts, Some(items).filter(|items| Node::accepts(items))?).ok()
    })
}

/// An integer for each cell, or one for all.
fn integers<'v>(value: &'v Lifted<'_>) -> Option<Cast<'v, i64>> {
    match value {
        Uniform(one) if one.as_integer().is_some() => one.cast().ok(),
        Scalars(each) if each.kind().is_integer() => each.cast().ok(),
        _ => None,
    }
}

fn marks(items: &Array) -> Option<Cow<'_, Array>> {
    Some(items).filter(|items| items.kind().is_integer())?.as_bits().ok()?
}

/// Where the first one is in a range, or else its length.
fn first_one(bits: Bits<'_>, range: std::ops::Range<usize>) -> usize {
    if range.is_empty() { 0 } else { bits.slice(range.clone()).position(true).unwrap_or(range.len()) }
}

/// Whether each item is its cell's simple scalar.
fn equal_to(all: &Pieces, wanted: &Lifted<'_>) -> Option<Array> {
    let wanted = match wanted {
        Uniform(one) if one.is_simple_scalar() => one.clone(),
        Scalars(each) => all.spread(each)?,
        _ => return None,
    };
    (Node::accepts(&all.items) && Node::accepts(&wanted)).then(|| Binary::Equal.apply(&all.items, &wanted).ok())?
}

/// The item of each vector at a place that depends on the cell and the length. Outside the vector it is the fill item.
fn item_of<'a>(all: &Pieces, place: impl Fn(usize, usize) -> Option<usize>) -> Option<Lifted<'a>> {
    let mut positions = memory::with_capacity(all.len()).ok()?;
    for (cell, range) in all.ranges().enumerate() {
        let place = place(cell, range.len())?;
        positions.push(if place < range.len() { range.start + place } else { all.items.len() } as i32);
    }
    Lifted::of_items(&all.at(&positions)?)
}

fn picked<'a>(index: &Lifted<'_>, all: &Pieces) -> Option<Lifted<'a>> {
    let indices = integers(index)?;
    let origin = settings::origin();
    item_of(all, |cell, len| {
        let place = indices[cell.min(indices.len() - 1)].checked_sub(origin)?;
        usize::try_from(place).ok().filter(|&place| place < len)
    })
}

fn reduce(op: Binary, all: &Pieces) -> Option<Array> {
    match (all.items.items(), op) {
        (Items::Bits(bits), Binary::Add | Binary::Or | Binary::And) => {
            let counts = Pieces::new(pieces::ones_before(bits, all.offsets()).ok()?, Array::default()).lengths()?;
            match op {
                Binary::Or => Binary::Greater.apply(&counts, &Array::int(0)).ok(),
                Binary::And => Binary::Equal.apply(&counts, &all.lengths()?).ok(),
                _ => Some(counts),
            }
        }
        (items, _)
            if items.kind() <= Kind::I32
                && items.len() <= 32 * all.len()
                && let Some(fold) = op.fold() =>
        {
            all.by_kernel(all.len(), |items, offsets, out| pieces::totals(fold, items, offsets, out))
        }
        (items, _) => {
            op.reduce_pieces(Some(items).filter(|items| items.kind().is_real())?, all.ranges()).map(Array::vector)
        }
    }
}

/// The list that starts a vector at each one, of as many flat items as there are bits.
fn cut_at_ones(starts: Bits<'_>, items: &Array) -> Option<Array> {
    let count = Some(starts.count_ones()).filter(|&count| count > 0 && Node::accepts(items))?;
    let offsets = Array::filled(&[count + 1], |out: &mut [i32]| {
        kernel::positions(starts, 0, &mut out[..count]);
        out[count] = starts.len() as i32;
    });
    items.cut_at(&[count], offsets.ok()?).ok()
}

fn partition(mask: Bits<'_>, all: &Pieces) -> Option<Pieces> {
    let words = pieces::run_starts(mask, all.offsets()).ok()?;
    let starts = Bits::new(&words, mask.len());
    let kept = Some(compress(mask, &all.items).ok()?).filter(Node::accepts)?;
    let mut kept_starts = Store::dirty(Kind::Bits, kept.len()).ok()?;
    kernel::compress_bits(mask, starts, kept_starts.bit_writer(0));
    let items = cut_at_ones(Bits::new(kept_starts.slots(), kept.len()), &kept)?;
    Some(Pieces::new(pieces::ones_before(starts, all.offsets()).ok()?, items))
}

fn partitioned_enclose(marks: &Pieces, all: &Pieces) -> Option<Pieces> {
    let bits = marks.items.bits()?;
    let skipped = memory::collect(marks.ranges().map(|range| first_one(bits, range))).ok()?;
    let from_first = |cell: usize, len: usize| (skipped[cell] as isize, len - skipped[cell]);
    let items = cut_at_ones(marks.stretches(&from_first)?.items.bits()?, &all.stretches(&from_first)?.items)?;
    Some(Pieces::new(pieces::ones_before(bits, all.offsets()).ok()?, items))
}

/// `¨` inside an operand is one `¨` over the items of all the cells.
fn each<'a>(
    f: &Plan,
    left: Option<&Lifted<'a>>,
    right: &Lifted<'a>,
    captured: &[&Array],
    cells: usize,
) -> Option<Lifted<'a>> {
    let vectors = |side: &Lifted<'_>| Pieces::of(side, cells, false);
    let model = vectors(right).or_else(|| vectors(left?)).filter(|model| model.items.len() > 1)?;
    let items = |side: &Lifted<'_>| match side {
        Uniform(one) if one.rank() == 0 => Some(one.clone()),
        Scalars(each) => model.spread(each),
        _ => vectors(side).filter(|own| own.is_cut_like(&model)).map(|own| own.items),
    };
    let left = match left {
        Some(left) => Some(items(left)?),
        None => None,
    };
    Some(Ragged(model.with_items(f.each(left.as_ref(), &items(right)?, captured).ok()?)))
}
