//! The verdicts of public suites. They are read in place, from `shared/suites` beside the project.

#[path = "../../../examples/json/grammar.rs"]
mod json_grammar;

use std::fs;

use earley_runtime::{Found, Grammar, TreeCount, grammar};
use json_grammar::json;

const SUITES: &str = "../../../shared/suites";

static JSON: Grammar = grammar! { include "../../../shared/suites/json/rfc8259.abnf"; };
static TOML: Grammar = grammar! { include "../../../shared/suites/toml/toml-1.0.0.abnf"; };
static DHALL: Grammar =
    grammar! { #![start(<complete-dhall-file>)] include "../../../shared/suites/dhall/dhall.abnf"; };
static URI: Grammar = grammar! {
    #![start(URI, <URI-reference>, IPv4address, IPv6address)]
    include "../../../shared/suites/rfc-abnf/ericgt/rfc3986.abnf";
};
static IRI: Grammar = grammar! {
    #![start(IRI, <IRI-reference>)]
    include "../../../shared/suites/rfc-abnf/grammarswiki/rfc3987-iri.abnf";
};
static TIME: Grammar = grammar! {
    #![start(<date-time>, <full-date>, <full-time>)]
    include "../../../shared/suites/rfc-abnf/grammarswiki/rfc3339-datetime.abnf";
};

fn read(path: &str) -> Vec<u8> {
    fs::read(format!("{SUITES}/{path}")).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// Each case of a suite, with the verdict of the grammar alone.
fn verdicts(suite: &str, count: usize) -> Vec<(String, String)> {
    let table = String::from_utf8(read(&format!("{suite}/verdicts.tsv"))).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let cases: Vec<_> = rows.map(|row| (row[0].to_owned(), row[2].to_owned())).collect();
    assert_eq!(cases.len(), count);
    cases
}

fn check(grammar: Grammar, input: &[u8], case: &str, verdict: &str) {
    let outcome = grammar.recognize(input);
    assert_eq!(outcome.is_ok(), verdict == "accept", "{case}: {outcome:?}");
    let tree = grammar.parse(input);
    assert_eq!(tree.as_ref().err(), outcome.as_ref().err(), "{case}");
    if let Ok(tree) = tree {
        assert_eq!(tree.root().bytes().trim_ascii(), input.trim_ascii(), "{case}");
        assert_eq!(grammar.forest(input).unwrap().trees().next(), Some(tree), "{case}");
    }
    let mut recognizer = grammar.recognizer();
    input.chunks(3).for_each(|chunk| drop(recognizer.feed(chunk)));
    assert_eq!(recognizer.finish(), outcome, "{case}");
}

fn check_files(grammar: Grammar, suite: &str, count: usize) {
    for (case, verdict) in verdicts(suite, count) {
        check(grammar, &read(&format!("{suite}/{case}")), &case, &verdict);
    }
}

#[test]
fn json_by_our_own_grammar() {
    check_files(json::GRAMMAR, "json", 316);
    for (case, verdict) in verdicts("json", 316).iter().filter(|(case, _)| !case.contains("/i_")) {
        assert_eq!(verdict == "accept", case.contains("/y_"), "{case}");
    }
    let error = json::GRAMMAR.recognize(read("json/test_parsing/i_string_UTF-16LE_with_BOM.json")).unwrap_err();
    assert_eq!(error.found(), Some(Found::Utf16));
}

#[test]
fn large_json_files() {
    for file in ["json-large/canada.json", "json-large/citm_catalog.json"] {
        let input = read(file);
        assert_eq!(json::GRAMMAR.forest(&input).unwrap().count(), TreeCount::Exact(1));
        assert_eq!(JSON.recognize(&input), Ok(()));
    }
}

#[test]
fn json_by_the_published_grammar() {
    check_files(JSON, "json", 316);
}

#[test]
fn toml() {
    check_files(TOML, "toml", 709);
}

#[test]
fn dhall() {
    check_files(DHALL, "dhall", 394);
}

#[test]
fn formats() {
    for (case, verdict) in verdicts("formats", 301) {
        let (file, place) = case.split_once('#').unwrap();
        let (grammar, start) = match file.trim_end_matches(".json") {
            "ipv4" => (URI, "IPv4address"),
            "ipv6" => (URI, "IPv6address"),
            "date" => (TIME, "full-date"),
            "time" => (TIME, "full-time"),
            name @ "date-time" => (TIME, name),
            name => (if name.starts_with("iri") { IRI } else { URI }, name),
        };
        let groups: serde_json::Value = serde_json::from_slice(&read(&format!("formats/{file}"))).unwrap();
        let data = groups.pointer(&format!("/{}/data", place.replace('.', "/tests/"))).and_then(|data| data.as_str());
        check(grammar.starting_at(start).unwrap(), data.unwrap().as_bytes(), &case, &verdict);
    }
}
