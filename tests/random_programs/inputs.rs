//! The Rust variables that a program may read.

/// Each input's name, its class of item as in `generator/rules.txt`, and its axes. The axis `n` is the value of `n`.
pub const INPUTS: [(&str, char, &str); 13] = [
    ("flag", 'b', ""),
    ("int", 'i', ""),
    ("other", 'i', ""),
    ("real", 'r', ""),
    ("letter", 'c', ""),
    ("mask", 'b', "n"),
    ("ints", 'i', "n"),
    ("reals", 'r', "n"),
    ("text", 'c', "n"),
    ("triple", 'i', "3"),
    ("point", 'r', "3"),
    ("table", 'i', "n3"),
    ("square", 'r', "33"),
];
