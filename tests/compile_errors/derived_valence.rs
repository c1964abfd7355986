fn main() {
    let _ = apl_runtime::apl!("1+\\2 3");
    let _ = apl_runtime::apl!("∘.+1 2");
}
