//! `⎕CSV`.

use crate::{assert_says, saved, scratch};
use apl_runtime::apl;

#[test]
fn quotes_protect_what_trimming_would_take() {
    let text = "ab , \" c,d \" ,\"e\"\"\r\nf\"\r\n\r\n,,gh";
    gives!("⎕CSV text 'S'" => "2 3⍴'ab' ' c,d '('e\"',(⎕UCS 10),'f')'' '' 'gh'");
    gives!("(⎕CSV⍠'Trim' 0)' a, b' 'S'" => "1 2⍴' a' ' b'" );
    gives!("(⎕CSV⍠'Separator'(⎕UCS 9))(('ab',⎕UCS 9 9),'cd')'S'" => "1 3⍴'ab' '' 'cd'");
    gives!(r"(⎕CSV⍠('Separator' '¦')('QuoteChar' '´')('EscapeChar' '\'))'a\¦b¦´c¦\´´¦\\\ ' 'S'" => r"1 3⍴'a¦b' 'c¦´' '\ '");
}

#[test]
fn column_types() {
    let lines = ["id,name,size", "1,ab,-2.5e1", "2,cd,", "3,ef,n/a"];
    shows!("⍴⎕CSV lines" => "4 3");
    gives!("⎕CSV lines ''(2 0 4)1" => "(3 2⍴1 ¯25 2 '' 3 'n/a')('id' 'size')");
    gives!("⊃(⎕CSV⍠('Invert' 2)('Fill' ¯1))lines ''(0 1 3)1" => "('ab' 'cd' 'ef')(¯25 ¯1 ¯1)");
    gives!("⊃(⎕CSV⍠('Invert' 1)('Records' 2))lines ''(0 1 5)1" => "(2 2⍴'abcd')(¯25 0)");
    assert_says(apl!("⎕CSV lines ''(2 1 5)1"), "field 3 on line 4 is `n/a`");
    gives!("(⎕CSV⍠('Separator' ';')('Decimal' ',')('Thousands' '.'))'1.234,5;+7' 'S' 2" => "1 2⍴1234.5 7");
    fails!("(⎕CSV⍠('Separator' ';')('Decimal' ','))'1.5' 'S' 2" => Domain);
    fails!("⎕CSV'inf' 'S' 2" => Domain);
}

#[test]
fn ragged_and_fixed_records() {
    assert_says(apl!("⎕CSV('a,b' 'c,d,e')'N'"), "line 2 has 3 fields, not 2");
    assert_says(apl!("⎕CSV('a,b' 'c,\"d')'N'"), "line 2 is not closed");
    gives!("(⎕CSV⍠'Ragged' 1)('10' '1,2,3')'N'(3 3)" => "2 2⍴10 0 1 2");
    gives!("(⎕CSV⍠'Widths'(3 2))('ab  1' 'cde23')'N'(1 2)" => "2 2⍴'ab' 1 'cde' 23");
    shows!("⍴⎕CSV'' 'S'" => "0 0");
}

#[test]
fn writing() {
    gives!("(2 2⍴'a,b' ¯1.5 'say \"hi\"' 1E30)('xx' 'yy')⎕CSV'' 'N'" => r#"'xx,yy' '"a,b",-1.5' '"say ""hi""",1E30'"#);
    gives!("('ab' 'cd')(1 2)⎕CSV'' 'N'" => "'ab,1' 'cd,2'");
    gives!("((2 2⍴'a bc')(1 2))('xx' 'yy')⎕CSV'' 'N'" => "'xx,yy' 'a,1' 'bc,2'");
    gives!("(⍪1234567.25 ¯123)(⎕CSV⍠('Separator' ';')('Decimal' ',')('Thousands' '.'))'' 'N'" => "'1.234.567,25' '-123'");
    gives!("(1 2⍴'ab'(○1))(⎕CSV⍠'Widths'(3 4))'' 'N'" => ",⊂'ab 3.14'");
    fails!("(⍪12345)(⎕CSV⍠'Widths' 3)''" => Domain);
    fails!("(⍪⊂'a,b')(⎕CSV⍠'QuoteChar' '')''" => Domain);
}

#[test]
fn any_text_reads_back() {
    let mut random = fastrand::Rng::with_seed(1);
    let letters: Vec<char> = "a é,\"\\\n\t".chars().collect();
    let mut field = || (0..random.usize(..5)).map(|_| letters[random.usize(..letters.len())]).collect::<String>();
    let fields: Vec<String> = (0..3000).map(|_| field()).collect();
    shows!(
        r#"table←1000 3⍴fields
           returns←{csv←⎕CSV⍠⍵⍠'Trim' 0 ⋄ table≡csv(table csv'')'S'}
           returns¨⍬(('DoubleQuote' 0)('EscapeChar' '\'))(('QuoteChar' '')('EscapeChar' '\'))(,⊂'Separator' 'é')"#
        => "1 1 1 1"
    );
}

#[test]
fn files() {
    let path = saved("wide.csv", b"\xFF\xFE1\0,\x002\0\r\0\n\0");
    gives!("⎕CSV path ⍬ 2" => "1 2⍴1 2");
    fails!("(⍪3 4)⎕CSV path" => Signal(22));
    shows!("⊢(⍪3 4)(⎕CSV⍠('IfExists' 'Replace')('LineEnding'(13 10)))path" => "6");
    let path = scratch("large.csv");
    shows!("table←(⍳3E4),⍪÷⍳3E4 ⋄ _←table ⎕CSV path ⋄ ⎕CT←0 ⋄ table≡⎕CSV path '' 2" => "1");
}
