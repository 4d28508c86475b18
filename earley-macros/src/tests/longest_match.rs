//! Verdicts, offsets, trees and skipped text under longest match, against the oracle.

use earley_runtime::{ErrorKind, Grammar};

use super::language_oracle::Oracle;
use super::lexing_oracle::{Lexed, LexingOracle};
use super::random::{BLANK, Rules, longest_match_grammars};
use super::tree_oracle::TreeOracle;
use super::trees::check_trees;
use super::{Bits, all_settings, check};
use crate::automata::Settings;

fn check_rejection(oracle: &mut LexingOracle, rules: &Rules, grammar: &Grammar, input: &str, lexed: &Lexed) {
    let error = grammar.recognize(input).expect_err(input);
    let expected = lexed.stuck_at.map_or((ErrorKind::Incomplete, input.len()), |at| (ErrorKind::Unexpected, at));
    if (error.kind(), error.offset()) != expected {
        // Where the input ends inside a terminal that can stand, that is what the error says.
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Incomplete, input.len()), "{input:?}");
        let starts = lexed.spans.iter().map(|span| span.start).chain(lexed.stuck_at);
        let mut begun = starts
            .enumerate()
            .filter(|(_, start)| error.to_string().contains(&format!("begun at line 1, column {},", start + 1)));
        let (index, start) = begun.next().unwrap_or_else(|| panic!("{input:?}: {error}"));
        let endings = [
            rules.inputs(3),
            (1..=input.len() + 1).flat_map(|length| ["a".repeat(length), format!("+{}", "a".repeat(length))]).collect(),
        ];
        assert!(oracle.is_begun(&lexed.letters[..index], &input[start..], &endings.concat()), "{input:?}: {error}");
    }
}

fn check_sentence(oracle: &LexingOracle, grammars: &[(Settings, Grammar)], input: &str, lexed: &Lexed) {
    // The oracle counts letters. A node starts where its first lexeme does, and ends where its last one does.
    let position = |offset: usize| lexed.spans.iter().take_while(|span| span.end <= offset).count();
    check_trees(&oracle.lexed, &TreeOracle::new(&oracle.lexed, &lexed.letters), grammars, input, &position);
    let blanks = lexed.letters.chars().zip(&lexed.spans).filter(|&(letter, _)| letter == BLANK);
    let skipped: Vec<_> =
        blanks.zip(&lexed.skipped).map(|((_, span), rule)| (format!("W{rule}"), span.clone())).collect();
    let tree = grammars[0].1.parse(input).unwrap();
    assert_eq!(tree.skipped().map(|it| (it.name().to_owned(), it.span())).collect::<Vec<_>>(), skipped, "{input:?}");
}

fn follows_the_three_rules(rules: Rules) -> bool {
    let loaded = all_settings().into_iter().map(|settings| Some((settings, rules.load(settings)?)));
    let (Some(grammars), Some(mut oracle)) = (loaded.collect::<Option<Vec<_>>>(), LexingOracle::new(&rules, 5)) else {
        return false;
    };
    let (tuned, mut bits, mut sentences) = (grammars[0].1, Bits(super::seed()), 0);
    let generated: Vec<_> =
        (0..12).filter_map(|_| tuned.generate(8, || bits.next())).filter_map(|it| String::from_utf8(it).ok()).collect();
    assert!(generated.iter().all(|sentence| sentence.len() <= 8 && tuned.recognize(sentence).is_ok()));
    let generated = generated.into_iter().filter(|sentence| sentence.chars().all(|it| "ab+ ".contains(it)));
    for (input, (settings, other)) in rules.inputs(4).into_iter().chain(generated).zip(grammars.iter().cycle()) {
        let (lexed, verdict) = (oracle.lex(&input), tuned.recognize(&input));
        grammars
            .iter()
            .for_each(|(settings, it)| assert_eq!(it.recognize(&input), verdict, "{input:?} with {settings:?}"));
        if lexed.stuck_at.is_some() || !Oracle::is_sentence(&oracle.lexed, &lexed.letters) {
            check_rejection(&mut oracle, &rules, &tuned, &input, &lexed);
            assert_eq!(other.parse(&input).err(), verdict.err(), "{input:?} with {settings:?}");
            continue;
        }
        assert_eq!(verdict, Ok(()), "{input:?}");
        for length in 0..input.len() {
            assert!(
                tuned.recognize(&input[..length]).map_or_else(|it| it.is_incomplete(), |()| true),
                "{input:?} at {length}"
            );
        }
        sentences += 1;
        if sentences < 4 || bits.below(sentences) < 4 {
            check_sentence(&oracle, &grammars, &input, &lexed);
        }
    }
    assert!(sentences == 0 || tuned.generate(8, || bits.next()).is_some());
    sentences > 0
}

#[test]
fn verdicts_offsets_and_trees() {
    check(50, longest_match_grammars(), follows_the_three_rules);
}
