apl_runtime::include_apl!(mod gone = "files/gone.apl");

fn main() {}
