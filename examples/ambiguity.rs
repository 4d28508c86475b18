//! Shows the readings of an ambiguous sentence, and writes its forest as DOT if it is given a file.
//!
//!     cargo run --example ambiguity -- "she saw the owl with the lamp" forest.dot

use std::process::ExitCode;

use earley_runtime::{Grammar, grammar};

static ENGLISH: Grammar = grammar! {
    #![skip(Space)]
    Sentence ::= Thing Deed;
    Deed ::= Verb Thing | Deed Phrase;
    Thing ::= "she" | "the" Noun | Thing Phrase;
    Phrase ::= ("with" | "in" | "near") Thing;
    #[token] Verb ::= "saw" | "drew" | "fed";
    #[token] Noun ::= "owl" | "lamp" | "barn" | "pencil";
    Space ::= ' '+;
};

const MOST_TREES_SHOWN: usize = 5;

fn run() -> Result<(), String> {
    let mut arguments = std::env::args_os().skip(1);
    let sentence = arguments.next().unwrap_or_else(|| "she saw the owl with the lamp".into()).into_encoded_bytes();
    let forest = ENGLISH.forest(&sentence).map_err(|error| format!("{error}\n{}", error.excerpt(&sentence)))?;

    println!("trees: {}", forest.count());
    forest.trees().take(MOST_TREES_SHOWN).for_each(|tree| println!("{tree}"));
    forest.ambiguities().iter().for_each(|ambiguity| println!("\n{ambiguity}"));
    match arguments.next() {
        Some(path) => {
            std::fs::write(&path, forest.to_dot()).map_err(|error| format!("cannot write {}: {error}", path.display()))
        }
        None => Ok(()),
    }
}

fn main() -> ExitCode {
    run().inspect_err(|message| eprintln!("{message}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
