fn main() {
    let _ = apl_runtime::apl!("⎕NS''");
    let _ = apl_runtime::apl!("⎕NEW 1");
    let _ = apl_runtime::apl!("⎕LOAD'x'");
    let _ = apl_runtime::apl!("⎕TID");
    let _ = apl_runtime::apl!("⎕SH'ls'");
    let _ = apl_runtime::apl!("⎕NUNTIE 1");
    let _ = apl_runtime::apl!("⎕TRAP");
    let _ = apl_runtime::apl!("⎕AVU");
}
