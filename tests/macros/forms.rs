use apl_runtime::prelude::*;
use apl_runtime::{Error, ErrorKind, Settings};

#[test]
fn free_names_borrow_and_bindings_take_any_expression() -> Result<()> {
    let prices = vec![3.0, 4.5, 6.0];
    assert_eq!(f64::try_from(&apl!("(+/prices)÷≢prices")?)?, 4.5);
    assert_eq!(Vec::<f64>::try_from(&apl!("k×prices", k = 2.0)?)?, [6.0, 9.0, 12.0]);
    assert_eq!(apl!("+/tail", tail = prices[1..],)?.to::<f64>()?, 10.5);
    assert_eq!(apl!("prices[1]←0 ⋄ prices")?.to::<Vec<f64>>()?, [0.0, 4.5, 6.0]);
    assert_eq!(prices, [3.0, 4.5, 6.0]);
    Ok(())
}

#[test]
fn a_result_outlives_the_slice_that_it_was_read_from() -> Result<()> {
    let mut data = vec![1.5; 1000];
    let (same, part, nested) = (apl!("data")?, apl!("10↓data")?, apl!("data data")?);
    data.fill(0.0);
    drop(data);
    assert_eq!(apl!("(+/same),(+/part),+/∊nested")?.to::<[f64; 3]>()?, [1500.0, 1485.0, 3000.0]);
    Ok(())
}

#[test]
fn one_expression_returns_several_results() -> Result<()> {
    let (total, word, rest): (i32, String, Vec<u8>) = apl!("(+/⍳4) 'ten' (⍳2)")?.to()?;
    assert_eq!((total, word.as_str(), rest), (10, "ten", vec![1, 2]));
    Ok(())
}

#[test]
fn a_function_or_a_bare_argument_makes_a_function_value() -> Result<()> {
    assert_eq!(apl!("× / ⍳ ⍵").monadic(5)?, Array::from(120));
    assert_eq!(apl!("( + / ⍵ ) ÷ ≢ ⍵").monadic([10, 20, 30, 40])?, Array::from(25));
    assert_eq!(apl!("+.×").dyadic([1, 2], [3, 4])?, Array::from(11));
    assert_eq!(apl!("⍺←10 ⋄ ⍺-⍵").monadic(1)?, Array::from(9));
    assert_eq!(apl!("⍺+⍵").monadic(1).unwrap_err().kind(), ErrorKind::Value);
    Ok(())
}

#[test]
fn dice_cover_each_face() -> Result<()> {
    let counts: [u32; 6] = apl!("+ / ( ⍳ 6 ) ∘ . = ? 1000 ⍴ 6")?.to()?;
    assert_eq!(counts.iter().sum::<u32>(), 1000);
    assert!(counts.iter().all(|&count| count > 60));
    Ok(())
}

#[test]
fn words_are_functions_and_operands() -> Result<()> {
    let (double, gcd) = (apl!("2×⍵"), Function::lift2(|a: i64, b: i64| if b == 0 { a } else { a % b }));
    assert_eq!(apl!("twice⍣4⊢1", fn twice = &double)?, Array::from(16));
    assert_eq!(apl!("f/17 5", fn f = gcd)?, Array::from(2));
    assert_eq!(apl!("(f,g)¨1 2", fn f = &double, fn g = apl!("-"))?.to::<Vec<Vec<i32>>>()?, [[2, -1], [4, -2]]);
    Ok(())
}

#[test]
fn a_guard_catches_a_closures_error() -> Result<()> {
    let picky = Function::from_monadic(|_| Err(Error::new(ErrorKind::Length, "no")));
    assert_eq!(apl!("{5::⎕EN ⋄ f ⍵}0", fn f = &picky)?, Array::from(5));
    Ok(())
}

#[test]
fn a_run_time_error_points_at_the_glyph() {
    let (a, b) = ([1, 2], [1, 2, 3]);
    let (error, line) = (apl!("2×a+b").unwrap_err(), line!());
    let expected =
        format!("LENGTH ERROR: the shapes [2] and [3] do not match\n --> {}:{line}\n  | 2×a+b\n  |    ^", file!());
    assert_eq!(error.to_string(), expected);
}

#[test]
fn settings_stay_inside_their_call() -> Result<()> {
    let from_zero = apl!("⎕IO←0 ⋄ {⍳⍵}");
    assert_eq!(apl!("(f 2),⍳2", fn f = &from_zero)?, Array::from([0, 1, 1, 2]));
    assert_eq!(Settings::default().index_origin(0)?.apply(|| apl!("⍳2"))?, Array::from([1, 2]));
    Ok(())
}

#[test]
fn backticks_and_look_alikes_spell_glyphs() -> Result<()> {
    assert_eq!(apl!("+/`i10")?, Array::from(55));
    assert_eq!(apl!("'`i'")?, Array::from("`i"));
    assert_eq!(apl!("a←∣−2⋆3 ◊ (∼a∈8)^1")?, Array::from(0));
    Ok(())
}

#[test]
fn the_expansion_reads_like_the_apl() {
    let rust = apl_expansion!("turned←k⌽data ⋄ ⍉turned");
    assert!(rust.contains("rotate(") && rust.contains("let turned"), "{rust}");
}

#[test]
fn the_manual_shows_the_current_expansion() {
    let rust = apl_expansion!("+/price×1+tax");
    let from_run = &rust[rust.find("pub(super) fn run").unwrap()..];
    assert!(include_str!("../../docs/macros.md").contains(from_run), "update docs/macros.md:\n{from_run}");
}
