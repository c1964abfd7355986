//! An APL prompt. Each line is compiled by `apl!` and rustc, as it would be in your own crate.
//!
//! `cargo run --example repl`, or `cargo run --example repl -- '+/⍳10'` to print one value.

mod keys;
mod rustc;
mod session;
mod source;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use session::Session;
use std::io::IsTerminal;
use std::process::ExitCode;

const HELP: &str = "\
Type APL. A backtick and a key make a glyph: `i is ⍳. `it` is the last value shown.
  )rust EXPRESSION   the Rust that the expression compiles to
  )names             the variables and definitions so far
  )clear             forget them
  )box on|off        whether nested arrays are drawn in boxes
  )keys              the key of each glyph
  )off               leave, as Ctrl-D does";

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
    let succeeded = match arguments.join(" ").as_str() {
        "--help" | "-h" => {
            println!("usage: repl [EXPRESSION]\n\n{HELP}");
            Ok(true)
        }
        "" => Session::new().and_then(|mut session| prompt(&mut session)),
        text => Session::new().and_then(|mut session| obey(&mut session, &keys::with_glyphs(text))),
    };
    match succeeded {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

/// Gives `false` if input that was piped in had an error.
fn prompt(session: &mut Session) -> Outcome<bool> {
    let is_interactive = std::io::stdin().is_terminal();
    let mut editor = DefaultEditor::new()?;
    let history = std::env::current_exe()?.with_extension("history");
    if is_interactive {
        keys::bind(&mut editor);
        // There is no history on the first run.
        let _ = editor.load_history(&history);
        // Ctrl-C then stops only the line that is running.
        signal_hook::flag::register(signal_hook::consts::SIGINT, Default::default())?;
        println!("APL inside Rust. Type )help for help.");
    }
    let mut text = String::new();
    let mut all_succeeded = true;
    loop {
        match editor.readline(if text.is_empty() { "      " } else { "    · " }) {
            Ok(line) => text += &keys::with_glyphs(&line),
            Err(ReadlineError::Interrupted) => text.clear(),
            Err(ReadlineError::Eof) if text.is_empty() => break,
            Err(ReadlineError::Eof) => return obey(session, &text),
            Err(error) => return Err(error.into()),
        }
        if source::is_unfinished(&text) {
            text.push('\n');
            continue;
        }
        if text.trim().eq_ignore_ascii_case(")off") {
            break;
        }
        if is_interactive {
            editor.add_history_entry(&text)?;
            editor.save_history(&history)?;
        }
        all_succeeded &= obey(session, &text)?;
        text.clear();
    }
    Ok(is_interactive || all_succeeded)
}

/// Gives whether the command or the APL succeeded.
fn obey(session: &mut Session, text: &str) -> Outcome<bool> {
    let text = text.trim();
    if !text.starts_with(')') {
        return session.run(text);
    }
    let (command, argument) = text.split_once(' ').unwrap_or((text, ""));
    match (command.to_lowercase().as_str(), argument.trim()) {
        (")rust", expression) if !expression.is_empty() => return session.show_rust(expression),
        (")names", "") => println!("{}", session.listing()),
        (")clear", "") => session.clear(),
        (")box", setting @ ("on" | "off")) => session.boxed = setting == "on",
        (")keys", "") => println!("{}", keys::chart()),
        (")help", "") => println!("{HELP}"),
        _ => {
            eprintln!("`{text}` is not a command\n{HELP}");
            return Ok(false);
        }
    }
    Ok(true)
}
