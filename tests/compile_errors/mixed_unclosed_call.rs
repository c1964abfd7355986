apl_runtime::include_mixed!("files/unclosed.aplrs");

fn main() {}
