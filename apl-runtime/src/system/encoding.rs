//! The encodings of text files, and how to tell which one a file has.

use super::text::{is_one_text, string};
use crate::error::{ensure, error};
use crate::kernel::memory;
use crate::{Array, Error, ErrorKind, Result};
use std::collections::HashMap;

#[derive(Clone)]
pub enum Encoding {
    /// With whether the text starts with a byte-order mark.
    Unicode(Form, bool),
    /// The character of each byte, and the name or numbers that asked for it.
    Table(Vec<Option<char>>, Array),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Form {
    name: &'static str,
    /// Bytes in a code unit.
    width: usize,
    big_endian: bool,
}

const fn form(name: &'static str, width: usize, big_endian: bool) -> Form {
    Form { name, width, big_endian }
}

const UTF_8: Form = form("UTF-8", 1, false);
/// UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
const FORMS: [Form; 5] = [
    form("UTF-32LE", 4, false),
    form("UTF-32BE", 4, true),
    form("UTF-16LE", 2, false),
    form("UTF-16BE", 2, true),
    UTF_8,
];

/// Bytes 128 to 159. The rest are as in Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

pub fn untranslatable(message: String) -> Error {
    Error::new(ErrorKind::TRANSLATION, message)
}

impl Default for Encoding {
    fn default() -> Self {
        Encoding::Unicode(UTF_8, false)
    }
}

impl Encoding {
    /// From a name or 256 code points. An empty array leaves the choice open.
    pub fn from_array(array: &Array) -> Result<Option<Self>> {
        match array.iter().next() {
            None => Ok(None),
            Some(first) if first.as_char().is_some() => Self::named(&array.text("an encoding")?).map(Some),
            Some(_) => Self::from_code_points(array).map(Some),
        }
    }

    fn named(given: &str) -> Result<Self> {
        let name = given.to_ascii_uppercase();
        let (name, mark) = match name.rsplit_once('-') {
            Some((name, "BOM")) => (name, Some(true)),
            Some((name, "NOBOM")) => (name, Some(false)),
            _ => (name.as_str(), None),
        };
        let native = format!("{name}{}", if cfg!(target_endian = "big") { "BE" } else { "LE" });
        if let Some(&form) = FORMS.iter().find(|form| form.name == name || form.name == native) {
            return Ok(Encoding::Unicode(form, mark.unwrap_or(form != UTF_8)));
        }
        match (name, mark) {
            ("WINDOWS-1252" | "ANSI", None) => Ok(Self::windows_1252()),
            ("ASCII", None) => {
                let table = (0..=255u8).map(|byte| byte.is_ascii().then_some(byte.into()));
                Ok(Encoding::Table(table.collect(), Array::from("ASCII")))
            }
            _ => {
                Err(error!(Domain, "`{given}` is no encoding; there are UTF-8, UTF-16, UTF-32, ASCII and Windows-1252"))
            }
        }
    }

    fn windows_1252() -> Self {
        let table = ('\0'..='\u{7F}').chain(WINDOWS_1252.chars()).chain('\u{A0}'..='\u{FF}');
        Encoding::Table(table.map(Some).collect(), Array::from("Windows-1252"))
    }

    fn from_code_points(array: &Array) -> Result<Self> {
        ensure!(is_one_text(array) && array.shape() == [256], Domain, "an encoding is a name or 256 code points");
        let mut table = Vec::new();
        for code in array.integer_list("a code point")? {
            let character = u32::try_from(code).ok().and_then(char::from_u32);
            ensure!(character.is_some() || code == -1, Domain, "{code} is not a code point");
            ensure!(character.is_none() || !table.contains(&character), Domain, "two bytes both stand for {code}");
            table.push(character);
        }
        Ok(Encoding::Table(table, array.clone()))
    }

    /// As `⎕NGET` reports it.
    pub fn to_array(&self) -> Result<Array> {
        match self {
            Encoding::Unicode(form, mark) => string(&format!("{}-{}BOM", form.name, if *mark { "" } else { "NO" })),
            Encoding::Table(_, name) => Ok(name.clone()),
        }
    }

    /// A byte-order mark decides, then `asked`, and then the look of the bytes.
    pub fn detect(bytes: &[u8], asked: Option<Encoding>) -> Self {
        if let Some(&form) = FORMS.iter().find(|form| bytes.starts_with(&form.mark())) {
            return Encoding::Unicode(form, true);
        }
        match asked {
            Some(Encoding::Unicode(form, _)) => Encoding::Unicode(form, false),
            Some(table) => table,
            None => match FORMS.iter().find(|form| form.suits(bytes)) {
                Some(&form) => Encoding::Unicode(form, false),
                None => Self::windows_1252(),
            },
        }
    }

