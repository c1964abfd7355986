//! Indices, searching, sets and order.

#[test]
fn iota_and_where() {
    gives!("⍳0" => "⍬");
    gives!("⍳2 1" => "⍪(1 1)(2 1)");
    gives!("⍳⍬" => "⊂⍬");
    gives!("⍳,2" => "1 2");
    fails!("⍳⊃⊂¯1" => Domain);
    shows!("⍸0 2 0 1" => "2 2 4");
    gives!("⍸2 2⍴0 1 1 0" => "(1 2)(2 1)");
    gives!("⍸1" => ",⊂⍬");
    fails!("⍸1 ¯1" => Domain);
}

#[test]
fn index_of() {
    shows!("'abca'⍳2 2⍴'acxb'" => "1 3\n5 2");
    shows!("'ab' 'cd'⍳'cd' 'c'" => "2 3");
    shows!("(3 2⍴⍳6)⍳2 2⍴5 6 2 1" => "3 4");
    shows!("0.1 0.3⍳0.1+0.2" => "2");
    shows!("⍬⍳1 2" => "1 1");
    shows!("1 'a' 2J1⍳2J1 'a' 97" => "3 2 4");
    fails!("5⍳5" => Rank);
    fails!("(2 2⍴0)⍳1 2 3" => Length);
}

#[test]
fn interval_index() {
    shows!("10 20 30⍸5 10 25 99" => "0 1 2 3");
    shows!("'dmt'⍸'apz'" => "0 2 3");
    shows!("(2 2⍴1 5 2 0)⍸2 2⍴1 9 3 0" => "1 2");
    shows!("'bee' 'fox'⍸'ant' 'cat'" => "0 1");
    fails!("2 1⍸1" => Domain);
}

#[test]
fn membership_and_find() {
    shows!("(2 2⍴⍳4)∊4 1" => "1 0\n0 1");
    shows!("'ab' 'c'∊'abc'" => "0 1");
    gives!("1∊⍬" => "0");
    shows!("'aa'⍷'aaab'" => "1 1 0 0");
    shows!("(2 1⍴1 3)⍷2 2⍴⍳4" => "1 0\n0 0");
    shows!("'ab'⍷2 2⍴'baab'" => "0 0\n1 0");
    shows!("(1 1⍴1)⍷1 1" => "0 0");
    shows!("''⍷'ab'" => "1 1");
}

#[test]
fn sets() {
    shows!("∪3 1 3 2 1" => "3 1 2");
    shows!("∪3 2⍴1 2 3 4" => "1 2\n3 4");
    gives!("∪5" => ",5");
    shows!("≠'abaca'" => "1 1 0 1 0");
    shows!("1 1 2∪3 2 3" => "1 1 2 3 3");
    shows!("1 1 2 3∩3 1" => "1 1 3");
    gives!("'banana'~'an'" => ",'b'");
    shows!("1 2 3~2 2⍴2" => "1 3");
    fails!("(2 2⍴0)∩1" => Rank);
}

#[test]
fn matching() {
    shows!("(1 2≡1 2),(1≡,1),(⍬≡''),1≢1+1E¯15" => "1 0 0 0");
    shows!("(0⍴⊂1 2)≡0⍴⊂1 2 3" => "0");
    shows!("(2↑1 2 'a')≡1 2" => "1");
}

#[test]
fn grade() {
    shows!("⍋3 1 3 1" => "2 4 1 3");
    shows!("⍒3 1 3 1" => "1 3 2 4");
    shows!("⍋3 2⍴2 1 1 9 2 0" => "2 3 1");
    shows!("⍋'pear' 'fig' 'pea' ''" => "4 2 3 1");
    shows!("⍋'a' 2 1J1 1" => "4 3 2 1");
    shows!("⍋(1+1E¯15)1" => "2 1");
    gives!("⍋⍬" => "⍬");
    shows!("'cba'⍋'abxc'" => "4 2 1 3");
    shows!("(2 2⍴'abAB')⍋4 2⍴'baAbabAa'" => "4 3 2 1");
    fails!("⍋5" => Rank);
}

#[test]
fn searching_is_tolerant() {
    shows!("∪0.3(0.1+0.2)" => "0.3");
    gives!("∪(1 0.3)(1,0.1+0.2)" => ",⊂1 0.3");
    shows!("{≢⍵}⌸0.3(0.1+0.2)" => "2");
    shows!("(0.1×30)∊⍳100" => "1");
}
