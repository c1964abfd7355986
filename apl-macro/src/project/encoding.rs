//! Text as people save it.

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
