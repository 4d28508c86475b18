//! The classic examples, by the textbook methods.

mod support;

use earley_runtime::textbook::{self, Error, Item, ItemSet, Step};
use earley_runtime::{Grammar, grammar};
use support::productions;

static BALANCED: Grammar = grammar! { <A> ::= "" <A> ::= "0" <A> "1" };
static SPLIT: Grammar = grammar! { S ::= A B C; A ::= "a" | "a" "b"; B ::= "b" "c" | "c"; C ::= "d"; };
static NORMAL: Grammar = grammar! {
    S ::= A D;   D ::= B C;   A ::= "a" | G H;   B ::= "c" | E F;   C ::= "d";
    G ::= "a";   H ::= "b";   E ::= "b";   F ::= "c";
};

fn without_start(set: &ItemSet) -> Vec<&Item> {
    set.items().iter().filter(|item| !item.is_start()).collect()
}

#[test]
fn the_sets_of_a_balanced_string() {
    let chart = textbook::earley(&BALANCED, "0011").unwrap();
    assert_eq!(chart.sets().iter().map(|set| set.items().len()).collect::<Vec<_>>(), [4, 4, 4, 2, 2]);
    let second = "  complete items\n    predict   (A → •, 1)\n  active items\n    scan      (A → \
         \"0\" • A \"1\", 0)\n    predict   (A → • \"0\" A \"1\", \
         1)\n    complete  (A → \"0\" A • \"1\", 0)\n";
    assert_eq!(chart.sets()[1].to_string(), second);
    let last = chart.sets()[4].items()[1];
    assert_eq!(
        (last.to_string().as_str(), last.origin(), last.step(), last.dot()),
        ("(P → A •, 0)", 0, Step::Complete, 1)
    );
    assert!(chart.accepted() && chart.to_string().ends_with("accepted"));
}

#[test]
fn the_sets_of_a_number() {
    let numbers = grammar! {
        S ::= N D X;   N ::= C | N C;   D ::= "." N | "";   X ::= "e" "+" N | "e" "-" N | "";
        C ::= "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
    };
    let chart = textbook::earley(&numbers, "1").unwrap();
    assert_eq!(without_start(&chart.sets()[0]).len(), 13);
    let (complete, active): (Vec<&Item>, Vec<&Item>) =
        without_start(&chart.sets()[1]).into_iter().partition(|item| item.is_complete());
    assert_eq!(active.len(), 16);
    assert_eq!(
        complete.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["(C → \"1\" •, 0)", "(N → C •, 0)", "(D → •, 1)", "(X → •, 1)", "(S → N D X •, 0)"]
    );
}

#[test]
fn the_sets_of_hidden_left_recursion() {
    let chart = textbook::earley(&grammar! { S ::= A S "a" | "b"; A ::= ""; }, "baaa").unwrap();
    assert_eq!(chart.sets().iter().map(|set| without_start(set).len()).collect::<Vec<_>>(), [4, 2, 2, 2, 2]);
}

#[test]
fn a_rejection_shows_the_sets_up_to_the_failure() {
    let chart = textbook::earley(&BALANCED, "0101").unwrap();
    assert!(!chart.accepted() && chart.sets().len() == 3);
    assert!(chart.to_string().ends_with("rejected: no item of set 2 can scan \"0\""));
    assert!(textbook::earley(&BALANCED, "001").unwrap().to_string().ends_with("rejected: the input ends too early"));
}

