//! Text above ASCII in the fast loop, and long runs.

mod support;

use earley_runtime::{Found, Grammar, grammar};
use support::JSON;

static WORDS: Grammar = grammar! {
    #![longest_match]
    #![skip(Space, Comment)]
    Texts ::= Text*;
    #[token] Text ::= '"' [^ '"' | '\\' | '\n']* '"';
    Comment ::= "#" [^ '\n']*;
    Space ::= [' ' | '\n']+;
};

/// Around the ends of a word, a vector, a block and a stretch that is validated at once.
fn lengths() -> impl Iterator<Item = usize> {
    [0, 8, 24, 256, 512, 16 * 1024].into_iter().flat_map(|it: usize| it.saturating_sub(6)..it + 4)
}

fn filler(length: usize) -> String {
    let mut text = "語 é😀a".repeat(length / 11);
    text.extend(std::iter::repeat_n('x', length - text.len()));
    text
}

#[test]
fn invalid_utf8_is_refused_at_its_offset() {
    let faults: [&[u8]; 7] =
        [b"\x80", b"\xC0\xAF", b"\xE3\x81", b"\xE0\x9F\xBF", b"\xED\xA0\x80", b"\xF4\x90\x80\x80", b"\xFF"];
    for (length, fault) in lengths().flat_map(|length| faults.map(|fault| (length, fault))) {
        let input = [b"\"", filler(length).as_bytes(), fault, filler(300).as_bytes(), b"\""].concat();
        let error = JSON.recognize(&input).unwrap_err();
        assert_eq!((error.offset(), error.found()), (1 + length, Some(Found::InvalidUtf8(fault[0]))));
        assert_eq!(JSON.parse(&input).unwrap_err(), error);
        assert!(WORDS.recognize(&input).is_err());
    }
}

#[test]
fn a_run_ends_at_the_first_byte_outside_it() {
    for length in lengths() {
        let (before, after) = (filler(length), filler(300));
        let input = format!(r#"["{before}\n{after}", "{before}"]"#);
        assert_eq!(JSON.recognize(&input), Ok(()));
        assert!(JSON.parse(&input).unwrap().walk().any(|node| node.text() == format!("\"{before}\"")));
        let error = JSON.recognize(format!("\"{before}\u{1F}{after}\"")).unwrap_err();
        assert_eq!((error.offset(), error.column()), (1 + length, 2 + before.chars().count()));

        let input = format!("\"{before}\" # {after}\n\"a b{before}\"");
        let texts: Vec<_> = WORDS.parse(&input).unwrap().root().children().map(|it| it.span().len()).collect();
        assert_eq!(texts, [length + 2, length + 5]);
    }
}

#[test]
fn a_chunk_may_end_inside_a_character() {
    let input = format!("\"{}\"", filler(2_000));
    for size in [1, 7, 255, 256, 257] {
        let mut recognizer = JSON.recognizer();
        input.as_bytes().chunks(size).for_each(|chunk| recognizer.feed(chunk).unwrap());
        assert_eq!(recognizer.finish(), Ok(()));
    }
}

#[test]
fn characters_that_a_rule_tells_apart_are_still_decoded() {
    static LINE: Grammar = grammar! { Line ::= [^ '\n' | '\u{2028}']*; };
    let input = format!("{}\u{2028}{}", filler(300), filler(300));
    assert_eq!(LINE.recognize(input).unwrap_err().offset(), 300);
}
