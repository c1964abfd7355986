//! Runs the Rust snippets of the manual as doctests.

macro_rules! pages {
    ($($name:ident = $file:literal,)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($file)]
        mod $name {}
    )*};
}

pages! {
    readme = "../README.md",
    architecture = "architecture.md",
    data = "data.md",
    differences = "differences.md",
    glyphs = "glyphs.md",
    limits = "limits.md",
    macros = "macros.md",
    performance = "performance.md",
    programs = "programs.md",
    runtime = "runtime.md",
    system = "system.md",
    traps = "traps.md",
    tutorial = "tutorial.md",
    typed = "typed.md",
}
