apl_runtime::include_mixed!("files/gone.aplrs");

fn main() {}
