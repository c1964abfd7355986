//! Reading the files that macros name, as people save them.

use crate::diagnostic::{Place, Source};
use proc_macro2::TokenStream;
use quote::quote;
use std::path::{Path, PathBuf};
use syn::LitStr;

pub struct File {
    pub source: Source,
    /// An item that makes cargo rebuild when the file changes.
    pub dependency: TokenStream,
}

/// The path is relative to the calling file, as with `include!`.
pub fn read(path: &LitStr) -> syn::Result<File> {
    let found = callers_folder(path).join(path.value());
    let (file, absolute) = (found.display().to_string(), std::path::absolute(&found).unwrap_or_else(|_| found.clone()));
    let refuse = |reason: String| syn::Error::new(path.span(), format!("cannot read `{file}`: {reason}"));
    let bytes = std::fs::read(&found)
        .map_err(|cause| refuse(format!("{cause}\nthe path is relative to the file that calls the macro")))?;
    let (text, absolute) = (decode(&bytes).map_err(refuse)?, absolute.to_string_lossy());
    let dependency = quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#absolute);
    );
    Ok(File { source: Source { text, place: Some(Place { file, line: 1, column: 1 }) }, dependency })
}

fn callers_folder(path: &LitStr) -> PathBuf {
    match path.span().unwrap().local_file() {
        Some(caller) => caller.parent().unwrap_or(Path::new("")).to_owned(),
        None => {
            let package = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
            super::package::folder_that_names(&package, &path.value())
        }
    }
}

/// UTF-8 or UTF-16, with or without a byte-order mark. Every line comes out ending in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let line = |newlines: usize| format!("line {} is not valid UTF-8 or UTF-16; save the file as UTF-8", newlines + 1);
    let text = match bytes {
        // UTF-8 text has no zero byte, and UTF-16 has one in each ASCII character.
        [first, ..] if *first >= 0xFE || bytes.contains(&0) => {
            let big_endian = *first == 0xFE || *first != 0xFF && zeros(0) > zeros(1);
            let (pairs, odd) = bytes.as_chunks::<2>();
            let units =
                pairs.iter().map(|&pair| if big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) });
            let mut text = String::new();
            for decoded in char::decode_utf16(units.chain(odd.iter().map(|_| 0))) {
                text.push(decoded.ok().filter(|&c| c != '\0').ok_or_else(|| line(text.matches('\n').count()))?);
            }
            text
        }
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            line(bytes[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count())
        })?,
    };
    Ok(text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for saved in ["a←⍳3\nb\n", "\u{FEFF}a←⍳3\r\nb\r\n", "a←⍳3\rb\r"] {
            for bytes in [saved.as_bytes().to_vec(), utf16(saved, u16::to_le_bytes), utf16(saved, u16::to_be_bytes)] {
                assert_eq!(decode(&bytes).unwrap(), "a←⍳3\nb\n");
            }
        }
    }

    #[test]
    fn a_legacy_code_page_is_refused_with_its_line() {
        assert!(decode(b"a\n2\xD73").unwrap_err().starts_with("line 2 "));
    }
}
