//! System variables and functions.

#[test]
fn index_origin() {
    shows!("⎕IO←0 ⋄ (⍳2),(⍋5 4),('ab'⍳'b'),(⍸0 1),1⊃7 8" => "0 1 1 0 1 1 8");
    shows!("⎕io←0 ⋄ +/[0]2 2⍴⍳4" => "2 4");
    shows!("⎕IO←0 ⋄ 1 2,[¯0.5]3 4" => "1 2\n3 4");
    shows!("⎕IO←0 ⋄ 1 2⍸0 1" => "¯1 0");
    shows!("(⍳2),{⎕IO←0 ⋄ ⍳⍵}2" => "1 2 0 1");
    shows!("f←{⍳⍵} ⋄ {⎕IO←0 ⋄ f ⍵}2" => "0 1");
    shows!("{0::⍳2 ⋄ {⎕IO←0 ⋄ ÷⍵}⍵}0" => "1 2");
}

#[test]
fn other_variables() {
    shows!("⎕CT←0 ⋄ 0.3=0.1+0.2" => "0");
    shows!("⎕CT←1E¯10 ⋄ 1=1+1E¯11" => "1");
    fails!("⎕CT←1 ⋄ 0" => Domain);
    shows!("⎕PP←3 ⋄ ⍕○1 100" => "3.14 314");
    shows!("⎕DIV←1 ⋄ 0 5÷0" => "0 0");
    shows!("⎕RL←7 ⋄ a←?9⍴99 ⋄ ⎕RL←7 ⋄ a≡?9⍴99" => "1");
    gives!("⎕ML←0 ⋄ ∊1 'a'" => "0 ' '");
    gives!("⎕ML←3 ⋄ ⊃1 0 1⊂'abc'" => "⍪'ac'");
    shows!("⎕PP←17 ⋄ ⍕0.1,0.1+0.2" => "0.1 0.30000000000000004");
    shows!("⎕PP←34 ⋄ ⍕2*62" => "4611686018427387904");
}

#[test]
fn text() {
    shows!("(¯2↑⎕A),2↑⎕D" => "YZ01");
    shows!("⎕UCS'a⍳'" => "97 9075");
    shows!("'UTF-8'⎕UCS'é'" => "195 169");
    shows!("'UTF-16'⎕UCS 55357 56832" => "😀");
    fails!("⎕UCS ¯1" => Domain);
    gives!("1 ⎕C'aé' 5" => "'AÉ' 5");
    gives!("⎕VFI'1 x ¯2.5'" => "(1 0 1)(1 0 ¯2.5)");
    gives!("','⎕VFI'1,,2 3'" => "(1 1 0)(1 0 0)");
}

#[test]
fn utf8_in_signed_bytes() {
    shows!("'UTF-8' 83 ⎕UCS'aé⍴'" => "97 ¯61 ¯87 ¯30 ¯115 ¯76");
    shows!("'UTF-8' 83 ⎕UCS 97 ¯61 ¯87" => "aé");
    gives!("'UTF-8' 83 ⎕UCS''" => "⍬");
    gives!("'UTF-8' 83 ⎕UCS ⍬" => "''");
    gives!("('UTF-8' 0 ⎕UCS'é')((⊂'UTF-16')⎕UCS'é')" => "(195 169)(,233)");
    fails!("'UTF-8' 83 ⎕UCS 195 169" => Domain);
    fails!("'UTF-8' ⎕UCS ¯61 ¯87" => Domain);
    fails!("'UTF-16' 83 ⎕UCS'é'" => Domain);
    fails!("'UTF-8' 163 ⎕UCS'é'" => Domain);
    fails!("'UTF-8' 83 0 ⎕UCS'é'" => Length);
    fails!("(0⍴⊂'UTF-8')⎕UCS'é'" => Length);
    fails!("(1 2⍴'UTF-8' 83)⎕UCS'é'" => Rank);
}

#[test]
fn the_atomic_vector_has_the_classic_order() {
    shows!("(≢∪⎕AV),⎕AV⍳' a0A⍣'" => "256 5 18 49 66 256");
    shows!("⎕AV[48+⍳10]" => "0123456789");
}
