//! The system functions for text, files, time and errors. The expected values follow from Dyalog's manual.

#[macro_use]
#[path = "../language/checks.rs"]
mod checks;

#[cfg(feature = "csv")]
mod csv;
#[cfg(feature = "datetime")]
mod datetime;
mod diagnostics;
mod execute;
mod files;
mod format;
mod paths;
#[cfg(feature = "regex")]
mod regex;
mod representation;

use apl_runtime::{Array, Result};
use checks::*;
use std::path::PathBuf;

/// A path in a folder of this test's own, with no file at it.
fn scratch(name: &str) -> String {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("system");
    std::fs::create_dir_all(&folder).unwrap();
    let path = folder.join(name);
    if path.exists() {
        std::fs::remove_file(&path).unwrap();
    }
    path.into_os_string().into_string().unwrap()
}

/// A file that holds these bytes.
fn saved(name: &str, bytes: &[u8]) -> String {
    let path = scratch(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[track_caller]
fn assert_says(result: Result<Array>, words: &str) {
    let text = result.unwrap_err().to_string();
    assert!(text.lines().next().unwrap().contains(words), "{text}");
}
