//! What happens in one cell does not reach the others, however many are worked on at once.

#[test]
fn an_overflow_rounds_only_its_own_cell() {
    shows!("⊃{1000003|×/⍵+⍳3}¨1000000+100000×⍳64" => "299000");
    shows!("⊃{10|×/⍵+⍳3}⍤0⊢1000000+100000×⍳64" => "6");
    shows!("⊃{10|⍵⊥1 1 1}¨64⍴1000000001 4000000000" => "3");
    shows!("2⊃{10|×/⍵}⌺3⊢1000001 1000001 1000001,100⍴3000000" => "1");
    shows!("⊃{10|⊃(⍵÷1)×⍵,⍵}¨64⍴1000000001" => "1");
    shows!("⊃-/(255 3⍴9007199254740993 9007199254740993 1)⍪0 9223372036854775807 ¯9" => "1");
    shows!("⊃-⌿⍉(20 3⍴9007199254740993 9007199254740993 1)⍪0 9223372036854775807 ¯9" => "1");
}

#[test]
fn each_cell_has_its_own_fill_item() {
    shows!("(' ',1⌽1,'a')≡2⊃{¯3↑⍵⌽⍵,'a'}¨64⍴0 1" => "1");
    shows!("' '=({¯3↑⍵⌽⍵,'a'}⍤0⊢64⍴0 1)[1 2;1]" => "0 1");
}

#[test]
fn a_stencil_must_fit_even_if_its_window_is_unused() {
    shows!("{5::'length' ⋄ ⍵∧(~⍵)∨{1∨0}⌺3 3⊢⍵}1 0 1" => "length");
}
