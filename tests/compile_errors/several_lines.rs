fn main() {
    let _ = apl_runtime::apl!(
        "mean←{
            (+/⍵)÷
        }
        mean 1 2"
    );
}
