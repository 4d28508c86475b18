//! Finds which words of a 100,000-word vocabulary may come next in a JSON text, as constrained text
//! generation must for every token. Words that share a prefix share the work, through a trie.
//!
//!     cargo run --release --example vocabulary -- '{"size": [1, 2'

#[path = "json/grammar.rs"]
mod grammar;

use std::collections::BTreeSet;
use std::error::Error;
use std::process::ExitCode;
use std::time::Instant;

use earley_runtime::Recognizer;

const WORD_COUNT: usize = 100_000;

/// Short runs of letters, digits and signs, like the tokens of a language model.
fn vocabulary() -> Vec<String> {
    let pieces = [
        "e", "t", "a", "o", "n", "r", "s", "l", "u", "f", "é", "0", "1", "7", " ", " ", "\"", ",", ":", ".", "]", "}",
        "[", "{",
    ];
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let mut words = BTreeSet::new();
    while words.len() < WORD_COUNT {
        words.insert((0..=below(6)).map(|_| pieces[below(pieces.len())]).collect::<String>());
    }
    words.into_iter().collect()
}

/// A sorted list of words is a trie: those that share `depth` bytes stand together.
fn walk<'w>(
    words: &'w [String],
    depth: usize,
    recognizer: &mut Recognizer,
    allowed: &mut Vec<&'w str>,
) -> Result<(), Box<dyn Error>> {
    let (ended, longer) = words.split_at(words.partition_point(|word| word.len() == depth));
    allowed.extend(ended.iter().map(String::as_str));
    if longer.is_empty() {
        return Ok(());
    }
    let (here, next_bytes) = (recognizer.checkpoint(), recognizer.next_bytes());
    let mut rest = longer;
    while let Some(byte) = rest.first().map(|word| word.as_bytes()[depth]) {
        let branch;
        (branch, rest) = rest.split_at(rest.partition_point(|word| word.as_bytes()[depth] == byte));
        if next_bytes.contains(byte) {
            recognizer.feed([byte])?;
            walk(branch, depth + 1, recognizer, allowed)?;
            recognizer.rollback(&here)?;
        }
    }
    Ok(())
}

fn run() -> Result<(), Box<dyn Error>> {
    let text = std::env::args_os().nth(1).unwrap_or_else(|| r#"{"size": [1, 2"#.into());
    let words = vocabulary();
    let mut recognizer = grammar::json::GRAMMAR.recognizer();
    recognizer.feed(text.as_encoded_bytes())?;

    let start = Instant::now();
    let mut allowed = Vec::new();
    walk(&words, 0, &mut recognizer, &mut allowed)?;
    println!("{} of {} words may follow {text:?}, found in {:.2?}", allowed.len(), words.len(), start.elapsed());
    println!("such as {:?}", allowed.iter().step_by(1 + allowed.len() / 8).collect::<Vec<_>>());
    Ok(())
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
