//! Life patterns in the formats that collections use: run-length encoded, plaintext, Life 1.05 and Life 1.06.

mod formats;
mod rule;

use formats::Line;

#[derive(Debug, Default, PartialEq)]
pub struct Pattern {
    pub width: usize,
    pub height: usize,
    /// The row and column of each live cell.
    pub live: Vec<(usize, usize)>,
}

#[derive(Debug)]
pub struct Fault {
    pub line: usize,
    pub message: String,
}

fn fault<T>(line: usize, message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { line, message: message.into() })
}

/// Only comments can hold anything but ASCII, so their encoding does not matter.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<u16>>())
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n")
}

impl Pattern {
    /// A pattern that does not fit the board is a fault.
    pub fn parse(bytes: &[u8], board_width: usize, board_height: usize) -> Result<Pattern, Fault> {
        let text = decode(bytes);
        let lines: Vec<Line<'_>> = (1..).zip(text.lines().map(str::trim_end)).collect();
        let mut cells = Cells { board: (board_width, board_height), bounds: None, live: Vec::new() };
        formats::read(&lines, &mut cells)?;
        Ok(cells.into_pattern())
    }
}

/// A column and a row, counted from wherever the file likes.
type Point = (i64, i64);

/// The cells that have been read so far.
struct Cells {
    /// Its width and height.
    board: (usize, usize),
    /// The top left and the bottom right cell.
    bounds: Option<(Point, Point)>,
    live: Vec<Point>,
}

impl Cells {
    fn size(&self) -> (u64, u64) {
        let span = |from: i64, to: i64| to.abs_diff(from).saturating_add(1);
        self.bounds.map_or((0, 0), |((left, top), (right, bottom))| (span(left, right), span(top, bottom)))
    }

    /// Makes the pattern reach this cell.
    fn cover(&mut self, line: usize, (x, y): Point) -> Result<(), Fault> {
        let ((left, top), (right, bottom)) = self.bounds.unwrap_or(((x, y), (x, y)));
        self.bounds = Some(((left.min(x), top.min(y)), (right.max(x), bottom.max(y))));
        let (width, height) = self.size();
        let (board_width, board_height) = self.board;
        if width > board_width as u64 || height > board_height as u64 {
            let needs = format!("the pattern needs {width}x{height} cells or more");
            return fault(line, format!("{needs}, and the board has {board_width}x{board_height}"));
        }
        Ok(())
    }

    /// Adds a run of live cells along a row.
    fn add(&mut self, line: usize, (x, y): Point, count: i64) -> Result<(), Fault> {
        let last = x.saturating_add(count - 1);
        self.cover(line, (x, y))?;
        self.cover(line, (last, y))?;
        if self.live.try_reserve(count as usize).is_err() {
            return fault(line, "the pattern has too many cells");
        }
        self.live.extend((x..=last).map(|x| (x, y)));
        Ok(())
    }

    fn into_pattern(self) -> Pattern {
        let (width, height) = self.size();
        let ((left, top), _) = self.bounds.unwrap_or_default();
        let live = self.live.iter().map(|&(x, y)| ((y - top) as usize, (x - left) as usize)).collect();
        Pattern { width: width as usize, height: height as usize, live }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Pattern, Fault> {
        Pattern::parse(text.as_bytes(), 20, 20)
    }

    #[test]
    fn every_format_gives_the_same_cells() {
        let expected = Pattern { width: 12, height: 3, live: vec![(0, 1), (2, 0), (2, 11)] };
        for text in [
            "#N Test\r\nx = 12, y = 3, rule = b3/s23\r\nbo2$o1\r\n0bo! anything",
            "x = 12, y = 3, rule = B3/S23:T20,20\nbo2$o10bo!",
            "#C No header\nbo2$\no10bo!",
            "\u{FEFF}!Name: Test\n.O\n\nO..........O \n\n",
            "!Spaces are dead cells\n O\n\nO          O",
            "#Life 1.05\n#R 23/3\n#P -4 -7\n*\n#P -5 -6\n.\n*\n#P 6 -5\n*",
            "#Life 1.06\n-4 -1\n-5\t1\n\n 6 1",
            "1 0\n0 2\n11 2",
        ] {
            assert_eq!(parse(text).unwrap(), expected, "{text:?}");
        }
        let utf16: Vec<u8> = "\u{FEFF}.O\n\nO..........O".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(Pattern::parse(&utf16, 20, 20).unwrap(), expected);
    }

    #[test]
    fn faults_name_their_line() {
        for (text, line, words) in [
            ("!c\n..\n.x", 3, "'x' is not a cell"),
            ("#C\nx = 3\n3o!", 2, "the header must read"),
            ("x = 3, y = 1, rule = B36/S23\n3o!", 1, "only B3/S23"),
            ("#Life 1.05\n#R 34/34\n**", 2, "the rule is 34/34"),
            ("x = 1, y = 1, rule = B3/S23:T30,8\no!", 1, "give 30x8 as the size"),
            ("x = 1, y = 1, rule = B3/S23:P20,20\no!", 1, "only a plain torus"),
            ("#Life 1.05\n#P 0 0\n*\n#P 40 0\n*", 5, "needs 41x1 cells"),
            ("#Life 1.05\n#P 0\n*", 2, "a column and a row"),
            ("#Life 1.06\n0 0\n1 one", 3, "a column and a row"),
            ("#Life 1.06\n9223372036854775807 0\n-9223372036854775808 0", 3, "the board has"),
            ("x = 3, y = 2\n3o$\n4o!", 3, "the header has 3x2"),
            ("x = 30, y = 1\no!", 1, "the board has 20x20"),
            ("x = 3, y = 1\n3o", 2, "cut short"),
            ("x = 0, y = 0\n99999999999999999999999o!", 2, "the board has"),
            ("", 1, "no pattern"),
        ] {
            let fault = parse(text).unwrap_err();
            assert!(fault.line == line && fault.message.contains(words), "{text:?} gave {fault:?}");
        }
    }
}
