fn main() {
    let _ = apl_runtime::apl!("order.self", order = 1);
}
