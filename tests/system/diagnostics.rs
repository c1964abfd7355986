//! `⎕DM`, `⎕DMX` and `⎕EM`.

#[test]
fn event_messages() {
    shows!("⎕EM 5" => "LENGTH ERROR");
    gives!("⎕EM 22 700" => "'FILE NAME ERROR' 'ERROR NUMBER 700'");
}

#[test]
fn the_last_trapped_error() {
    gives!("⎕DM ⎕DMX.EN ⎕DMX.Message" => "(0⍴⊂'')0 ''");
    shows!("↑{0::⎕DM ⋄ 1+÷⍵}0" => "DOMAIN ERROR\n↑{0::⎕DM ⋄ 1+÷⍵}0\n             ∧");
    shows!("{0::⎕DMX.Message ⋄ 1 2+⍵}1 2 3" => "the shapes [2] and [3] do not match");
    shows!("{0::≢⎕DM⊣⎕SIGNAL 0 ⋄ ÷⍵}0" => "0");
}

#[test]
fn signalled_fields() {
    gives!("f←{'too big'⎕SIGNAL 300} ⋄ {0::⎕DMX.EM ⎕DMX.Message(⊃⎕DM) ⋄ f ⍵}0" => "'too big' '' 'too big'");
    gives!(
        "f←{⎕SIGNAL⊂('EN' 11)('ENX' 4)('Vendor' 'us')('Message' 'why')}
         {0::⎕DMX.EM ⎕DMX.ENX ⎕DMX.Vendor ⎕DMX.Message ⋄ f ⍵}0" => "'DOMAIN ERROR' 4 'us' 'why'"
    );
}
