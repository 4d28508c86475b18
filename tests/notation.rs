//! Each piece of the notation, and the places where the macro can stand.

mod support;

use earley_runtime::{Grammar, grammar};
use support::assert_language;

#[test]
fn both_spellings_in_a_static_a_const_and_a_function() {
    static STATIC: Grammar = grammar! { A ::= "" | "0" A "1"; };
    const CONST: Grammar = grammar! { <P> ::= <A>   <A> ::= ""   <A> ::= "0" <A> "1" };
    let local = earley_macros::grammar! { A ::= "" A ::= '0' <A> '1' };
    for grammar in [STATIC, CONST, local] {
        assert_language(grammar, &["", "01", "0011"], &["0", "10", "0101"]);
    }
}

#[test]
fn grammars_can_be_shared() {
    fn assert_shareable<T: Copy + Send + Sync + 'static>(grammar: T) -> T {
        grammar
    }
    assert!(assert_shareable(grammar! { A ::= "a"; }).recognize(String::from("a")).is_ok());
}

#[test]
fn names_in_brackets() {
    let grammar = grammar! {
        #![start(<two words>, <digit1-9>, <"any/text">)]
        <two words> ::= <digit1-9> <rule 2> <digit1-9> ::= ['1'..='9'] <rule 2> ::= "!" <"any/text"> ::= "?"
    };
    assert_eq!(support::tree(grammar, "7!"), r#"(<two words> (<digit1-9> "7") (<rule 2> "!"))"#);
    assert_language(grammar.starting_at("digit1-9").unwrap(), &["7"], &["7!"]);
    assert_language(grammar.starting_at("any/text").unwrap(), &["?"], &["7"]);
}

#[test]
fn words_of_the_notation_and_of_rust_are_rule_names() {
    let grammar = grammar! {
        grammar ::= include regex pub crate r#fn Self;
        include ::= "i";
        regex ::= "r";
        pub ::= "p";
        crate ::= "c";
        fn ::= "f";
        Self ::= "s";
    };
    assert_language(grammar, &["irpcfs"], &["irpcf"]);
}

#[test]
fn start_rules() {
    let grammar = grammar! { #![start(B, A)] A ::= "a" Inner; B ::= "b"; Inner ::= ""; pub C ::= "c"; };
    assert_language(grammar, &["b"], &["a", "c"]);
    assert_language(grammar.starting_at("A").unwrap(), &["a"], &["b"]);
    assert_language(grammar.starting_at("C").unwrap(), &["c"], &["b"]);
    assert!(["Inner", "a", ""].iter().all(|name| grammar.starting_at(name).is_none()));
}

#[test]
fn literals() {
    assert_language(grammar! { A ::= r#"\"x"# '\n' "\u{1F600}\t" b"ok" b'!'; }, &["\\\"x\n😀\tok!"], &["\"x\n😀\tok!"]);
    assert_language(grammar! { A ::= "straße"i 'k'i; }, &["STRAßEk", "ſtraẞe\u{212A}"], &["strassek"]);
}

#[test]
fn classes() {
    assert_language(
        grammar! { A ::= ['a'..='c' | '_' | 'é'] [^ '"' | '\\'] .; },
        &["ax\n", "é日😀", "_\0\0"],
        &["dxx", "a\"x", "ax"],
    );
    assert!(grammar! { A ::= .*; }.recognize(b"\xED\xA0\x80").is_err());
}

#[test]
fn raw_bytes_beside_characters() {
    let grammar = grammar! { Frame ::= b"\xFF" [b'\x80'..=b'\xFE']+ [^ b'\0'] "é" .; };
    assert!(grammar.recognize(b"\xFF\x80\xFE\xFF\xC3\xA9\xE6\x97\xA5").is_ok());
    assert_eq!(grammar.recognize(b"\xFF\x80\0").unwrap_err().offset(), 2);
    assert_eq!(support::message(grammar, b"\xFE"), r#"line 1, column 1: expected b"\xFF", found byte 0xFE"#);
}

#[test]
fn regexes_are_languages_and_not_greedy_matches() {
    assert_language(grammar! { A ::= regex(r"\p{L}\w*") "1"; }, &["é1", "日本_91"], &["1", "a", "a-1"]);
    assert_language(
        grammar! { #[allow(lazy_repeats)] A ::= regex("(?i)a|ab") regex("b?c{2,3}?"); },
        &["Acc", "aBbccc"],
        &["ac"],
    );
}

#[test]
fn repetition() {
    assert_language(grammar! { A ::= "a"? "b"* "c"+; }, &["c", "abbcc"], &["ab", "aac"]);
    assert_language(
        grammar! { A ::= "a"{3} "b"{2,3} ("c" | "d"){2,}; },
        &["aaabbcd", "aaabbbcdc"],
        &["aabbcc", "aaabbbbcc", "aaabbc"],
    );
    assert_language(
        grammar! { A ::= "x" ** "," ";" "y" ++ ("," | "."); },
        &[";y", "x,x;y.y,y"],
        &["x,;y", "x;", ";y,"],
    );
}

#[test]
fn grammars_that_blow_up_automata() {
    let suffix = grammar! { A ::= .* "a" .{30}; };
    assert_language(
        suffix,
        &[&"a".repeat(31), &format!("xa{}", "é".repeat(30))],
        &[&"a".repeat(30), &format!("a{}", "b".repeat(31))],
    );
    let optionals = grammar! { A ::= (B? C?){20} "!"; B ::= "x" | "y"; C ::= "x" | "z"; };
    assert_language(
        optionals,
        &["!", &format!("{}!", "x".repeat(40))],
        &[&format!("{}!", "x".repeat(41)), &format!("{}!", "y".repeat(21))],
    );
    assert_language(grammar! { A ::= "x"{1,1000}; }, &["x", &"x".repeat(1000)], &["", &"x".repeat(1001)]);
    let doubling = grammar! {
        A ::= B B; B ::= C C; C ::= D D; D ::= E E; E ::= F F; F ::= G G; G ::= H H; H ::= I I; I ::= J J;
        J ::= K K; K ::= L L; L ::= M M; M ::= N N; N ::= O O; O ::= P P; P ::= Q Q; Q ::= "x";
    };
    assert_language(doubling, &[&"x".repeat(1 << 16)], &[&"x".repeat(65_535)]);
}

#[test]
fn fragments_from_another_macro() {
    macro_rules! list_of {
        ($name:ident, $item:literal, $separator:expr) => {
            grammar! { $name ::= $item ++ $separator; }
        };
    }
    assert_language(list_of!(List, "x", ","), &["x,x"], &["xx"]);
}
