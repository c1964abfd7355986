//! The system functions on characters.

use super::example;
use super::execute::parse_number;
use crate::array::{Items, Kind, Nested, Store};
use crate::context::limits::recurse;
use crate::error::{ensure, error};
use crate::kernel::{copy, memory};
use crate::{Array, Result};

fn character(code: i64) -> Result<char> {
    let found = u32::try_from(code).ok().and_then(char::from_u32);
    found.ok_or_else(|| error!(Domain, "{} is not the code point of a character", Array::int(code)))
}

/// `⎕UCS ⍵`: characters to code points, or code points to characters.
#[doc = example!(unicode("A⍴") => "65 9076")]
pub fn unicode(right: &Array) -> Result<Array> {
    let store = match right.kind() {
        _ if let Items::Latin(codes) = right.items() => match codes.is_ascii() {
            true => Store::copy_of(Items::I8(bytemuck::cast_slice(codes)))?,
            false => copy::converted(codes, |_, code| i16::from(code))?.into(),
        },
        Kind::Latin | Kind::Chars => copy::converted(&right.cast::<i32>()?, |_, code| code)?.into(),
        _ if right.items().range().is_some_and(|(least, greatest)| least >= 0 && greatest < 256) => {
            Store::copy_of(Items::Latin(bytemuck::cast_slice(&right.cast::<i8>()?)))?
        }
        _ => {
            let codes = right.integers("a code point")?;
            if codes.iter().all(|code| (0..256).contains(code)) {
                Store::from(memory::collect(codes.iter().map(|&code| code as u8))?)
            } else {
                codes.iter().try_for_each(|&code| character(code).map(|_| ()))?;
                Store::from(memory::collect(codes.iter().map(|&code| code as u32))?)
            }
        }
    };
    Ok(Array::new(right.shape(), store))
}

/// The name of an encoding, and whether its bytes are signed.
fn encoding_of(left: &Array) -> Result<(String, bool)> {
    const WHAT: &str = "the name of an encoding";
    if !left.is_nested() {
        return Ok((left.text(WHAT)?, false));
    }
    left.ensure_list(WHAT)?;
    ensure!(matches!(left.len(), 1 | 2), Length, "the left argument must be an encoding, and then perhaps 0 or 83");
    let name = left.item(0).text(WHAT)?;
    let data_type = if left.len() == 2 { left.item(1).single_integer("the type of the code units")? } else { 0 };
    match data_type {
        0 => Ok((name, false)),
        83 if name == "UTF-8" => Ok((name, true)),
        83 => Err(error!(Domain, "only UTF-8 has code units of type 83, not {name}")),
        _ => Err(error!(Domain, "the type of the code units must be 0 or 83, not {}", Array::int(data_type))),
    }
}

/// `⍺ ⎕UCS ⍵`: text to code units, or back, in `'UTF-8'`, `'UTF-16'` or `'UTF-32'`. With `'UTF-8' 83`, the bytes run
/// from ¯128 to 127.
#[doc = example!(unicode_encoded("UTF-8", "é") => "195 169")]
pub fn unicode_encoded(left: &Array, right: &Array) -> Result<Array> {
    fn units<T: TryFrom<i64>>(array: &Array) -> Option<Vec<T>> {
        array.integers("").ok()?.iter().map(|&unit| T::try_from(unit).ok()).collect()
    }
    right.ensure_list("the text or its code units")?;
    let (encoding, is_signed) = encoding_of(left)?;
    let text = match (encoding.as_str(), right.kind().is_char()) {
        ("UTF-8", true) if is_signed => {
            return Ok(Array::from(bytemuck::cast_vec::<u8, i8>(right.text("text")?.into_bytes())));
        }
        ("UTF-8", true) => return Ok(Array::from(right.text("text")?.into_bytes())),
        ("UTF-16", true) => return Ok(Array::from(right.text("text")?.encode_utf16().collect::<Vec<u16>>())),
        ("UTF-8", false) => {
            let bytes = if is_signed { units::<i8>(right).map(bytemuck::cast_vec) } else { units(right) };
            bytes.and_then(|bytes| String::from_utf8(bytes).ok())
        }
        ("UTF-16", false) => units(right).and_then(|units| String::from_utf16(&units).ok()),
        ("UTF-32", _) => return unicode(&*right.at_least_vector()?),
        _ => return Err(error!(Domain, "the encoding must be UTF-8, UTF-16 or UTF-32, not {encoding}")),
    };
    let form = if is_signed { " in bytes from ¯128 to 127" } else { "" };
    text.map(Array::from).ok_or_else(|| error!(Domain, "the numbers are not valid {encoding}{form}"))
}

