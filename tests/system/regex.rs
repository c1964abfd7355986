//! `⎕S` and `⎕R`.

use crate::assert_says;
use apl_runtime::apl;

#[test]
fn transformation_patterns() {
    shows!(r"'(\w+)=(\d+)'⎕R'\2:\u1'⊢'x=1, yz=23'" => "1:X, 23:YZ");
    shows!(r"'(?<tail>b+)'⎕R'[\<tail>\&\(1)\x{2373}%]'⊢'abb'" => "a[bb&bb⍳abb]");
    shows!("'cat' 'dog'⎕R'dog' 'cat'⊢'cat, dog'" => "dog, cat");
    shows!("'ab' 'abc' 'c'⎕R'-'⊢'abc'" => "--");
    gives!(r"'\d+'⎕S'&'⊢'a1b22'" => "(,'1')'22'");
    gives!("'x'⎕S'&'⊢'abc'" => "0⍴⊂''");
    fails!(r"'a'⎕R'\q'⊢'a'" => Domain);
    fails!("'aa' 'bb' 'cc'⎕R'xx' 'yy'⊢'a'" => Length);
}

#[test]
fn codes_count_characters_from_zero() {
    gives!("'é+' '⍳'⎕S 0 1 2 3⊢'⍳éé' 'aé'" => "(0 1 0 1)(1 2 0 0)(1 1 1 0)");
    gives!("'a'⎕S 0⊢'banana'" => "1 3 5");
    gives!("'x'⎕S 0⊢'banana'" => "⍬");
    fails!("'a'⎕R 0⊢'a'" => Domain);
}

#[test]
fn functions_read_the_match() {
    shows!(r"'\d+'⎕R{⍕2×⍎⍵.Match}'3 and 21'" => "6 and 42");
    gives!("'(x)|(?<n>é)(z)?'⎕S{⍵.Offsets ⍵.Lengths ⍵.Names}'aé'" => ",⊂(1 ¯1 1)(1 ¯1 1)('' ''(,'n'))");
    gives!("'aa' 'b.'⎕S{⍵.PatternNum ⍵.Pattern ⍵.BlockNum ⍵.Block}'zz' 'bc'" => ",⊂1 'b.' 1 'bc'");
    shows!(r"'\d'⎕S{⍵.Match≢,'2':⍎⍵.Match}'123'" => "1 3");
    shows!(r"'\w+'⎕R{'\w+'⎕R'<&>'⊢⍵.Match}'a b'" => "<a> <b>");
    shows!("n←0 ⋄ 'a'⎕R{n+←1 ⋄ ⍕n}'banana'" => "b1n2n3");
    fails!("'a'⎕R{5}'a'" => Domain);
}

#[test]
fn empty_matches_move_on() {
    shows!("'x*'⎕R'-'⊢'aéb'" => "-a-é-b-");
    shows!(r"'.\K'⎕R','⊢'abc'" => "a,b,c,");
    shows!("(,¨'^a$')⎕R(,¨'<A>')⊢'aba'" => "<AbA>");
}

#[test]
fn lines_and_documents() {
    let text = "ab\r\ncd\n";
    assert_eq!(apl!("'^.'⎕R'_'⊢text").unwrap().to::<String>().unwrap(), "_b\r\n_d\n");
    gives!("'^'⎕R'>'⊢'ab' ''" => "'>ab'(,'>')");
    gives!("'^'⎕R'>'⊢0⍴⊂''" => "0⍴⊂''");
    gives!(r"','⎕R'\n'⊢'ab,cd' 'ef'" => "'ab' 'cd' 'ef'");
    gives!("'$'⎕R'!'⍠'Mode' 'D'⊢'ab' 'cd'" => "'ab' 'cd!'");
    gives!("'$'⎕R'!'⍠'Mode' 'M'⊢'ab' 'cd'" => "'ab!' 'cd!'");
    gives!("'b.c'⎕S 0 1⍠('Mode' 'D')('DotAll' 1)('EOL' 'LF')⊢'ab' 'cd'" => ",⊂1 3");
    gives!(r"'\n'⎕S 0⍠('Mode' 'D')('EOL' 'LF')('NEOL' 1)⊢text" => "2 5");
    gives!("'z'⎕R''⍠'ResultText' 'Nested'⊢text" => "'ab' 'cd'");
}

#[test]
fn options() {
    shows!("'É'⎕R'e'⍠1⊢'café'" => "cafe");
    shows!("'A'⎕R'_'⍠1⍠'IC' 0⊢'aA'" => "a_");
    shows!("'a'⎕R'_'⍠'ML' 2⊢'banana'" => "b_n_na");
    shows!("'a'⎕R'_'⍠'ML' ¯2⊢'banana'" => "ban_na");
    shows!("'<.+>'⎕R''⍠'Greedy' 0⊢'<b>x</b>'" => "x");
    shows!("'ana'⎕S 0⍠'OM' 1⊢'banana'" => "1 3");
    shows!(r"'\b\w+'⎕R'_'⊢'naïve'" => "_ï_");
    shows!(r"'\w+'⎕R'_'⍠'UCP' 1⊢'naïve'" => "_");
    shows!(r"'(*UCP)\w+'⎕R'_'⊢'naïve'" => "_");
    shows!("'1+1'⎕R'&'⍠'Regex' 0⊢'1+1=11'" => "&=11");
    assert_says(apl!("'a'⎕R'b'⍠'Case' 1⊢'a'"), "no option `Case`");
}

#[test]
fn the_whole_of_pcre() {
    shows!(r"'\((?:[^()]|(?R))*\)'⎕R'_'⊢'a(b(c))d'" => "a_d");
    shows!(r"'(?<=a)(.)\1'⎕R'_'⊢'abb cbb'" => "a_ cbb");
    assert_says(apl!("'(a'⎕S 0⊢'a'"), "`(a` is not valid: missing closing parenthesis");
}

#[test]
fn a_runaway_pattern_is_a_limit_error() {
    fails!("'^(a+)+$'⎕S 0⊢(60⍴'a'),'b'" => Limit);
}

#[test]
fn large_texts_take_linear_time() {
    shows!("≢'^(?:a|b)*$'⎕S 1⊢1E6⍴'ab'" => "1");
    shows!(r"⊃⌽'\d+' 'never'⎕S 0⊢4E5⍴'é12 '" => "399997");
}
