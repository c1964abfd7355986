//! `orders.price`

use crate::shown;
use apl_runtime::{ErrorKind, apl};
use std::collections::VecDeque;

/// It has no conversion of its own.
struct Order {
    price: f64,
    count: u64,
    place: [i32; 2],
    buyer: Buyer,
}

struct Buyer {
    name: String,
}

struct Shop {
    rate: f32,
    orders: Vec<Order>,
}

fn order(price: f64, count: u64, name: &str) -> Order {
    Order { price, count, place: [1, 2], buyer: Buyer { name: name.into() } }
}

#[test]
fn a_collection_gives_a_column() {
    let orders = vec![order(1.5, 2, "Ann"), order(4.0, 3, "Bo")];
    assert_eq!(shown(apl!("+/orders.price×orders.count")), "15");
    assert_eq!(shown(apl!("⍴orders.place")), "2 2");
    assert_eq!(shown(apl!("≢¨orders.buyer.name")), "3 2");
    assert_eq!(shown(apl!("{orders.price[⍵]}¨2 1")), "4 1.5");
    let slice = &orders[..1];
    assert_eq!(shown(apl!("⍴slice.price")), "1");
    assert_eq!(shown(apl!("+/none.price", none = &orders[..0])), "0");
    assert_eq!(shown(apl!("some.count", some = orders.iter().rev().collect::<Vec<_>>())), "3 2");
    assert_eq!(shown(apl!("queue.count", queue = VecDeque::from(orders))), "2 3");
}

#[test]
fn a_struct_gives_its_field() {
    let shop = Box::new(Shop { rate: 0.5, orders: vec![order(2.0, 1, ""), order(6.0, 1, "")] });
    assert_eq!(shown(apl!("shop.rate×shop.orders.price")), "1 3");
    let shops = [shop];
    assert_eq!(shown(apl!("+/¨shops.orders.price")), "8");
}

#[test]
fn a_million_rows_and_a_bad_one() {
    let mut orders: Vec<Order> = (0..1_000_000).map(|count| order(0.5, count, "")).collect();
    assert_eq!(shown(apl!("⌈/orders.price×orders.count")), "499999.5");
    orders[7].count = u64::MAX;
    assert_eq!(apl!("+/orders.count").unwrap_err().kind(), ErrorKind::Domain);
}
