fn main() {
    let _ = apl_runtime::apl!("{ω+1}2");
}
