apl_runtime::include_apl!(mod library = format!("a.apl"));

fn main() {}
