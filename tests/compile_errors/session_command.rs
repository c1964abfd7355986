fn main() {
    let _ = apl_runtime::apl!(")copy dfns\n1");
}
