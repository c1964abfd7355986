//! Calls with no result, and assignment to outer names.

#[test]
fn a_missing_result_is_an_error_wherever_it_is_used() {
    shows!("f←{⍵:1} ⋄ {6::'none' ⋄ got←f ⍵ ⋄ got}0" => "none");
    shows!("f←{⍵:1} ⋄ {6::'none' ⋄ ⊢f ⍵}0" => "none");
    shows!("f←{⍵:1} ⋄ {6::'none' ⋄ {⍵}f¨⍵}1 0" => "none");
    fails!("f←{⍵:1} ⋄ got←f 0" => Value);
    fails!("f←{⍵:1} ⋄ (⊢f)¨0 0 ⋄ 1" => Value);
    fails!("f←{⍵:1} ⋄ f/0 0 ⋄ 1" => Value);
}

#[test]
fn a_whole_statement_needs_no_result() {
    shows!("f←{⍵:1} ⋄ f 0 ⋄ f¨0 1 ⋄ 0 1∘.f 0 1 ⋄ f⍤0⊢0 1 ⋄ 'done'" => "done");
    shows!("f←{⍵:1} ⋄ all←{⍵≡⍬:0 ⋄ f¨⍵} ⋄ all 0 1 ⋄ 'done'" => "done");
    shows!("via←{⍵<0:0 ⋄ ⍺⍺ ⍵} ⋄ {⍵:1}via 0 ⋄ 'done'" => "done");
}

#[test]
fn jot_assigns_the_nearest_variable_or_makes_one() {
    shows!("save←{kept∘←⍵} ⋄ _←save 7 ⋄ kept+1" => "8");
    shows!("kept←1 ⋄ _←{kept←2 ⋄ {kept∘←⍵}3}0 ⋄ kept" => "1");
    shows!("_←{(a b)∘←⍵}1 2 ⋄ b-a" => "1");
    fails!("save←{⍵:kept∘←⍵ ⋄ 0} ⋄ _←save 0 ⋄ kept" => Value);
}

#[test]
fn settings_with_no_meaning_here_are_accepted() {
    shows!("⎕IO ⎕ML ⎕WX←0 1 3 ⋄ ⎕PW←120 ⋄ ⎕FR←645 ⋄ ⎕PW,⎕FR,⍳2" => "120 645 0 1");
}

#[test]
fn several_selections_take_a_value_each() {
    shows!("v←10 20 30 ⋄ (v[1] v[3])←v[3] v[1] ⋄ v" => "30 20 10");
    shows!("v←1 2 ⋄ _←{((⊃v)(v[2]))+←⍵}5 6 ⋄ v" => "6 8");
}

#[test]
fn a_script_may_end_by_leaving_the_session() {
    shows!("]box on\n1+1\n⎕OFF\n" => "2");
}

#[test]
fn an_outer_product_may_be_a_right_operand() {
    gives!("(1 2)(3 4)∘.∘.+⊂10 20" => "(1 2)(3 4)∘.(∘.+)⊂10 20");
}
