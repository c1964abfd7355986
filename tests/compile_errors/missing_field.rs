struct Order {
    price: f64,
}

fn main() {
    let orders = vec![Order { price: 1.0 }];
    let _ = apl_runtime::apl!("+/orders.cost");
}
