//! Tells the formats apart, and reads each.

use super::{Cells, Fault, Point, fault, rule};

/// A line's number and its text.
pub type Line<'a> = (usize, &'a str);

fn is_comment(text: &str) -> bool {
    text.trim_start().starts_with(['#', '!'])
}

fn is_data(text: &str) -> bool {
    !text.is_empty() && !is_comment(text)
}

pub fn read(lines: &[Line<'_>], cells: &mut Cells) -> Result<(), Fault> {
    let is_life_1 = lines.iter().any(|(_, text)| text.trim_start().starts_with("#Life"));
    for &(line, text) in lines {
        // In RLE files, `#R` is a position.
        match text.trim_start().split_at_checked(2) {
            Some(("#r", text)) => rule::check(line, text, cells.board)?,
            Some(("#R", text)) if is_life_1 || text.contains('/') => rule::check(line, text, cells.board)?,
            _ => {}
        }
    }
    let Some(start) = lines.iter().position(|(_, text)| is_data(text)) else {
        return fault(lines.len().max(1), "there is no pattern in the file");
    };
    let body = &lines[start..];
    let first = body[0].1.trim_start();
    let is_encoded = |&(_, text): &Line<'_>| is_data(text) && text.contains(['$', '!', 'b']);
    if first.starts_with(['x', 'X']) && first.contains('=') {
        let size = header(body[0], cells)?;
        run_lengths(&body[1..], body[0].0, size, cells)
    } else if body.iter().any(is_encoded) {
        run_lengths(body, body[0].0, None, cells)
    } else if first.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        coordinates(body, cells)
    } else {
        pictures(lines, cells)
    }
}

fn point(line: usize, text: &str) -> Result<Point, Fault> {
    let numbers: Vec<_> = text.split_whitespace().map(str::parse).collect();
    match numbers[..] {
        [Ok(x), Ok(y)] => Ok((x, y)),
        _ => fault(line, format!("`{}` is not a column and a row", text.trim())),
    }
}

/// Life 1.06 has one live cell on each line.
fn coordinates(lines: &[Line<'_>], cells: &mut Cells) -> Result<(), Fault> {
    for &(line, text) in lines.iter().filter(|(_, text)| is_data(text)) {
        cells.add(line, point(line, text)?, 1)?;
    }
    Ok(())
}

/// Plaintext is one picture. Life 1.05 has many, each placed by a `#P` line.
fn pictures(lines: &[Line<'_>], cells: &mut Cells) -> Result<(), Fault> {
    let mut row_start: Point = (0, 0);
    for &(line, text) in lines {
        if let Some(position) = text.trim_start().strip_prefix("#P") {
            row_start = if position.is_empty() { (0, 0) } else { point(line, position)? };
        }
        if is_comment(text) {
            continue;
        }
        for (column, cell) in (0..).zip(text.chars()) {
            let place = (row_start.0.saturating_add(column), row_start.1);
            match cell {
                ' ' => {}
                '.' => cells.cover(line, place)?,
                'O' | 'o' | '*' => cells.add(line, place, 1)?,
                _ => return fault(line, format!("{cell:?} is not a cell: `O` or `*` is alive, and `.` is dead")),
            }
        }
        row_start.1 = row_start.1.saturating_add(1);
    }
    Ok(())
}

/// The width and height that an RLE header gives. Some programs write zero for any pattern.
fn header((line, text): Line<'_>, cells: &mut Cells) -> Result<Option<Point>, Fault> {
    let fields: Vec<&str> = text.splitn(3, ',').collect();
    let field = |at: usize, name: &str| {
        let (key, value) = fields.get(at)?.split_once('=')?;
        key.trim().eq_ignore_ascii_case(name).then_some(value.trim())
    };
    let side = |at: usize, name: &str| field(at, name)?.parse::<u32>().ok().map(i64::from);
    let (Some(width), Some(height)) = (side(0, "x"), side(1, "y")) else {
        return fault(line, "the header must read `x = WIDTH, y = HEIGHT`");
    };
    match field(2, "rule") {
        Some(text) => rule::check(line, text, cells.board)?,
        None if fields.len() > 2 => return fault(line, "only `rule = …` may follow the size"),
        None => {}
    }
    if width == 0 || height == 0 {
        return Ok(None);
    }
    cells.cover(line, (0, 0))?;
    cells.cover(line, (width - 1, height - 1))?;
    Ok(Some((width, height)))
}

fn run_lengths(lines: &[Line<'_>], first_line: usize, size: Option<Point>, cells: &mut Cells) -> Result<(), Fault> {
    let (mut x, mut y): Point = (0, 0);
    let mut count = 0i64;
    let data = lines.iter().filter(|(_, text)| !text.trim_start().starts_with('#'));
    let tags = data.flat_map(|&(line, text)| text.chars().map(move |tag| (line, tag)));
    for (line, tag) in tags.filter(|(_, tag)| !tag.is_whitespace()) {
        if let Some(digit) = tag.to_digit(10) {
            count = count.saturating_mul(10).saturating_add(digit.into());
            continue;
        }
        let run = count.max(1);
        count = 0;
        match tag {
            'b' | 'B' | '.' => x = x.saturating_add(run),
            'o' | 'O' | 'A' => {
                let end = x.saturating_add(run);
                if let Some((width, height)) = size.filter(|&(width, height)| end > width || y >= height) {
                    return fault(line, format!("a cell is outside the pattern: the header has {width}x{height}"));
                }
                cells.add(line, (x, y), run)?;
                x = end;
            }
            '$' => {
                x = 0;
                y = y.saturating_add(run);
            }
            '!' => return Ok(()),
            _ => return fault(line, format!("{tag:?} is not part of RLE, which has `b`, `o`, `$`, `!` and counts")),
        }
    }
    let last_line = lines.last().map_or(first_line, |last| last.0);
    fault(last_line, "the pattern does not end with `!`; the file may be cut short")
}
