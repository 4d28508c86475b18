//! Grammar files as people save them.

use earley_runtime::Grammar;

use super::load::load_file;
use crate::syntax::file::Format;

const ABNF: &str = "; Times, as in 9:30.\ntime  = hour \":\" 2DIGIT\n        [ zone ]   ; \
     at the café\nhour  = 1*2DIGIT\nzone  = \"Z\"\nzone  =/ %x2B\n        hour\n";
const BNF: &str = "; Times, as in 9:30.\n<time> ::= <hour> \":\" <d> <d>\n        [ <zone> ]   ; \
     at the café\n<hour> ::= <d> | <d> <d>\n<zone> ::= 'Z' | '+'\n        <hour>\n<d> \
     ::= '0' | '3' | '9'\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let indented: String = text.lines().map(|line| format!("      {line}\n")).collect();
    let page_break = "\n\nWriter & Other            Standards Track                    [Page \
         7]\n\u{C}\nRFC 9999                   Times of Day                  January 2031\n\n";
    vec![
        ("LF", text.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE, unmarked", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE, unmarked", utf16(text, u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|character| character as u8).collect()),
        ("tabs", text.replace("        ", "\t").replace("  ", "\t").into()),
        ("no-break spaces", text.replace("  ", " \u{A0}").into()),
        ("indented", indented.clone().into()),
        ("indented but for the first rule", indented.split_once('\n').unwrap().1.trim_start().into()),
        ("a page break after each line", indented.replace('\n', &format!("\n{page_break}")).into()),
        (
            "a header on the form feed's line",
            indented.replace('\n', &format!("\n{}", page_break.replace("\u{C}\n", "\u{C}"))).into(),
        ),
    ]
}

fn verdicts(grammar: Grammar) -> [bool; 5] {
    ["9:30", "09:30Z", "9:30+3", "9:3", "9:30+"].map(|input| grammar.recognize(input).is_ok())
}

#[test]
fn every_way_of_saving_gives_the_same_grammar() {
    for (format, text) in [(Format::Abnf, ABNF), (Format::Bnf, BNF)] {
        for (variant, bytes) in variants(text) {
            assert_eq!(load_file(&bytes, format).map(verdicts), Ok([true, true, true, false, false]), "{variant}");
        }
    }
}

#[test]
fn any_blank_does_for_a_space() {
    for blank in [" ", "\t", "\u{A0}", "\u{202F}", "\u{3000}", "\u{FEFF}"] {
        let load = |text: &str, format| load_file(text.replace(' ', blank).as_bytes(), format);
        for (format, text) in [(Format::Bnf, "<a> ::= 'x' ; <a> ::= 'yy'"), (Format::Abnf, "a = %x78 / 2 %x79")] {
            assert_eq!(load(text, format).map(|grammar| grammar.recognize("yy")), Ok(Ok(())), "{blank:?} in {text}");
        }
        let message = load("a = b\nb ::= %x78", Format::Abnf).unwrap_err();
        assert!(message.contains("`=`"), "{blank:?}: {message}");
    }
}

#[test]
fn an_error_keeps_its_line_and_column() {
    for (variant, bytes) in variants(&ABNF.replace("hour  = 1", "hour = ~")).into_iter().take(10) {
        let message = load_file(&bytes, Format::Abnf).unwrap_err();
        assert!(
            message.starts_with("file:4:8: ") && message.ends_with("  | hour = ~*2DIGIT\n  |        ^"),
            "{variant}: {message}"
        );
    }
}

#[test]
fn what_cannot_be_decoded_is_named() {
    assert!(load_file(b"\xFF\xFE\0\0a\0\0\0", Format::Abnf).unwrap_err().contains("UTF-32"));
    assert!(load_file(b"\xFF\xFEa\0b", Format::Abnf).unwrap_err().contains("odd number of bytes"));
    assert!(load_file(b"<a> ::= 'caf\xE9'", Format::Bnf).unwrap_err().contains("not UTF-8"));
}

#[test]
fn the_compiler_is_told_to_watch_an_included_file() {
    let expansion = crate::expand(quote::quote!(include "../tests/grammars/wire.abnf";)).to_string();
    assert!(
        expansion.split("include_bytes !").nth(1).is_some_and(|call| call
            .split(')')
            .next()
            .unwrap()
            .ends_with("wire.abnf\"")),
        "{expansion}"
    );
}
