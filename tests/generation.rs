//! Random sentences.

#[allow(dead_code, reason = "only the grammar is used here")]
#[path = "../examples/language/ast.rs"]
mod ast;
#[path = "../examples/language/grammar.rs"]
mod script_grammar;
mod support;

use std::collections::BTreeSet;

use earley_runtime::grammar;
use script_grammar::script;
use support::{JSON, bits};

#[test]
fn sentences_are_accepted_fit_the_budget_and_reach_every_alternative() {
    // Program, Statement, Block, Expr, and three tokens.
    for (grammar, alternative_count) in [(script::GRAMMAR, 1 + 7 + 1 + 22 + 3), (JSON, 7 + 5)] {
        let mut random = bits(1970);
        let mut reached = BTreeSet::new();
        for _ in 0..1_500 {
            let sentence = grammar.generate(120, &mut random).unwrap();
            assert!(sentence.len() <= 120);
            reached.extend(grammar.parse(&sentence).unwrap().walk().map(|node| (node.name(), node.alternative())));
        }
        assert_eq!(reached.len(), alternative_count, "{reached:?}");
    }
}

#[test]
fn the_budget_can_be_just_enough_or_too_small() {
    let grammar = grammar! { #![skip(S)] A ::= "let" Name | "(" A A ")"; #[token] Name ::= ['x'..='z']+; S ::= " "; };
    assert_eq!(grammar.generate(5, bits(1)).unwrap().len(), 5);
    assert_eq!(grammar.generate(4, bits(1)), None);
}

#[test]
fn it_ends_whatever_the_source_of_randomness() {
    let explosive = grammar! { #![allow(cycles)] S ::= S S S S | "(" S ")" S | S | "" | "x" S "y"; };
    for grammar in [explosive, script::GRAMMAR, JSON] {
        for constant in [0, 1, 12_345, u64::MAX] {
            assert_eq!(grammar.recognize(grammar.generate(60, || constant).unwrap()), Ok(()));
        }
    }
}

#[test]
fn sizes_spread_over_the_budget_and_follow_the_seed() {
    let mut random = bits(7);
    let longest = (0..200).map(|_| JSON.generate(1_000, &mut random).unwrap().len()).max();
    assert!(longest > Some(500), "{longest:?}");
    assert_eq!(JSON.generate(100, bits(3)), JSON.generate(100, bits(3)));
}
