//! Control structures, labels and branches.

use apl_runtime::{Array, Result, apl};

#[test]
fn conditions_stop_at_the_first_that_decides() {
    shows!("∇r←F x\n:If x=0\n:OrIf 1<÷x\nr←'small'\n:ElseIf x>0\n:AndIf x<9\nr←'mid'\n:Else\nr←'big'\n:End\n∇\n∊F¨0 0.5 3 20" => "smallsmallmidbig");
    shows!("∇r←F x;y\nr←0\n:If x>0\ny←÷x\n:AndIf y<1\nr←y\n:EndIf\n∇\nF¨0 0.5 4" => "0 0 0.25");
    fails!("∇F x\n:If x\n:EndIf\n∇\nF 2" => Domain);
}

#[test]
fn loops_test_at_either_end() {
    shows!("n←27 ⋄ k←0\n:While n≠1\nn←(1+2|n)⊃(n÷2)(1+3×n)\nk+←1\n:EndWhile\nk" => "111");
    shows!("n←0\n:Repeat\nn+←1\n:Until n>2\n:AndIf 0=5|n\nn" => "5");
    shows!("n←0\n:While n<9\nn+←2\n:Until n=4\nn" => "4");
    shows!("v←⍬ ⋄ n←0\n:Repeat\nn+←1\n:If 2|n ⋄ :Continue ⋄ :EndIf\nv,←n\n:Until n≥5\nv" => "2 4");
    shows!("n←0 ⋄ :Repeat ⋄ :If 3<n←n+1 ⋄ :Leave ⋄ :EndIf ⋄ :EndRepeat ⋄ n" => "4");
}

#[test]
fn for_takes_items_in_ravel_order() {
    shows!("v←⍬\n:For x :In 2 2⍴'a' 'bc' 1 2\nv,←≢x\n:EndFor\nv" => "1 2 1 1");
    shows!("v←⍬\n:For i j :In ⍳2 2\nv,←10⊥i j\n:EndFor\nv" => "11 12 21 22");
    shows!("v←⍬\n:For (a b) :InEach (1 2 3)((4 5)6 7)\nv,←a++/b\n:EndFor\nv" => "10 8 10");
    shows!("⎕IO←0 ⋄ v←⍬ ⋄ n←,3\n:For i :In ⍳n\nv,←i\ni←9\n:EndFor\nv" => "0 1 2");
    shows!("v←⍬\n:For i :In ⍳¨1 2\nv,←i\n:EndFor\nv" => "1 1 2");
    shows!(":For i :In ⍳3\nlast←i\n:EndFor\nlast,i" => "3 3");
    fails!(":For i :In ⍳0\nlast←i\n:EndFor\nlast" => Value);
    fails!("n←⊃⊂¯1\n:For i :In ⍳n\n:EndFor" => Domain);
}

#[test]
fn select_matches_whole_arrays() {
    shows!("∇r←F x\n:Select x\n:Case 'ab'\nr←1\n:CaseList 'a' 'cd' 5\nr←2\n:Else\nr←0\n:EndSelect\n∇\nF¨'ab' 'cd' 5(,'a')" => "1 2 2 0");
}

#[test]
fn a_trap_keeps_what_its_body_assigned() {
    shows!("∇r←F x\nr←0\n:Trap 11\nr←1\nr←2+÷x\nr+←1\n:EndTrap\n∇\nF¨0 1" => "1 4");
    shows!("∇r←F n\n:Trap 0\n⎕SIGNAL n\n:Case 5\nr←'len'\n:CaseList 3 4\nr←'idx'\n:Else\nr←⍕⎕EN\n:EndTrap\n∇\n∊F¨5 4 200" => "lenidx200");
    shows!("∇r←F x\n:Trap 11\n:Trap 5\nr←÷x\n:Else\nr←'inner'\n:EndTrap\n:Else\nr←'outer'\n:EndTrap\n∇\nF 0" => "outer");
    shows!("v←⍬\n:For x :In 1 0 2 ¯1 4\n:Trap 11\n:If x<0 ⋄ :Leave ⋄ :EndIf\nv,←÷x\n:Else\n:Continue\n:EndTrap\nv,←0\n:EndFor\nv" => "1 0 0.5 0");
    shows!("∇r←F v;x\n:Trap 11\nr←0\n:For x :In v\nr+←÷x\n:If r>5 ⋄ :Return ⋄ :EndIf\n:EndFor\n:EndTrap\nr←-r\n∇\n(F 1 1 0 1),F 0.1 0" => "¯2 10");
    shows!(":Trap 0 ⋄ 'why'⎕SIGNAL 11 ⋄ :Else ⋄ ⎕DMX.(EN EM) ⋄ :EndTrap" => "11  why");
    fails!("∇F x\n:Trap 5\nx←÷x\n:EndTrap\n∇\nF 0" => Domain);
}

