//! What errors say.

mod support;

use earley_runtime::{ErrorKind, Found, grammar};
use support::{JSON, message};

#[test]
fn position_expected_and_found() {
    let input = "{\"é\":\n [1, 2}";
    let error = JSON.recognize(input).unwrap_err();
    assert_eq!(error.to_string(), r#"line 2, column 7: expected "," or "]", found "}""#);
    assert_eq!((error.offset(), error.line(), error.column()), (13, 2, 7));
    assert_eq!((error.kind(), error.found()), (ErrorKind::Unexpected, Some(Found::Char('}'))));
    assert_eq!(error.expected(), [r#"",""#, r#""]""#]);
    assert_eq!(error.excerpt(input).to_string(), "2 |  [1, 2}\n  |       ^");
    let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(error);
    assert!(boxed.source().is_none());
}

#[test]
fn tokens_go_by_name_and_literals_as_written() {
    assert_eq!(
        message(JSON, "[1,]"),
        r#"line 1, column 4: expected "true", "false", "null", "{", "[", String or Number, found "]""#
    );
    assert_eq!(message(JSON, "[tru]"), r#"line 1, column 5: expected the rest of "true", found "]""#);
    assert_eq!(message(JSON, "[1.]"), r#"line 1, column 4: expected the rest of Number, found "]""#);
    assert_eq!(message(JSON, "1 2"), r#"line 1, column 3: expected end of input, found "2""#);
    let written = grammar! { A ::= r"\" | 'x' | "ok"i | ['0'..='9' | '_'] | regex("y+"); };
    assert_eq!(
        message(written, "?"),
        r#"line 1, column 1: expected r"\", 'x', "ok"i, ['0'..='9' | '_'] or regex("y+"), found "?""#
    );
}

#[test]
fn a_long_list_is_cut_short_only_in_the_message() {
    let error = grammar! { A ::= "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l"; }
        .recognize("z")
        .unwrap_err();
    assert!(error.to_string().ends_with(r#""g", "h" or 4 others, found "z""#), "{error}");
    assert_eq!(error.expected().len(), 12);
}

#[test]
fn incomplete_is_not_wrong() {
    let error = JSON.recognize("[1, [").unwrap_err();
    assert!(error.is_incomplete() && error.offset() == 5 && error.to_string().ends_with("found end of input"));
    assert!(!JSON.recognize("[1, ]").unwrap_err().is_incomplete());
    let inside = JSON.recognize(b"\"\xC3").unwrap_err();
    assert!(inside.is_incomplete() && inside.offset() == 2 && inside.to_string().ends_with("inside a UTF-8 character"));
}

#[test]
fn the_offset_is_the_start_of_the_character() {
    let error = grammar! { A ::= "aé" | "ax"; }.recognize("aè").unwrap_err();
    assert_eq!((error.offset(), error.column(), error.expected().len()), (1, 2, 2));
}

#[test]
fn encodings_are_named() {
    let utf16 =
        |bom: &str, unit: fn(u16) -> [u8; 2]| format!("{bom}[1]").encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for input in [
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
    ] {
        assert!(message(JSON, &input).ends_with("found UTF-16 text (convert it to UTF-8)"), "{input:?}");
    }
    assert!(message(JSON, "\u{FEFF}[]").contains("found a byte-order mark"));
    assert_eq!(
        message(JSON, b"\"caf\xE9\""),
        "line 1, column 5: expected the rest of String, found invalid UTF-8 (byte 0xE9)"
    );
}

#[test]
fn an_excerpt_is_short_and_moves_no_cursor() {
    let input = format!("[{}\t\"日本\" \u{1B}[2J{}]\r\n", "1,".repeat(500), "2,".repeat(500));
    let error = JSON.recognize(&input).unwrap_err();
    assert!(error.to_string().ends_with(r#"found "\u{1b}""#));
    let excerpt = error.excerpt(&input).to_string();
    let (line, caret) = excerpt.split_once('\n').unwrap();
    assert!(
        line.starts_with("1 | …") && line.ends_with('…') && line.len() < 130 && !line.contains(char::is_control),
        "{line}"
    );
    // The two Japanese characters are two cells wide each.
    assert_eq!(caret.find('^'), line.chars().position(|c| c == char::REPLACEMENT_CHARACTER).map(|at| at + 2));
    assert_eq!(error.excerpt("").to_string(), "1 | \n  | ^");
}

#[test]
fn lines_and_columns_in_long_input() {
    for padding in [0, 1, 63, 64, 127, 128, 500] {
        let error = JSON.recognize(format!("[{}\"{}\" ?", "1,\r\n".repeat(300), "é".repeat(padding))).unwrap_err();
        assert_eq!((error.line(), error.column()), (301, padding + 4));
    }
}
