//! Trees and forests.

use std::ops::Range;

use earley_runtime::{Grammar, grammar};

use super::{ARITHMETIC, MEGABYTE, PAIRS, TRIPLES};
use crate::inputs;
use crate::json_grammar::json;
use crate::peers::general::{self, Gearley};
use crate::peers::pest;
use crate::race::{Benchmark, TimedParser};

/// pest cannot have a node for each left-recursive step, so this grammar has the nodes that it can have.
static FLAT_ARITHMETIC: Grammar = grammar! {
    Sum ::= Product ++ ['+' | '-'];
    Product ::= (Number | "(" Sum ")") ++ ['*' | '/'];
    #[token] Number ::= ['0'..='9']+;
};

fn parser<'a>(name: &str, grammar: Grammar, input: &'a str) -> TimedParser<'a> {
    TimedParser::checked(name, input, move |input| grammar.parse(input).is_ok())
}

/// Checks that pest's tree has the same nodes, and says how much memory ours keeps for each.
fn compare_nodes<R: ::pest::RuleType>(
    grammar: Grammar,
    input: &str,
    theirs: Option<::pest::iterators::Pairs<'_, R>>,
) -> String {
    let (tree, usage) = crate::memory::measure(|| grammar.parse(input).expect("the input is valid"));
    let theirs = theirs.expect("the input is valid").flatten().map(|pair| pair.as_span().start()..pair.as_span().end());
    assert!(tree.walk().map(|node| node.span()).eq(theirs.collect::<Vec<Range<usize>>>()), "pest builds other nodes");
    format!("earley-runtime, {} B a node", usage.kept as usize / tree.walk().len())
}

pub fn run(benchmark: &mut Benchmark, documents: &[(String, String)]) {
    for (name, text) in documents {
        benchmark.race(&format!("Build a tree of JSON, {name}"), "B", || {
            let ours = compare_nodes(json::GRAMMAR, text, pest::json(text));
            vec![
                parser(&ours, json::GRAMMAR, text),
                TimedParser::checked("pest", text, |input| pest::json(input).is_some()),
            ]
        });
    }
    benchmark.race("Build a tree of one small JSON message", "run", || {
        let (message, mut parser) =
            (r#"{"id": 7, "method": "sum", "params": [1, 2.5, {"round": true}]}"#, json::GRAMMAR.parser());
        vec![
            TimedParser::new("earley-runtime, a `Parser` kept", 100, move || {
                (0..100).all(|_| parser.parse(message).is_ok())
            }),
            TimedParser::new("earley-runtime, `parse`", 100, move || {
                (0..100).all(|_| json::GRAMMAR.parse(message).is_ok())
            }),
            TimedParser::new("pest", 100, move || (0..100).all(|_| pest::json(message).is_some())),
        ]
    });

    let sum = inputs::arithmetic(MEGABYTE);
    benchmark.race("Build a tree of arithmetic", "B", || {
        vec![
            parser(&compare_nodes(FLAT_ARITHMETIC, &sum, pest::arithmetic(&sum)), FLAT_ARITHMETIC, &sum),
            parser("earley-runtime, left-recursive nodes", ARITHMETIC, &sum),
            TimedParser::checked("pest", &sum, |input| pest::arithmetic(input).is_some()),
        ]
    });

    let (small, bnf) = (inputs::json(10_000).replace('é', "e"), general::bnf_grammar(general::JSON));
    benchmark.race("Build a tree of JSON, 10 kB", "B", || {
        let bnf = bnf.build_parser().expect("the grammar is valid");
        vec![
            parser("earley-runtime", json::GRAMMAR, &small),
            TimedParser::checked("bnf", &small, move |input| bnf.parse_input(input).next().is_some()),
        ]
    });

    for (title, grammar, productions, length) in
        [("`S S`", PAIRS, general::PAIRS, 400), ("`S S S`", TRIPLES, general::TRIPLES, 401)]
    {
        let (input, gearley) = ("a".repeat(length), Gearley::new(productions));
        benchmark.race(&format!("Build the forest of {title}, n = {length}"), "B", || {
            [TimedParser::checked("earley-runtime", &input, |input| grammar.forest(input).is_ok())]
                .into_iter()
                .chain(gearley.forests(&input))
                .collect()
        });
    }
}
