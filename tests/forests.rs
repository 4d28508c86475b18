//! Counts, enumeration, ambiguities and printed forests.

mod support;

use earley_runtime::{Grammar, TreeCount, grammar};
use support::productions;

static AMPERSANDS: Grammar = grammar! { E ::= E "&" E | "b"; };

fn operators(count: usize) -> String {
    "b".to_owned() + &"&b".repeat(count)
}

#[test]
fn counts_are_exact_or_say_why_not() {
    let count = |operator_count| AMPERSANDS.forest(&operators(operator_count)).unwrap().count();
    assert_eq!(count(40).to_string(), "2622127042276492108820");
    assert_eq!(count(69).exact(), Some(337_485_502_510_215_975_556_783_793_455_058_624_700));
    assert_eq!(count(70), TreeCount::TooMany);
    assert_eq!(grammar! { S ::= A*; A ::= "a"?; }.forest("a").unwrap().count().to_string(), "infinite");
}

#[test]
fn splits_that_show_in_no_node_count_once() {
    let count = |grammar: Grammar, input| grammar.forest(input).unwrap().count().exact();
    assert_eq!(count(grammar! { S ::= "a"* "a"* T; #[token] T ::= "b"* "b"*; }, "aaabbb"), Some(1));
    assert_eq!(
        count(grammar! { S ::= _e; _e ::= _e "+" _e "!"? | "(" _e ")" | X; X ::= "x"; }, "x+(x+x+x)+x+x!"),
        Some(1)
    );
    assert_eq!(count(grammar! { S ::= (_w | "")* X; _w ::= " "*; X ::= "x"; }, "   x"), Some(1));
    assert_eq!(count(grammar! { S ::= X* X*; X ::= "x"; }, "xxx"), Some(1));
}

#[test]
fn trees_are_lazy_distinct_and_start_with_the_preferred_one() {
    let input = operators(40);
    let trees: Vec<_> = AMPERSANDS.forest(&input).unwrap().trees().take(50).map(|tree| tree.to_string()).collect();
    assert_eq!(trees[0], support::tree(AMPERSANDS, &input));
    assert_eq!(trees.iter().collect::<std::collections::BTreeSet<_>>().len(), 50);
}

#[test]
fn on_a_cycle_the_trees_without_one_are_listed() {
    let forest = grammar! { #![allow(cycles)] S ::= B | "t"; B ::= S | "t"; }.forest("t").unwrap();
    assert_eq!(forest.count(), TreeCount::Infinite);
    assert_eq!(forest.trees().map(|tree| tree.to_string()).collect::<Vec<_>>(), [r#"(S (B "t"))"#, r#"(S "t")"#]);
}

#[test]
fn ambiguities_come_innermost_first() {
    let found = AMPERSANDS.forest("b&b&b&b").unwrap().ambiguities();
    assert_eq!(
        found.iter().map(|it| (it.rule(), it.span(), it.count().exact())).collect::<Vec<_>>(),
        [("E", 0..5, Some(2)), ("E", 2..7, Some(2)), ("E", 0..7, Some(3))]
    );
    assert_eq!(found[1].readings()[0].children().collect::<Vec<_>>(), [("E", 2..5), ("E", 6..7)]);
    let shown = "line 1, column 3: E matches \"b&b&b\" in 2 ways\n  alternative 0: E(\"b&b\") \"&\" \
         E(\"b\")\n  alternative 0: E(\"b\") \"&\" E(\"b&b\")";
    assert_eq!(found[1].to_string(), shown);
    assert!(AMPERSANDS.forest("b&b").unwrap().ambiguities().is_empty());
}

#[test]
fn an_ambiguity_in_a_long_list_is_short_and_shows_the_difference() {
    let input = format!("{0}uu{0}", "v".repeat(500));
    let shown = grammar! { S ::= X*; X ::= "u" | "uu" | "v"; }.forest(&input).unwrap().ambiguities()[0].to_string();
    assert!(
        shown.len() < 300 && shown.contains(r#"… X("v") X("uu") X("v")"#) && shown.contains(r#"X("u") X("u")"#),
        "{shown}"
    );
}

#[track_caller]
fn assert_forest(grammar: Grammar, input: &str, expected: &str) {
    assert_eq!(productions(&grammar.forest(input).unwrap().to_grammar()), productions(expected));
}

#[test]
fn the_forests_of_numbers() {
    let numbers = grammar! {
        S ::= N D X;   N ::= C | N C;   D ::= "." N | "";   X ::= "e" "+" N | "e" "-" N | "";
        C ::= "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
    };
    support::assert_language(numbers, &["1", "21.5", "1e+10", "1.72e-2"], &["1.", "1e1"]);
    assert_forest(
        numbers,
        "1",
        r#"S_0_1 ::= N_0_1 D_1_1 X_1_1; N_0_1 ::= C_0_1; C_0_1 ::= "1"; D_1_1 ::= ""; X_1_1 ::= "";"#,
    );
    let expected = r#"S_0_7 ::= N_0_2 D_2_4 X_4_7; N_0_2 ::= N_0_1 C_1_2; N_0_1 ::= C_0_1; C_0_1 ::= "1"; C_1_2 ::= "2";
        D_2_4 ::= "." N_3_4; N_3_4 ::= C_3_4; C_3_4 ::= "3"; X_4_7 ::= "e" "+" N_6_7; N_6_7 ::= C_6_7; C_6_7 ::= "4";"#;
    assert_forest(numbers, "12.3e+4", expected);
}

#[test]
fn the_forest_of_hidden_left_recursion() {
    let expected = r#"S_0_3 ::= A_0_0 S_0_2 "a"; S_0_2 ::= A_0_0 S_0_1 "a"; S_0_1 ::= "b"; A_0_0 ::= "";"#;
    assert_forest(grammar! { S ::= A S "a" | "b"; A ::= ""; }, "baa", expected);
}

#[test]
fn a_repetition_with_exponentially_many_readings_prints_small() {
    let input = "u".repeat(100);
    let printed = grammar! { S ::= X*; X ::= "u" | "uu"; }.forest(&input).unwrap().to_grammar();
    assert!(
        printed.starts_with("S_0_100 ::= _part_0_99 X_99_100 | _part_0_98 X_98_100;") && printed.len() < 12_000,
        "{printed}"
    );
}

#[test]
fn a_drawn_forest_has_a_dot_for_each_reading() {
    let dot = AMPERSANDS.forest("b&b&b").unwrap().to_dot();
    assert_eq!(
        (dot.matches("shape=point").count(), dot.matches("filled").count(), dot.matches("\"E 2..3\"").count()),
        (2, 1, 1)
    );
}
