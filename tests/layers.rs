//! The runtime's modules import only from their own layer and those below it.

use std::path::{Path, PathBuf};

/// From the bottom up. Each has its modules, and the items that the crate's root takes from them.
const LAYERS: &[&str] = &[
    "kernel",
    "context error Error ErrorKind Frame Result Settings with_memory_budget",
    "array Array",
    "scalar layout",
    "primitives",
    "operate",
    "fuse",
    "function glyphs convert display methods Function FromArray ToArray Iter operators",
    "system",
    "emitted macros __private",
];

fn layer(name: &str) -> usize {
    let found = LAYERS.iter().position(|layer| layer.split(' ').any(|member| member == name));
    found.unwrap_or_else(|| panic!("`{name}` is in no layer"))
}

fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// The first segment of each path that starts at `crate::`, outside comments.
fn imports(source: &str) -> Vec<String> {
    let code: String = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let name =
        |text: &str| text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect::<String>();
    let mut found = Vec::new();
    for rest in code.split("crate::").skip(1) {
        found.push(name(rest));
        let mut depth = 0;
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (c, depth) {
                (_, 0) => break,
                ('{' | ',', 1) => found.push(name(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    found.retain(|name| !name.is_empty());
    found
}

#[test]
fn grouped_imports_are_all_seen() {
    let source = "// crate::no\nuse crate::{A, b::{c, d},\n e as f,};\nlet x = crate::g::h(i, j);";
    assert_eq!(imports(source), ["A", "b", "e", "g"]);
}

#[test]
fn no_import_points_up() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("apl-runtime/src");
    let mut faults = Vec::new();
    for file in files(&root).into_iter().filter(|file| !file.ends_with("src/lib.rs")) {
        let module = Path::new(file.strip_prefix(&root).unwrap().iter().next().unwrap());
        let own = layer(module.file_stem().unwrap().to_str().unwrap());
        // The macros name the whole crate on behalf of their users.
        let source =
            std::fs::read_to_string(&file).unwrap().replace("$crate::kernel", "crate::kernel").replace("$crate::", "");
        let upward = imports(&source).into_iter().filter(|name| layer(name) > own);
        faults.extend(upward.map(|name| format!("{} imports {name}", file.display())));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
