//! Each linear workload at two sizes.

use earley_runtime::{Grammar, grammar};

use super::{ARITHMETIC, BALANCED, MEGABYTE, PALINDROMES};
use crate::inputs;
use crate::json_grammar::json;
use crate::race::{Benchmark, TimedParser};
use crate::script_grammar::script;

static RIGHT_RECURSION: Grammar = grammar! { S ::= R "a" "b"; R ::= "a" R | ""; };

type Workload = (&'static str, fn(usize) -> String, fn(&str) -> bool);

pub fn run(benchmark: &mut Benchmark) {
    let workloads: [Workload; 8] = [
        ("recognize JSON", inputs::json, |input| json::GRAMMAR.recognize(input).is_ok()),
        ("recognize arithmetic", inputs::arithmetic, |input| ARITHMETIC.recognize(input).is_ok()),
        ("recognize 0ⁿ1ⁿ", inputs::balanced, |input| BALANCED.recognize(input).is_ok()),
        ("recognize palindromes", |size| inputs::palindrome(size / 10), |input| PALINDROMES.recognize(input).is_ok()),
        ("a tree of JSON", inputs::json, |input| json::GRAMMAR.parse(input).is_ok()),
        ("a tree of arithmetic", inputs::arithmetic, |input| ARITHMETIC.parse(input).is_ok()),
        ("a tree of right recursion", |size| "a".repeat(size / 10) + "b", |input| RIGHT_RECURSION.parse(input).is_ok()),
        ("the AST of a script", inputs::script, |input| script::program(input).is_ok()),
    ];
    for (title, input_of, accepts) in workloads {
        benchmark.race(&format!("Scaling: {title}"), "run", || {
            let timed = |(name, input): (&str, String)| TimedParser::new(name, 1, move || assert!(accepts(&input)));
            [("1 ×", input_of(MEGABYTE)), ("10 ×", input_of(10 * MEGABYTE))].map(timed).into()
        });
    }
}
