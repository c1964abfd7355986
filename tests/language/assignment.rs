//! Every form of `←`.

#[test]
fn names() {
    shows!("a←1+b←2 ⋄ a b" => "3 2");
    gives!("a b←1(2 3) ⋄ b a" => "(2 3)1");
    shows!("(a b c)←7 ⋄ a+b+c" => "21");
    shows!("(a(b c))←1(2 3) ⋄ c b a" => "3 2 1");
    shows!("a←1 ⋄ b←2 ⋄ a b←b a ⋄ a b" => "2 1");
    shows!("a←1 ⋄ (a←5)+a" => "6");
    fails!("(a b)←⊃⊂1 2 3" => Length);
    shows!("a←1 2 ⋄ b←a ⋄ b[1]←9 ⋄ a,b" => "1 2 9 2");
}

#[test]
fn modified() {
    shows!("a←1 2 ⋄ a,←3 ⋄ a×←2 ⋄ a" => "2 4 6");
    shows!("a←⍳4 ⋄ a↓⍨←1 ⋄ a" => "2 3 4");
    shows!("a←1 ⋄ 10×a+←2" => "20");
    shows!("a b←1 2 ⋄ (a b)+←10 20 ⋄ a b" => "11 22");
    shows!("a←0 0 ⋄ a[1 1 2]+←1 ⋄ a" => "2 1");
    shows!("a←3 ⋄ a{⍺-⍵}←1 ⋄ a" => "2");
    gives!("a←'ab' 'c' ⋄ a,¨←'!' ⋄ a" => "'ab!' 'c!'");
    gives!("a←⍬ ⍬ ⋄ a[2],←⊂1 2 ⋄ a" => "⍬(1 2)");
    shows!("a←2 2⍴0 ⋄ a+⍤1←1 2 ⋄ a" => "1 2\n1 2");
    shows!("a←1 2 ⋄ a+.×←3 4 ⋄ a" => "11");
    shows!("a←0 2⍴0 ⋄ a⍪←1 2 ⋄ a,[1]←3 4 ⋄ a" => "1 2\n3 4");
    shows!("a←⍳5 ⋄ a~←2 ⋄ a/⍨←a>1 ⋄ a⌽⍨←1 ⋄ a" => "4 5 3");
}

#[test]
fn indexed() {
    gives!("a←1 0 1 ⋄ a[2]←0.5 ⋄ a[3]←'x' ⋄ a" => "1 0.5 'x'");
    shows!("a←0 0 ⋄ a[1 1]←5 6 ⋄ a" => "6 0");
    shows!("m←2 2⍴0 ⋄ m[;2]←1 2 ⋄ m" => "0 1\n0 2");
    shows!("m←2 2⍴0 ⋄ m[(1 2)(2 1)]←5 6 ⋄ m" => "0 5\n6 0");
    shows!("a←1 2 ⋄ a[]←0 ⋄ a" => "0 0");
    fails!("a←1 2 ⋄ a[⊃⊂3]←0 ⋄ a" => Index);
    fails!("a←1 2 ⋄ a[1 2]←1 2 3 ⋄ a" => Length);
    shows!("a←1 2 ⋄ {0::a ⋄ a[1 3]←0 ⋄ 0}0" => "1 2");
}

#[test]
fn selective() {
    shows!("a←⍳4 ⋄ (2↑a)←0 ⋄ a" => "0 0 3 4");
    shows!("a←'a b' ⋄ ((a=' ')/a)←'_' ⋄ a" => "a_b");
    shows!("m←2 2⍴0 ⋄ (1 1⍉m)←1 2 ⋄ m" => "1 0\n0 2");
    shows!("m←2 2⍴0 ⋄ (,⍉m)←⍳4 ⋄ m" => "1 3\n2 4");
    gives!("a←1(2 3) ⋄ (∊a)←'xyz' ⋄ a" => "'x' 'yz'");
    gives!("a←'ab' 'cd' ⋄ (2⊃a)←1 2 3 ⋄ (⊃a)←0 ⋄ a" => "0(1 2 3)");
    gives!("a←'ab' 'cd' ⋄ (1↑¨a)←'XY' ⋄ a" => "'Xb' 'Yd'");
    gives!("a←'ab' 'cd' ⋄ (2⊃a)[1]←'X' ⋄ a" => "'ab' 'Xd'");
    gives!("a←'ab' 'cd' ⋄ (2⊃a),←'e' ⋄ a" => "'ab' 'cde'");
    shows!("m←2 2⍴0 ⋄ (2⌷m)←1 2 ⋄ m" => "0 0\n1 2");
    shows!("a←⍳4 ⋄ (1↓a)×←10 ⋄ a" => "1 20 30 40");
    fails!("a←⍳4 ⋄ (2↑a)←1 2 3 ⋄ a" => Length);
    shows!("a←⍳4 ⋄ (a/⍨a>2)←0 ⋄ a" => "1 2 0 0");
    shows!("a←⍳4 ⋄ (1↑(⌽a)↓⍨1)+←10 ⋄ a" => "1 2 13 4");
    gives!("a←(1(2 3))(4 5) ⋄ (∊¨a)←'abc' 'd' ⋄ a" => "('a' 'bc')'dd'");
    gives!("a←(1(2 3))(4 5) ⋄ (2↑¨∊¨a)←0 ⋄ a" => "(0(0 3))(0 0)");
    gives!("a←'ab' 'cd' ⋄ (⊃⌽a)←'xyz' ⋄ a" => "'ab' 'xyz'");
    shows!("a←⍳5 ⋄ (3↑a)[2]←0 ⋄ a" => "1 0 3 4 5");
    shows!("a←2 2⍴⍳4 ⋄ (⊣/a)←0 ⋄ a" => "0 2\n0 4");
}

