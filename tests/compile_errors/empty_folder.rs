apl_runtime::include_apl!(mod library = "files/notes");

fn main() {}
