//! Traditional functions and operators: headers, local names and dynamic scope.

#[test]
fn every_header_form_works() {
    shows!("∇r←Answer\nr←6×7\n∇\nAnswer+Answer" => "84");
    shows!("∇{r}←a Join b\nr←a,b\n∇\n1 Join 2" => "1 2");
    shows!("∇(lo hi)←Span(a b c)\nlo←a⌊b⌊c\nhi←a⌈b⌈c\n∇\nSpan 4 9 2" => "2 9");
    shows!("∇Store x\nkept←x\n∇\nStore 5\nkept" => "5");
    shows!("∇r←F x;a\n  ;b ⍝ more locals\na←b←x\nr←a+b\n∇\na←b←0\n(F 2),a,b" => "4 0 0");
    shows!("∇ double←{\n2×⍵\n}\n∇\ndouble 4" => "8");
    fails!("∇r←Sum(a b)\nr←a+b\n∇\nSum⊃⊂1 2 3" => Length);
}

#[test]
fn operators_take_functions_and_arrays() {
    shows!("∇r←(f Twice)x\nr←f f x\n∇\n{⍵×3}Twice 2" => "18");
    shows!("∇r←a(f Under g)b\nr←(g a)f g b\n∇\n¯3+Under|¯4" => "7");
    shows!("∇r←(f Or v)x\n:Trap 0\nr←f x\n:Else\nr←v\n:EndTrap\n∇\n(÷Or 99)¨2 0" => "0.5 99");
    shows!("∇r←(f Use)x\n:If 3=⎕NC'f'\nr←f¨x\n:Else\nr←f\n:EndIf\n∇\n(-Use 1),7 Use 1" => "¯1 7");
    shows!("∇r←(f Deep)x\n:If 0=≡x\nr←f x\n:Else\nr←(f Deep)¨x\n:EndIf\n∇\n∊-Deep 1(2 3)" => "¯1 ¯2 ¯3");
}

#[test]
fn a_left_argument_may_be_missing() {
    shows!("∇r←{by}Step x\n:If 0=⎕NC'by'\nby←1\n:EndIf\nr←x+by\n∇\n(Step 1),10 Step 1" => "2 11");
    shows!("∇r←{by}Step x\n⍎(0=⎕NC'by')/'by←1'\nr←x+by\n∇\n(Step 1),10 Step 1" => "2 11");
    shows!("∇r←{a}F x\nr←900⌶⍬\n∇\n(F 0),0 F 0" => "1 0");
    shows!("f←{0=⎕NC'⍺':'one' ⋄ 'two'} ⋄ (f 0),0 f 0" => "onetwo");
    fails!("∇r←a Add b\nr←a+b\n∇\nAdd 1" => Value);
}

#[test]
fn a_result_that_is_not_assigned_is_missing() {
    shows!("∇r←F x\n:If x\nr←1\n:EndIf\n∇\nF 0\nF¨0 1\nF 1" => "1");
    fails!("∇r←F x\n:If x\nr←1\n:EndIf\n∇\n1+F 0" => Value);
    fails!("∇F x\n∇\ny←F 0" => Value);
    fails!("∇r←F x;t\nr←t\n∇\nt←1\nF 0" => Value);
}

#[test]
fn a_callee_sees_and_changes_its_callers_names() {
    shows!("∇r←Inner\nr←depth\n∇\n∇r←Outer depth\nr←Inner\n∇\ndepth←0\nInner,(Outer 5),Inner" => "0 5 0");
    shows!("∇Bump\nn+←1\n∇\n∇r←Count k;n;i\nn←0\n:For i :In ⍳k\nBump\n:EndFor\nr←n\n∇\nn←100\nBump\n(Count 3),n" => "3 101");
    shows!("∇Set\nv←7\n∇\n∇Middle\nSet\n∇\n∇r←Top;v\nMiddle\nr←v\n∇\nTop" => "7");
    shows!("scaled←{k×⍵}\n∇r←k By x\nr←scaled¨x\n∇\nk←1\n(3 By 1 2),scaled 5" => "3 6 5");
    shows!("∇r←Apply x\nr←f x\n∇\n∇r←k With x;f\nf←{k+⍵}\nr←Apply x\nk←100\nr,←Apply x\n∇\n1 With 2" => "3 102");
}

