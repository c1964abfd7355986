//! `⎕NPARTS`, `⎕MKDIR` and `⎕NDELETE`.

use crate::assert_says;
use apl_runtime::apl;
use std::path::PathBuf;

/// An empty folder of one test's own, with a `/` after it.
fn empty_folder(name: &str) -> String {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("paths").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(&folder).unwrap();
    format!("{}/", folder.display())
}

#[test]
fn a_name_has_a_folder_a_base_and_an_extension() {
    gives!("⎕NPARTS 'data.d/old.tar.gz'" => "'data.d/' 'old.tar' '.gz'");
    gives!("⎕NPARTS 'a.b/notes' '/up/..' 'x'" => "('a.b/' 'notes' '')('/up/' '..' '')(''(,'x')'')");
    shows!("≢⊃⎕NPARTS 0⍴⊂''" => "3");
    fails!("⎕NPARTS 1 2" => Domain);
    fails!("2 ⎕NPARTS 'a'" => Domain);
}

#[test]
#[cfg(unix)]
fn normalising_makes_a_name_absolute() {
    let here = format!("{}/", std::env::current_dir().unwrap().display());
    gives!("1 ⎕NPARTS ''" => "here '' ''");
    gives!("1 ⎕NPARTS './a//b/./notes.txt'" => "(here,'a/b/')'notes' '.txt'");
    gives!("1 ⎕NPARTS '/home/./..'" => "'/home/' '..' ''");
}

#[test]
fn a_folder_is_made_only_where_the_flags_allow() {
    let top = empty_folder("made");
    shows!("⎕MKDIR top∘,¨'one' 'two'" => "1 1");
    fails!("⎕MKDIR top,'one'" => Signal(22));
    fails!("2 ⎕MKDIR top,'one'" => Signal(22));
    fails!("1 ⎕MKDIR top,'a/b'" => Signal(22));
    shows!("3 ⎕MKDIR top∘,¨'a/b' 'one'" => "1 0");
    fails!("1 ⎕MKDIR name⊣'text'⎕NPUT name←top,'file'" => Signal(22));
    fails!("4 ⎕MKDIR top,'c'" => Domain);
    shows!("names←(⎕MKDIR⍠'Unique' 1)2⍴⊂top,'one' ⋄ (≢∪names),⎕NEXISTS names" => "2 1 1");
}

#[test]
fn only_what_is_named_is_deleted() {
    let top = empty_folder("deleted");
    apl!("⎕MKDIR top,'full' ⋄ 'text'∘⎕NPUT¨top∘,¨'a.txt' 'b.txt' 'c.csv' 'full/d.txt'").unwrap();
    assert_says(apl!("⎕NDELETE top,'*.txt'"), "FILE NAME ERROR: cannot delete");
    shows!("(⎕NDELETE⍠1)top∘,¨'*.txt' '*.txt'" => "2 0");
    shows!("1 ⎕NDELETE top∘,¨'a.txt' 'c.csv'" => "0 1");
    fails!("⎕NDELETE top,'full'" => Signal(19));
    shows!("⎕NEXISTS top,'full/d.txt'" => "1");
    shows!("(⎕NEXISTS top,'full'),2 ⎕NDELETE top,'full/'" => "0 1");
}

#[test]
#[cfg(unix)]
fn deleting_a_link_spares_its_target() {
    let top = empty_folder("linked");
    apl!("⎕MKDIR top,'target' ⋄ 'text'⎕NPUT top,'target/kept'").unwrap();
    std::os::unix::fs::symlink(format!("{top}target"), format!("{top}link")).unwrap();
    shows!("2 ⎕NDELETE top,'link/'" => "1");
    shows!("⎕NEXISTS top∘,¨'link' 'target/kept'" => "0 1");
}
