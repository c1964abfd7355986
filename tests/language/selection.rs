//! Taking parts of arrays.

#[test]
fn take_and_drop() {
    shows!("¯4↑1 2" => "0 0 1 2");
    gives!("3↑'a'" => "'a  '");
    gives!("3↑(1 'a')2" => "(1 'a')2(0 ' ')");
    shows!("2 ¯2↑7" => "0 7\n0 0");
    gives!("1↑2 2⍴⍳4" => "1 2⍴1 2");
    gives!("¯1↑[2]2 2⍴⍳4" => "⍪2 4");
    shows!("⍬↑1 2" => "1 2");
    shows!("1 ¯1↓3 3⍴⍳9" => "4 5\n7 8");
    shows!("⍴5↓[2]2 3⍴0" => "2 0");
    shows!("⍴0 0↓5" => "1 1");
    gives!("9↓'abc'" => "''");
    fails!("1 1↑1 2" => Rank);
    fails!("1.5↓1 2" => Domain);
}

#[test]
fn first_and_pick() {
    gives!("⊃'ab' 'c'" => "'ab'");
    gives!("⊃0⍴⊂1 'a'" => "0 ' '");
    gives!("2 1⊃1('xy' 3)" => "'xy'");
    gives!("(⊂2 1)⊃2 2⍴⍳4" => "3");
    shows!("⍬⊃1 2" => "1 2");
    gives!("(⊂⍬)⊃⊂1 2" => "1 2");
    fails!("3⊃1 2" => Index);
    fails!("1⊃2 2⍴0" => Rank);
}

#[test]
fn replicate_and_expand() {
    shows!("2 0 1/'abc'" => "aac");
    shows!("1 ¯2 1/7 8 9" => "7 0 0 9");
    shows!("2 1/5" => "5 5 5");
    shows!("0 2⌿2 2⍴⍳4" => "3 4\n3 4");
    shows!("1 2/⍪1 2" => "1 1 1\n2 2 2");
    shows!("⍴2/[2]2 3 4⍴0" => "2 6 4");
    shows!("1 0 2 ¯2\\7 8" => "7 0 8 8 0 0");
    shows!("1 0 1⍀2 2⍴'abcd'" => "ab\n\ncd");
    shows!("0 0\\⍬" => "0 0");
    shows!("1 0 1\\5" => "5 0 5");
    fails!("1 0/⊃⊂1 2 3" => Length);
    fails!("1 0 1\\1 2 3" => Length);
}

#[test]
fn brackets() {
    shows!("'abc'[2 2⍴3 1]" => "ca\nca");
    shows!("(3 3⍴⍳9)[3 1;2]" => "8 2");
    shows!("⍴(2 3 4⍴0)[;2 2⍴1;]" => "2 2 2 4");
    shows!("(2 2⍴⍳4)[(2 1)(1 2)]" => "3 2");
    gives!("('ab' 'cd')[⊂(,2)(,1)]" => "'c'");
    gives!("('ab' 'cd')[2]" => "⊂'cd'");
    gives!("'abc'[⍬]" => "''");
    shows!("v←5 6 7 ⋄ v[1] v[3]" => "5 7");
    fails!("(⍳3)[⊃⊂4]" => Index);
    fails!("(⍳3)[1.5]" => Domain);
    fails!("(⊃⊂2 2⍴0)[1]" => Rank);
}

#[test]
fn squad() {
    shows!("2⌷3 2⍴⍳6" => "3 4");
    shows!("(3 1)2⌷3 2⍴⍳6" => "6 2");
    shows!("(⊂2 2)⌷'abc'" => "bb");
    shows!("2⌷[2]3 2⍴⍳6" => "2 4 6");
    gives!("⍬⌷5" => "5");
    fails!("1 1⌷1 2" => Length);
    fails!("0⌷1 2" => Index);
}
