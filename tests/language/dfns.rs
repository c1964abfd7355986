//! Functions and operators in braces.

#[test]
fn guards_and_defaults() {
    gives!("{⍵<0:'neg' ⋄ ⍵=0:'zero' ⋄ 'pos'}¨¯1 0 1" => "'neg' 'zero' 'pos'");
    shows!("{,1:2 ⋄ 3}0" => "2");
    fails!("{⍵:1 ⋄ 0}2" => Domain);
    fails!("{⍵:1 ⋄ 0}1 1" => Length);
    shows!("f←{⍺←10 ⋄ ⍺+⍵} ⋄ (f 1),2 f 1" => "11 3");
    shows!("f←{⍺←⊢ ⋄ ⍺-⍵} ⋄ (f 1),5 f 1" => "¯1 4");
    shows!("1{⍺←÷⍵ ⋄ ⍺}0" => "1");
    shows!("{⍵+1 ⋄ ⍵+2}0" => "1");
    shows!("1+{r←⍵×2}3" => "7");
    shows!("{⍵>0:r←1 ⋄ 2}5" => "1");
    fails!("1+{⍵:1}0" => Value);
}

#[test]
fn scope() {
    shows!("x←1 ⋄ f←{x←⍵ ⋄ x} ⋄ (f 5),x" => "5 1");
    shows!("x←1 ⋄ f←{x} ⋄ g←{x←2 ⋄ f ⍵} ⋄ g 0" => "1");
    shows!("x←1 ⋄ f←{x+⍵} ⋄ x←10 ⋄ f 1" => "11");
    shows!("x←1 ⋄ f←x∘+ ⋄ x←10 ⋄ f 1" => "2");
    shows!("x←1 ⋄ {x←x+⍵ ⋄ x}5" => "6");
    shows!("{t←0 ⋄ _←{t+←⍵}¨⍳⍵ ⋄ t}4" => "10");
    shows!("{t←0 ⋄ _←{t⊢←⍵}⍵ ⋄ t}4" => "4");
    shows!("{v←0 0 ⋄ _←{v[⍵]←7}⍵ ⋄ v}2" => "0 7");
    shows!("{f←{g ⍵} ⋄ g←{⍵×2} ⋄ f ⍵}4" => "8");
    shows!("{f←+ ⋄ a←1 f 2 ⋄ f←× ⋄ a f ⍵}4" => "12");
    shows!("{f←+ ⋄ a←1 f 2 ⋄ f←5 ⋄ a f}4" => "3 5");
}

#[test]
fn recursion() {
    shows!("{⍵≤1:1 ⋄ ⍵×∇⍵-1}10" => "3628800");
    shows!("0{⍵=0:⍺ ⋄ (⍺+1)∇⍵-1}300000" => "300000");
    shows!("even←{⍵=0:1 ⋄ odd ⍵-1} ⋄ odd←{⍵=0:0 ⋄ even ⍵-1} ⋄ even¨7 10" => "0 1");
    shows!("{0=≡⍵:1 ⋄ +/∇¨⍵}1(2 3)(4(5 6))" => "6");
    shows!("2{⍺=0:⍵+1 ⋄ ⍵=0:(⍺-1)∇ 1 ⋄ (⍺-1)∇ ⍺ ∇ ⍵-1}3" => "9");
    shows!("{1≥≢⍵:⍵ ⋄ p←⊃⍵ ⋄ (∇(⍵<p)/⍵),((⍵=p)/⍵),∇(⍵>p)/⍵}3 1 4 1 5" => "1 1 3 4 5");
}

