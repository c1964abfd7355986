//! The functions that change an array's shape, order or nesting.

#[test]
fn reshape() {
    shows!("3J1E¯15⍴7" => "7 7 7");
    shows!("2 3⍴'ab'" => "aba\nbab");
    gives!("⍬⍴7 8" => "7");
    shows!("3⍴⍬" => "0 0 0");
    gives!("2⍴0⍴⊂'ab'" => "'  ' '  '");
    shows!("⍴⍴5" => "0");
    fails!("(⊃⊂¯1)⍴1" => Domain);
    fails!("(2 2⍴1)⍴1" => Rank);
}

#[test]
fn ravel_and_table() {
    shows!("⍴,5" => "1");
    shows!("⍴,[2 3]2 3 4⍴0" => "2 12");
    shows!("⍴,[1.5]2 3⍴0" => "2 1 3");
    shows!("⍴,[⍬]2 3⍴0" => "2 3 1");
    shows!("(⍴⍪5),(⍴⍪⍬),⍴⍪2 3 4⍴0" => "1 1 0 1 2 12");
}

#[test]
fn catenate_and_laminate() {
    gives!("1 2,'a'" => "1 2 'a'");
    shows!("(2 2⍴⍳4),0" => "1 2 0\n3 4 0");
    shows!("8 9⍪2 2⍴⍳4" => "8 9\n1 2\n3 4");
    shows!("⍴(2 3 4⍴0),[2]2 4⍴1" => "2 4 4");
    shows!("'ab',[0.5]'-'" => "ab\n--");
    shows!("1 2,[1.5]3 4" => "1 3\n2 4");
    gives!("(0 2⍴0)⍪1 2" => "1 2⍴1 2");
    gives!("⊃'',⍬" => "' '");
    fails!("(2 2⍴0),1 2 3" => Length);
    fails!("(2 2 2⍴0),1 2" => Rank);
}

#[test]
fn reverse_and_rotate() {
    shows!("⌽2 2⍴⍳4" => "2 1\n4 3");
    shows!("⌽[1]2 2⍴⍳4" => "3 4\n1 2");
    shows!("¯7⌽⍳5" => "4 5 1 2 3");
    shows!("1 2⌽2 3⍴⍳6" => "2 3 1\n6 4 5");
    shows!("0 1 0⊖2 3⍴⍳6" => "1 5 3\n4 2 6");
    shows!("(,1)⌽2 2⍴⍳4" => "2 1\n4 3");
    gives!("(3⌽⍬)(3⌽5)" => "⍬ 5");
    fails!("1 2 3⌽2 3⍴0" => Length);
    fails!("0.5⌽1 2" => Domain);
}

#[test]
fn transpose() {
    shows!("⍉2 3⍴⍳6" => "1 4\n2 5\n3 6");
    shows!("⍴3 1 2⍉2 3 4⍴0" => "3 4 2");
    shows!("1 1⍉3 4⍴⍳12" => "1 6 11");
    shows!("1 2 1⍉2 2 2⍴⍳8" => "1 3\n6 8");
    fails!("1 3⍉2 2⍴0" => Domain);
}

#[test]
fn mix_and_split() {
    shows!("↑(1 2)3 ⍬" => "1 2\n3 0\n0 0");
    gives!("↑'ab'(,1)" => "2 2⍴'ab',1 0");
    shows!("⍴↑(2 2⍴0)(1 2 3)" => "2 2 3");
    shows!("⍴↑0⍴⊂1 2 3" => "0 3");
    shows!("↑[0.5](1 2)(3 4)" => "1 3\n2 4");
    gives!("↓2 2⍴'abcd'" => "'ab' 'cd'");
    gives!("↓[1]2 2⍴'abcd'" => "'ac' 'bd'");
    gives!("↓1 2" => "⊂1 2");
    gives!("⊃↓0 3⍴''" => "'   '");
}

#[test]
fn enclose_and_depth() {
    shows!("≡¨5(,5)(⊂1 2)(1(2 3))⍬" => "0 1 2 ¯2 1");
    gives!("⊂⊂5" => "5");
    gives!("⊂[1]2 2⍴⍳4" => "(1 3)(2 4)");
    shows!("⍴⊃⊂[3 1]2 3 4⍴0" => "4 2");
    gives!("⊂[⍬]'ab' 'c'" => "⊂¨'ab' 'c'");
    shows!("≡¨(⊆5)(⊆'ab')(⊆'ab' 'cd')" => "0 2 2");
    gives!("∊1(2 2⍴'ab')⍬(⊂⊂3 4)" => "1,'abab',3 4");
    shows!("≢¨5 ⍬(3 0⍴0)" => "1 0 3");
}

#[test]
fn partitions() {
    gives!("0 1 0 1 1⊂'abcde'" => "'bc'(,'d')(,'e')");
    gives!("2 0 1 1⊂'abc'" => "'' 'ab'(,'c')''");
    gives!("0 1⊂'abcd'" => ",⊂'bcd'");
    gives!("1⊂'ab'" => ",¨'ab'");
    gives!("⍴¨1 0 1⊂[1]3 2⍴0" => "(2 2)(1 2)");
    gives!("1 1 0 2 1 3⊆'abcdef'" => "'ab' 'de'(,'f')");
    gives!("1 0 1⊆2 3⍴⍳6" => "2 2⍴,¨1 3 4 6");
    gives!("⊃0 0⊆'ab'" => "''");
    gives!("1⊆'abc'" => ",⊂'abc'");
    fails!("1 1⊆'abc'" => Length);
    fails!("¯1 1⊂'ab'" => Domain);
}

#[test]
fn empty_arrays_keep_their_prototype() {
    gives!("⊃⌽0⍴⊂'ab'" => "'  '");
    gives!("⊃'ab' 'cd'~'ab' 'cd'" => "'  '");
    shows!("⊃⍳0 2" => "0 0");
    gives!("⊂⍤1⊢0 3⍴0" => "0⍴⊂0 0 0");
    shows!("⍴↑{⍵ ⍵ ⍵}¨⍬" => "0 3");
    gives!("(2 2⍴⍳4)[⍸2 2⍴0]" => "⍬");
    shows!("≡0⍴⊂1(2 3)" => "¯3");
}

#[test]
fn what_is_left_of_a_mixed_array_is_simple() {
    shows!("≡1↓(1 2)3" => "1");
    gives!("2↑1↓1 'a'" => "'a '");
    shows!("⍸1↓0.5 1 0" => "1");
    shows!("a←1J1 2 ⋄ a[1]←5 ⋄ ⌈/a" => "5");
}

#[test]
fn thin_matrices_of_bits() {
    gives!("{⍉⍵ 301⍴0=3|7|⍳1000}¨1 2 7 16 17" => "{2=⍉2×⍵ 301⍴0=3|7|⍳1000}¨1 2 7 16 17");
    gives!("{⍉301 ⍵⍴0=3|7|⍳1000}¨1 2 7 16 17" => "{2=⍉2×301 ⍵⍴0=3|7|⍳1000}¨1 2 7 16 17");
    gives!("(1,99 4⍴0=3|7|⍳1000)[;2 4 4 5 1]" => "2=(2,2×99 4⍴0=3|7|⍳1000)[;2 4 4 5 1]");
}
