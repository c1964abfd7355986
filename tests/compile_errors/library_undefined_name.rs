apl_runtime::include_apl!(mod library = "files/undefined.apl");

fn main() {}
