//! The Rust files of the package that is being compiled.

use std::path::{Path, PathBuf};

/// A package with more files and folders is not searched.
const MOST_ENTRIES: usize = 20_000;

/// Each Rust file that has `wanted` in it, with its text. `None` if the package cannot be searched.
pub fn files_with(wanted: &str) -> Option<Vec<(PathBuf, String)>> {
    search(Path::new(&std::env::var_os("CARGO_MANIFEST_DIR")?), wanted)
}

fn search(package: &Path, wanted: &str) -> Option<Vec<(PathBuf, String)>> {
    let mut found = Vec::new();
    let mut folders = vec![package.to_owned()];
    let mut entries = 0;
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(folder).ok()?.flatten() {
            entries += 1;
            if entries > MOST_ENTRIES {
                return None;
            }
            let path = entry.path();
            let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
            if entry.file_type().ok()?.is_dir() && !is_hidden && !path.join("CACHEDIR.TAG").exists() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = std::fs::read_to_string(&path).ok().filter(|text| text.contains(wanted));
                found.extend(text.map(|text| (path, text)));
            }
        }
    }
    found.sort();
    Some(found)
}

/// The folder of the file that has `spelled` and from which `path` leads somewhere.
pub fn folder_that_names(package: &Path, spelled: &str, path: &str) -> PathBuf {
    let callers = search(package, spelled).unwrap_or_default();
    let folders = callers.iter().filter_map(|(file, _)| file.parent());
    folders.map(Path::to_owned).find(|folder| folder.join(path).exists()).unwrap_or_else(|| package.join("src"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caller_is_found_in_a_subfolder() {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"));
        assert_eq!(folder_that_names(package, "scanner.rs", "scanner.rs"), package.join("src/front"));
        assert_eq!(folder_that_names(package, "nowhere.apl", "nowhere.apl"), package.join("src"));
    }
}
