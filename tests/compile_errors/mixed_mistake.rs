fn main() {
    apl_runtime::include_mixed!("files/broken.aplrs");
}
