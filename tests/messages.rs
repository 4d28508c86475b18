//! What errors say about the slips that people make in programs.

#[path = "support/c.rs"]
mod c;
#[path = "../examples/lua/grammar.rs"]
mod lua;
mod support;

use earley_runtime::{Error, Found, Grammar, grammar};
use miette::Diagnostic;
use support::message;

const LUA: Grammar = lua::lua::GRAMMAR;

/// The error of a whole input, which a stream must give too.
#[track_caller]
fn error(grammar: Grammar, input: &str) -> Error {
    let (error, mut recognizer) = (grammar.recognize(input).unwrap_err(), grammar.recognizer());
    input.bytes().for_each(|byte| drop(recognizer.feed([byte])));
    assert_eq!(recognizer.finish().as_ref(), Err(&error));
    error
}

/// Each case is an input, a line break and the message. A blank line parts them.
#[track_caller]
fn assert_messages(grammar: Grammar, cases: &str) {
    let inputs = cases.trim().split("\n\n").filter_map(|case| Some(case.rsplit_once('\n')?.0));
    let written: Vec<String> = inputs.map(|input| format!("{input}\n{}", error(grammar, input))).collect();
    assert!(written.join("\n\n") == cases.trim(), "the messages are now:\n{}", written.join("\n\n"));
}

#[test]
fn slips_in_lua() {
    assert_messages(LUA, include_str!("messages/lua.txt"));
}

#[test]
fn slips_in_c() {
    assert_messages(c::c11::GRAMMAR, include_str!("messages/c.txt"));
}

#[test]
fn the_opener_is_the_innermost_at_any_depth() {
    let input = format!("x = {}(1) + f[1] 2", "(".repeat(500));
    assert_eq!(error(LUA, &input).opener(), Some(503..504));
    assert_eq!(error(LUA, "x = 1\ny = [[a").opener(), Some(10..10));
    assert_eq!(error(LUA, "f(1 + )").opener(), None);
}

#[test]
fn a_sign_that_is_also_an_operator_opens_nothing() {
    let generic = grammar! { #![longest_match] E ::= "x" | "x" "<" E ">" "(" ")" || E "<" E | E ">" E; };
    assert_eq!(error(generic, "x<x(").opener(), None);
}

static LET: Grammar = grammar! {
    #![skip(Space, Comment)]
    S ::= "let" Name ("=" (Name | Number))? ";" | "return" Name? ";";
    #[token] Name ::= ['a'..='z']+ - ("let" | "return");
    #[token] Number ::= ['0'..='9']+;
    Comment ::= "//" [^ '\n']* | "/*" until("*/");
    Space ::= ' '+;
};

#[test]
fn on_characters_a_needed_blank_hides_nothing() {
    assert_eq!(message(LET, "let;"), r#"line 1, column 4: expected Name, found ";""#);
    assert_eq!(message(LET, "return"), r#"line 1, column 7: expected ";" or Name, found end of input"#);
    assert_eq!(message(LET, "letx;"), r#"line 1, column 4: expected Name, found "x" with no blank before it"#);
    assert_eq!(LET.recover("letx;").unwrap().errors()[0].repair().to_string(), r#"insert " ""#);
    let mut recognizer = LET.recognizer();
    recognizer.feed("let").unwrap();
    assert_eq!(recognizer.expected(), ["Name"]);
}

#[test]
fn on_characters_the_text_before_the_offset_is_blamed() {
    for input in ["let let", "let let;"] {
        let reserved = error(LET, input);
        assert_eq!(reserved.to_string(), r#"line 1, column 8: expected Name, found "let", which is a reserved word"#);
        assert_eq!((reserved.offset(), reserved.span()), (7, 4..7));
        assert_eq!(reserved.excerpt(input).to_string(), format!("1 | {input}\n  |     ^"));
    }
    let stray = error(LET, "let x = / 2;");
    assert_eq!(stray.to_string(), r#"line 1, column 10: expected Name or Number, found "/""#);
    assert_eq!((stray.span(), stray.found()), (8..9, Some(Found::Char(' '))));
    assert_eq!(message(LET, "let /* x"), "line 1, column 9: expected the rest of Comment, found end of input");
}

macro_rules! labelled {
    ($($mode:tt)*) => {
        grammar! {
            $($mode)*
            #![skip(Space)]
            Block ::= "{" Statement* "}";
            #[label = "a statement"] Statement ::= E ";" | "go" Name ";";
            #[label = "an expression"] E ::= Name | "(" E ")" || "-" E || E "+" E;
            #[label = "a \"name\""] #[token] Name ::= ['x'..='z']+;
            Space ::= ' '+;
        }
    };
}

#[test]
fn the_outermost_label_stands_for_its_first_terminals() {
    for grammar in [labelled!(), labelled!(#![longest_match])] {
        let expected = |input| {
            let mut names: Vec<_> = error(grammar, input).expected().iter().map(|it| it.name()).collect();
            names.sort_unstable();
            names
        };
        assert_eq!(expected("{ ?"), ["\"}\"", "a statement"]);
        assert_eq!(expected("{ x + ?"), ["an expression"]);
        assert_eq!(expected("{ go ?"), ["a \"name\""]);
        assert_eq!(expected("{ (x ?"), ["\")\"", "\"+\""]);
    }
}

#[test]
fn debug_reads_as_a_sentence() {
    assert_eq!(format!("{:?}", error(LET, "let;")), r#"Unexpected at line 1, column 4: expected Name, found ";""#);
}

#[test]
fn miette_gets_the_spans_and_the_repair() {
    let input = "f(1\nx = 2";
    let first = LUA.recover(input).unwrap().errors()[0].clone();
    let labels: Vec<_> = first.labels().unwrap().map(|it| (it.offset(), it.len(), it.primary())).collect();
    assert_eq!(labels, [(4, 1, true), (1, 1, false)]);
    assert_eq!(first.help().unwrap().to_string(), r#"insert ")""#);
    let mut drawn = String::new();
    miette::NarratableReportHandler::new()
        .render_report(&mut drawn, &*miette::Report::new(first).with_source_code(input))
        .unwrap();
    assert!(drawn.contains("still open") && drawn.contains("x = 2"), "{drawn}");
}
