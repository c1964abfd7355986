//! `⎕DT`, `⎕TS`, `⎕DL` and `⎕AI`.

use apl_runtime::apl;
use std::time::{SystemTime, UNIX_EPOCH};

#[test]
fn known_moments() {
    shows!("20 ⎕DT⊂2001 9 9 1 46 40" => "1000000000");
    gives!("1 33 40 50 53 61{⍺ ⎕DT ⍵}¨⊂⊂2000 1 1 12" => "36525.5 36526.5 36526.5 2451545 51544.5 20000101120000");
    gives!("¯11 ⎕DT⊂2021 1 3" => "⊂2020 53 7 0 0 0 0");
    gives!("¯10 ⎕DT⊂2024 12 31" => "⊂2024 366 0 0 0 0");
    gives!("33 ¯20 ⎕DT ¯1.25" => "⊂18991229 60000");
    shows!("40 ⎕DT(1900 2 28)(1900 3 1)" => "59 61");
    gives!("31 ⎕DT⊂1970 1 1" => "116444736000000000");
}

#[test]
fn every_code_comes_back() {
    shows!(
        "numbers←1 2,(9+⍳8),20 21 30 31 32 33,(39+⍳5),(49+⍳7),60 61 70
         moment←⊂2031 7 19 23 59 58 0
         ⍴{~moment≡⍵ ¯1 ⎕DT ¯1 ⍵ ⎕DT moment}¨⍛/numbers,¯1 ¯2 ¯3 ¯10 ¯11 ¯20 ¯30" => "0"
    );
    shows!("stamps←(⊂2025 3 4 5 6 7),¨¯1+⍳1000 ⋄ stamps≡¯1 ⎕DT 1 ⎕DT stamps" => "1");
}

#[test]
fn validation() {
    shows!("0 ⎕DT(2024 2 29)(2023 2 29)(2024 1 1 24)(,4001)'Z' 'z' 1E300(8⍴1)" => "1 0 0 0 1 0 0 0");
    fails!("1 ⎕DT⊂2023 2 29" => Domain);
    fails!("41 ⎕DT⊂1903 1 1" => Domain);
    fails!("99 ⎕DT 1" => Domain);
}

#[test]
fn the_clock() {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs();
    assert!(apl!("20 ⎕DT'Z'").unwrap().to::<u64>().unwrap().abs_diff(now) < 60);
    shows!("⌊0.5+3600÷⍨(20 ⎕DT'AMNY')-20 ⎕DT'Z'" => "1 12 ¯1 ¯12");
    shows!("60>|-/20 ⎕DT ⎕TS'J'" => "1");
    shows!("before←3⊃⎕AI ⋄ waited←⎕DL 0.05 ⋄ (waited≥0.05),49≤(3⊃⎕AI)-before" => "1 1");
    fails!("⎕DL ¯1" => Domain);
}
