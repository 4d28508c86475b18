//! Small grammars of the kinds that break parsers, with tree counts and error offsets found by brute force.

use earley_runtime::{Grammar, TreeCount, grammar};

enum Outcome {
    Trees(u128),
    Infinite,
    ErrorAt(usize),
}
use Outcome::{ErrorAt, Infinite, Trees};

#[track_caller]
fn check(grammar: Grammar, cases: &[(&str, Outcome)]) {
    for (text, outcome) in cases {
        let expected = match *outcome {
            Trees(count) => Ok(TreeCount::Exact(count)),
            Infinite => Ok(TreeCount::Infinite),
            ErrorAt(offset) => Err(offset),
        };
        let verdict = grammar.recognize(text);
        assert_eq!(verdict.clone().map_err(|error| error.offset()), expected.map(drop), "{text:?}");
        assert_eq!(
            grammar.forest(text).map(|forest| forest.count()).map_err(|error| error.offset()),
            expected,
            "{text:?}"
        );
        assert_eq!(grammar.parse(text).map(|tree| tree.root().text()), verdict.map(|()| *text));
    }
}

macro_rules! cases {
    ($($name:ident { $($rules:tt)* } $cases:tt)*) => {$(
        #[test]
        fn $name() {
            check(grammar! { #![allow(cycles)] $($rules)* }, &$cases);
        }
    )*};
}

cases! {
    three_optionals { S ::= O O O; O ::= "k" | N; N ::= ""; }
    [("", Trees(1)), ("k", Trees(3)), ("kk", Trees(3)), ("kkk", Trees(1)), ("kkkk", ErrorAt(3))]

    adjacent_blank_rules { L ::= "v" W T; T ::= W ";"; W ::= "" | " " W; }
    [("v;", Trees(1)), ("v ;", Trees(2))]

    nullable_blanks_around_nesting { E ::= T W "?" | T; T ::= "n" | "<" W E W ">"; W ::= "" | W " "; }
    [("<n>", Trees(1)), ("<<n>>", Trees(1)), ("<n ?>", Trees(1))]

    nullable_prefix_in_left_recursion { E ::= Sign P; P ::= "v" | E "!"; Sign ::= "" | "-"; }
    [("v!", Trees(1)), ("v!!", Trees(1)), ("-v!", Trees(2))]

    right_recursive_lists { S ::= "d" L "," "d" L | "d" L; L ::= "" | "d" L; }
    [("d", Trees(1)), ("dd", Trees(1)), ("d,d", Trees(1))]

    only_the_empty_string { S ::= ""; }
    [("", Trees(1)), ("x", ErrorAt(0))]

    cycle_of_two { S ::= B; B ::= S | "t"; }
    [("t", Infinite), ("u", ErrorAt(0))]

    nullable_list_item { L ::= "" | L X; X ::= "" | "c"; }
    [("", Infinite), ("cc", Infinite)]

    cycle_of_empty_rules { P ::= "" | Q; Q ::= P; }
    [("", Infinite)]

    self_cycle_with_ambiguity { S ::= S S | "w" | S; }
    [("wwwwwwww", Infinite)]

    equal_rules { S ::= H H; H ::= A | B; A ::= "z"; B ::= "z"; }
    [("zz", Trees(4))]

    literal_or_rule { S ::= "f" "g" | "f" G; G ::= "g"; }
    [("fg", Trees(2))]

    two_optionals_and_a_literal { S ::= O O "h"; O ::= "" | "h"; }
    [("h", Trees(1)), ("hh", Trees(2)), ("hhh", Trees(1))]

    left_and_right_recursion { S ::= "x" T; T ::= "y" T | T "z" T | ""; }
    [("xyz", Trees(2)), ("xyy", Trees(1)), ("xzy", Trees(1))]

    plain_right_recursion { R ::= "r" R | ""; }
    [("rrrrrrrrrrrrrrrrrrrr", Trees(1))]

    right_recursion_with_lookahead { S ::= R "r" "s"; R ::= "r" R | ""; }
    [("rrrrs", Trees(1)), ("s", ErrorAt(0))]

    catalan_numbers { E ::= E "&" E | "b"; }
    [
        ("b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b", Trees(6_564_120_420)),
        ("b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b&b", Trees(2_622_127_042_276_492_108_820)),
    ]

    nesting_with_common_prefix { E ::= T "," E | T; T ::= "{" E "}" | "i"; }
    [("{{{{{{{{{{{{{{{{{{{{{{{{{{{{{{i}}}}}}}}}}}}}}}}}}}}}}}}}}}}}}", Trees(1)), ("{{{{{{{{{{{{i", ErrorAt(13))]

    plain_left_recursion { L ::= L "," "o" | "o"; }
    [("o,o,o", Trees(1))]

    escapes_in_a_loop { Q ::= "<" B ">"; B ::= "" | B [^ '>' | '%'] | B "%" ['>' | '%']; }
    [("<a%>b>", Trees(1))]

    offsets_count_bytes { S ::= "日本" "\n" "é" "x"; }
    [("日本\néy", ErrorAt(9))]

    blanks_on_both_sides { L ::= X | L W "," W X; X ::= W "i" W; W ::= "" | W " "; }
    [("i , i", Trees(4)), ("i , i , i , i , i , i , i , i , i , i , i", Trees(1_048_576))]

    split_runs_of_blanks { S ::= "a" W "b"; W ::= C | W C; C ::= " " | C " "; }
    [("a                    b", Trees(524_288)), ("a                    c", ErrorAt(21))]

    required_blanks { S ::= "to" G "do"; G ::= " " | G " "; }
    [("to  do", Trees(1)), ("todo", ErrorAt(2))]

    keyword_or_name { V ::= "nil" | Id; Id ::= ['a'..='z'] | Id ['a'..='z']; }
    [("nil", Trees(2)), ("nile", Trees(1))]

    terminator_inside_a_class { S ::= "<" B "</>"; B ::= [^ '#'] | B [^ '#']; }
    [("<hi</>", Trees(1))]

    trailing_separator { S ::= N "_"; N ::= ['0'..='9'] | N ['0'..='9'] | N "_" ['0'..='9']; }
    [("4_5_", Trees(1))]

    two_token_lengths { S ::= X | S X; X ::= "u" | "uu"; }
    [("uuuu", Trees(5))]

    ambiguity_through_a_rule { E ::= B | "n"; B ::= E "+" E | E "*" E; }
    [("n+n*n", Trees(2))]

    literal_or_classes { S ::= Known | Other; Known ::= "id"; Other ::= ['a'..='z'] ['a'..='z']; }
    [("id", Trees(2))]

    incomplete_input { S ::= "[" "v" "]"; }
    [("[v", ErrorAt(2)), ("", ErrorAt(0))]

    carriage_return { S ::= "\r" "ok"; }
    [("\rox", ErrorAt(2))]

    final_newline { S ::= "ab\n"; }
    [("ab\n", Trees(1))]

    non_ascii_literal { S ::= "café"; }
    [("café", Trees(1))]

    nullable_loop_body { T ::= "" | T U; U ::= V O; V ::= "" | V "a"; O ::= "" | "b"; }
    [("ab", Infinite)]

    rust_keywords_as_names { type ::= fn | self; fn ::= "f"; self ::= "s"; }
    [("f", Trees(1))]
}
