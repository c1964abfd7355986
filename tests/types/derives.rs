//! `ToArray` and `FromArray`, derived and by hand.

use crate::shown;
use apl_runtime::{Array, FromArray, Result, ToArray, apl};

#[derive(ToArray, FromArray, Debug, PartialEq, Clone, Copy)]
enum Size {
    Small = 1 << 2,
    /// With a comment.
    Large,
}

#[derive(ToArray, FromArray, Debug, PartialEq)]
struct Order {
    pub(crate) price: f64,
    #[allow(unused)]
    r#type: Size,
    tags: Vec<(String, u8)>,
}

#[derive(ToArray, FromArray, Debug, PartialEq)]
#[apl(crate = ::apl_runtime)]
struct Pair<T: Copy, const N: usize = 2>(pub [T; N], pub (u8, u8))
where
    T: PartialEq;

#[derive(ToArray)]
struct Label<'a> {
    text: &'a str,
}

#[derive(ToArray, FromArray, Debug, PartialEq)]
struct Tree {
    value: i32,
    children: Vec<Tree>,
}

#[derive(ToArray, FromArray, Debug, PartialEq)]
struct Nothing;

#[test]
fn a_struct_is_the_vector_of_its_fields() -> Result<()> {
    let order = Order { price: 1.5, r#type: Size::Large, tags: vec![("new".into(), 7)] };
    assert_eq!(apl!("order")?, apl!("1.5 'Large'(,⊂'new' 7)")?);
    assert_eq!(apl!("order")?.to::<Order>()?, order);
    assert_eq!(apl!("⌽¨pair", pair = Pair([1, 2], (3, 4)))?.to::<Pair<i8>>()?, Pair([2, 1], (4, 3)));
    assert_eq!(shown(apl!("⊃label", label = Label { text: "hi" })), "hi");
    assert_eq!(apl!("x", x = Nothing)?.to::<Nothing>()?, Nothing);
    Ok(())
}

#[test]
fn rows_of_a_matrix_become_structs() -> Result<()> {
    let orders: Vec<Order> = apl!("2 3⍴1 'Small' ⍬ 2 'Large' ⍬")?.to()?;
    assert_eq!(orders[1], Order { price: 2.0, r#type: Size::Large, tags: Vec::new() });
    assert_eq!(shown(apl!("⍴↑none", none = &orders[..0])), "0 3");
    Ok(())
}

#[test]
fn a_type_may_hold_itself() -> Result<()> {
    let tree = Tree { value: 1, children: vec![Tree { value: 2, children: Vec::new() }] };
    assert_eq!(apl!("10×tree")?.to::<Tree>()?.children[0], Tree { value: 20, children: Vec::new() });
    Ok(())
}

#[test]
fn a_misfit_names_its_field() -> Result<()> {
    let message = |array: Array| array.to::<Order>().unwrap_err().message().to_owned();
    assert_eq!(message(apl!("1 2")?), "an array of shape [2] does not fit the 3 fields of Order");
    assert_eq!(message(apl!("1 'Huge' ⍬")?), "Order.type: Size has no variant `Huge`, only Small Large");
    Ok(())
}

#[derive(Debug, PartialEq)]
struct Cents(i64);

impl ToArray for Cents {
    fn to_array(&self) -> Result<Array> {
        self.0.to_array()
    }
}

impl FromArray for Cents {
    fn from_array(array: &Array) -> Result<Self> {
        array.to().map(Cents)
    }
}

#[test]
fn the_traits_are_open() -> Result<()> {
    let prices = vec![Cents(5), Cents(7)];
    assert_eq!(apl!(r"+\prices")?.to::<Vec<Cents>>()?, [Cents(5), Cents(12)]);
    Ok(())
}
