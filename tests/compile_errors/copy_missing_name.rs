fn main() {
    let _ = apl_runtime::apl!("'dubble'⎕CY'files/sound.apl' ⋄ 1");
}
