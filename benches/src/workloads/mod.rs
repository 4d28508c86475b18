//! What is measured.

mod ambiguity;
mod languages;
mod recognition;
mod scaling;
#[cfg(feature = "suites")]
mod specifications;
mod streams;
mod trees;
mod values;

use earley_runtime::{Grammar, grammar};

use crate::corpus::Corpus;
use crate::race::{Benchmark, TimedParser};

const MEGABYTE: usize = 1 << 20;

static ARITHMETIC: Grammar = grammar! {
    Sum ::= Sum ['+' | '-'] Product | Product;
    Product ::= Product ['*' | '/'] _factor | _factor;
    _factor ::= Number | "(" Sum ")";
    #[token] Number ::= ['0'..='9']+;
};
static BALANCED: Grammar = grammar! { A ::= "" | "0" A "1"; };
static PALINDROMES: Grammar = grammar! { P ::= "" | "a" | "b" | "a" P "a" | "b" P "b"; };
static PAIRS: Grammar = grammar! { S ::= S S | "a"; };
/// Its middle `S` nests, so it cannot become a loop.
static TRIPLES: Grammar = grammar! { S ::= S S S | S S "b" | "a"; };

/// Each of `documents` is a name and a JSON text.
pub fn run_all(benchmark: &mut Benchmark, documents: &[(String, String)], corpus: &Corpus) {
    languages::run(benchmark, corpus);
    recognition::run(benchmark, documents);
    #[cfg(feature = "suites")]
    specifications::run(benchmark, documents, corpus);
    trees::run(benchmark, documents);
    values::run(benchmark, documents);
    ambiguity::run(benchmark);
    streams::run(benchmark);
    scaling::run(benchmark);
}

fn recognizer<'a>(grammar: Grammar, input: &'a str) -> TimedParser<'a> {
    TimedParser::checked("earley-runtime", input, move |input| grammar.recognize(input).is_ok())
}

/// Checks each line of `input` on its own, with one recognizer for all.
fn line_recognizer<'a>(grammar: Grammar, lines: &'a [&str], units: usize) -> TimedParser<'a> {
    let mut recognizer = grammar.recognizer();
    each_line("earley-runtime", lines, units, move |line| {
        recognizer.reset();
        recognizer.feed(line).is_ok() && recognizer.finish().is_ok()
    })
}

fn each_line<'a>(
    name: &str,
    lines: &'a [&str],
    units: usize,
    mut accepts: impl FnMut(&str) -> bool + 'a,
) -> TimedParser<'a> {
    assert!(lines.iter().all(|line| accepts(line) && !accepts(&format!("{line} "))), "{name} gives a wrong verdict");
    TimedParser::new(name, units, move || lines.iter().filter(|line| accepts(line)).count())
}

fn against_regex(benchmark: &mut Benchmark, title: &str, grammar: Grammar, pattern: &str, input: &str) {
    let lines: Vec<&str> = input.lines().collect();
    let regex = regex::Regex::new(pattern).expect("the pattern is valid");
    benchmark.race(title, "line", || {
        vec![
            line_recognizer(grammar, &lines, lines.len()),
            each_line("regex", &lines, lines.len(), |line| regex.is_match(line)),
        ]
    });
}
