fn main() {
    let _ = apl_runtime::apl!("∇r←F x;f\nf←+\n:While x>0\nf←f∘-\n:EndWhile\nr←f x\n∇\nF 1");
}
