//! Turns the pages of the manual into modules, for rustdoc.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use std::path::PathBuf;

/// A module for each page in the calling package's `docs/`. There are none if a checkout has lost that link.
pub fn modules() -> TokenStream {
    let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("docs");
    let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let module = |file: std::fs::DirEntry| {
        let name = format_ident!("{}", file.file_name().to_str()?.strip_suffix(".md")?.replace('-', "_"));
        let text = with_rustdoc_links(&std::fs::read_to_string(file.path()).ok()?);
        Some(quote!(#[doc = #text] pub mod #name {}))
    };
    files.filter_map(module).collect()
}

fn with_rustdoc_links(page: &str) -> String {
    let link = |after: &str| match after.split_once(".md") {
        Some((name, rest)) if name.chars().all(|c| c.is_ascii_lowercase() || c == '-') => {
            format!("crate::manual::{}{rest}", name.replace('-', "_"))
        }
        _ => after.into(),
    };
    page.split("](").map(link).collect::<Vec<String>>().join("](")
}

#[test]
fn links_to_pages_become_paths() {
    let page = "[a](limits.md#threads) x[1](y) [b](#here) see data.md";
    assert_eq!(with_rustdoc_links(page), "[a](crate::manual::limits#threads) x[1](y) [b](#here) see data.md");
}