#[test]
fn modified_by_a_named_function() {
    shows!("f←+ ⋄ a←1 ⋄ a f←2 ⋄ a" => "3");
    shows!("f←+ ⋄ a←1 2 ⋄ (1↑a)f←2 ⋄ a" => "3 2");
    shows!("{f←+ ⋄ a←⍵ ⋄ a f←1 ⋄ a f}5" => "1 1");
    shows!("{f←+ ⋄ a←⍵ ⋄ a(f)←1 ⋄ a}5" => "6");
    shows!("{f←+ ⋄ a←⍵ ⋄ a[1]f←1 ⋄ a}1 2" => "2 2");
    shows!("{f←- ⋄ a←1 ⋄ _←{a+∘f←⍵}⍵ ⋄ a}3" => "¯2");
    shows!("{f←+ ⋄ a←1 2 ⋄ _←{a[1]f←⍵}⍵ ⋄ _←{(1↓a)f←⍵}⍵ ⋄ a}3" => "4 5");
    shows!("{f←- ⋄ b←1 ⋄ b f a←⍵}5" => "¯4");
    shows!("{(+/÷≢)a←⍵}1 3" => "2");
}

#[test]
fn a_failed_change_leaves_an_outer_variable_whole() {
    shows!("a←1 2 3 ⋄ _←{0::0 ⋄ a[1 2 ⍵]←0}9 ⋄ a" => "1 2 3");
    shows!("a←1 'b' 3 ⋄ _←{0::0 ⋄ a[3 1 2]+←⍵}9 ⋄ a" => "1 b 3");
    shows!("a←2 2⍴⍳4 ⋄ _←{0::0 ⋄ a⍪←⍵}1 2 3 ⋄ a" => "1 2\n3 4");
    gives!("a←(1 2)'xy' ⋄ _←{0::0 ⋄ (2⊃a)+←⍵}1 ⋄ a" => "(1 2)'xy'");
    gives!("a←0(1 2) ⋄ _←{0::0 ⋄ (⍵⊃2⊃a)←7}3 ⋄ a" => "0(1 2)");
}

#[test]
fn a_change_in_place_spares_other_names() {
    gives!("a←0(⍳40) ⋄ b←a ⋄ (2⊃a),←0 ⋄ (≢2⊃a),≢2⊃b" => "41 40");
    gives!("a←⍳400 ⋄ b←1↓a ⋄ b[1]←0 ⋄ a[3]←9 ⋄ (3↑a),2↑b" => "1 2 9 0 3");
    gives!("a←⍳3 ⋄ _←{a{⍺,a}←⍵}0 ⋄ a" => "1 2 3 1 2 3");
    gives!("a←⍳3 ⋄ _←{a[⍵]{⍺++/a}←0}¨1 2 ⋄ a" => "7 14 3");
    gives!("{a←1 2 3 ⋄ a[⍵]←0 ⋄ a}¨1 2" => "(0 2 3)(1 0 3)");
    shows!("x y←1 1 1⍴7 ⋄ x+y" => "14");
}

#[test]
fn an_error_guard_restores_system_variables() {
    shows!("{0::⎕IO ⋄ ⎕IO←0 ⋄ ÷⍵}0" => "1");
    shows!("{⎕PP←3 ⋄ 0::⎕PP ⋄ ⎕PP←5 ⋄ ÷⍵}0" => "3");
    shows!("⎕RL←7 ⋄ {0::⊃⎕RL ⋄ ⎕RL←9 ⋄ ÷⍵}0" => "7");
}
