fn main() {
    let _ = apl_runtime::apl!("⎕FX ⌽'F' '1'");
}
