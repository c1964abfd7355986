//! Lays an array out as a rectangle of characters, plainly or in boxes.

mod column;
mod decimal;

pub use decimal::Decimal;

use crate::array::{Items, count};
use crate::context::limits::recurse;
use crate::error::ensure;
use crate::kernel::memory;
use crate::{Array, Result};
use column::{Column, Style};

/// The time to draw boxes grows with the cube of the depth.
const DEEPEST: usize = 256;

pub struct Block {
    pub width: usize,
    pub height: usize,
    pub cells: Vec<char>,
    /// Whether it holds anything of rank 2 or more.
    pub is_matrix: bool,
}

impl Block {
    fn blank(width: usize, height: usize, is_matrix: bool) -> Result<Self> {
        Ok(Block { width, height, cells: memory::filled(count(&[height, width])?, ' ')?, is_matrix })
    }

    fn write(&mut self, row: usize, column: usize, text: impl Iterator<Item = char>) {
        self.cells[row * self.width + column..].iter_mut().zip(text).for_each(|(cell, c)| *cell = c);
    }

    fn paste(&mut self, top: usize, left: usize, other: &Block) {
        for (row, cells) in other.cells.chunks(other.width.max(1)).enumerate() {
            self.write(top + row, left, cells.iter().copied());
        }
    }
}

fn ensure_shallow(array: &Array) -> Result<()> {
    ensure!(array.levels().0 <= DEEPEST, Limit, "an array nested deeper than {DEEPEST} cannot be displayed");
    Ok(())
}

/// As Dyalog prints. `spaced` puts blank lines between planes.
pub fn plain_block(array: &Array, spaced: bool) -> Result<Block> {
    ensure_shallow(array)?;
    plain(array, spaced)
}

/// As `]Box on` prints.
pub fn boxed_block(array: &Array) -> Result<Block> {
    ensure_shallow(array)?;
    boxed(array)
}

/// The axes before the last, and the last.
fn rows_and_columns(array: &Array) -> (&[usize], usize) {
    array.shape().split_last().map_or((&[], 1), |(&columns, frame)| (frame, columns))
}

/// One blank line before a row for each axis along which a new plane starts there.
fn plane_gap(frame: &[usize], row: usize) -> usize {
    (1..frame.len()).filter(|&axis| row > 0 && row.is_multiple_of(frame[axis..].iter().product())).count()
}

/// Numbers and characters in one line. Only neighbouring characters touch.
fn line(items: Items<'_>) -> Result<Block> {
    let style = Style::of(items);
    let mut cells = memory::with_capacity(items.len())?;
    let mut after_number = false;
    for (at, item) in items.iter().enumerate() {
        let character = item.as_char();
        memory::reserve(&mut cells, if character.is_some() && !after_number { 1 } else { 128 })?;
        cells.extend((after_number || at > 0 && character.is_none()).then_some(' '));
        match character {
            Some(c) => cells.push(c),
            None => cells.extend(style.alone(&item)),
        }
        after_number = character.is_none();
    }
    Ok(Block { width: cells.len(), height: 1, cells, is_matrix: false })
}

/// Where a column goes, and what it holds.
struct Place {
    left: usize,
    width: usize,
    numbers: Column,
}

/// The place of each column, and the width of all. `inner` has the blocks of enclosed items, if there are any.
fn place_columns(
    items: Items<'_>,
    columns: usize,
    style: Style,
    inner: &[Option<Block>],
) -> Result<(Vec<Place>, usize)> {
    let mut places = memory::with_capacity(columns)?;
    let mut width = 0;
    let mut after_numbers = false;
    for column in 0..columns {
        let cells = (column..items.len()).step_by(columns);
        let numbers = Column::measure(style, cells.clone().map(|at| items.get(at)));
        let widest_inner = cells.clone().filter_map(|at| inner.get(at)?.as_ref()).map(|block| block.width).max();
        let has_characters = cells.clone().any(|at| items.get(at).as_char().is_some());
        let own = numbers.width().max(widest_inner.unwrap_or(0)).max(has_characters.into());
        // Enclosed items bring a space on each side. Plain numbers keep one more from any neighbour.
        let margin = usize::from(widest_inner.is_some());
        let plain_numbers = widest_inner.is_none() && numbers.width() > 0;
        let left = width + margin + usize::from(column > 0 && (plain_numbers || after_numbers));
        width = left + own + margin;
        after_numbers = plain_numbers;
        places.push(Place { left, width: own, numbers });
    }
    Ok((places, width))
}

