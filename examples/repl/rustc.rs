//! Builds and runs one line's program. Calling rustc directly, on libraries that cargo has built, keeps that short.

use crate::Outcome;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

pub struct Rustc {
    library: PathBuf,
    folder: TempDir,
}

fn messages(output: &[u8]) -> impl Iterator<Item = Value> {
    output.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok())
}

impl Rustc {
    /// Repeats the build that made this program, to learn where its libraries are.
    pub fn new() -> Outcome<Self> {
        let build = Command::new(env!("CARGO"))
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
            .args(["build", "--quiet", "--example", "repl", "--message-format", "json"])
            .args(cfg!(not(debug_assertions)).then_some("--release"))
            .args(cfg!(feature = "full").then_some("--features=full"))
            .stderr(Stdio::inherit())
            .output()
            .map_err(|cause| format!("cannot run cargo: {cause}"))?;
        let artifact = messages(&build.stdout).find(|message| message["target"]["name"] == "apl_repl");
        let library = artifact.as_ref().and_then(|artifact| artifact["filenames"][0].as_str());
        Ok(Rustc { library: library.ok_or("cargo could not build the runtime")?.into(), folder: TempDir::new()? })
    }

    fn program(&self) -> PathBuf {
        self.folder.path().join("line").with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// Compiles the body of `main`. The inner error is what the compiler said.
    pub fn compile(&self, body: &str) -> Outcome<Result<(), String>> {
        let source = format!("use apl_repl::{{apl_runtime::*, *}}; fn main() -> std::process::ExitCode {{ {body} }}");
        std::fs::write(self.folder.path().join("prompt"), source)?;
        let beside_cargo =
            Path::new(env!("CARGO")).with_file_name("rustc").with_extension(std::env::consts::EXE_EXTENSION);
        let libraries = self.library.parent().ok_or("the runtime is in no folder")?;
        let output = Command::new(if beside_cargo.exists() { &beside_cargo } else { Path::new("rustc") })
            .current_dir(self.folder.path())
            .args(["prompt", "--edition=2024", "--error-format=json", "-Awarnings", "-Cstrip=debuginfo"])
            .args(cfg!(not(debug_assertions)).then_some("-O"))
            .arg(format!("--extern=apl_repl={}", self.library.display()))
            .arg(format!("-Ldependency={}", libraries.display()))
            .arg("-o")
            .arg(self.program())
            .output()
            .map_err(|cause| format!("cannot run rustc: {cause}"))?;
        if output.status.success() {
            return Ok(Ok(()));
        }
        let first = messages(&output.stderr).find(|message| message["level"] == "error");
        let message = first.as_ref().and_then(|error| error["message"].as_str());
        Ok(Err(message.unwrap_or("the compiler was stopped").into()))
    }

    /// Runs what was compiled last, and gives whether it succeeded.
    pub fn run(&self) -> Outcome<bool> {
        let status = Command::new(self.program()).arg(self.folder.path()).status()?;
        if status.code().is_none() {
            eprintln!("INTERRUPT");
        }
        Ok(status.success())
    }
}
