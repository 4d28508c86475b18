//! Grammars from files. The macro's own tests have each dialect.

mod support;

use earley_runtime::{Grammar, grammar};
use support::{assert_language, message, tree};

static FEATURES: Grammar = grammar! {
    #![start(strings, values, wide, repeats, choice, list, core, own)]
    include "tests/grammars/features.abnf";
};

#[track_caller]
fn assert_rule(name: &str, accepted: &[&str], rejected: &[&str]) {
    assert_language(FEATURES.starting_at(name).unwrap(), accepted, rejected);
}

#[test]
fn strings_and_values() {
    assert_rule("STRINGS", &["aBCdEf"], &["abcdef"]);
    assert_rule("values", &["ABCD日", "ABCF日"], &["aBCD日", "ABCG日"]);
    assert_rule("wide", &["\u{D7FF}", "\u{E000}"], &["\u{E001}"]);
}

#[test]
fn repeats_choices_and_lists() {
    assert_rule("repeats", &["aacdd", "aabccdddee"], &["acdd", "aabbcdd", "aacccdd", "aacd"]);
    assert_rule("choice", &["x", "z", "((Z))", "()"], &["y"]);
    assert_rule("list", &["[]1,2", "[a ,\tb]1 , 2,3"], &["[a,]1,2", "[]1", "[]1,2,3,4"]);
}

#[test]
fn core_rules_unless_overridden() {
    assert_rule("core", &["f\t\"\r\nab"], &["g \"\r\na"]);
    assert_rule("own", &["2"], &["1"]);
    assert_eq!(message(FEATURES.starting_at("core").unwrap(), "?"), r#"line 1, column 1: expected HEXDIG, found "?""#);
}

#[test]
fn values_as_octets_or_as_code_points() {
    let octets = grammar! { #[octets] include "tests/grammars/wire.abnf"; };
    assert_eq!(octets.recognize(b"\xFF\xFE\0\xC0\x8FOK"), Ok(()));
    assert_language(grammar! { include "tests/grammars/wire.abnf"; }, &["ÿþ\0À\u{8F}OK"], &[]);
}

#[test]
fn files_combine_and_the_macro_has_the_last_word() {
    let grammar = grammar! {
        #![allow(unclear_files)]
        #![token(<host-name>)]
        #![hidden(target)]
        include "tests/grammars/request.abnf";
        #[rename(host = <host-name>)]
        include "tests/grammars/address.abnf";
        name ::= <host-name>;
        PORT ::= "80" | "443";
    };
    let expected =
        r#"(request "get " (address (<host-name> "a.b") ":" (PORT "80")) " " (Host "Host=" (name (<host-name> "c"))))"#;
    assert_eq!(tree(grammar, "get a.b:80 Host=c"), expected);
    assert_language(grammar, &[], &["GET a:81"]);
}

#[test]
fn prose_is_supplied_by_its_words() {
    let grammar = grammar! {
        #![start(unreached)]
        include "tests/grammars/features.abnf"
        nowhere ::= "a"
        <said only in prose> ::= "b"
    };
    assert_language(grammar, &["ab"], &["a"]);
}

#[test]
fn a_path_may_be_put_together() {
    let grammar = grammar! { include concat!(env!("CARGO_MANIFEST_DIR"), "/tests/grammars/", "wire.abnf"); };
    assert_language(grammar, &["ÿþ\0À\u{8F}OK"], &[]);
}

#[test]
fn classic_bnf() {
    let grammar = grammar! { include "tests/grammars/lists.bnf"; };
    assert_language(grammar, &["()", "(\",\\,(n01!,n))"], &["(N)", "(n,)"]);
    assert_eq!(tree(grammar, "(n)"), r#"(list "(" (<list items> (item "n")) ")")"#);
}
