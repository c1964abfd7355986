//! Prints the Rust that the Life one-liner becomes.

fn main() {
    println!("{}", apl_runtime::apl_expansion!("↑1 grid∨.∧3 4=+/,¯1 0 1∘.⊖¯1 0 1∘.⌽⊂grid"));
}
