apl_runtime::include_apl!(mod library = "files/odd");

fn main() {}
