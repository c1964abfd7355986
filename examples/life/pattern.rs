//! Life patterns in the two formats that LifeWiki serves: run-length encoded, and plaintext.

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

/// A line's number and its text.
type Line<'a> = (usize, &'a str);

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
        let all = (1..).zip(text.lines().map(str::trim));
        if let Some((line, rule)) = all.clone().find_map(|(line, text)| Some((line, text.strip_prefix("#r ")?))) {
            check_rule(line, rule)?;
        }
        let lines: Vec<Line<'_>> = all
            .filter(|(_, text)| !text.starts_with('#'))
            .skip_while(|(_, text)| text.is_empty() || text.starts_with('!'))
            .collect();
        let mut reader = Reader { pattern: Pattern::default(), room: (board_width, board_height), limit: "board" };
        match lines.split_first() {
            None => return fault(text.lines().count().max(1), "there is no pattern in the file"),
            Some((&header, body)) if header.1.starts_with(['x', 'X']) && header.1.contains('=') => {
                reader.run_lengths(header, body)?
            }
            Some(_) => reader.plaintext(&lines)?,
        }
        Ok(reader.pattern)
    }
}

fn check_rule(line: usize, rule: &str) -> Result<(), Fault> {
    match rule.trim().to_ascii_uppercase().as_str() {
        "B3/S23" | "S23/B3" | "23/3" | "B3S23" | "LIFE" => Ok(()),
        _ => fault(line, format!("the rule is {}, and this program runs only B3/S23", rule.trim())),
    }
}

struct Reader {
    pattern: Pattern,
    /// The width and height that cells must stay within, and what sets them.
    room: (usize, usize),
    limit: &'static str,
}

impl Reader {
    fn cover(&mut self, line: usize, width: usize, height: usize) -> Result<(), Fault> {
        if width > self.room.0 || height > self.room.1 {
            return fault(
                line,
                format!(
                    "the pattern needs {width}x{height} cells or more, and the {} has {}x{}",
                    self.limit, self.room.0, self.room.1
                ),
            );
        }
        (self.pattern.width, self.pattern.height) = (self.pattern.width.max(width), self.pattern.height.max(height));
        Ok(())
    }

    fn plaintext(&mut self, lines: &[Line<'_>]) -> Result<(), Fault> {
        for (row, &(line, text)) in lines.iter().filter(|(_, text)| !text.starts_with('!')).enumerate() {
            for (column, cell) in text.chars().enumerate() {
                match cell {
                    '.' => {}
                    'O' | 'o' | '*' => self.pattern.live.push((row, column)),
                    _ => {
                        return fault(
                            line,
                            format!(
                                "{cell:?} is not a cell: plaintext has `.` and `O`, and RLE starts with `x = …, y = …`"
                            ),
                        );
                    }
                }
                self.cover(line, column + 1, row + 1)?;
            }
        }
        Ok(())
    }

    fn header(&mut self, (line, text): Line<'_>) -> Result<(), Fault> {
        let mut fields = text
            .splitn(3, ',')
            .map(|field| field.split_once('=').map(|(key, value)| (key.trim().to_ascii_lowercase(), value.trim())));
        let mut size = |name: &str| fields.next()?.filter(|(key, _)| key == name)?.1.parse::<usize>().ok();
        let (Some(width), Some(height)) = (size("x"), size("y")) else {
            return fault(line, "the header must read `x = WIDTH, y = HEIGHT`");
        };
        match fields.next() {
            Some(Some((key, rule))) if key == "rule" => check_rule(line, rule)?,
            Some(_) => return fault(line, "only `rule = …` may follow the size"),
            None => {}
        }
        self.cover(line, width, height)?;
        // Some programs write a size of zero for any pattern.
        if width > 0 && height > 0 {
            (self.room, self.limit) = ((width, height), "header");
        }
        Ok(())
    }

    fn run_lengths(&mut self, header: Line<'_>, body: &[Line<'_>]) -> Result<(), Fault> {
        self.header(header)?;
        let (mut row, mut column, mut count) = (0usize, 0usize, None::<usize>);
        for (line, tag) in body
            .iter()
            .flat_map(|&(line, text)| text.chars().filter(|tag| !tag.is_whitespace()).map(move |tag| (line, tag)))
        {
            if let Some(digit) = tag.to_digit(10) {
                count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit as usize));
                continue;
            }
            let run = count.take().unwrap_or(1);
            match tag {
                'b' | 'B' | '.' => column = column.saturating_add(run),
                'o' | 'O' | 'A' => {
                    self.cover(line, column.saturating_add(run), row.saturating_add(1))?;
                    if self.pattern.live.try_reserve(run).is_err() {
                        return fault(line, "the pattern has too many cells");
                    }
                    self.pattern.live.extend((column..column + run).map(|column| (row, column)));
                    column += run;
                }
                '$' => (row, column) = (row.saturating_add(run), 0),
                '!' => return Ok(()),
                _ => {
                    return fault(line, format!("{tag:?} is not part of RLE, which has `b`, `o`, `$`, `!` and counts"));
                }
            }
        }
        fault(body.last().unwrap_or(&header).0, "the pattern does not end with `!`; the file may be cut short")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Pattern, Fault> {
        Pattern::parse(text.as_bytes(), 20, 20)
    }

    #[test]
    fn both_formats_give_the_same_cells() {
        let expected = Pattern { width: 12, height: 3, live: vec![(0, 1), (2, 0), (2, 11)] };
        assert_eq!(parse("#N Test\r\nx = 12, y = 3, rule = b3/s23\r\nbo2$o1\r\n0bo! anything").unwrap(), expected);
        assert_eq!(parse("\u{FEFF}!Name: Test\n.O\n\nO..........O \n\n").unwrap(), expected);
        let utf16: Vec<u8> = "\u{FEFF}.O\n\nO..........O".encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(Pattern::parse(&utf16, 20, 20).unwrap(), expected);
    }

    #[test]
    fn faults_name_their_line() {
        for (text, line, words) in [
            ("!c\n..\n.x", 3, "'x' is not a cell"),
            ("#C\nx = 3\n3o!", 2, "the header must read"),
            ("x = 3, y = 1, rule = B36/S23\n3o!", 1, "only B3/S23"),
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
