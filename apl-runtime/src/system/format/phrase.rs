//! Reads the left argument of `⎕FMT`.

use super::format_error;
use crate::primitives::execute::parse_number;
use crate::{Array, Error, Result};

/// The most that a width or a count may be.
const LARGEST: usize = 1 << 20;
const DEEPEST: usize = 32;

pub enum Phrase {
    Data(Box<Field>),
    Text(Vec<char>),
    Tab(usize),
    Skip(isize),
    Repeat(usize, Vec<Phrase>),
}

#[derive(Default)]
pub enum Style {
    #[default]
    Characters,
    /// With this many decimal places.
    Fixed(usize),
    /// With this many digits.
    Scaled(usize),
    Picture(Vec<char>),
}

/// How one column is shown.
#[derive(Default)]
pub struct Field {
    pub style: Style,
    pub width: usize,
    pub blank_zero: bool,
    pub commas: bool,
    pub left_justified: bool,
    pub zero_filled: bool,
    /// A power of ten.
    pub scale: i32,
    /// Values that are shown as a text.
    pub overrides: Vec<(Array, Vec<char>)>,
    /// Pairs of a standard symbol and its stand-in.
    pub symbols: Vec<char>,
    pub negative_prefix: Option<Vec<char>>,
    pub negative_suffix: Vec<char>,
    pub positive_prefix: Vec<char>,
    pub positive_suffix: Vec<char>,
    pub background: Vec<char>,
}

pub fn parse(format: &str) -> Result<Vec<Phrase>> {
    let mut parser = Parser { rest: format };
    let phrases = parser.list(0)?;
    if parser.peek().is_some() { Err(parser.expected("a comma")) } else { Ok(phrases) }
}

struct Parser<'a> {
    rest: &'a str,
}

fn closer(opener: char) -> Option<char> {
    match opener {
        '<' => Some('>'),
        '⊂' => Some('⊃'),
        '⍞' | '⎕' | '¨' => Some(opener),
        _ => None,
    }
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> Error {
        match self.rest.chars().take(20).collect::<String>().as_str() {
            "" => format_error(format_args!("the format needs {what} at its end")),
            rest => format_error(format_args!("the format needs {what} at `{rest}`")),
        }
    }

    fn peek(&self) -> Option<char> {
        self.rest.trim_start().chars().next()
    }

    fn eat(&mut self, symbol: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(symbol);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let text = self.rest.trim_start();
        let (taken, rest) = text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()));
        self.rest = rest;
        taken
    }

    fn count(&mut self) -> Result<usize> {
        let count = self.take_while(|c| c.is_ascii_digit()).parse().ok().filter(|&count| count <= LARGEST);
        count.ok_or_else(|| self.expected("a number, of at most 1048576,"))
    }

    fn signed(&mut self) -> Result<isize> {
        let sign = self.take_while(|c| c == '¯' || c == '-');
        Ok(self.count()? as isize * if sign.is_empty() { 1 } else { -1 })
    }

    fn text(&mut self) -> Result<Vec<char>> {
        let mut chars = self.rest.trim_start().chars();
        let inside = chars.next().and_then(closer).and_then(|closer| chars.as_str().split_once(closer));
        let (text, rest) = inside.ok_or_else(|| self.expected("a text between < and >"))?;
        self.rest = rest;
        Ok(text.chars().collect())
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Phrase>> {
        let mut phrases = vec![self.repeated(depth)?];
        while self.eat(',') {
            phrases.push(self.repeated(depth)?);
        }
        Ok(phrases)
    }

    fn repeated(&mut self, depth: usize) -> Result<Phrase> {
        let count = if self.peek().is_some_and(|c| c.is_ascii_digit()) { self.count()? } else { 1 };
        if !self.eat('(') {
            return Ok(Phrase::Repeat(count, vec![self.phrase()?]));
        }
        if depth == DEEPEST {
            return Err(format_error(format_args!("the format nests deeper than {DEEPEST}")));
        }
        let group = self.list(depth + 1)?;
        if self.eat(')') { Ok(Phrase::Repeat(count, group)) } else { Err(self.expected("`)`")) }
    }

    fn phrase(&mut self) -> Result<Phrase> {
        if self.peek().and_then(closer).is_some() {
            return self.text().map(Phrase::Text);
        }
        if self.eat('T') {
            return self.count().map(Phrase::Tab);
        }
        if self.eat('X') {
            return self.signed().map(Phrase::Skip);
        }
        let mut field = Field::default();
        loop {
            let letter = self.peek().filter(|letter| "AEFGIBCKLMNOPQRSZ".contains(*letter));
            let letter = letter.ok_or_else(|| self.expected("one of A, E, F, G, I, T and X"))?;
            self.eat(letter);
            if "AEFGI".contains(letter) {
                self.style(letter, &mut field)?;
                return Ok(Phrase::Data(Box::new(field)));
            }
            self.qualifier(letter, &mut field)?;
        }
    }

    fn style(&mut self, letter: char, field: &mut Field) -> Result<()> {
        if letter == 'G' {
            let picture = self.text()?;
            field.width = picture.len();
            field.style = Style::Picture(picture);
            return Ok(());
        }
        field.width = self.count()?;
        field.style = match letter {
            _ if field.width == 0 => return Err(format_error("a field cannot have the width 0")),
            'A' => Style::Characters,
            'I' => Style::Fixed(0),
            _ if !self.eat('.') => return Err(self.expected("a point and a number of digits")),
            _ => match self.count()? {
                digits if digits + 2 > field.width && digits > 0 => {
                    return Err(format_error(format_args!("{digits} digits do not fit the width {}", field.width)));
                }
                places if letter == 'F' => Style::Fixed(places),
                digits => Style::Scaled(digits.max(1)),
            },
        };
        Ok(())
    }

    fn qualifier(&mut self, letter: char, field: &mut Field) -> Result<()> {
        match letter {
            'B' => field.blank_zero = true,
            'C' => field.commas = true,
            'L' => field.left_justified = true,
            'Z' => field.zero_filled = true,
            'K' => field.scale = self.signed()? as i32,
            'M' => field.negative_prefix = Some(self.text()?),
            'N' => field.negative_suffix = self.text()?,
            'P' => field.positive_prefix = self.text()?,
            'Q' => field.positive_suffix = self.text()?,
            'R' => field.background = self.text()?,
            'S' => {
                field.symbols.extend(self.text()?);
                if field.symbols.len() % 2 == 1 {
                    return Err(format_error("S needs pairs of symbols"));
                }
            }
            _ => {
                let value = match self.take_while(|c| c.is_ascii_digit() || "¯-.E".contains(c)) {
                    "" => Some(0.into()),
                    digits => parse_number(&digits.replace('-', "¯")),
                };
                let value = value.ok_or_else(|| self.expected("a number"))?;
                field.overrides.push((value, self.text()?));
            }
        }
        Ok(())
    }
}
