//! Verdicts, error offsets and predictions against the oracle.

use std::collections::HashMap;

use earley_runtime::{ErrorKind, Grammar};

use super::language_oracle::Oracle;
use super::load::load;
use super::random::{Notation, Rules, grammars, skipping_grammars};
use super::{Bits, all_settings, check};
use crate::automata::Settings;

fn loaded(rules: &Rules) -> Option<Vec<(Settings, Grammar)>> {
    rules.load(Settings::TUNED)?;
    Some(
        all_settings()
            .into_iter()
            .map(|settings| (settings, rules.load(settings).expect("it loads when tuned")))
            .collect(),
    )
}

fn offsets_are_exact(rules: Rules) -> bool {
    let Some(grammars) = loaded(&rules) else { return false };
    // For each input, the length of its longest prefix that a sentence starts with.
    let mut viable: HashMap<String, usize> = HashMap::new();
    for input in rules.inputs(5) {
        let shorter = input.char_indices().last().map_or("", |(last, _)| &input[..last]);
        let so_far = viable.get(shorter).copied().unwrap_or(0);
        let offset = if so_far == shorter.len() && Oracle::is_prefix(&rules, &input) { input.len() } else { so_far };
        let is_sentence = offset == input.len() && Oracle::is_sentence(&rules, &input);
        let kind = if offset == input.len() { ErrorKind::Incomplete } else { ErrorKind::Unexpected };
        for (settings, grammar) in &grammars {
            let outcome = grammar.recognize(&input).map_err(|error| (error.offset(), error.kind()));
            assert_eq!(outcome, if is_sentence { Ok(()) } else { Err((offset, kind)) }, "{input:?} with {settings:?}");
        }
        viable.insert(input, offset);
    }
    true
}

#[test]
fn verdicts_and_offsets_in_bnf() {
    check(120, grammars(Notation::Bnf), offsets_are_exact);
}

#[test]
fn verdicts_and_offsets_with_repetition() {
    check(60, grammars(Notation::Ebnf), offsets_are_exact);
}

#[test]
fn verdicts_and_offsets_with_lookahead() {
    check(80, grammars(Notation::Lookahead), offsets_are_exact);
}

/// Whether some text that the recognizer allows after `prefix` makes a sentence for the oracle.
fn can_be_finished(rules: &Rules, grammar: &Grammar, prefix: &str) -> bool {
    let mut open = std::collections::VecDeque::from([prefix.to_owned()]);
    let mut patience = 3_000;
    while let Some(text) = open.pop_front() {
        patience -= 1;
        match grammar.recognize(&text) {
            Ok(()) => return text.chars().count() > 24 || Oracle::is_sentence(rules, &text),
            // A live prefix keeps the search going, so only running out of them disproves anything.
            Err(_) if patience == 0 => return true,
            Err(error) if error.is_incomplete() => {
                // A lookahead may rule out every letter that the grammar mentions, and leave the others to an `until`.
                open.extend(rules.alphabet().chain(['z']).map(|letter| format!("{text}{letter}")))
            }
            Err(_) => {}
        }
    }
    false
}

/// For grammars whose prefixes the oracle cannot decide: no sentence is lost, and no dead end is entered.
fn offsets_are_consistent(rules: Rules) -> bool {
    let Some(grammars) = loaded(&rules) else { return false };
    for input in rules.inputs(4) {
        let outcome = |grammar: &Grammar| grammar.recognize(&input).map_err(|error| error.offset());
        let tuned = outcome(&grammars[0].1);
        assert_eq!(tuned.is_ok(), Oracle::is_sentence(&rules, &input), "{input:?}");
        grammars
            .iter()
            .for_each(|(settings, grammar)| assert_eq!(outcome(grammar), tuned, "{input:?} with {settings:?}"));
        assert!(
            tuned != Err(input.len()) || input.len() > 3 || can_be_finished(&rules, &grammars[0].1, &input),
            "{input:?} is a dead end"
        );
    }
    true
}

#[test]
fn verdicts_with_differences() {
    check(40, grammars(Notation::Difference), offsets_are_consistent);
}