#[test]
fn terminals_are_printed_as_written() {
    let chart = textbook::earley(&grammar! { P ::= "né"i ['0'..='9' | '_'] . '!'; }, "N").unwrap();
    assert_eq!(chart.sets()[0].items()[0].to_string(), "(P′ → • P, 0)");
    assert_eq!(chart.sets()[0].items()[1].to_string(), r#"(P → • "né"i ['0'..='9' | '_'] . '!', 0)"#);
    assert_eq!(chart.sets()[1].items()[0].to_string(), r#"(P → "n"i • "é"i ['0'..='9' | '_'] . '!', 0)"#);
}

#[test]
fn ungers_cuts() {
    let search = textbook::unger(&SPLIT, "abcd").unwrap();
    let of_start = search.cuts().iter().filter(|cut| cut.rule() == "S");
    let tried: Vec<_> = of_start
        .map(|cut| (cut.parts().map(|part| &"abcd"[part]).collect::<Vec<_>>().join("|"), cut.succeeded()))
        .collect();
    assert_eq!(tried, [("a|b|cd".to_owned(), false), ("a|bc|d".to_owned(), true), ("ab|c|d".to_owned(), true)]);
    assert!(search.accepted() && search.to_string().contains("  succeeds  S → A B C  on  a|bc|d\n"));
}

#[test]
fn unger_remembers_its_results() {
    assert!(textbook::unger(&grammar! { S ::= S S | "a"; }, "a".repeat(60)).unwrap().cuts().len() < 40_000);
}

#[test]
fn unger_names_what_it_cannot_take() {
    let error = textbook::unger(&BALANCED, "01").unwrap_err();
    assert!(error == Error::EmptyProduction("A") && error.to_string().contains("`textbook::cnf`"));
    assert_eq!(
        textbook::unger(&grammar! { #![allow(cycles)] S ::= "(" A ")"; A ::= B | "a"; B ::= A; }, "a").unwrap_err(),
        Error::Cycle("A")
    );
}

#[test]
fn the_cyk_table_and_its_forest() {
    let table = textbook::cyk(&NORMAL, "abcd").unwrap();
    let triangle = [
        " 4 | S   |",
        " 3 |     | D   |",
        " 2 | A   | B   | D   |",
        " 1 | A G | E H | B F | C   |",
        r#"   | "a" | "b" | "c" | "d" |"#,
        "accepted",
    ];
    assert_eq!(table.to_string(), triangle.join("\n"));
    assert_eq!((table.cell(1, 1), table.cell(3, 2)), (vec!["E", "H"], vec![]));
    let expected = productions(
        r#"S_0_4 ::= A_0_1 D_1_4 | A_0_2 D_2_4; D_1_4 ::= B_1_3 C_3_4; D_2_4 ::= B_2_3 C_3_4;
        B_1_3 ::= E_1_2 F_2_3; A_0_2 ::= G_0_1 H_1_2;
        A_0_1 ::= "a"; G_0_1 ::= "a"; E_1_2 ::= "b"; H_1_2 ::= "b"; F_2_3 ::= "c"; B_2_3 ::= "c"; C_3_4 ::= "d";"#,
    );
    assert_eq!(expected.len(), 13);
    assert_eq!(productions(&table.to_grammar().unwrap()), expected);
    assert_eq!(productions(&NORMAL.forest("abcd").unwrap().to_grammar()), expected);
    assert_eq!(textbook::cyk(&NORMAL, "abd").unwrap().to_grammar(), None);
}

#[test]
fn normal_form() {
    let unchanged = "S ::= A D;\nD ::= B C;\nA ::= \"a\" | G H;\nB ::= \"c\" | E F;\nC ::= \"d\";\nG ::= \
         \"a\";\nH ::= \"b\";\nE ::= \"b\";\nF ::= \"c\";\n";
    assert_eq!(textbook::cnf(&NORMAL).to_string(), unchanged);
    assert_eq!(
        textbook::cnf(&BALANCED).to_string(),
        "Start4 ::= \"\" | T2 R3;\nA ::= T2 R3;\nT1 ::= \"1\";\nT2 ::= \"0\";\nR3 ::= A T1 | \"1\";\n"
    );
    let optionals = textbook::cnf(&grammar! { S ::= A{40}; A ::= "" | "a"; }).to_string();
    assert!(productions(&optionals).len() < 1_000);
}

#[test]
fn refusals() {
    let long = "0".repeat(501);
    assert_eq!(textbook::earley(&BALANCED, &long).unwrap_err(), Error::InputTooLong(500));
    assert_eq!(textbook::cyk(&BALANCED, &long).unwrap_err(), Error::InputTooLong(200));
    assert_eq!(textbook::unger(&SPLIT, &long).unwrap_err(), Error::InputTooLong(100));
    assert_eq!(
        textbook::unger(&grammar! { S ::= A{20}; A ::= "0"+; }, &long[..100]).unwrap_err(),
        Error::TooManySteps(5_000_000)
    );
    assert_eq!(textbook::cyk(&BALANCED, b"0\xFF").unwrap_err(), Error::InvalidUtf8(1));
    let unsupported = [
        (support::JSON, "#![skip]"),
        (grammar! { E ::= "1" || E "+" E; }, "precedence"),
        (grammar! { A ::= . - "a"; }, "difference"),
        (grammar! { A ::= "a" !'b'; }, "lookahead"),
        (grammar! { A ::= b"\xFF"; }, "raw byte"),
    ];
    for (grammar, construct) in unsupported {
        let errors = [
            textbook::earley(&grammar, "").err(),
            textbook::cyk(&grammar, "").err(),
            textbook::unger(&grammar, "").err(),
            textbook::cnf(&grammar).refusal(),
        ];
        assert!(
            errors.iter().all(|error| error.is_some_and(|error| error.to_string().contains(construct))),
            "{construct}"
        );
    }
}