/// The first line of each row, and the height of all.
fn place_rows(frame: &[usize], columns: usize, spaced: bool, inner: &[Option<Block>]) -> Result<(Vec<usize>, usize)> {
    let rows = frame.iter().product();
    let mut tops = memory::with_capacity(rows)?;
    let mut height = 0;
    let mut after_matrix = false;
    for row in 0..rows {
        let blocks = inner.get(row * columns..(row + 1) * columns).unwrap_or_default().iter().flatten();
        let has_matrix = blocks.clone().any(|block| block.is_matrix);
        height += usize::from(row > 0 && (has_matrix || after_matrix));
        height += if spaced { plane_gap(frame, row) } else { 0 };
        tops.push(height);
        height += blocks.map(|block| block.height).fold(1, usize::max);
        after_matrix = has_matrix;
    }
    Ok((tops, height))
}

fn plain(array: &Array, spaced: bool) -> Result<Block> {
    let (frame, columns) = rows_and_columns(array);
    let items = array.items();
    if array.is_empty() {
        let width = if array.kind().is_char() { columns } else { (2 * columns).saturating_sub(1) };
        return Block::blank(width, frame.iter().product(), array.rank() > 1);
    }
    if array.rank() <= 1 && array.is_simple() {
        return line(items);
    }
    let mut inner = Vec::new();
    if array.is_nested() {
        inner = memory::with_capacity(items.len())?;
        for item in items.iter() {
            inner.push(if item.is_simple_scalar() { None } else { Some(recurse(|| plain(&item, true))?) });
        }
    }
    let style = Style::of(items);
    let nested = |at: usize| inner.get(at).and_then(Option::as_ref);
    let (places, width) = place_columns(items, columns, style, &inner)?;
    let (tops, height) = place_rows(frame, columns, spaced, &inner)?;
    let is_matrix = array.rank() > 1 || inner.iter().flatten().any(|block| block.is_matrix);
    let mut block = Block::blank(width, height, is_matrix)?;
    for (at, item) in items.iter().enumerate() {
        let top = tops[at / columns];
        let Place { left, width, numbers } = &places[at % columns];
        let aligned = |own: usize| left + if numbers.width() > 0 { width - own } else { 0 };
        match (nested(at), item.as_char()) {
            (Some(inner), _) => block.paste(top, aligned(inner.width), inner),
            (_, Some(c)) => block.write(top, aligned(1), std::iter::once(c)),
            _ => block.write(top, aligned(numbers.width()), numbers.write(style, &item).into_iter()),
        }
    }
    Ok(block)
}

fn boxed(array: &Array) -> Result<Block> {
    let items = array.items();
    if array.is_empty() || array.is_simple() {
        return plain(array, true);
    }
    let (frame, columns) = rows_and_columns(array);
    let mut inner = memory::with_capacity(items.len())?;
    let mut widths = memory::filled(columns, 0)?;
    for (at, item) in items.iter().enumerate() {
        inner.push(recurse(|| boxed(&item))?);
        widths[at % columns] = inner[at].width.max(widths[at % columns]);
    }
    let row_height = |row: &[Block]| row.iter().map(|block| block.height).fold(1, usize::max);
    let planes = inner.chunks(columns * frame.last().unwrap_or(&1));
    let height = planes.len() + inner.chunks(columns).map(|row| row_height(row) + 1).sum::<usize>();
    let mut block = Block::blank(widths.iter().sum::<usize>() + columns + 1, height, true)?;
    let mut top = 0;
    let mut rule = |block: &mut Block, [start, fill, joint, end]: [char; 4]| {
        let spans = widths.iter().enumerate().flat_map(|(column, &width)| {
            std::iter::repeat_n(fill, width).chain([if column + 1 < columns { joint } else { end }])
        });
        block.write(top, 0, std::iter::once(start).chain(spans));
        top += 1;
        top
    };
    for plane in planes {
        for (at, row) in plane.chunks(columns).enumerate() {
            let top = rule(&mut block, if at == 0 { ['┌', '─', '┬', '┐'] } else { ['├', '─', '┼', '┤'] });
            let mut left = 1;
            for _ in 0..row_height(row) {
                rule(&mut block, ['│', ' ', '│', '│']);
            }
            for (inner, width) in row.iter().zip(&widths) {
                block.paste(top, left, inner);
                left += width + 1;
            }
        }
        rule(&mut block, ['└', '─', '┴', '┘']);
    }
    Ok(block)
}
