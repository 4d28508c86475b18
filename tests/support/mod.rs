//! What several test files use.

#![allow(dead_code, reason = "each test file uses a part")]

#[path = "../../examples/json/grammar.rs"]
mod json_grammar;

use earley_runtime::Grammar;

pub const JSON: Grammar = json_grammar::json::GRAMMAR;

/// Any recursion on the depth of an input overflows this stack.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 * 1024).spawn(test).unwrap().join().unwrap();
}

#[track_caller]
pub fn assert_language(grammar: Grammar, accepted: &[&str], rejected: &[&str]) {
    for text in accepted {
        assert_eq!(grammar.recognize(text), Ok(()), "{text:?}");
        assert!(grammar.parse(text).is_ok(), "{text:?}");
    }
    for text in rejected {
        assert!(grammar.recognize(text).is_err(), "{text:?} is accepted");
    }
}

#[track_caller]
pub fn message(grammar: Grammar, input: impl AsRef<[u8]>) -> String {
    grammar.recognize(input).unwrap_err().to_string()
}

#[track_caller]
pub fn tree(grammar: Grammar, input: &str) -> String {
    grammar.parse(input).unwrap().to_string()
}

/// The productions of a printed grammar, one a line and sorted.
pub fn productions(grammar: &str) -> Vec<String> {
    let rules = grammar.split(';').filter_map(|rule| rule.trim().split_once(" ::= "));
    let mut all: Vec<String> =
        rules.flat_map(|(name, body)| body.split(" | ").map(move |body| format!("{name} ::= {body}"))).collect();
    all.sort();
    all
}

/// A seeded source of random bits.
pub fn bits(mut state: u64) -> impl FnMut() -> u64 {
    move || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        state
    }
}
