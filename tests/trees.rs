//! Trees, and the item form's `Rule` enum.

mod support;

use earley_runtime::grammar;
use support::{JSON, tree};

grammar! {
    /// Settings, one a line.
    pub grammar settings;

    /// A whole file.
    file ::= (<key-value> "\n")*;
    <key-value> ::= _key "=" URI?;
    _key ::= self ++ ".";
    #[token] self ::= ['a'..='z']+;
    #[token] URI ::= ['a'..='z' | ':' | '/']+;
}

#[test]
fn nodes_are_matched_and_found_by_rule() {
    use settings::Rule;
    let tree = settings::GRAMMAR.parse("a.bc=x:/\nd=\n").unwrap();
    let rules: Vec<_> = tree.walk().map(|node| Rule::of(node).unwrap()).collect();
    assert_eq!(rules, [Rule::File, Rule::KeyValue, Rule::Self_, Rule::Self_, Rule::URI, Rule::KeyValue, Rule::Self_]);
    let first = tree.root().child(Rule::KeyValue).unwrap();
    assert_eq!((first.name(), first.span(), first.text()), (Rule::KeyValue.name(), 0..8, "a.bc=x:/"));
    assert_eq!(first.children_of("self").map(|node| node.text()).collect::<Vec<_>>(), ["a", "bc"]);
    assert!(first.child(Rule::File).is_none());
    assert_eq!(Rule::of(JSON.parse("1").unwrap().root()), None);
}

#[test]
fn text_outlives_the_tree() {
    let input = String::from("[1]");
    let text = JSON.parse(&input).unwrap().walk().last().unwrap().text();
    assert_eq!(text, "1");
}

#[test]
fn empty_nodes_are_there() {
    assert_eq!(tree(grammar! { S ::= A S "a" | "b"; A ::= ""; }, "baa"), r#"(S (A) (S (A) (S "b") "a") "a")"#);
}

#[test]
fn a_hidden_start_rule_is_still_the_root() {
    assert_eq!(tree(grammar! { _s ::= "(" _s ")" | X; X ::= "x"; }, "((x))"), r#"(_s "((" (X "x") "))")"#);
}

#[test]
fn the_preferred_tree() {
    assert_eq!(tree(grammar! { E ::= E "-" E | "1"; }, "1-1-1"), r#"(E (E (E "1") "-" (E "1")) "-" (E "1"))"#);
    assert_eq!(tree(grammar! { S ::= X*; X ::= "u" | "uu"; }, "uuu"), r#"(S (X "uu") (X "u"))"#);
    assert_eq!(
        tree(grammar! { S ::= (Word | .)*; #[token] Word ::= ['a'..='z']+; }, "a bc"),
        r#"(S (Word "a") " " (Word "bc"))"#
    );
    assert_eq!(tree(grammar! { #![allow(cycles)] S ::= B | "t"; B ::= S | "t"; }, "t"), r#"(S (B "t"))"#);
    assert_eq!(tree(grammar! { S ::= A*; A ::= "" | "a"; }, "aa"), r#"(S (A "a") (A "a"))"#);
    let keyword = grammar! { V ::= Name | "nil"; Name ::= ['a'..='z']+; }.parse("nil").unwrap();
    assert_eq!(keyword.root().alternative(), 0);
}

#[test]
fn equality_looks_at_structure_and_text() {
    assert_eq!(JSON.parse("[1]").unwrap(), JSON.parse(&String::from("[1]")).unwrap());
    assert_ne!(JSON.parse("[1]").unwrap(), JSON.parse("[2]").unwrap());
}

#[test]
fn nodes_of_raw_bytes() {
    let tree = grammar! { Frame ::= Tag Body; Tag ::= b'\xFF'; Body ::= .*; }.parse(b"\xFFok").unwrap();
    assert_eq!(tree.to_string(), r#"(Frame (Tag b"\xff") (Body "ok"))"#);
    assert_eq!(
        tree.root().children().map(|node| (node.bytes(), node.text())).collect::<Vec<_>>(),
        [(&b"\xFF"[..], "\u{FFFD}"), (b"ok", "ok")]
    );
}

#[test]
fn dot_labels_stay_text() {
    let dot = grammar! { <"a\"b"> ::= .*; }.parse("\"]\\N\n\u{1}&lt;").unwrap().to_dot();
    assert!(dot.contains(r#"[label="<\"a\\\"b\"> 0..10"]"#), "{dot}");
    assert!(dot.contains(r#"[label="\"\\\"]\\\\N\\n\\u{1}&amp;lt;\"", "#), "{dot}");
    assert!(dot.starts_with("digraph") && dot.contains("n0 -> n1;") && !dot.contains('\u{1}'));
}
