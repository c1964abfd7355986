//! The forms of `⎕SIGNAL`.

use apl_runtime::apl;

#[test]
fn numbers() {
    fails!("⎕SIGNAL 300 11" => Signal(300));
    fails!("⎕SIGNAL 1006" => Signal(1006));
    fails!("⎕SIGNAL 1000" => Domain);
    fails!("⎕SIGNAL 1 1⍴300" => Rank);
    gives!("⊢⎕SIGNAL ''" => "''");
    gives!("⊢⎕SIGNAL 0" => "0");
    fails!("'reset'⎕SIGNAL 0" => Domain);
}

#[test]
fn names_and_values() {
    fails!("⎕SIGNAL⊂⊂'EN' 300" => Signal(300));
    fails!("⎕SIGNAL⊂2 2⍴'Vendor' 'us' 'EN' 5" => Length);
    let error = apl!("⎕SIGNAL⊂('Message' 'why')('EN' 300)('EM' 'what')").unwrap_err();
    assert_eq!(error.message(), "what: why");
}

#[test]
fn bad_descriptions() {
    fails!("⎕SIGNAL⊂'EN' 300" => Domain);
    fails!("⎕SIGNAL⊂⊂'EN' 0" => Domain);
    fails!("⎕SIGNAL⊂⊂'EM' 'no number'" => Domain);
    fails!("⎕SIGNAL⊂('EN' 300)('DM' 'x')" => Domain);
    fails!("⎕SIGNAL⊂('EN' 300)('Vendor' 1)" => Domain);
    fails!("'both'⎕SIGNAL⊂⊂'EN' 300" => Domain);
}
