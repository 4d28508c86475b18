//! Trees of ambiguous input.

use earley_runtime::{Grammar, grammar};

use super::MEGABYTE;
use crate::race::{Benchmark, TimedParser};

static STATEMENTS: Grammar = grammar! {
    #![skip(Space)]
    File ::= Statement*;
    Statement ::= Name "=" Name ";" | "?" Statement | "?" Statement ":" Statement;
    #[token] Name ::= ['a'..='z']+;
    Space ::= ' '+;
};
static MARKUP: Grammar =
    grammar! { Doc ::= (Text | Tag)*; #[token] Text ::= [^ '<']+; #[token] Tag ::= "<" ['a'..='z']+ ">"; };
static BRACKETS: Grammar = grammar! { Value ::= Open Value? Close; Open ::= W "[" W; Close ::= W "]" W; W ::= ' '*; };
static ENTRIES: Grammar = grammar! {
    Group ::= (Entry _s)*;
    Entry ::= (Id _s ":" _s)? (Id | "{" Group "}");
    #[token] Id ::= ['a'..='z']+;
    _s ::= ' '*;
};
static OPERATORS: Grammar = grammar! { E ::= E ".." E | E "+" E | N; #[token] N ::= ['a'..='z']+; };

fn parser<'a>(name: &str, grammar: Grammar, input: String) -> TimedParser<'a> {
    TimedParser::new(name, input.len(), move || drop(grammar.parse(&input).expect("the input is valid")))
}

pub fn run(benchmark: &mut Benchmark) {
    benchmark.race("Build a tree with one ambiguity at the end", "B", || {
        let plain = "a=b;".repeat(MEGABYTE / 4);
        let ambiguous = format!("{plain}? ? a=b; : a=b;");
        vec![parser("earley-runtime, without it", STATEMENTS, plain), parser("earley-runtime", STATEMENTS, ambiguous)]
    });
    for (title, grammar, parts) in [
        ("a run that splits anywhere", MARKUP, ["<b>", "a", "<b>"]),
        ("shared blanks", BRACKETS, ["[", " ", "[]]"]),
        ("adjacent names", ENTRIES, ["a:", "b", " c"]),
    ] {
        benchmark.race(&format!("Build a tree of {title}"), "B", || {
            let input = |length| [parts[0], &parts[1].repeat(length), parts[2]].concat();
            [20_000, 200_000]
                .map(|length| parser(&format!("earley-runtime, n = {length}"), grammar, input(length)))
                .into()
        });
    }
    benchmark.race("Build a tree of operators without precedence", "B", || {
        [500, 1_000]
            .map(|count| {
                parser(&format!("earley-runtime, {count} operands"), OPERATORS, vec!["a+b"; count / 2].join(".."))
            })
            .into()
    });
}
