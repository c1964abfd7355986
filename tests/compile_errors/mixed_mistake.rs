apl_runtime::include_mixed!("files/broken.aplrs");

fn main() {}
