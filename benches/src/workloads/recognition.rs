//! Verdicts alone.

use earley_runtime::{Grammar, grammar};

use super::{ARITHMETIC, BALANCED, MEGABYTE, PAIRS, PALINDROMES, TRIPLES, against_regex, recognizer};
use crate::json_grammar::json;
use crate::peers::general::{self, Gearley, Productions};
use crate::peers::peg::recognize as peg;
use crate::race::{Benchmark, TimedParser};
use crate::{inputs, peers};

static TIMESTAMP: Grammar = grammar! {
    Timestamp ::= D{4} "-" D{2} "-" D{2} "T" D{2} ":" D{2} ":" D{2} ("." D+)? ("Z" | ['+' | '-'] D{2} ":" D{2});
    D ::= ['0'..='9'];
};
const TIMESTAMP_PATTERN: &str =
    r"^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]+)?(?:Z|[+-][0-9]{2}:[0-9]{2})$";

type Peer = (&'static str, fn(&str) -> bool);

pub fn run(benchmark: &mut Benchmark, documents: &[(String, String)]) {
    let mut race = |title: &str, grammar, productions: Productions, input: &str, peers: &[Peer]| {
        let gearley = Gearley::new(productions);
        benchmark.race(&format!("Recognize {title}"), "B", || {
            let peers = peers.iter().map(|&(name, accepts)| TimedParser::checked(name, input, accepts));
            [recognizer(grammar, input)].into_iter().chain(peers).chain(gearley.recognizers(input)).collect()
        });
    };
    for (name, text) in documents {
        race(
            &format!("JSON, {name}"),
            json::GRAMMAR,
            general::JSON,
            text,
            &[("serde_json", peers::serde_json), ("peg", |input| peg::json(input).is_ok())],
        );
    }
    race(
        "arithmetic",
        ARITHMETIC,
        general::ARITHMETIC,
        &inputs::arithmetic(MEGABYTE),
        &[("peg", |input| peg::sum(input).is_ok())],
    );
    race(
        "0ⁿ1ⁿ",
        BALANCED,
        general::BALANCED,
        &inputs::balanced(MEGABYTE),
        &[("peg", |input| peg::balanced(input).is_ok())],
    );
    race("random palindromes", PALINDROMES, general::PALINDROMES, &inputs::palindrome(100_000), &[]);
    race("`S S`, n = 400", PAIRS, general::PAIRS, &"a".repeat(400), &[]);
    race("`S S S`, n = 401", TRIPLES, general::TRIPLES, &"a".repeat(401), &[]);
    let texts = inputs::VOCABULARIES.map(|(name, words)| (name, inputs::messages(MEGABYTE, words)));
    let escaped = ("Japanese as `\\uXXXX`", inputs::escaped(&texts[0].1));
    for (name, text) in texts.iter().chain([&escaped]) {
        benchmark.race(&format!("Recognize JSON, {name}"), "B", || {
            vec![recognizer(json::GRAMMAR, text), TimedParser::checked("serde_json", text, peers::serde_json)]
        });
    }

    against_regex(benchmark, "Recognize a timestamp", TIMESTAMP, TIMESTAMP_PATTERN, &inputs::timestamps(100_000));

    let valid = inputs::json(MEGABYTE);
    let damaged = format!("{valid}]");
    benchmark.race("Reject JSON at its last byte", "B", || {
        vec![
            TimedParser::new("accept", valid.len(), || json::GRAMMAR.recognize(&valid).unwrap()),
            TimedParser::new("reject", damaged.len(), || json::GRAMMAR.recognize(&damaged).unwrap_err()),
        ]
    });
}
