fn main() {
    apl_runtime::include_mixed!("files/mixed/unnamed.aplrs");
}