#[test]
fn each_level_of_a_recursion_has_its_own_names() {
    shows!("∇r←Fact n\n:If n≤1\nr←1\n:Else\nr←n×Fact n-1\n:EndIf\n∇\nFact 10" => "3628800");
    shows!("∇r←A x\nr←⍬\n→(x=0)/0\nr←(B x-1),y\n∇\n∇r←B y\nr←(A y),x\n∇\ny←9\nA 2" => "1 1 2 9");
    #[cfg(not(target_family = "wasm"))]
    shows!("∇r←Down n\n:If n=0\nr←0\n:Else\nr←1+Down n-1\n:EndIf\n∇\nDown 100000" => "100000");
}

#[test]
fn system_variables_are_local_only_if_the_header_says() {
    shows!("∇r←F n;⎕IO\n⎕IO←0\nr←⍳n\n∇\n(F 2),⍳2" => "0 1 1 2");
    shows!("∇Migrate\n⎕ML←2\n∇\n∇Keep;⎕ML\n⎕ML←1\n∇\nMigrate\nKeep\n↑5 6" => "5");
    shows!("∇Zero\n⎕IO←0\n∇\nZero\n⍳2" => "0 1");
}

#[test]
fn local_functions_follow_the_branches() {
    shows!("∇r←F x;f\n:If x<0\nf←-\n:Else\nf←x∘×\n:EndIf\nr←f x\n∇\nF¨¯2 3" => "2 9");
    shows!("∇r←F n;i;add\nadd←{⍵+i}\nr←0\n:For i :In ⍳n\nr←add r\n:EndFor\n∇\nF 4" => "10");
    shows!("∇r←F v;n;note\nn←0\nnote←{n+←⍵}\nnote¨v\nr←n\n∇\nF 1 2 3" => "6");
    shows!("∇Setup\nmean←(+/)÷≢\n∇\n∇r←Use v\nr←mean¨v\n∇\nSetup\nUse(1 3)(4 6)" => "2 5");
    shows!("∇Setup\nhalf←{⍵÷2}\n∇\nSetup\nhalf 8" => "4");
}

#[test]
fn functions_may_be_defined_in_any_order() {
    shows!("x←Even 10\n∇r←Even n\nr←1\n→(n=0)/0\nr←Odd n-1\n∇\n∇r←Odd n\nr←0\n→(n=0)/0\nr←Even n-1\n∇\nx" => "1");
}

#[test]
fn fix_and_execute_compile_their_literals() {
    shows!("⎕FX 'r←Quoted x' 'r←''<'',x,''>'''" => "Quoted");
    shows!("_←⎕FX↑'r←Sq x' 'r←x×x' ⋄ Sq 7" => "49");
    shows!("_←⎕FX 'inc←{' '⍵+1}' ⋄ inc 1" => "2");
    shows!("k←3 ⋄ ⍎'f←{k×⍵}' ⋄ 1+⍎'y←f 2 ⋄ y+y'" => "13");
    shows!("+/⍎¨'1,2' '-16' ⋄ ⊃+/⍎¨'3' '-16'" => "¯13");
    shows!("{0::⎕EN ⋄ ⍎'1 2+'}0" => "2");
}

#[test]
fn names_have_classes() {
    shows!("v←1 ⋄ f←{⍵} ⋄ t←+/ ⋄ o←{⍺⍺ ⍵} ⋄ (⎕NC'v'),(⎕NC'f'),(⎕NC'o'),⎕NC'none'" => "2 3 4 0");
    shows!("v←1 ⋄ f←{⍵} ⋄ t←+/ ⋄ ⎕NC'v' 'f' 't' 'none'" => "2.1 3.2 3.3 0");
    shows!("∇r←Next\n:If 0=⎕NC'n'\nn←0\n:EndIf\nr←n←n+1\n∇\nNext,Next,Next" => "3 2 1");
    shows!("var←1 ⋄ ⎕NC⊂'var'" => "2.1");
    shows!("var←1 ⋄ sum←+/ ⋄ f←{⍵} ⋄ (⎕NC↑'var' 'sum'),(⎕NC⊂,'f'),⍴⎕NC,⊂'sum'" => "2 3 3.2 1");
    shows!("one←two←1 ⋄ _←⎕EX↑'one' 'two' ⋄ ⎕NC'one' 'two'" => "0 0");
    shows!("v←1 ⋄ _←⎕EX'v' ⋄ ⎕NC'v'" => "0");
    shows!("∇F\n⎕SHADOW'v'\nv←2\n∇\nv←1\nF\nv" => "1");
}
