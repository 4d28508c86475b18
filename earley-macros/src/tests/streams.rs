//! Chunks, checkpoints and clones against a fresh run over the whole input.

use earley_runtime::{Error, ErrorKind, Grammar, Limits, Recognizer};
use proptest::prelude::*;

use super::random::{Notation, Rules, grammars, indented_grammars, longest_match_grammars, skipping_grammars};
use super::{Bits, all_settings, check};

/// Mostly bytes that keep the input alive, so that long inputs are reached.
fn next_chunk(recognizer: &Recognizer, bits: &mut Bits) -> Vec<u8> {
    let mut ahead = recognizer.clone();
    let length = bits.below(6);
    let next_byte = |_| {
        let allowed: Vec<u8> = ahead.next_bytes().iter().collect();
        let byte = if allowed.is_empty() || bits.below(40) == 0 {
            bits.pick("abé+ \n\u{0}€".as_bytes())
        } else {
            bits.pick(&allowed)
        };
        assert_eq!(ahead.feed([byte]).is_ok(), allowed.contains(&byte));
        byte
    };
    (0..length).map(next_byte).collect()
}

fn assert_same(streamed: Result<(), Error>, grammar: &Grammar, input: &[u8]) {
    assert_eq!(streamed, grammar.recognize(input), "{}", input.escape_ascii());
}

fn follows_a_fresh_run((rules, seed): (Rules, u64)) -> bool {
    let mut bits = Bits(seed);
    for settings in all_settings() {
        let Some(grammar) = rules.load(settings) else { return false };
        let mut recognizer = grammar.recognizer();
        let mut input = Vec::new();
        let mut valid = Vec::new();
        let mut stale = Vec::new();
        for _ in 0..40 {
            match bits.below(8) {
                0 | 1 => valid.push((recognizer.checkpoint(), input.len())),
                2 if !valid.is_empty() => {
                    stale.extend(valid.drain(1 + bits.below(valid.len())..));
                    let (checkpoint, length) = &valid[valid.len() - 1];
                    recognizer.rollback(checkpoint).unwrap();
                    input.truncate(*length);
                }
                3 if !valid.is_empty() => drop(valid.remove(bits.below(valid.len()))),
                _ => {
                    let chunk = next_chunk(&recognizer, &mut bits);
                    input.extend(&chunk);
                    let is_alive = grammar.recognize(&input).map_or_else(|error| error.is_incomplete(), |()| true);
                    assert_eq!(recognizer.feed(&chunk).is_ok(), is_alive);
                }
            }
            assert!(stale.iter().all(|(checkpoint, _)| recognizer.rollback(checkpoint).is_err()));
            assert_same(recognizer.clone().finish(), &grammar, &input);
        }
    }
    true
}

#[test]
fn feeds_and_rollbacks_equal_a_fresh_run() {
    check(30, (grammars(Notation::Bnf), any::<u64>()), follows_a_fresh_run);
    check(20, (grammars(Notation::Difference), any::<u64>()), follows_a_fresh_run);
    check(3, (indented_grammars(), any::<u64>()), follows_a_fresh_run);
    check(10, (skipping_grammars(), any::<u64>()), follows_a_fresh_run);
    check(10, (longest_match_grammars(), any::<u64>()), follows_a_fresh_run);
}

#[test]
fn a_parser_that_is_kept_equals_a_fresh_one() {
    check(60, prop_oneof![grammars(Notation::Ebnf), longest_match_grammars(), indented_grammars()], |rules| {
        let Some(grammar) = rules.load(all_settings()[0]) else { return false };
        let mut bits = Bits(super::seed());
        let sentences: Vec<_> = (0..12).map_while(|_| grammar.generate(12, || bits.next())).collect();
        // The tight limit stops some inputs half way.
        for grammar in [grammar, grammar.with_limits(Limits::new().with_work(40, 0))] {
            let mut parser = grammar.parser();
            for input in rules.inputs(3).iter().map(String::as_bytes).chain(sentences.iter().map(|it| &it[..])).rev() {
                assert_eq!(parser.parse(input), grammar.parse(input), "{}", input.escape_ascii());
                let is_limited = grammar.recognize(input).is_err_and(|it| it.kind() == ErrorKind::WorkLimit);
                assert!(is_limited || parser.recognize(input) == grammar.recognize(input), "{}", input.escape_ascii());
            }
        }
        true
    });
}

#[test]
fn the_longest_prefix_is_the_longest_sentence() {
    check(100, prop_oneof![grammars(Notation::Difference), longest_match_grammars()], |rules| {
        let Some(grammar) = rules.load(all_settings()[0]) else { return false };
        for input in rules.inputs(4) {
            let longest =
                (0..=input.len()).rev().find(|&length| grammar.recognize(&input.as_bytes()[..length]).is_ok());
            assert_eq!(grammar.longest_prefix(&input), longest.ok_or_else(|| grammar.recognize(&input).unwrap_err()));
        }
        true
    });
}