#[test]
fn operators() {
    shows!("twice←{⍺⍺ ⍺⍺ ⍵} ⋄ 2∘×twice twice 1" => "16");
    shows!("op←{⍺⍺,⍵⍵,⍵} ⋄ (1 op 2)3" => "1 2 3");
    shows!("while←{⍵⍵ ⍵:∇ ⍺⍺ ⍵ ⋄ ⍵} ⋄ {⍵×2}while{⍵<100}1" => "128");
    shows!("pow←{⍵⍵=0:⍵ ⋄ (⍺⍺ ∇∇(⍵⍵-1))⍺⍺ ⍵} ⋄ (2∘×pow 5)1" => "32");
    shows!("else←{⍺:⍺⍺ ⍵ ⋄ ⍵⍵ ⍵} ⋄ 1 0-else÷¨4" => "¯4 0.25");
    gives!("leaf←{0=≡⍵:⍺⍺ ⍵ ⋄ ∇¨⍵} ⋄ {⍵ ⍵}leaf 1(2 3)" => "(1 1)((2 2)(3 3))");
    shows!("foldl←{⊃⍺⍺⍨/(⌽⍵),⊂⍺} ⋄ 10-foldl 1 2 3" => "4");
    gives!("each←¨ ⋄ inverse←⍣¯1 ⋄ +\\inverse each(1 3)(2 5)" => "(1 2)(2 3)");
    shows!("over←{⍺←⊢ ⋄ (⍵⍵ ⍺)⍺⍺ ⍵⍵ ⍵} ⋄ 'abc'-over≢'d'" => "2");
    shows!("over←{⍺←⍣0 ⋄ (⍺⍺ ⍺)⍵⍵ ⍺⍺ ⍵} ⋄ (1(-over+)2),(-over×)2" => "¯3 ¯1");
    shows!("cps←{⍵=0:⍺⍺ 1 ⋄ n←⍵ ⋄ k←⍺⍺ ⋄ {k n×⍵}∇∇ ⍵-1} ⋄ ⊢cps 5" => "120");
    shows!(",{⍺ ⍺⍺[0.5]⍵}⍨1 2" => "1 2\n1 2");
}

#[test]
fn error_guards() {
    shows!("{11::'domain' ⋄ ÷⍵}0" => "domain");
    shows!("{4 5::⎕EN ⋄ 1 2+⍵}1 2 3" => "5");
    fails!("{5::0 ⋄ ÷⍵}0" => Domain);
    shows!("{0::'outer' ⋄ 11::'inner' ⋄ ÷⍵}0" => "inner");
    shows!("{0::'outer' ⋄ 0::÷⍵ ⋄ ÷⍵}0" => "outer");
    fails!("{a←÷⍵ ⋄ 0::1 ⋄ a}0" => Domain);
    shows!("f←{÷⍵} ⋄ {0::¯1 ⋄ f ⍵}¨2 0" => "0.5 ¯1");
    shows!("{500::⎕EN ⋄ 'mine'⎕SIGNAL 500}0" => "500");
    shows!("{⎕SIGNAL(⍵<0)/11 ⋄ ⍵}3" => "3");
    fails!("{⍵<0:'negative'⎕SIGNAL 11 ⋄ ⍵}¯3" => Domain);
}

#[test]
fn branches_for_other_uses() {
    shows!("f←{⍺←⊢ ⋄ 1≡⍺ 1:⍵ ⋄ (≢⍺)↑⍵} ⋄ (f 1 2),'a'f 3 4" => "1 2 3");
    shows!("f←{⍺←⊢ ⋄ 1≡⍺ 1:⍵ ⋄ a←⍺ ⋄ ⍵,a} ⋄ (f 1),3 f 2" => "1 2 3");
    shows!("op←{⍺:⍺⍺ ⍵ ⋄ ⍵+(⍺⍺)} ⋄ (1(-op)2),0(5 op)2" => "¯2 7");
    fails!("{⍺←⊢ ⋄ ⍵:0 ⋄ ≢⍺}0" => Syntax);
    shows!("{⍵:1 ⋄ ⍺+1}1" => "1");
    fails!("{⍵:1 ⋄ ⍺+1}0" => Value);
}
