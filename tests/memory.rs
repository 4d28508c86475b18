//! What is allocated, as a counting allocator sees it.

#[path = "support/memory.rs"]
mod memory;
mod support;

use earley_runtime::{Grammar, grammar};
use memory::measure;
use support::JSON;

/// Each record needs general steps and origin records, since its last character decides what it was.
static RECORDS: Grammar = grammar! { Log ::= (A "." | B "!")*; A ::= "(" A ")" | "x"; B ::= "(" B ")" | "x" | "y"; };

#[test]
fn a_warm_recognizer_allocates_nothing() {
    for (grammar, input) in
        [(JSON, "[{\"é\": [1, [2.5, null]]}, true]".to_owned()), (RECORDS, "((x)).(((x)))!".repeat(2_000))]
    {
        let mut recognizer = grammar.recognizer();
        let mut run = || {
            recognizer.reset();
            input.as_bytes().chunks(4).try_for_each(|chunk| recognizer.feed(chunk)).unwrap();
            let checkpoint = recognizer.checkpoint();
            recognizer.rollback(&checkpoint).unwrap();
            recognizer.finish().unwrap();
        };
        assert!(measure(&mut run).1.allocations > 0);
        assert_eq!(measure(run).1.allocations, 0);
    }
}

#[test]
fn a_warm_parser_allocates_only_the_tree() {
    for (grammar, input) in [(JSON, "[{\"é\": [1, [2.5, null]]}, true]"), (RECORDS, "((x)).(((x)))!")] {
        let mut parser = grammar.parser();
        assert!(measure(|| parser.parse(input).unwrap()).1.allocations > 1);
        assert_eq!(measure(|| parser.parse(input).unwrap()).1.allocations, 1);
    }
}

#[test]
fn a_stream_needs_memory_for_its_depth_and_not_its_length() {
    let palindromes = grammar! { Lines ::= (P ";")*; P ::= "" | "a" | "b" | "a" P "a" | "b" P "b"; };
    let mut bits = support::bits(5);
    let (_, usage) = measure(|| {
        let mut recognizer = palindromes.recognizer();
        let mut latest = recognizer.checkpoint();
        for _ in 0..8_000 {
            let half: Vec<u8> = (0..24).map(|_| b"ab"[bits() as usize % 2]).collect();
            recognizer.feed(half.iter().chain(half.iter().rev()).chain(b";").copied().collect::<Vec<u8>>()).unwrap();
            latest = recognizer.checkpoint();
        }
        recognizer.rollback(&latest).unwrap();
        recognizer.finish().unwrap();
    });
    assert!(usage.peak < 500_000, "{usage:?}");
}

#[test]
fn a_checkpoint_costs_the_same_at_any_depth() {
    let mut recognizer = JSON.recognizer();
    recognizer.feed("[".repeat(200_000)).unwrap();
    let (checkpoints, usage) = measure(|| [(); 10].map(|()| recognizer.checkpoint()));
    assert!(usage.peak < 4_000, "{usage:?}");
    recognizer.feed("]".repeat(200_000)).unwrap();
    assert_eq!(measure(|| recognizer.rollback(&checkpoints[9]).unwrap()).1.allocations, 0);
    assert!(recognizer.next_bytes().contains(b'['));
}

#[test]
fn a_tree_keeps_16_bytes_a_node() {
    let input = format!("[{}1]", "{\"a\": 1},".repeat(1_000));
    let (tree, usage) = measure(|| JSON.parse(&input).unwrap());
    assert_eq!(usage.kept as usize, 16 * tree.walk().len());
}