#[test]
fn branches_go_to_labels_and_lines() {
    shows!("∇r←F x\n→(neg,zero,pos)[2+×x]\nneg:r←'-' ⋄ →0\nzero:r←'0' ⋄ :GoTo 0\npos:r←'+'\n∇\nF¨¯5 0 5" => "-0+");
    shows!("∇r←F n\nr←1\nagain:→(n≤1)⍴0\nr×←n ⋄ n-←1\n→again\n∇\nF 5" => "120");
    shows!("∇r←F x;to\nto←x⊃a b\n→to\na:r←'a'\n→99\nb:r←'b'\n∇\nF¨2 1" => "ba");
    shows!("∇r←F n\nr←0\nr+←n ⋄ n-←1\n→(n>0)/2\n∇\nF 4" => "10");
    shows!("∇r←F x\nr←1\n→⎕LC+2×x\nr←2\nr←r,3\n∇\nF 1" => "1 3");
    shows!("n←0\nagain:n+←1\n→(n<5)/again\nn" => "5");
    fails!("∇F x\n→x\nx←0\n∇\nF 2" => Nonce);
}

#[test]
fn many_names_may_each_be_unassigned() {
    shows!("∇r←F x;a;b;c;d
        :If x[1] ⋄ a←1 ⋄ :EndIf
        :If x[2] ⋄ b←2 ⋄ :EndIf
        :If x[3] ⋄ c←3 ⋄ :EndIf
        :If x[4] ⋄ d←4 ⋄ :EndIf
        r←(⎕NC'a'),(⎕NC'b'),(⎕NC'c'),⎕NC'd'
        :If ∧/x ⋄ r←a b c d ⋄ :EndIf
        ∇
        ∊F¨(1 0 0 1)(0 0 0 0)(1 1 1 1)" => "2 0 0 2 0 0 0 0 1 2 3 4");
}

#[test]
fn structures_work_on_rust_variables_and_in_functions_of_omega() -> Result<()> {
    let (total, data) = (100, [1, 2, 3]);
    assert_eq!(apl!(":For x :In data ⋄ total+←x ⋄ :EndFor ⋄ total")?, Array::from(106));
    assert_eq!(apl!(":If total>5 ⋄ 'big' ⋄ :Else ⋄ 'small' ⋄ :EndIf")?, Array::from("big"));
    assert_eq!(apl!("f←{⍵×k} ⋄ s←0 ⋄ :For k :In data ⋄ s+←f 2 ⋄ :EndFor ⋄ s,f 1")?, Array::from([12, 3]));
    let sum = apl!("s←0 ⋄ :For x :In ⍵ ⋄ s+←x ⋄ :EndFor ⋄ s");
    assert_eq!([sum.monadic(data)?, sum.monadic(5)?], [Array::from(6), Array::from(5)]);
    Ok(())
}

/// A copy at each step would take hours, and a frame for each would pass the budget.
#[test]
fn long_loops_neither_copy_nor_recurse() -> Result<()> {
    let fill = apl!(
        "∇r←Fill n;i;v;w
        v←n⍴0 ⋄ w←⍬
        :For i :In ⍳n
            :If 2|i ⋄ v[i]←i ⋄ :Else ⋄ w,←i ⋄ :EndIf
        :EndFor
        r←(+/v)+(+/w)
        ∇"
    );
    let total = apl_runtime::with_memory_budget(64 << 20, || fill.monadic(1_000_000))?;
    assert_eq!(total, Array::from(500_000_500_000_i64));
    Ok(())
}
