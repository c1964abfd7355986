apl_runtime::include_apl!(mod library = "files/latin1.apl");

fn main() {}
