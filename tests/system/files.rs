//! `⎕NGET`, `⎕NPUT` and `⎕NEXISTS`.

use crate::{assert_says, saved, scratch};
use apl_runtime::{ErrorKind, apl, with_memory_budget};

#[test]
fn line_ends_are_normalised_and_the_first_is_reported() {
    let path = saved("ends.txt", b"one\r\ntwo\n\rfour\x0Cfive");
    gives!("⎕NGET path" => "(∊'one' 'two' '' 'four' 'five',¨(4⍴⎕UCS 10),⊂'')'UTF-8-NOBOM'(13 10)");
    gives!("⊃⎕NGET path 1" => "'one' 'two' '' 'four' 'five'");
    shows!("⍴⊃⎕NGET path 2" => "5 4");
    let path = saved("empty.txt", b"");
    gives!("⎕NGET path 1" => "(0⍴⊂'')'UTF-8-NOBOM'⍬");
}

#[test]
fn every_encoding_comes_back_as_it_was_written() {
    let path = scratch("encodings.txt");
    for form in ["UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"] {
        for encoding in [format!("{form}-BOM"), format!("{form}-NOBOM")] {
            for line in ["plain text", "é ⍳ 😀", "слово за слово", "सब ठीक है"] {
                apl!("(⊂line)encoding 13 ⎕NPUT path 1").unwrap();
                gives!("⎕NGET path 1" => "(,⊂line)encoding(,13)");
            }
        }
    }
}

#[test]
fn a_mark_outranks_the_left_argument_and_that_outranks_a_guess() {
    let path = saved("marked.txt", b"\xFE\xFF\0h\0i");
    gives!("2↑'ASCII'⎕NGET path" => "'hi' 'UTF-16BE-BOM'");
    let path = saved("legacy.txt", b"\x80\xE9");
    gives!("2↑⎕NGET path" => "'€é' 'Windows-1252'");
    gives!("⊃(1000+¯1+⍳256)⎕NGET path" => "⎕UCS 1128 1233");
    assert_says(apl!("'UTF-8'⎕NGET path"), "legacy.txt: byte 1 is not valid UTF-8");
    fails!("'ASCII'⎕NGET path" => Signal(92));
    fails!("'UTF8'⎕NGET path" => Domain);
    let path = saved("cyrillic.txt", b"ok\n\xF1\xEB\xEE\xE2\xEE");
    assert_says(apl!("⎕NGET path"), "line 2 is not Unicode");
    shows!("2⊃⊃'ANSI'⎕NGET path 1" => "ñëîâî");
    let path = saved("katakana.txt", b"\x83\x65\x83\x58\x83\x67");
    fails!("⎕NGET path" => Signal(92));
    let path = saved("damaged.txt", b"caf\xE9 caf\xC3\xA9");
    fails!("⎕NGET path" => Signal(92));
    let path = saved("names.txt", b"alpha\0beta\0gamma\0");
    shows!("2⊃⎕NGET path" => "UTF-8-NOBOM");
}

#[test]
fn a_missing_file_is_a_trappable_error_that_names_it() {
    let path = scratch("absent.txt");
    assert_says(apl!("⎕NGET path"), &format!("FILE NAME ERROR: cannot read `{path}`"));
    shows!("{22::⎕DMX.EM ⋄ ⎕NGET ⍵}path" => "FILE NAME ERROR");
    shows!("{22::2⊃⎕DMX.OSError ⋄ ⎕NGET ⍵}path" => "2");
}

#[test]
fn nothing_is_overwritten_unasked() {
    let path = saved("precious.txt", b"old\n");
    fails!("'new'⎕NPUT path" => Signal(22));
    fails!("'⍳' 'ASCII'⎕NPUT path 1" => Signal(92));
    assert_says(apl!("'first' 'second'⎕NPUT path 1"), "enclose them");
    shows!("⊢'more' 'UTF-8-BOM' 10 ⎕NPUT path 2" => "5");
    assert_eq!(std::fs::read(&path).unwrap(), b"old\nmore\n");
}

#[test]
fn line_ends_on_the_way_out() {
    let path = scratch("neol.txt");
    let text = "a\nb\rc\r\nd";
    for (option, expected) in
        [(1, "a\r\nb\rc\r\nd\r\n"), (2, "a\r\nb\r\nc\r\nd\r\n"), (0, "a\nb\rc\r\nd\r\n"), (-1, text)]
    {
        apl!("text ''(13 10)(⎕NPUT⍠'NEOL' option)path 1").unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);
    }
    apl!("(↑'ab' '' 'cde')'' 10 ⎕NPUT path 1").unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "ab\n\ncde\n");
}

#[test]
fn existence() {
    let present = saved("here.dat", b"");
    let absent = scratch("gone.dat");
    gives!("⎕NEXISTS present" => "1");
    gives!("⎕NEXISTS absent present" => "0 1");
    gives!("(⎕NEXISTS⍠1)(⊂¯8↓present),¨'h?r*.dat' '*.none'" => "1 0");
}

#[cfg(unix)]
#[test]
fn an_endless_file_runs_out_of_budget() {
    let result = with_memory_budget(8 << 20, || apl!("⎕NGET'/dev/zero'"));
    assert_eq!(result.unwrap_err().kind(), ErrorKind::WsFull);
}
