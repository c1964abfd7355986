apl_runtime::include_apl!(mod library = "files/sound.apl", k = 2);

fn main() {}