#[test]
fn verdicts_with_skipping() {
    check(40, skipping_grammars(), offsets_are_consistent);
}

/// No oracle reads lexemes that nest, so the machines and settings are held against each other.
#[test]
fn all_machines_agree_on_lexemes_of_any_shape() {
    check(40, grammars(Notation::Difference), |rules| {
        let source = format!("{rules} #![skip(Skipped)] Skipped ::= ' ' | 'é' {};", rules.name(3));
        let Ok(tuned) = load(&source, Settings::TUNED) else { return false };
        let plain = load(&source, *all_settings().last().unwrap()).unwrap();
        for input in (Rules { skips: true, ..rules }).inputs(4) {
            let verdict = tuned.recognize(&input).map_err(|error| error.offset());
            for grammar in [tuned, plain] {
                assert_eq!(grammar.recognize(&input).map_err(|error| error.offset()), verdict, "{input:?}");
                assert_eq!(grammar.parse(&input).is_ok(), verdict.is_ok(), "{input:?}");
            }
        }
        true
    });
}

#[test]
fn next_bytes_are_those_that_the_oracle_allows() {
    check(60, grammars(Notation::Lookahead), |rules| {
        let Some(grammars) = loaded(&rules) else { return false };
        for input in rules.inputs(3).into_iter().filter(|input| Oracle::is_prefix(&rules, input)) {
            let allowed = rules.alphabet().filter(|letter| Oracle::is_prefix(&rules, &format!("{input}{letter}")));
            let expected: Vec<u8> = allowed.map(|letter| letter.to_string().as_bytes()[0]).collect();
            let is_sentence = Oracle::is_sentence(&rules, &input);
            for (settings, grammar) in &grammars {
                let mut recognizer = grammar.recognizer();
                recognizer.feed(&input).unwrap();
                assert_eq!(recognizer.next_bytes().iter().collect::<Vec<_>>(), expected, "{input:?} with {settings:?}");
                assert_eq!(recognizer.is_complete(), is_sentence, "{input:?} with {settings:?}");
            }
        }
        true
    });
}

#[test]
fn expected_terminals_cover_exactly_the_next_characters() {
    check(60, grammars(Notation::Bnf), |rules| {
        let Some(grammars) = loaded(&rules) else { return false };
        for input in rules.inputs(3).into_iter().filter(|input| Oracle::is_prefix(&rules, input)) {
            let errors: Vec<_> =
                grammars.iter().map(|(_, grammar)| grammar.recognize(format!("{input}?")).unwrap_err()).collect();
            assert!(errors.iter().all(|error| *error == errors[0]), "{input:?}: {errors:?}");
            let listed = errors[0].expected();
            for letter in rules.alphabet() {
                let is_listed = listed.iter().any(|it| {
                    it.remainder().map_or(it.name().contains(&format!("{letter:?}")), |rest| rest.starts_with(letter))
                });
                assert_eq!(
                    is_listed,
                    Oracle::is_prefix(&rules, &format!("{input}{letter}")),
                    "{letter} after {input:?}"
                );
            }
            assert_eq!(listed.iter().any(|it| it.is_end()), Oracle::is_sentence(&rules, &input));
        }
        true
    });
}

fn generates_sentences(rules: Rules) -> bool {
    let Some(grammar) = rules.load(Settings::TUNED) else { return false };
    let shortest =
        rules.inputs(4).into_iter().filter(|input| grammar.recognize(input).is_ok()).map(|input| input.len()).min();
    let mut bits = Bits(super::seed());
    for budget in 0..16 {
        match grammar.generate(budget, || bits.next()).map(|sentence| String::from_utf8(sentence).unwrap()) {
            Some(sentence) => {
                assert!(sentence.len() <= budget && Oracle::is_sentence(&rules, &sentence), "{sentence:?} for {budget}")
            }
            None => assert!(shortest.is_none_or(|shortest| shortest > budget), "nothing for {budget}"),
        }
    }
    true
}

#[test]
fn generated_sentences_are_sentences() {
    check(150, grammars(Notation::Difference), generates_sentences);
    check(100, skipping_grammars(), generates_sentences);
}
