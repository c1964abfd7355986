//! The nodes that only move items: each finds a block of them where they lie, or else writes them to its register.

use super::graph::Node;
use crate::array::{Items, Kind, by_kind, typed};
use crate::kernel::bits::BitWriter;
use crate::kernel::{cast, copy::few_bytes};
use crate::scalar::{Lane, Spread, slots};
use bytemuck::cast_slice_mut;
use std::ops::Range;

/// Where a node's block is.
pub enum Found<'a> {
    Outside(Lane<'a>),
    InRegister(Kind),
}

/// The positions of a tiled array that a register holds, and their type.
pub type Held = Option<(usize, usize, Kind)>;

/// `None` for a node that is no source.
pub fn read<'a>(node: &Node<'a>, range: Range<usize>, out: &mut [u64]) -> Option<Found<'a>> {
    let start = range.start;
    let len = range.len();
    Some(match *node {
        Node::Rotated(items, width, by) => {
            let piece = |done: usize| {
                let column = (start + done) % width;
                let row = start + done - column;
                items.slice(if column + by < width {
                    row + column + by..row + width
                } else {
                    row + column + by - width..row + by
                })
            };
            match piece(0) {
                first if first.len() >= len => Found::Outside(Lane::many(first.slice(0..len))),
                _ if let Some(bytes) = items.bytes() => {
                    let size = items.kind().size();
                    rotate_rows(bytes, [width * size, by * size], start * size, &mut cast_slice_mut(out)[..len * size]);
                    Found::InRegister(items.kind())
                }
                _ => Found::InRegister(splice(len, out, piece)),
            }
        }
        Node::Framed(frame, matrix, padding) => match frame.in_place(range.clone(), matrix.shape()[1]) {
            Some(from) => Found::Outside(Lane::many_of(matrix).slice(from..from + len)),
            None => {
                frame.write(matrix, padding, range, cast_slice_mut(out));
                Found::InRegister(matrix.kind())
            }
        },
        Node::Repeated(items, run) => spread(Spread::repeated(items, run), range, out),
        Node::Spread(items) => spread(items, range, out),
        Node::Count(origin) => {
            let first = origin + start as i64;
            let kind = Kind::of_range(first, first + len as i64).max(Kind::I8);
            by_kind!(kind, integers(T) => cast::count_from::<T>(first, slots(out, len)), _ => {});
            Found::InRegister(kind)
        }
        _ => return None,
    })
}

fn spread<'a>(items: Spread<'a>, range: Range<usize>, out: &mut [u64]) -> Found<'a> {
    if let Some(lane) = items.in_place(range.clone()) {
        return Found::Outside(lane);
    }
    items.write(range, cast_slice_mut(out));
    Found::InRegister(items.kind())
}

/// A block of a tiled array, whose register nothing else writes. `narrows` says that the same block will be read again.
pub fn tile<'a>(items: Items<'a>, range: Range<usize>, narrows: bool, held: &mut Held, out: &mut [u64]) -> Found<'a> {
    let from = range.start % items.len();
    let len = range.len();
    let kind = match *held {
        Some((first, count, kind)) if (first, count) == (from, len) => kind,
        _ if narrows && let Some(kind) = narrow(items, from, len, out) => kind,
        _ if from + len <= items.len() => {
            *held = None;
            return Found::Outside(Lane::many(items.slice(from..from + len)));
        }
        _ => {
            Spread::tiled(items).write(range, cast_slice_mut(out));
            items.kind()
        }
    };
    *held = Some((from, len, kind));
    Found::InRegister(kind)
}

/// Writes `len` items of a part of a join from position `at`, as a `kind` that holds them and is not complex.
pub fn write_part(part: Lane<'_>, len: usize, kind: Kind, at: usize, out: &mut [u64]) {
    if let Some(items) = part.items() {
        items.write_at(kind, at, cast_slice_mut(out));
        return;
    }
    by_kind!(kind,
        reals(T) => slots::<T>(out, at + len)[at..].fill(part.value()),
        Kind::Latin => slots::<i8>(out, at + len)[at..].fill(part.value()),
        Kind::Chars => slots::<i32>(out, at + len)[at..].fill(part.value()),
        _ => {
            let mut out = BitWriter::new(out, at);
            out.repeat(part.integer() == Some(1), len);
            out.finish();
        }
    );
}

/// Writes `len` integers from `from` on as bytes, if they fit.
fn narrow(items: Items<'_>, from: usize, len: usize, out: &mut [u64]) -> Option<Kind> {
    let piece = (from + len <= items.len() && items.kind() > Kind::I8).then(|| items.slice(from..from + len))?;
    let fits =
        |wide: Items<'_>, out: &mut [i8]| typed!(Items, wide, integers(wide) => cast::narrow(wide, out), _ => false);
    // A look at the first few spares most arrays a wasted pass.
    (fits(piece.slice(0..len.min(64)), &mut [0; 64]) && fits(piece, slots(out, len))).then_some(Kind::I8)
}

/// Writes the bytes from `start` on of rows that are each rotated.
fn rotate_rows(bytes: &[u8], [width, by]: [usize; 2], start: usize, mut out: &mut [u8]) {
    let mut row = start - start % width;
    let mut column = start - row;
    while !out.is_empty() {
        let (from, end) = if column + by < width { (column + by, width) } else { (column + by - width, by) };
        let slots = out.split_off_mut(..out.len().min(end - from)).unwrap_or_default();
        few_bytes(&bytes[row + from..], slots);
        column += slots.len();
        if column == width {
            (row, column) = (row + width, 0);
        }
    }
}

/// Writes `len` items. `piece` gives those that lie side by side from a position on.
fn splice<'a>(len: usize, out: &mut [u64], piece: impl Fn(usize) -> Items<'a>) -> Kind {
    let mut done = 0;
    let mut kind = Kind::Bits;
    while done < len {
        let piece = piece(done);
        kind = piece.kind();
        let needed = piece.slice(0..piece.len().min(len - done));
        done += needed.write_at(kind, done, cast_slice_mut(out));
    }
    kind
}
