//! Iterators, queues, sets, maps and `Option`.

use crate::shown;
use apl_runtime::{Array, ErrorKind, Result, apl, with_memory_budget};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

#[test]
fn iterators() -> Result<()> {
    let words = "to be".split(' ');
    assert_eq!(shown(apl!("≢¨words")), "2 2");
    assert_eq!(shown(apl!("+/odd", odd = (1..6).filter(|n| n % 2 == 1).map(|n| n * n))), "35");
    assert_eq!(apl!("⌽").monadic("abc".chars().skip(1))?.to::<String>()?, "cb");
    let endless = with_memory_budget(1 << 20, || Array::try_from_iter((0..).filter(|n| n % 2 == 0)));
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::WsFull);
    Ok(())
}

#[test]
fn queues_and_sets() -> Result<()> {
    let mut queue = VecDeque::from([[3.0, 4.0]]);
    queue.push_front([1.0, 2.0]);
    assert_eq!(apl!("+⌿queue")?.to::<VecDeque<u8>>()?, [4, 6]);
    let set = BTreeSet::from(['b', 'a']);
    assert_eq!(apl!("set")?.to::<String>()?, "ab");
    assert_eq!(apl!("set,'ac'")?.to::<HashSet<char>>()?, HashSet::from(['a', 'b', 'c']));
    Ok(())
}

#[test]
fn maps_are_pairs() -> Result<()> {
    let stock = BTreeMap::from([("ink", 3), ("pen", 4)]);
    assert_eq!(shown(apl!("+/⊢/↑stock")), "7");
    assert_eq!(apl!("⌽¨stock")?.to::<HashMap<u8, String>>()?[&4], "pen");
    assert_eq!(apl!("{⍺,≢⍵}⌸'aba'")?.to::<BTreeMap<char, usize>>()?, BTreeMap::from([('a', 2), ('b', 1)]));
    let twice = apl!("(1 2)(1 3)")?.to::<HashMap<u8, u8>>();
    assert_eq!(twice.unwrap_err().message(), "the key 1 comes twice");
    Ok(())
}

#[test]
fn an_option_has_one_item_or_none() -> Result<()> {
    let readings = vec![Some(1.5), None, Some(3.0)];
    assert_eq!(shown(apl!("(+/∊readings),≢¨readings")), "4.5 1 0 1");
    assert_eq!(apl!("2×readings")?.to::<Vec<Option<f64>>>()?, [Some(3.0), None, Some(6.0)]);
    let names = vec![Some(String::new()), None];
    assert_eq!(apl!("names")?.to::<Vec<Option<String>>>()?, names);
    assert_eq!(apl!("7")?.to::<Option<u8>>()?, Some(7));
    assert!(apl!("1 2")?.to::<Option<u8>>().is_err());
    Ok(())
}

#[cfg(feature = "arrow")]
#[test]
fn arrow_nulls_travel_as_options() -> Result<()> {
    use arrow_array::Float64Array;
    let column = Float64Array::from(vec![Some(1.0), None]);
    let doubled: Vec<Option<f64>> = apl!("2×x", x = Array::try_from_iter(&column)?)?.to()?;
    assert_eq!(Float64Array::from(doubled), Float64Array::from(vec![Some(2.0), None]));
    Ok(())
}
