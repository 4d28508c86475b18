//! Checks that all parsers agree on each input, runs them in turns, and prints ratios and peak memory.
//!
//!     cargo run --release --manifest-path benches/Cargo.toml -- [--only WORD] [--chart FILE.svg] [FILE.json…] [FOLDER…]
//!
//! The folders hold Lua, preprocessed C, Python, Dhall and `Cargo.toml` files.

#[path = "../../examples/language/ast.rs"]
mod ast;
mod builds;
mod chart;
mod corpus;
mod inputs;
#[path = "../../examples/json/grammar.rs"]
mod json_grammar;
mod languages;
#[path = "../../tests/support/memory.rs"]
mod memory;
mod peers;
mod race;
mod recovery;
#[path = "../../examples/language/grammar.rs"]
mod script_grammar;
mod workloads;

use std::path::Path;
use std::process::ExitCode;

use race::Benchmark;

/// peg and pest recurse on nesting, and must not lose for want of stack.
const STACK_SIZE: usize = 2 << 30;

fn run() -> Result<(), String> {
    let mut benchmark = Benchmark::default();
    let mut chart_path = None;
    let (mut documents, mut corpus) = (Vec::new(), corpus::Corpus::default());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--only" => benchmark.only = arguments.next().ok_or("--only needs a word from a workload's title")?,
            "--chart" => chart_path = Some(arguments.next().ok_or("--chart needs a file to write")?),
            path if Path::new(path).is_dir() => {
                corpus.add_folder(Path::new(path)).map_err(|error| format!("cannot read {path}: {error}"))?
            }
            path => {
                let text = std::fs::read_to_string(path).map_err(|error| format!("cannot read {path}: {error}"))?;
                json_grammar::json::GRAMMAR.recognize(&text).map_err(|error| format!("{path}: {error}"))?;
                documents.push((Path::new(path).file_name().unwrap_or_default().to_string_lossy().into_owned(), text));
            }
        }
    }
    documents.push(("generated".to_owned(), inputs::json(1 << 20)));

    println!("| Workload | Parser | Time | Against the first | Peak memory |\n|---|---|--:|--:|--:|");
    workloads::run_all(&mut benchmark, &documents, &corpus);
    if benchmark.wants("recovery") {
        recovery::report(&corpus);
    }
    if benchmark.wants("builds") {
        builds::report().map_err(|error| format!("cannot time the builds: {error}"))?;
    }
    chart_path.map_or(Ok(()), |path| {
        std::fs::write(&path, chart::draw(&benchmark.results)).map_err(|error| format!("cannot write {path}: {error}"))
    })
}

fn main() -> ExitCode {
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run).expect("a thread can be started");
    match thread.join() {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(message)) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
        Err(_) => ExitCode::FAILURE,
    }
}
