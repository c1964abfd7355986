//! `⎕DR`.

#[test]
fn the_narrowest_type() {
    shows!("⎕DR¨(0 1)(2 1)128 1E5 1E10 0.5 0J1" => "11 83 163 323 645 645 1289");
    shows!("⎕DR¨'' 'é' 'a⍳' '😀'(1 'a')(⊂1 2)" => "80 80 160 320 326 326");
    shows!("⎕DR 300-299" => "11");
}

#[test]
fn reinterpreting_bits() {
    shows!("11 ⎕DR'a'" => "0 1 1 0 0 0 0 1");
    shows!("83 ⎕DR 2 1⍴258 ¯300" => "  2  1\n¯44 ¯2");
    shows!("645 ⎕DR 11 ⎕DR ¯0.1 2" => "¯0.1 2");
    shows!("83 ⎕DR ⎕UCS 255" => "¯1");
    fails!("163 ⎕DR'abc'" => Length);
    fails!("645 ⎕DR 64⍴1" => Domain);
    fails!("1287 ⎕DR 1" => Domain);
}

#[test]
fn converting_values() {
    gives!("0 83 ⎕DR 5 500 0.5" => "(5 0 0)(1 0 0)");
    gives!("83 323 ⎕DR'AB'" => "(65 66)(1 1)");
}
