apl_runtime::include_apl!(mod library = "files/twins");

fn main() {}
