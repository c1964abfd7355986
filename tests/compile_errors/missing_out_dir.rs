apl_runtime::include_apl!(mod made = concat!(env!("OUT_DIR"), "/made.apl"));

fn main() {}
