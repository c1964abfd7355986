//! Runs the prompt with piped input.

use std::io::Write;
use std::process::{Command, Stdio};

/// What it printed, what errors it printed, and whether it succeeded.
fn run(arguments: &[&str], input: &str) -> (String, String, bool) {
    let mut prompt = Command::new(env!("CARGO"))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
        .args(["run", "--quiet", "--example", "repl", "--"])
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    prompt.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = prompt.wait_with_output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap(), output.status.success())
}

#[test]
fn an_argument_is_evaluated() {
    assert_eq!(run(&["+/`i100"], ""), ("5050\n".into(), String::new(), true));
}

#[test]
fn names_persist_and_an_error_changes_nothing() {
    let input = "x←?1E9 ⋄ y←x\nx=y\nmean←+/÷≢\nf←{\n  ⍵+x-y\n}\n⎕IO←0\nx←÷0\nf mean⍳3\nit(1 2)\n)rust ⌽x\n";
    let (printed, errors, succeeded) = run(&[], input);
    assert!(
        printed.starts_with("1\n1\n┌─┬───┐\n│1│1 2│\n└─┴───┘\n") && printed.contains("fn run"),
        "{printed}{errors}"
    );
    assert!(errors.starts_with("DOMAIN ERROR") && !succeeded, "{errors}");
}
