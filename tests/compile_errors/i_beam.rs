fn main() {
    let _ = apl_runtime::apl!("819⌶1");
}
