//! Validates JSON files of any size, or standard input, and points at the first fault in each.
//!
//!     cargo run --release --example json -- examples/json/sample.json

mod grammar;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use earley_runtime::ReadError;
use grammar::json;

/// Enough of the text before a chunk to show the start of a faulty line.
const CONTEXT: usize = 256;
const PROGRESS_STEP: u64 = 64 << 20;

/// Keeps the latest bytes for the excerpt, and shows progress on a terminal.
struct Watched<R> {
    reader: R,
    recent: Vec<u8>,
    total: u64,
    shows_progress: bool,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.read(buffer)?;
        self.recent.drain(..self.recent.len().saturating_sub(CONTEXT));
        self.recent.extend_from_slice(&buffer[..length]);
        let steps_before = self.total / PROGRESS_STEP;
        self.total += length as u64;
        if self.shows_progress && self.total / PROGRESS_STEP > steps_before {
            eprint!("\r{} MiB", self.total >> 20);
        }
        Ok(length)
    }
}

/// The input's length, or what to say about it.
fn validate(reader: impl Read) -> Result<u64, String> {
    let mut input = Watched { reader, recent: Vec::new(), total: 0, shows_progress: io::stderr().is_terminal() };
    let outcome = json::GRAMMAR.recognize_reader(&mut input);
    if input.shows_progress && input.total >= PROGRESS_STEP {
        eprint!("\r\x1B[K");
    }
    match outcome {
        Ok(()) => Ok(input.total),
        Err(ReadError::Parse(error)) => {
            let excerpt = error.excerpt_from(&input.recent, input.total - input.recent.len() as u64);
            Err(format!("{error}\n{excerpt}"))
        }
        Err(other) => Err(other.to_string()),
    }
}

fn report(name: &str, outcome: Result<u64, String>) -> bool {
    match outcome {
        Ok(length) => writeln!(io::stdout(), "{name}: valid JSON, {length} bytes").is_ok(),
        Err(message) => {
            eprintln!("{name}: {message}");
            false
        }
    }
}

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let mut all_valid = !paths.is_empty() || report("standard input", validate(io::stdin().lock()));
    for path in paths {
        let outcome = File::open(&path).map_err(|error| format!("cannot open the file: {error}")).and_then(validate);
        all_valid &= report(&path.to_string_lossy(), outcome);
    }
    if all_valid { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
