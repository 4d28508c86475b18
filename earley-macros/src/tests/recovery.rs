//! Recovery on random grammars: the repaired text is a sentence, and its tree is the one returned.

use earley_runtime::{Error, Grammar, Node, Tree};

use super::language_oracle::Oracle;
use super::random::{Notation, Rules, grammars, indented_grammars, longest_match_grammars, skipping_grammars};
use super::{Bits, all_settings, check};

fn inputs(rules: &Rules) -> Vec<String> {
    let (mut bits, letters) = (Bits(super::seed()), rules.alphabet().chain(['?']).collect::<Vec<_>>());
    let longer: Vec<String> = (0..12).map(|length| (0..3 + length).map(|_| bits.pick(&letters)).collect()).collect();
    [rules.inputs(2), longer].concat()
}

fn check_spans(node: Node<'_, '_>) {
    let mut start = node.span().start;
    for child in node.children() {
        assert!(start <= child.span().start && child.span().end <= node.span().end, "{child:?} in {node:?}");
        start = child.span().end;
        check_spans(child);
    }
    assert!(!node.is_missing() || node.span().is_empty());
}

/// What holds for any grammar. It gives the tree and the errors.
fn recover<'i>(grammar: &Grammar, input: &'i str) -> (Tree<'i>, Vec<Error>) {
    let (tree, errors) = grammar.recover(input).unwrap_or_else(|error| panic!("{input:?}: {error}")).into_parts();
    match grammar.parse(input) {
        Ok(parsed) => assert_eq!((&tree, &errors[..]), (&parsed, &[][..])),
        Err(first) => assert_eq!(errors.first().map(Error::to_string), Some(first.to_string()), "{input:?}"),
    }
    assert!(errors.is_sorted_by_key(|error| error.repair().span().start), "{input:?}: {errors:?}");
    assert!(errors.iter().all(|error| !error.repair().is_empty()), "{input:?}: {errors:?}");
    check_spans(tree.root());
    assert!(tree.skipped().all(|skipped| !skipped.text().contains('?') || skipped.text().len() > 1));
    (tree, errors)
}

/// The input with its repairs made, if all that they insert is quoted text. Under longest match `gap` parts the terminals.
fn repaired(input: &str, errors: &[Error], gap: &str) -> Option<String> {
    let (mut text, mut end) = (String::new(), 0);
    for repair in errors.iter().map(Error::repair) {
        text += &input[std::mem::replace(&mut end, repair.span().end)..repair.span().start];
        for name in repair.inserted() {
            text = text + gap + name.strip_prefix('"')?.strip_suffix('"')?;
        }
        text += gap;
    }
    Some(text + &input[end..])
}

fn shape(tree: &Tree<'_>) -> Vec<(&'static str, usize, usize)> {
    tree.walk().map(|node| (node.name(), node.alternative(), node.children().count())).collect()
}

/// Recovers under each setting in turn. `gap` is `None` if the text of a repair depends on more than it shows.
fn recovers(rules: &Rules, gap: Option<&str>) -> bool {
    let Some(loaded) = all_settings().into_iter().map(|it| rules.load(it)).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let mut compared = 0;
    for (input, grammar) in inputs(rules).iter().zip(loaded.iter().cycle()) {
        let (tree, errors) = recover(grammar, input);
        if let Some(text) = gap.and_then(|gap| repaired(input, &errors, gap)) {
            assert!(text.len() > 12 || rules.skips || Oracle::is_sentence(rules, &text), "{input:?} to {text:?}");
            let parsed = grammar.parse(&text).unwrap_or_else(|error| panic!("{input:?} to {text:?}: {error}"));
            assert_eq!(shape(&tree), shape(&parsed), "{input:?} to {text:?}");
            compared += 1;
        }
    }
    gap.is_none() || compared > 0
}

#[test]
fn on_characters() {
    check(60, grammars(Notation::Difference), |rules| recovers(&rules, Some("")));
}

#[test]
fn with_skipped_text() {
    check(30, skipping_grammars(), |rules| recovers(&rules, None));
}

#[test]
fn under_longest_match() {
    check(30, longest_match_grammars(), |rules| recovers(&rules, None));
}

#[test]
fn with_indentation() {
    check(30, indented_grammars(), |rules| recovers(&rules, None));
}

/// With terminals of one letter each, none run together, so the repaired text can be written out.
#[test]
fn under_longest_match_the_tree_is_that_of_the_repaired_text() {
    check(40, grammars(Notation::Ebnf), |rules| recovers(&rules.of_single_letters(), Some(" ")));
}
