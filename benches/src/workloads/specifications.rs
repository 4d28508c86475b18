//! Published ABNF grammars, unedited.

use earley_runtime::{Grammar, grammar};

use super::{MEGABYTE, against_regex, line_recognizer, recognizer};
use crate::corpus::{Corpus, over_files};
use crate::race::{Benchmark, TimedParser};
use crate::{inputs, peers};

static JSON: Grammar = grammar! { include "../../shared/suites/json/rfc8259.abnf"; };
static TOML: Grammar = grammar! { include "../../shared/suites/toml/toml-1.0.0.abnf"; };
static MARKED_JSON: Grammar = grammar! {
    #![hidden(ws)]
    #![token(string, number)]
    include "../../shared/suites/json/rfc8259.abnf";
};
static MARKED_TOML: Grammar = grammar! {
    #![hidden(ws, wschar, <ws-comment-newline>, newline)]
    #![token(string, boolean, <date-time>, float, integer, <simple-key>, comment)]
    include "../../shared/suites/toml/toml-1.0.0.abnf";
};
static DHALL: Grammar = grammar! { #![start(<complete-dhall-file>)] include "../../shared/suites/dhall/dhall.abnf"; };
static URI: Grammar = grammar! { #![start(URI)] include "../../shared/suites/rfc-abnf/ericgt/rfc3986.abnf"; };

/// The same language as the `URI` rule.
fn uri_pattern() -> String {
    let one_of = |more: &str| format!("(?:[A-Za-z0-9._~!$&'()*+,;={more}-]|%[0-9A-Fa-f]{{2}})");
    let octet = "(?:25[0-5]|2[0-4][0-9]|1[0-9]{2}|[1-9]?[0-9])";
    let group = "[0-9A-Fa-f]{1,4}";
    let last_two = format!("(?:{group}:{group}|{octet}(?:\\.{octet}){{3}})");
    let mut forms = vec![format!("(?:{group}:){{6}}{last_two}"), format!("::(?:{group}:){{5}}{last_two}")];
    let tails =
        (0..5).rev().map(|count| format!("(?:{group}:){{{count}}}{last_two}")).chain([group.to_owned(), String::new()]);
    forms.extend(tails.enumerate().map(|(most, tail)| format!("(?:(?:{group}:){{0,{most}}}{group})?::{tail}")));
    let literal = format!("\\[(?:{}|[vV][0-9A-Fa-f]+\\.[A-Za-z0-9._~!$&'()*+,;=:-]+)\\]", forms.join("|"));
    let (user, host, path, query) = (one_of(":"), one_of(""), one_of(":@"), one_of(":@/?"));
    let hierarchy =
        format!("//(?:{user}*@)?(?:{literal}|{host}*)(?::[0-9]*)?(?:/{path}*)*|/?(?:{path}+(?:/{path}*)*)?");
    format!("^[A-Za-z][A-Za-z0-9+.-]*:(?:{hierarchy})(?:\\?{query}*)?(?:#{query}*)?$")
}

fn trees(benchmark: &mut Benchmark, documents: &[(String, String)], corpus: &Corpus) {
    for (name, text) in documents {
        benchmark.race(&format!("Build a tree of JSON by RFC 8259's rules, {name}"), "B", || {
            vec![
                TimedParser::checked("earley-runtime, marked", text, |input| MARKED_JSON.parse(input).is_ok()),
                TimedParser::checked("earley-runtime, unmarked", text, |input| JSON.parse(input).is_ok()),
                TimedParser::checked("serde_json::Value", text, |input| {
                    serde_json::from_str::<serde_json::Value>(input).is_ok()
                }),
            ]
        });
    }
    if let Some(files) = &corpus.ending_in("Cargo.toml") {
        benchmark.race("Build a tree of TOML by its ABNF", "B", || {
            vec![
                over_files("earley-runtime", files, |input| MARKED_TOML.parse(input).is_ok()),
                over_files("toml", files, |input| input.parse::<toml::Table>().is_ok()),
            ]
        });
    }
    if let Some(files) = &corpus.ending_in(".dhall") {
        benchmark.race("Build a tree of Dhall by its ABNF", "B", || {
            vec![
                over_files("earley-runtime, recognizing", files, |input| DHALL.recognize(input).is_ok()),
                over_files("earley-runtime", files, |input| DHALL.parse(input).is_ok()),
            ]
        });
    }
}

pub fn run(benchmark: &mut Benchmark, documents: &[(String, String)], corpus: &Corpus) {
    trees(benchmark, documents, corpus);
    for (name, text) in documents {
        benchmark.race(&format!("Recognize JSON by RFC 8259's rules, {name}"), "B", || {
            vec![recognizer(JSON, text), TimedParser::checked("serde_json", text, peers::serde_json)]
        });
    }
    let (json, toml, uris) = (inputs::json(MEGABYTE), inputs::toml(MEGABYTE), inputs::uris(MEGABYTE));
    let yardstick = || TimedParser::checked("serde_json on generated JSON", &json, peers::serde_json);
    let lines: Vec<&str> = uris.lines().collect();
    benchmark.race("Recognize TOML by its ABNF", "B", || vec![recognizer(TOML, &toml), yardstick()]);
    benchmark.race("Recognize URIs by RFC 3986's rules", "B", || {
        vec![line_recognizer(URI, &lines, uris.len() - lines.len()), yardstick()]
    });
    against_regex(benchmark, "Recognize a URI", URI, &uri_pattern(), &inputs::uris(100_000));
}
