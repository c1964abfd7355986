//! `⎕NGET` and `⎕NPUT`.

use super::encoding::Encoding;
use super::options::Options;
use super::text::{append, arguments, lines, string, strings, texts, vector, with_line_ends};
use super::western::ensure_western;
use crate::error::{Report, ensure, error};
use crate::kernel::memory;
use crate::{Array, Error, ErrorKind, Result, primitives};
use std::fs::{self, File};
use std::io::{self, Read, Write};

const NEWLINES: [&str; 4] = ["\n", "\r\n", "\r", "\u{85}"];

/// What to do when the file to be written exists.
#[derive(Clone, Copy, PartialEq)]
pub enum IfExists {
    Fail,
    Replace,
    Append,
}

/// `⍺ ⎕NGET ⍵`
pub fn nget(options: &[&Array], left: Option<&Array>, right: &Array) -> Result<Array> {
    Options::new("⎕NGET", &[], options)?;
    let (path, flags) = path_and_flags(right)?;
    let asked = left.map_or(Ok(None), Encoding::from_array)?;
    let (text, encoding) = read(&path, asked)?;
    let content = match flags {
        0 => string(&with_line_ends(&text, "\n")?)?,
        1 => strings(lines(&text).map(|(line, _)| line))?,
        _ => primitives::mix(&strings(lines(&text).map(|(line, _)| line))?)?,
    };
    let newline = lines(&text).map(|(_, end)| end).find(|end| NEWLINES.contains(end));
    let newline: Vec<u32> = newline.unwrap_or_default().chars().map(u32::from).collect();
    vector(vec![content, encoding.to_array()?, newline.into()], Array::default())
}

/// `⍺ ⎕NPUT ⍵`
pub fn nput(options: &[&Array], left: Option<&Array>, right: &Array) -> Result<Array> {
    let left = left.ok_or_else(|| error!(Syntax, "⎕NPUT needs a left argument"))?;
    let normalizing = Options::new("⎕NPUT", &["NEOL"], options)?.integer("NEOL", 1)?;
    ensure!((-1..=2).contains(&normalizing), Domain, "NEOL must be ¯1, 0, 1 or 2, not {normalizing}");
    let (path, flags) = path_and_flags(right)?;
    let only_lines = left.is_empty() || left.len() > 3;
    let parts = if only_lines { vec![left.clone()] } else { arguments(left, 3, "the left argument of ⎕NPUT")? };
    let with_hint = |error: Error| error!(Domain, "{}. To write lines, enclose them: (⊂lines)⎕NPUT", error.message());
    let encoding = parts.get(1).map_or(Ok(None), Encoding::from_array).map_err(with_hint)?;
    let text = file_text(&parts[0], newline(parts.get(2))?, normalizing)?;
    write(&path, &text, &encoding.unwrap_or_default(), [IfExists::Fail, IfExists::Replace, IfExists::Append][flags])
}

fn path_and_flags(argument: &Array) -> Result<(String, usize)> {
    let parts = arguments(argument, 2, "a file name with its flags")?;
    let flags = parts.get(1).map_or(Ok(0), |flags| flags.single_integer("the flags"))?;
    ensure!((0..=2).contains(&flags), Domain, "the flags must be 0, 1 or 2, not {flags}");
    Ok((parts[0].text("a file name")?, flags as usize))
}

/// The line end that these code points spell, or the system's own if there are none.
pub fn newline(codes: Option<&Array>) -> Result<&'static str> {
    let Some(given) = codes.filter(|codes| !codes.is_empty()) else {
        return Ok(if cfg!(windows) { "\r\n" } else { "\n" });
    };
    let codes = given.integer_list("a line end")?;
    let found = NEWLINES.into_iter().find(|end| end.chars().map(|c| c as i64).eq(codes.iter().copied()));
    found.ok_or_else(|| error!(Domain, "a line end is 10, 13, 13 10 or 133, not {}", given.brief()))
}

/// `normalizing` is the option NEOL.
fn file_text(content: &Array, newline: &str, normalizing: i64) -> Result<String> {
    const WHAT: &str = "the text to write";
    let is_matrix = content.rank() == 2;
    let pieces = match is_matrix {
        true => texts(&content.rows()?, WHAT)?,
        false if content.is_empty() => Vec::new(),
        false => texts(content, WHAT)?,
    };
    let mut text = String::new();
    for (number, piece) in (1..).zip(&pieces) {
        let mut is_ended = false;
        for (line, end) in lines(if is_matrix { piece.trim_end_matches(' ') } else { piece }) {
            is_ended = !end.is_empty();
            let is_replaced = normalizing == 2 && is_ended || normalizing == 1 && end == "\n";
            append(&mut text, line)?;
            append(&mut text, if is_replaced { newline } else { end })?;
        }
        let stays_open = normalizing == -1 && number == pieces.len();
        if !is_ended && !stays_open {
            append(&mut text, newline)?;
        }
    }
    Ok(text)
}

pub fn read(path: &str, asked: Option<Encoding>) -> Result<(String, Encoding)> {
    const CHUNK: usize = 1 << 16;
    let failed = |cause| file_error("read", path, cause);
    let file = File::open(path).map_err(failed)?;
    // A pipe or a device does not tell its length, and may have no end.
    let mut bytes = Vec::new();
    loop {
        memory::reserve(&mut bytes, CHUNK)?;
        if (&file).take(CHUNK as u64).read_to_end(&mut bytes).map_err(failed)? < CHUNK {
            break;
        }
    }
    let is_guessed = asked.is_none();
    let encoding = Encoding::detect(&bytes, asked);
    let in_file = |error: Error| Error::new(error.kind(), format!("{path}: {}", error.message()));
    let text = encoding.decode(&bytes).map_err(in_file)?;
    if is_guessed && matches!(encoding, Encoding::Table(..)) {
        ensure_western(&text).map_err(in_file)?;
    }
    Ok((text, encoding))
}

/// Gives the number of bytes written. Text that cannot be encoded leaves the file as it was.
pub fn write(path: &str, text: &str, encoding: &Encoding, if_exists: IfExists) -> Result<Array> {
    let continues = if_exists == IfExists::Append && fs::metadata(path).is_ok_and(|file| file.len() > 0);
    let bytes = encoding.encode(text, !continues)?;
    let file = match if_exists {
        IfExists::Fail => File::create_new(path),
        IfExists::Replace => File::create(path),
        IfExists::Append => File::options().append(true).create(true).open(path),
    };
    file.and_then(|mut file| file.write_all(&bytes)).map_err(|cause| file_error("write", path, cause))?;
    Array::try_new(bytes.len())
}

pub fn file_error(action: &str, path: &str, cause: io::Error) -> Error {
    use io::ErrorKind::*;
    let kind = match cause.kind() {
        NotFound | AlreadyExists | NotADirectory | InvalidFilename | InvalidInput => ErrorKind::FILE_NAME,
        StorageFull | QuotaExceeded => ErrorKind::NO_SPACE,
        _ => ErrorKind::FILE_ACCESS,
    };
    let message = format!("cannot {action} `{path}`: {cause}");
    let os_error = (cfg!(windows).into(), cause.raw_os_error().unwrap_or(0).into(), cause.to_string());
    Error::new(kind, &message).with_report(Report { message, os_error, ..Report::default() })
}
