apl_runtime::include_apl!(mod broken = "files/broken.apl");

fn main() {}
