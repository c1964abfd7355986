apl_runtime::include_apl!(mod library = "files/several.apl");

fn main() {}