/// `⎕C ⍵`: folds the case of every character, for comparisons that ignore it.
#[doc = example!(case_fold("Été") => "été")]
pub fn case_fold(right: &Array) -> Result<Array> {
    case_convert(&Array::int(-3), right)
}

/// `⍺ ⎕C ⍵`: 1 gives upper case, ¯1 lower case, and ¯3 folds.
#[doc = example!(case_convert(1, "loud") => "LOUD")]
pub fn case_convert(left: &Array, right: &Array) -> Result<Array> {
    // A character whose other case is several characters stays as it is.
    fn single(c: char, mut mapped: impl ExactSizeIterator<Item = char>) -> char {
        if mapped.len() == 1 { mapped.next().unwrap_or(c) } else { c }
    }
    fn upper(c: char) -> char {
        single(c, c.to_uppercase())
    }
    fn lower(c: char) -> char {
        single(c, c.to_lowercase())
    }
    match left.single_integer("the case")? {
        1 => map_characters(right, upper),
        -1 => map_characters(right, lower),
        -3 => map_characters(right, |c| if c == 'ı' { c } else { lower(upper(c)) }),
        _ => Err(error!(Domain, "the case must be 1, ¯1 or ¯3, not {left}")),
    }
}

fn map_characters(array: &Array, map: fn(char) -> char) -> Result<Array> {
    match array.items() {
        _ if array.is_empty() || array.kind().is_number() => array.shared(),
        Items::Nested(Nested::List(list)) => array.with_values(map_characters(list.values, map)?),
        Items::Nested(Nested::Boxed(items)) => {
            recurse(|| Array::from_fn(array.shape(), |at| map_characters(&items[at], map)))
        }
        Items::Latin(codes) if codes.is_ascii() => {
            let first = if map('a') == 'A' { b'a' } else { b'A' };
            Ok(Array::new(
                array.shape(),
                copy::converted(codes, move |_, code| if code.wrapping_sub(first) < 26 { code ^ 0x20 } else { code })?,
            ))
        }
        items => Array::from_fn(array.shape(), |at| Ok(items.get(at).as_char().map_or(' ', map).into())),
    }
}

/// `⎕VFI ⍵`: for each word of the text, whether it is a number, and its value or else 0.
#[doc = example!(verify_input("12 x ¯3") => " 1 0 1  12 0 ¯3 ")]
pub fn verify_input(right: &Array) -> Result<Array> {
    verify(right.text("the text to read")?.split(' ').filter(|word| !word.is_empty()))
}

/// `⍺ ⎕VFI ⍵`: the same for fields between the separators `left`. An empty field is 0.
#[doc = example!(verify_input_by(",", "1.5,,x") => " 1 1 0  1.5 0 0 ")]
pub fn verify_input_by(left: &Array, right: &Array) -> Result<Array> {
    let (separators, text) = (left.text("the separators")?, right.text("the text to read")?);
    let fields = text.split(|c| separators.contains(c)).map(|field| field.trim_matches(' '));
    verify(fields.map(|field| if field.is_empty() { "0" } else { field }).filter(|_| !text.is_empty()))
}

fn verify<'a>(words: impl Iterator<Item = &'a str>) -> Result<Array> {
    let (mut valid, mut values) = (Store::default(), Store::default());
    for number in words.map(parse_number) {
        valid.push(number.is_some().into())?;
        values.push(number.unwrap_or(Array::int(0)))?;
    }
    Ok(Array::vector(vec![Array::vector(valid), Array::vector(values)]))
}
