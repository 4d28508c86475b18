//! Grammars at and past the limits of size compile or are refused, and never overflow the stack.

use super::load::load;
use crate::automata::Settings;

fn chain(length: usize, rule: impl Fn(usize) -> String) -> String {
    (0..length).map(rule).collect::<String>() + &format!("R{length} ::= \"z\";")
}

#[test]
fn long_chains_of_rules() {
    let length = 3_000;
    let units = chain(length, |index| format!("R{index} ::= R{};", index + 1));
    assert_eq!(load(&units, Settings::TUNED).unwrap().parse("z").unwrap().walk().len(), length + 1);
    let ring = chain(length, |index| format!("R{index} ::= \"a\" R{} | \"(\" R0 \")\";", index + 1));
    assert_eq!(load(&ring, Settings::TUNED).unwrap().recognize(format!("aa({}z)", "a".repeat(length))), Ok(()));
}

#[test]
fn hundreds_of_typed_rules() {
    let rule = |index| {
        let (next, inner) = (index + 1, (7 * index + 3) % 400);
        format!(
            r#"R{index} -> u8 ::= "a{index}" x:R{next} => {{}} | "b" x:N "," y:N => {{}} | "(" x:R{inner} ")" y:N? => {{}} | "c" x:N* ";" => {{}};"#
        )
    };
    let text = format!("grammar g; #![skip(W)] pub {} #[token] N ::= ['0'..='9']+; W ::= ' '+;", chain(400, rule));
    assert_eq!(load(&text, Settings::TUNED).unwrap().recognize("a0 a1 (b 1, 2) 4"), Ok(()));
}

#[test]
fn a_large_list_of_words() {
    let words: Vec<String> =
        (0..4_000_u32).map(|index| format!("\"w{:x}\"", index.wrapping_mul(2_654_435_761))).collect();
    let grammar = load(&format!("Word ::= {};", words.join(" | ")), Settings::TUNED).unwrap();
    assert_eq!(grammar.parse(words[3_999].trim_matches('"')).unwrap().root().alternative(), 3_999);
}

/// The first state has more different cells than a pattern can name.
#[test]
fn hundreds_of_rules_with_a_keyword_each() {
    let names: Vec<String> = (0..500).map(|index| format!("R{index}")).collect();
    let rules: String = names.iter().map(|name| format!("{name} ::= \"k{name}\" (\"(\" S \")\")?;")).collect();
    let text = format!("#![longest_match] S ::= {}; {rules}", names.join(" | "));
    let tree = load(&text, Settings::TUNED).unwrap().parse("kR499(kR0(kR300))").unwrap();
    assert_eq!(tree.walk().map(|node| node.name()).collect::<Vec<_>>(), ["S", "R499", "S", "R0", "S", "R300"]);
}

#[test]
fn thousands_of_scattered_characters_are_one_class() {
    let letters: Vec<char> = ('一'..).step_by(2).take(4_000).collect();
    let choices: String = letters.iter().rev().map(|letter| format!("| {letter:?} ")).collect();
    let grammar = load(&format!("S ::= C+; C ::= \"ab\" {choices} | \"c\" \"d\";"), Settings::TUNED).unwrap();
    let input = format!("ab{}{}cd", letters[0], letters[3_997]);
    let (tree, forest) = (grammar.parse(&input).unwrap(), grammar.forest(&input).unwrap());
    assert_eq!(tree.root().children().map(|node| node.alternative()).collect::<Vec<_>>(), [0, 4_000, 3, 4_001]);
    assert_eq!(forest.trees().next(), Some(tree));
    assert_eq!(grammar.recognize("丁").unwrap_err().expected(), [r#""ab""#, "C", r#""c""#]);
}

#[test]
fn a_rule_with_thousands_of_callees() {
    let names: Vec<String> = (0..6_000).map(|index| format!("R{index}")).collect();
    let rules: String = names.iter().map(|name| format!("{name} ::= \"{name}\";")).collect();
    let grammar = load(&format!("A ::= {}; {rules}", names.join(" | ")), Settings::TUNED).unwrap();
    assert_eq!(grammar.parse("R5999").unwrap().to_string(), r#"(A (R5999 "R5999"))"#);
}

#[test]
fn too_many_precedence_levels_or_kinds_of_lookahead() {
    let levels: String = (0..70).map(|level| format!("|| E \"{level}\" E ")).collect();
    assert!(
        load(&format!("E ::= \"x\" {levels};"), Settings::TUNED)
            .unwrap_err()
            .contains("more than 64 precedence levels")
    );
    let guards: Vec<String> = ('一'..).take(200).map(|character| format!("{character:?} !{character:?}")).collect();
    assert!(
        load(&format!("A ::= {};", guards.join(" | ")), Settings::TUNED).unwrap_err().contains("kinds of character")
    );
}

#[test]
fn a_lexeme_that_is_too_large_only_with_its_parts() {
    let parts = "Any ::= ['a' | 'b']*; Tail ::= 'a' ['a' | 'b']{16}; Space ::= ' ';";
    let refusal = load(&format!("#![skip(Space)] #[token] T ::= Any Tail; {parts}"), Settings::TUNED).unwrap_err();
    assert!(refusal.contains("more than 20000 states"), "{refusal}");
}
