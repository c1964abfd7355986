//! Writes `APL_PROGRAMS` random programs, one for each seed from `APL_SEED` on.

mod functions;
#[path = "../inputs.rs"]
mod inputs;
mod leaves;
mod rules;
mod statements;
mod types;
mod values;
mod writer;

use std::env;
use std::path::Path;

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

fn main() -> std::io::Result<()> {
    let first = setting("APL_SEED", 0);
    let count = setting("APL_PROGRAMS", 150);
    let rules = rules::read();
    let names = inputs::INPUTS.map(|(name, ..)| name).join(" ");
    let mut code = format!("programs! {{ (n {names})\n");
    for seed in first..first + count {
        let text = writer::Writer::new(&rules, seed).program();
        code += &format!("seed_{seed} {seed} r\"\n{text}\"\n");
    }
    code += "}\n";
    let folder = env::var_os("OUT_DIR").expect("cargo runs this script");
    std::fs::write(Path::new(&folder).join("programs.rs"), code)
}
