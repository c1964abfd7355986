fn main() {
    let (x, tx) = ([5, 6], [1, 2]);
    let _ = apl_runtime::apl!("+\tx");
}
