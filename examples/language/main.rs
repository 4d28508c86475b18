//! Parses a program in a small scripting language, and prints its syntax tree.
//!
//!     cargo run --example language -- examples/language/sample.script

mod ast;
mod grammar;

use std::process::ExitCode;

fn run() -> Result<(), String> {
    let path = std::env::args_os().nth(1).ok_or("usage: language FILE")?;
    let source = std::fs::read(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let program = grammar::script::program(&source).map_err(|error| format!("{error}\n{}", error.excerpt(&source)))?;
    program.iter().for_each(|statement| println!("{statement:#?}"));
    Ok(())
}

fn main() -> ExitCode {
    run().inspect_err(|message| eprintln!("{message}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
