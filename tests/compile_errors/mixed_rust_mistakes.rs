apl_runtime::include_mixed!("files/mixed/open_string.aplrs");
apl_runtime::include_mixed!("files/mixed/stray_bracket.aplrs");
apl_runtime::include_mixed!("files/mixed/bare_glyph.aplrs");
apl_runtime::include_mixed!("files/mixed/open_bracket.aplrs");
apl_runtime::include_mixed!("files/mixed/open_braces.aplrs");
apl_runtime::include_mixed!("files/mixed/bad_token.aplrs");

fn main() {}
