//! The check for ambiguity: what it reports is true, and it misses little.

use std::cell::Cell;
use std::collections::BTreeMap;

use earley_runtime::{Grammar, TreeCount};
use proptest::prop_oneof;

use super::lexing_oracle::LexingOracle;
use super::load::load_with_findings;
use super::patterns::HELPERS;
use super::random::{Level, Notation, Rules, grammars, longest_match_grammars, skipping_grammars};
use super::tree_oracle::TreeOracle;
use super::{Bits, check, seed};
use crate::ambiguity::{Aim, Finding};

/// The body of the macro in one of the project's files.
fn grammar_in(file: &str) -> &str {
    let body = file.split_once("grammar! {").unwrap().1;
    &body[..body.find("\n}").unwrap()]
}

pub fn lua() -> &'static str {
    grammar_in(include_str!("../../../examples/lua/grammar.rs"))
}

pub fn c() -> String {
    grammar_in(include_str!("../../../tests/support/c.rs")).replace("#![allow(ambiguity)]", "")
}

fn is_ambiguous(grammar: &Grammar, text: &[u8]) -> bool {
    grammar.forest(text).is_ok_and(|forest| forest.count() > TreeCount::Exact(1))
}

/// The runtime must have the place as an ambiguity, and `parse` the first reading.
fn confirm(grammar: &Grammar, finding: &Finding, report: &str) {
    if finding.aim == Aim::Bindings {
        return assert_eq!(grammar.recognize(&finding.sentence), Ok(()), "{report}");
    }
    assert!(is_ambiguous(grammar, &finding.sentence), "{report}");
    let (tree, reading) = (grammar.parse(&finding.sentence).unwrap(), &finding.readings[0]);
    let with_text =
        |spans: Vec<std::ops::Range<usize>>| spans.into_iter().filter(|span| !span.is_empty()).collect::<Vec<_>>();
    let children = with_text(reading.children.iter().map(|(_, span)| span.clone()).collect());
    let is_taken = tree.walk().any(|node| {
        report.starts_with(&format!("`{}`", node.name()))
            && (node.span() == reading.span || reading.span.is_empty())
            && (node.alternative(), node.children().count()) == (reading.alternative, reading.children.len())
            && with_text(node.children().map(|child| child.span()).collect()) == children
    });
    assert!(is_taken || !finding.is_ranked, "{report}\n{tree}");
}

pub fn reports(text: &str) -> Vec<String> {
    let (grammar, findings) = load_with_findings(text).unwrap();
    findings.iter().for_each(|(finding, report)| confirm(&grammar, finding, report));
    findings.into_iter().map(|(_, report)| report).collect()
}

/// `None` if the oracle cannot list them, and `Some(None)` if there is no end to them.
fn count_by_oracle(rules: &Rules, text: &str) -> Option<Option<u128>> {
    let count = |oracle: TreeOracle<'_>| {
        oracle.is_complete().then(|| oracle.count(oracle.root().unwrap(), &mut BTreeMap::new()))
    };
    if text.len() >= 12 || !text.chars().all(|it| rules.alphabet().any(|letter| letter == it)) {
        return None;
    }
    if matches!(rules.level, Level::Terminals(_)) {
        let mut oracle = LexingOracle::new(rules, 5)?;
        let letters = oracle.lex(text).letters;
        return count(TreeOracle::new(&oracle.lexed, &letters));
    }
    count(TreeOracle::new(rules, text))
}

#[test]
fn reports_on_random_grammars_are_true_and_few_are_missed() {
    let (ambiguous, missed) = (Cell::new(0), Cell::new(0));
    let all =
        prop_oneof![grammars(Notation::Bnf), grammars(Notation::Ebnf), skipping_grammars(), longest_match_grammars()];
    check(80, all, |rules| {
        let Ok((grammar, findings)) = load_with_findings(&format!("#![warn(ambiguity)] {rules}")) else { return false };
        for (finding, report) in &findings {
            confirm(&grammar, finding, report);
            let count = count_by_oracle(&rules, str::from_utf8(&finding.sentence).unwrap());
            assert_ne!(count, Some(Some(1)), "{report}");
        }
        let short = || rules.inputs(6).into_iter().find(|text| is_ambiguous(&grammar, text.as_bytes()));
        let miss = findings.is_empty().then(short).flatten();
        miss.iter().for_each(|text| println!("missed {text:?} in {rules}"));
        // The check does not read terminals that nest or have a closer.
        let written = rules.to_string().replace(HELPERS, "");
        if !["Nest", "Note", "until(n)"].iter().any(|it| written.contains(it)) {
            missed.set(missed.get() + usize::from(miss.is_some()));
            ambiguous.set(ambiguous.get() + usize::from(miss.is_some() || !findings.is_empty()));
        }
        true
    });
    println!("missed {} of {}", missed.get(), ambiguous.get());
    assert!(ambiguous.get() > 30 && missed.get() * 100 <= ambiguous.get());
}

