//! Literals, strands and array notation.

#[test]
fn literals() {
    shows!("1e3 .5 ¯2E¯1 1j¯1 3." => "1000 0.5 ¯0.2 1J¯1 3");
    shows!("'it''s ⍝ ⋄' ⍝ a comment" => "it's ⍝ ⋄");
    gives!("⍴¨'' 'a' 'ab'" => "(,0)⍬(,2)");
    gives!("'a' 'b'" => "'ab'");
    shows!("x←3 ⋄ ≢1 2 x(4 5)⍬" => "5");
    shows!("∆a_1←2 ⋄ ⍙é←3 ⋄ ∆a_1×⍙é" => "6");
}

#[test]
fn array_notation() {
    gives!("(1 2 ⋄ 3)" => "(1 2)3");
    gives!("(1 2 ⋄)" => ",⊂1 2");
    gives!("[1 2 ⋄ 3]" => "2 2⍴1 2 3 0");
    gives!("[1 ⋄ 2]" => "⍪1 2");
    gives!("['ab' ⋄ 'c']" => "2 2⍴'abc '");
    shows!("⍴[[1 2 ⋄ 3 4] ⋄ [5 6 ⋄ 7 8]]" => "2 2 2");
    shows!("[1 2\n 3 4]+.×1 1" => "3 7");
    shows!("(a←2 ⋄ a×3)" => "2 6");
    shows!("[1 2 ⋄ 3 4][2;1]" => "3");
    shows!("{[⍵ 0 ⋄ 0 ⍵]}7" => "7 0\n0 7");
}

#[test]
fn execute_reads_data() {
    shows!("⍎'1 ¯2.5 3E2'" => "1 ¯2.5 300");
    shows!("⍎¨'12' '3'" => "12 3");
    gives!("⍎'(1 2) ''ab'''" => "(1 2)'ab'");
}

#[test]
fn a_name_after_a_number_is_no_exponent() {
    shows!("e←5 ⋄ 1e-3" => "¯2 2");
    shows!("E←× ⋄ 2E+3" => "6");
}
