apl_runtime::include_apl!(mod library = concat!(env!("APL_NOT_SET"), "/a.apl"));

fn main() {}
