fn main() {
    let _ = apl_runtime::apl!("cfg←⍬ ⋄ cfg.size←4");
}