    pub fn decode(&self, bytes: &[u8]) -> Result<String> {
        memory::admit::<[u8; 3]>(bytes.len())?;
        match self {
            Encoding::Unicode(form, mark) => {
                let start = if *mark { form.mark().len() } else { 0 };
                let invalid = |at: usize| untranslatable(format!("byte {} is not valid {}", start + at + 1, form.name));
                form.decode(&bytes[start..]).map_err(invalid)
            }
            Encoding::Table(table, _) => {
                let character = |(at, &byte): (usize, &u8)| {
                    let unmapped = || untranslatable(format!("byte {} is {byte}, which the encoding lacks", at + 1));
                    table[usize::from(byte)].ok_or_else(unmapped)
                };
                bytes.iter().enumerate().map(character).collect()
            }
        }
    }

    /// `at_start` says whether the bytes will start their file, which is the only place for a mark.
    pub fn encode(&self, text: &str, at_start: bool) -> Result<Vec<u8>> {
        match self {
            Encoding::Unicode(form, mark) => {
                let mut bytes = memory::with_capacity((text.len() + 3) * form.width)?;
                if *mark && at_start {
                    bytes.extend(form.mark());
                }
                form.encode(text, &mut bytes);
                Ok(bytes)
            }
            Encoding::Table(table, _) => {
                let bytes: HashMap<Option<char>, u8> = table.iter().copied().zip(0..=255).collect();
                let lacking = |c: char| untranslatable(format!("the encoding has no {c:?}"));
                text.chars().map(|c| bytes.get(&Some(c)).copied().ok_or_else(|| lacking(c))).collect()
            }
        }
    }
}

impl Form {
    fn mark(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.encode("\u{FEFF}", &mut bytes);
        bytes
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.width).map(move |unit| match self.big_endian {
            true => unit.iter().fold(0, push),
            false => unit.iter().rev().fold(0, push),
        })
    }

    /// Text in any script has spaces, digits or line ends. In a wide form they bring zero bytes, on one side.
    fn suits(self, bytes: &[u8]) -> bool {
        if self == UTF_8 {
            return str::from_utf8(bytes).is_ok();
        }
        let sample = &bytes[..bytes.len().min(4096)];
        let ascii = |form: Form| form.units(sample).filter(|unit| (1..128).contains(unit)).count();
        let reversed = Form { big_endian: !self.big_endian, ..self };
        let common = ascii(self) * self.width * 16 >= sample.len();
        // A list of names that each end in a zero byte is still UTF-8.
        let mostly_ascii = ascii(self) * self.width * 2 > sample.len();
        let plausible = self.width == 4 || mostly_ascii || !sample.is_ascii() || has_controls(sample);
        common && plausible && ascii(self) > 2 * ascii(reversed) && self.decode(bytes).is_ok()
    }

    /// The error is the offset of the first bad byte.
    fn decode(self, bytes: &[u8]) -> Result<String, usize> {
        let mut text = String::new();
        let mut offset = 0;
        match self.width {
            1 => return str::from_utf8(bytes).map(String::from).map_err(|error| error.valid_up_to()),
            2 => {
                for character in char::decode_utf16(self.units(bytes).map(|unit| unit as u16)) {
                    let character = character.map_err(|_| offset)?;
                    text.push(character);
                    offset += 2 * character.len_utf16();
                }
            }
            _ => {
                for unit in self.units(bytes) {
                    text.push(char::from_u32(unit).ok_or(offset)?);
                    offset += 4;
                }
            }
        }
        if offset == bytes.len() { Ok(text) } else { Err(offset) }
    }

    fn encode(self, text: &str, bytes: &mut Vec<u8>) {
        let mut push = |unit: u32| match self.big_endian {
            true => bytes.extend(&unit.to_be_bytes()[4 - self.width..]),
            false => bytes.extend(&unit.to_le_bytes()[..self.width]),
        };
        match self.width {
            1 => bytes.extend(text.as_bytes()),
            2 => text.encode_utf16().for_each(|unit| push(unit.into())),
            _ => text.chars().for_each(|character| push(character.into())),
        }
    }
}

/// The high bytes of Greek, Cyrillic, Hebrew, Arabic and Indic letters in UTF-16 are ASCII's control codes.
fn has_controls(bytes: &[u8]) -> bool {
    bytes.iter().filter(|byte| matches!(byte, 1..=9 | 11 | 12 | 14..=31)).count() * 5 > bytes.len()
}
