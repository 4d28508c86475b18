//! The engine and the textbook methods against each other.

use earley_runtime::textbook::{self, Error};

use super::check;
use super::load::load;
use super::random::{Notation, Rules, grammars};
use crate::automata::Settings;

fn all_methods_agree(rules: Rules) -> bool {
    let Some(grammar) = rules.load(Settings::TUNED) else { return false };
    let converted = textbook::cnf(&grammar).to_string();
    let normal = load(&converted, Settings::TUNED).unwrap();
    assert_eq!(textbook::cnf(&normal).to_string(), converted);
    // Unger's method takes the converted grammar once the empty sentence is out of it.
    let without_empty = load(&converted.replace("\"\" |", "").replace("| \"\"", ""), Settings::TUNED).unwrap();

    for input in rules.inputs(4) {
        let is_sentence = grammar.recognize(&input).is_ok();
        assert_eq!(normal.recognize(&input).is_ok(), is_sentence, "{input:?} in {converted}");
        assert_eq!(textbook::earley(&grammar, &input).unwrap().accepted(), is_sentence, "{input:?}");
        assert_eq!(textbook::cyk(&grammar, &input).unwrap().accepted(), is_sentence, "{input:?}");
        match textbook::unger(&grammar, &input).or_else(|_| textbook::unger(&without_empty, &input)) {
            Ok(search) => assert!(input.is_empty() || search.accepted() == is_sentence, "{input:?}"),
            Err(error) => {
                assert!(matches!(error, Error::EmptyProduction(_)) && converted.ends_with("::= \"\";\n"), "{error}")
            }
        }
    }
    true
}

#[test]
fn methods_agree_and_conversion_keeps_the_language() {
    check(100, grammars(Notation::Bnf), all_methods_agree);
    check(30, grammars(Notation::Ebnf), all_methods_agree);
}
