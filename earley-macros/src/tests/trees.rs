//! Counts, sets of trees and preferred trees against the oracle.

use std::collections::{BTreeMap, HashSet};

use earley_runtime::{Forest, Grammar, Limits, Tree, TreeCount};
use proptest::prop_oneof;

use super::load::load;
use super::random::{BLANK, Notation, Rules, grammars, longest_match_grammars, skipping_grammars};
use super::tree_oracle::{self, TreeOracle};
use super::{Bits, all_settings, check};
use crate::automata::Settings;

fn in_oracle_form(tree: &Tree<'_>, rules: &Rules, position: &dyn Fn(usize) -> usize) -> tree_oracle::Tree {
    let nodes = tree.walk().map(|node| {
        let rule = (0..rules.rules.len()).find(|&rule| rules.name(rule) == node.name()).unwrap();
        ((rule, position(node.span().start), position(node.span().end)), node.alternative(), node.children().count())
    });
    nodes.collect()
}

/// An empty node after skipped text is moved back into its parent.
fn with_nested_spans(mut tree: tree_oracle::Tree) -> tree_oracle::Tree {
    let mut parent_ends = vec![usize::MAX];
    for ((_, start, end), _, child_count) in &mut tree {
        let limit = parent_ends.pop().unwrap();
        (*start, *end) = (limit.min(*start), limit.min(*end));
        parent_ends.extend(std::iter::repeat_n(*end, *child_count));
    }
    tree
}

fn ambiguous_symbols(forest: &Forest<'_>) -> usize {
    let (mut seen, mut open) = (HashSet::new(), vec![forest.root()]);
    while let Some(symbol) = open.pop() {
        if seen.insert(symbol.clone()) {
            open.extend(symbol.readings().flat_map(|reading| reading.children()));
        }
    }
    seen.iter().filter(|symbol| symbol.is_ambiguous()).count()
}

fn check_input(rules: &Rules, grammars: &[(Settings, Grammar)], input: &str) {
    check_trees(rules, &TreeOracle::new(rules, input), grammars, input, &|offset| input[..offset].chars().count());
    if rules.skips {
        // Nothing else in these grammars matches a blank.
        let runs: Vec<_> = input.split(|letter| letter != BLANK).filter(|run| !run.is_empty()).collect();
        for tree in grammars[0].1.forest(input).unwrap().trees().take(4) {
            assert_eq!(tree.skipped().map(|it| it.text()).collect::<Vec<_>>(), runs, "{tree}");
        }
    }
}

/// `position` turns an offset in the input into one in the oracle's text.
pub fn check_trees(
    rules: &Rules,
    oracle: &TreeOracle<'_>,
    grammars: &[(Settings, Grammar)],
    input: &str,
    position: &dyn Fn(usize) -> usize,
) {
    let tuned = grammars[0].1.forest(input).unwrap();
    let expected = oracle.is_complete().then(|| {
        let root = oracle.root().expect("the input is a sentence");
        let (trees, are_all) = oracle.trees(root, &[]);
        let count = oracle.count(root, &mut BTreeMap::new()).map_or(TreeCount::Infinite, TreeCount::Exact);
        (count, trees.into_iter().map(with_nested_spans).collect::<Vec<_>>(), are_all)
    });
    for (settings, grammar) in grammars {
        let context = format!("{input:?} with {settings:?}");
        let (forest, tree) = (grammar.forest(input).expect(&context), grammar.parse(input).expect(&context));
        assert_eq!(forest.count(), tuned.count(), "{context}");
        assert_eq!(tuned.trees().next().as_ref(), Some(&tree), "{context}");
        // A forest keeps only some of the ways past empty nodes that can repeat without end.
        let is_endless = forest.ambiguities().iter().any(|it| it.count() == TreeCount::Infinite);
        assert!(forest.choose(|_| None).as_ref() == Ok(&tree) || is_endless, "{context}");
        assert_eq!(ambiguous_symbols(&forest), forest.ambiguities().len(), "{context}");
        assert_eq!(forest.ambiguities().is_empty(), forest.count() == TreeCount::Exact(1), "{context}");
        let Some((count, trees, are_all)) = &expected else { continue };
        assert_eq!(forest.count(), *count, "{context}");
        assert_eq!(in_oracle_form(&tree, rules, position), trees[0], "{context}");
        if *are_all {
            let mut found: Vec<_> = forest.trees().map(|tree| in_oracle_form(&tree, rules, position)).collect();
            let mut trees = trees.clone();
            assert_eq!(found[0], trees[0], "{context}");
            found.sort();
            trees.sort();
            assert_eq!(found, trees, "{context}");
        }
    }
}

