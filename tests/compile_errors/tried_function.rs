fn main() -> apl_runtime::Result<()> {
    let _ = apl_runtime::apl!("+/")?;
    Ok(())
}
