//! What each line's program links. Lines run as separate processes, so the variables live in files between them.

pub use apl_runtime;

use apl_runtime::{Array, Result, Settings, apl, primitives};
use std::process::ExitCode;

/// The variable in a file of the current folder.
pub fn load(file: &str) -> Array {
    let bytes = std::fs::read(folder().join(file)).expect("an earlier line saved this variable");
    decode(&mut &bytes[..]).expect("an earlier line wrote this file")
}

fn folder() -> std::path::PathBuf {
    std::env::args_os().nth(1).expect("the prompt passes its folder").into()
}

/// `outcome` holds `⎕PP`, the value to show, and then a variable for each of `files`.
pub fn finish(outcome: Result<Array>, files: &[&str], boxed: Option<bool>) -> ExitCode {
    let Err(error) = outcome.and_then(|values| save_and_show(&values, files, boxed)) else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    ExitCode::FAILURE
}

fn save_and_show(values: &Array, files: &[&str], boxed: Option<bool>) -> Result<()> {
    let values: Vec<Array> = values.to()?;
    for (file, value) in files.iter().zip(&values[2..]) {
        let mut bytes = Vec::new();
        encode(value, &mut bytes)?;
        std::fs::write(folder().join(file), bytes).expect("the prompt's folder can be written");
    }
    Settings::default().print_precision(values[0].to()?)?.apply(|| match boxed {
        Some(true) => println!("{:#}", values[1]),
        Some(false) => println!("{}", values[1]),
        None => {}
    });
    Ok(())
}

fn put_words(words: impl IntoIterator<Item = u64>, bytes: &mut Vec<u8>) {
    bytes.extend(words.into_iter().flat_map(u64::to_le_bytes));
}

fn take_words(count: usize, bytes: &mut &[u8]) -> Vec<u64> {
    let (words, rest) = bytes.split_at(8 * count);
    *bytes = rest;
    words.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect()
}

const EMPTY: u64 = 0;
const INTEGERS: u64 = 1;
const FLOATS: u64 = 2;
const TEXT: u64 = 3;
const COMPLEX: u64 = 4;
const NESTED: u64 = 5;

/// The rank, the shape, the kind of item, and the items.
fn encode(array: &Array, bytes: &mut Vec<u8>) -> Result<()> {
    put_words([array.rank() as u64], bytes);
    put_words(array.shape().iter().map(|&length| length as u64), bytes);
    let items = primitives::ravel(array)?;
    if array.is_empty() {
        put_words([EMPTY], bytes);
        encode(&primitives::first(array)?, bytes)?;
    } else if let Ok(integers) = items.to::<Vec<i64>>() {
        put_words([INTEGERS].into_iter().chain(integers.into_iter().map(i64::cast_unsigned)), bytes);
    } else if let Ok(floats) = items.to::<Vec<f64>>() {
        put_words([FLOATS].into_iter().chain(floats.into_iter().map(f64::to_bits)), bytes);
    } else if let Ok(text) = items.to::<Vec<char>>() {
        put_words([TEXT].into_iter().chain(text.into_iter().map(u64::from)), bytes);
    } else if array.depth() == 0 {
        put_words([COMPLEX], bytes);
        encode(&apl!("9 11○array")?, bytes)?;
    } else {
        put_words([NESTED], bytes);
        items.iter().try_for_each(|item| encode(&item, bytes))?;
    }
    Ok(())
}

fn decode(bytes: &mut &[u8]) -> Result<Array> {
    let rank = take_words(1, bytes)[0] as usize;
    let shape: Vec<usize> = take_words(rank, bytes).into_iter().map(|length| length as usize).collect();
    let count = if shape.contains(&0) { 0 } else { shape.iter().product() };
    let items: Array = match take_words(1, bytes)[0] {
        EMPTY => return apl!("shape⍴⊂fill", fill = decode(bytes)?),
        INTEGERS => take_words(count, bytes).into_iter().map(u64::cast_signed).collect(),
        FLOATS => take_words(count, bytes).into_iter().map(f64::from_bits).collect(),
        TEXT => apl!("⎕UCS codes", codes = take_words(count, bytes))?,
        COMPLEX => apl!("1 0J1+.×parts", parts = decode(bytes)?)?,
        _ => (0..count).map(|_| decode(bytes)).collect::<Result<_>>()?,
    };
    Array::from_shape(&shape, items)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_array_comes_back() {
        let array = apl!("1 'a' 0.1J¯2(2 2⍴○⍳4)(0 3⍴⊂'ab' 1)(⊂⊂,7)'⍳é'(0.5,1+2*62)").unwrap();
        let mut bytes = Vec::new();
        encode(&array, &mut bytes).unwrap();
        let back = decode(&mut &bytes[..]).unwrap();
        assert_eq!(back, array);
        assert_eq!(apl!("⊃5⊃back").unwrap(), apl!("'  ' 0").unwrap());
    }
}