#[test]
fn the_usual_mistakes_get_one_report_with_their_cure() {
    const WORDS: &str = "#![skip(W)] W ::= ' '+; #[token] N ::= ['a'..='z']+;";
    for (rules, rule, cure) in [
        (r#"E ::= E "+" E | E "*" E | N;"#, "E", "`||`"),
        (r#"E ::= N || Mul || E "+" E; Mul ::= E "*" E;"#, "E", "`||` level in `E`"),
        (r#"E ::= N || E E || "-" E || E "-" E;"#, "E", "`||`"),
        (r#"E ::= N || E ("<" E)+;"#, "E", "`||`"),
        (r#"S ::= "distinct"? N+;"#, "S", r#"`N ::= Word - "distinct"`"#),
        (r#"E ::= N || "&" E || E "&" E || E "&&" E;"#, "E", "`#![longest_match]`"),
        (r#"#![skip(C)] E ::= N || "-" E || E "-" E; C ::= "--" [^ '\n']*;"#, "E", "`#![longest_match]`"),
        (r#"S ::= "if" N "then" S ("else" S)? | N "=" N;"#, "S", "`!`"),
        (r#"#![longest_match] S ::= "if" N "then" S | "if" N "then" S "else" S | N "=" N;"#, "S", r#""else""#),
        (r#"S ::= (Text | Tag)*; Text ::= ['0'..='9']+; Tag ::= "<" N ">";"#, "S", "`!`"),
    ] {
        let found = reports(&format!("#![warn(ambiguity)] {rules} {WORDS}"));

        assert!(
            matches!(&found[..], [only] if only.starts_with(&format!("`{rule}` is ambiguous")) && only.contains(cure)),
            "{rules}: {found:#?}"
        );
    }
}

#[test]
fn shared_blanks_count_until_they_are_hidden() {
    let rules = r#"#![warn(ambiguity)] Text ::= ws Value ws; Value ::= ws "[" ws Value? ws "]" ws | "0"; ws ::= " "*;"#;
    assert!(reports(rules).iter().any(|report| report.contains("`#![hidden(ws)]`")));
    assert_eq!(reports(r#"#![warn(ambiguity)] S ::= "[" _ws _ws "]"; _ws ::= " "*;"#), [""; 0]);
}

#[test]
fn bindings_count_in_a_typed_parser() {
    let found = reports(r#"grammar g; pub S -> u8 ::= level:'#'+ title:$(.*) => { 0 };"#);
    assert!(matches!(&found[..], [only] if only.contains("level = \"#\", title = \"#\"")), "{found:#?}");
    assert_eq!(reports(r#"grammar g; pub S -> u8 ::= a:$("x"?) b:$("x"?) => { 0 };"#).len(), 1);
    assert_eq!(reports(r#"grammar g; pub S -> u8 ::= level:'#'+ !'#' title:$(.*) => { 0 };"#), [""; 0]);
    assert_eq!(reports(r#"grammar g; pub S -> u8 ::= " "* x:$("a"*) " "* => { 0 };"#), [""; 0]);
}

#[test]
fn unambiguous_grammars_and_allowed_rules_get_no_report() {
    for text in [
        grammar_in(include_str!("../../../examples/json/grammar.rs")),
        grammar_in(include_str!("../../../examples/language/grammar.rs")),
        lua(),
        r#"#![deny(ambiguity)] P ::= "" | "a" | "b" | "a" P "a" | "b" P "b";"#,
        r#"grammar g; #[allow(ambiguity)] E ::= E "+" E | "n";"#,
        r#"grammar g; #![allow(ambiguity)] E ::= E "+" E | "n";"#,
        r#"E ::= E "+" E | "n";"#,
    ] {
        assert_eq!(reports(text), [""; 0]);
    }
}

#[test]
fn c_gets_a_handful_of_reports_with_its_declarations_and_casts() {
    let found = reports(&c());
    assert!(found.len() == 5 && found.iter().any(|report| report.starts_with("`block_item`")), "{found:#?}");
    assert!(found.iter().any(|report| report.contains(r#"_expression("( a )")"#)), "{found:#?}");
}

#[test]
fn the_runtime_finds_a_short_sentence_too() {
    let (mut bits, load) = (Bits(seed()), |text: &str| load_with_findings(text).unwrap().0);
    let c = load(&c());
    let sentence = c.ambiguous_sentence(400, || bits.next()).unwrap();
    assert!(is_ambiguous(&c, &sentence) && sentence.len() < 24, "{}", sentence.escape_ascii());
    assert_eq!(load(lua()).ambiguous_sentence(100, || bits.next()), None);
}