fn trees_are_right(rules: Rules) -> bool {
    // Far more than inputs this short can need, so that a blow-up fails and does not merely take long.
    let limits = Limits::new().with_work(5_000_000, 0);
    let grammars: Option<Vec<_>> = all_settings()
        .into_iter()
        .map(|settings| Some((settings, rules.load(settings)?.with_limits(limits))))
        .collect();
    let Some(grammars) = grammars else { return false };
    let (sentences, others): (Vec<_>, Vec<_>) =
        rules.inputs(4).into_iter().partition(|input| grammars[0].1.recognize(input).is_ok());
    sentences.iter().step_by(1 + sentences.len() / 10).for_each(|input| check_input(&rules, &grammars, input));
    for (input, (_, grammar)) in others.iter().zip(grammars.iter().cycle()) {
        assert_eq!(grammar.parse(input).err(), grammar.recognize(input).err(), "{input:?}");
    }
    !sentences.is_empty()
}

#[test]
fn trees_in_bnf() {
    check(150, grammars(Notation::Bnf), trees_are_right);
}

#[test]
fn trees_with_repetition_tokens_and_hidden_rules() {
    check(80, grammars(Notation::Ebnf), trees_are_right);
}

#[test]
fn trees_with_lookahead_and_differences() {
    check(50, grammars(Notation::Difference), trees_are_right);
}

#[test]
fn trees_with_skipping() {
    check(50, skipping_grammars(), trees_are_right);
}

/// Only long inputs reach the dropping of items, long chains and late nodes. The oracle cannot list their trees,
/// so the choices made on the way are held against the one made from the whole forest.
#[test]
fn long_inputs_get_the_tree_that_the_forest_prefers() {
    let all = prop_oneof![
        grammars(Notation::Bnf),
        grammars(Notation::Ebnf),
        grammars(Notation::Difference),
        skipping_grammars(),
        longest_match_grammars()
    ];
    check(200, all, |rules| {
        let Some(tuned) = rules.load(Settings::TUNED) else { return false };
        let (limits, mut bits) = (Limits::new().with_work(1_000_000, 0), Bits(super::seed()));
        let others = [
            Settings { inlines: false, most_moved: 0, ..Settings::TUNED },
            Settings { makes_loops: false, ..Settings::TUNED },
        ];
        let grammars =
            [tuned, rules.load(others[0]).unwrap(), rules.load(others[1]).unwrap()].map(|it| it.with_limits(limits));
        for input in [8, 12, 24, 48].into_iter().filter_map(|budget| tuned.generate(budget, || bits.next())) {
            let Ok(forest) = grammars[0].forest(&input) else { continue };
            let preferred = forest.trees().next().unwrap();
            for tree in grammars.iter().filter_map(|grammar| grammar.parse(&input).ok()) {
                assert_eq!(tree, preferred, "{}", input.escape_ascii());
            }
        }
        true
    });
}

#[test]
fn a_printed_forest_is_a_grammar_with_the_same_count() {
    check(80, grammars(Notation::Ebnf), |rules| {
        let Some(grammar) = rules.load(Settings::TUNED) else { return false };
        let inputs = rules.inputs(4);
        let Some((input, forest)) = inputs.iter().rev().find_map(|input| Some((input, grammar.forest(input).ok()?)))
        else {
            return false;
        };
        let printed = forest.to_grammar();
        assert_eq!(
            load(&printed, Settings::TUNED).unwrap().forest(input).unwrap().count(),
            forest.count(),
            "{printed}"
        );
        true
    });
}
