//! `⎕NEXISTS`, `⎕NPARTS`, `⎕MKDIR` and `⎕NDELETE`, which take the names of files and never their contents.

use super::files::file_error;
use super::options::Options;
use super::text::{is_one_text, shaped, string, strings, texts};
use crate::error::ensure;
use crate::{Array, Result};
use std::ffi::OsStr;
use std::path::{self, Path, PathBuf};
use std::{fs, io};

/// `⎕NEXISTS ⍵`
pub fn nexists(options: &[&Array], left: Option<&Array>, right: &Array) -> Result<Array> {
    ensure!(left.is_none(), Syntax, "⎕NEXISTS takes no left argument");
    let wildcard = Options::new("⎕NEXISTS", &["Wildcard"], options)?.boolean("Wildcard", false)?;
    let has_match = |name: &str| matching(Path::new(name)).is_ok_and(|found| !found.is_empty());
    each_name(right, 0.into(), |name| Ok((fs::symlink_metadata(name).is_ok() || wildcard && has_match(name)).into()))
}

/// `⍺ ⎕NPARTS ⍵`
pub fn nparts(options: &[&Array], left: Option<&Array>, right: &Array) -> Result<Array> {
    Options::new("⎕NPARTS", &[], options)?;
    let normalizing = left.map_or(Ok(false), |flag| flag.single_boolean("the left argument of ⎕NPARTS"))?;
    each_name(right, strings([""; 3])?, |name| match normalizing {
        true => strings(parts(&normalized(name).map_err(|cause| file_error("place", name, cause))?)),
        false => strings(parts(name)),
    })
}

/// `⍺ ⎕MKDIR ⍵`
pub fn mkdir(options: &[&Array], left: Option<&Array>, right: &Array) -> Result<Array> {
    let is_unique = Options::new("⎕MKDIR", &["Unique"], options)?.boolean("Unique", false)?;
    let Flags { is_lenient, is_deep } = Flags::new(left)?;
    each_name(right, if is_unique { "".into() } else { 0.into() }, |name| {
        let failed = |cause| file_error("create", name, cause);
        if is_unique {
            return string(&create_unique_folder(name, is_deep).map_err(failed)?);
        }
        match create_folder(Path::new(name), is_deep) {
            Err(_) if is_lenient && Path::new(name).is_dir() => Ok(0.into()),
            outcome => outcome.map(|()| 1.into()).map_err(failed),
        }
    })
}

/// `⍺ ⎕NDELETE ⍵`
pub fn ndelete(options: &[&Array], left: Option<&Array>, right: &Array) -> Result<Array> {
    let wildcard = Options::new("⎕NDELETE", &["Wildcard"], options)?.boolean("Wildcard", false)?;
    let Flags { is_lenient, is_deep } = Flags::new(left)?;
    let delete_all = |name: &str| {
        // A separator after a link would stand for the link's target.
        let path = Path::new(name.trim_end_matches(path::is_separator));
        let paths = if wildcard { matching(path)? } else { vec![path.to_owned()] };
        paths.iter().try_for_each(|path| delete(path, is_deep))?;
        Ok::<usize, io::Error>(paths.len())
    };
    each_name(right, 0.into(), |name| match delete_all(name) {
        Err(cause) if is_lenient && cause.kind() == io::ErrorKind::NotFound => Ok(0.into()),
        outcome => Array::try_new(outcome.map_err(|cause| file_error("delete", name, cause))?),
    })
}

/// The left argument of `⎕MKDIR` and `⎕NDELETE`.
struct Flags {
    /// It is no error that there is nothing to do.
    is_lenient: bool,
    /// The folders above are created too, or those below deleted.
    is_deep: bool,
}

impl Flags {
    fn new(left: Option<&Array>) -> Result<Flags> {
        let flags = left.map_or(Ok(0), |flags| flags.single_integer("the left argument"))?;
        ensure!((0..=3).contains(&flags), Domain, "the left argument must be 0, 1, 2 or 3, not {flags}");
        Ok(Flags { is_lenient: flags % 2 == 1, is_deep: flags >= 2 })
    }
}

/// The result for one name, or a list of those for several.
fn each_name(names: &Array, fill: Array, work: impl Fn(&str) -> Result<Array>) -> Result<Array> {
    if is_one_text(names) {
        return work(&names.text("a file name")?);
    }
    let results = texts(names, "a file name")?.iter().map(|name| work(name)).collect::<Result<_>>()?;
    shaped(names.shape(), results, fill)
}

/// The folder, the base name and the extension.
fn parts(name: &str) -> [&str; 3] {
    let (folder, file) = name.split_at(name.rfind(path::is_separator).map_or(0, |separator| separator + 1));
    let dot = file.rfind('.').filter(|_| !matches!(file, "." | ".."));
    let (base, extension) = file.split_at(dot.unwrap_or(file.len()));
    [folder, base, extension]
}

fn normalized(name: &str) -> io::Result<String> {
    let absolute = path::absolute(if name.is_empty() { "./" } else { name })?;
    Ok(absolute.to_string_lossy().replace(path::MAIN_SEPARATOR, "/"))
}

fn create_folder(path: &Path, with_parents: bool) -> io::Result<()> {
    if let Some(parent) = path.parent().filter(|_| with_parents) {
        fs::create_dir_all(parent)?;
    }
    fs::create_dir(path)
}

fn create_unique_folder(start: &str, with_parents: bool) -> io::Result<String> {
    loop {
        let name: String = start.chars().chain(std::iter::repeat_with(fastrand::alphanumeric).take(6)).collect();
        match create_folder(Path::new(&name), with_parents) {
            Err(_) if fs::symlink_metadata(&name).is_ok() => {}
            outcome => return outcome.map(|()| name),
        }
    }
}

fn delete(path: &Path, with_contents: bool) -> io::Result<()> {
    match fs::symlink_metadata(path)?.is_dir() {
        true if with_contents => fs::remove_dir_all(path),
        true => fs::remove_dir(path),
        false => fs::remove_file(path),
    }
}

/// The entries that the path's last part matches.
fn matching(path: &Path) -> io::Result<Vec<PathBuf>> {
    let letters = |name: &OsStr| name.to_string_lossy().chars().collect::<Vec<char>>();
    let pattern = letters(path.file_name().unwrap_or_default());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let entries = fs::read_dir(folder.unwrap_or(Path::new(".")))?.flatten();
    let found = entries.filter(|entry| matches_wildcards(&pattern, &letters(&entry.file_name())));
    Ok(found.map(|entry| entry.path()).collect())
}

fn matches_wildcards(pattern: &[char], name: &[char]) -> bool {
    // Whether the pattern so far matches the name's first 0, 1, 2… letters.
    let mut reaches: Vec<bool> = (0..=name.len()).map(|length| length == 0).collect();
    for &symbol in pattern {
        let first = reaches.iter().position(|&reached| reached);
        let next = |length: usize| match symbol {
            '*' => first.is_some_and(|first| first <= length),
            _ => length > 0 && reaches[length - 1] && (symbol == '?' || symbol == name[length - 1]),
        };
        reaches = (0..=name.len()).map(next).collect();
    }
    reaches[name.len()]
}
