apl_runtime::include_apl!("files/sound.apl");

fn main() {}
