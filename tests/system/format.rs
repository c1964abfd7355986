//! `⎕FMT`.

#[test]
fn the_display_as_a_matrix() {
    gives!("⎕FMT 1 ¯2" => "1 4⍴'1 ¯2'");
    gives!("⎕FMT 'x'" => "1 1⍴'x'");
    gives!("⎕FMT 'ab',(⎕UCS 13),'cd',(⎕UCS 8),'ef'" => "2 3⍴'ab cef'");
    gives!("⎕FMT 2 1 1⍴7 8" => "⍪'7 8'");
}

#[test]
fn numbers() {
    shows!("'I4,F7.2'⎕FMT 2 2⍴7 0.125 ¯2.5 ¯0.001" => "   7   0.13\n  ¯3   0.00");
    shows!("'E9.3'⎕FMT 12345 ¯0.002" => "   1.23E4\n ¯2.00E¯3");
    shows!("'I3'⎕FMT 1000" => "***");
    shows!("'CI11,X1,ZCI6,X1,ZI4,LI3,<|>'⎕FMT 1 4⍴¯1234567 42 ¯7 5" => " ¯1,234,567 00,042 ¯0075  |");
    shows!("'K2Q<%>F7.1,BI2,R<.>I4'⎕FMT 1 3⍴0.256 0 9" => "  25.6%  ...9");
    shows!("'M<->P<+>S<.,>F6.1'⎕FMT 1 ¯1" => "  +1,0\n  -1,0");
    shows!("'O¯1<?>I2'⎕FMT ¯1 3" => " ?\n 3");
}

#[test]
fn pictures() {
    shows!("'G<(999) 99-99>'⎕FMT 123456" => "(012) 34-56");
    shows!("'K2G<$Z,ZZ9.99>'⎕FMT 5 1200.5 1E6" => "$    5.00\n$1,200.50\n*********");
}

#[test]
fn layout() {
    shows!("'2A1,<: >,I2'⎕FMT(2 2⍴'abcd')(1 2 3)" => "ab:  1\ncd:  2\n  :  3");
    shows!("'I1,9(<->,I1)'⎕FMT 1 3⍴⍳3" => "1-2-3");
    shows!("'I1,T4,I1,X¯2,I1,T0,I1'⎕FMT 1 4⍴⍳4" => "1 324");
    shows!("⍴'I5'⎕FMT 0 3⍴0" => "0 15");
}

#[test]
fn faults() {
    fails!("'I'⎕FMT 1" => Signal(7));
    fails!("'F3.2'⎕FMT 1" => Signal(7));
    fails!("'A1'⎕FMT 1" => Signal(7));
    fails!("'I1'⎕FMT'a'" => Signal(7));
    fails!("'<text>'⎕FMT 1" => Signal(7));
    fails!("'X¯1,I1'⎕FMT 1" => Signal(7));
    fails!("'I5'⎕FMT 1J2" => Domain);
    fails!("'99999(99999(99999(X0))),I1'⎕FMT 1" => Limit);
}
