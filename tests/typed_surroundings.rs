//! What types and actions may name, and what a typed parser takes and returns.

#![forbid(unused_imports)]

use std::cell::Cell;
use std::num::ParseIntError;

use earley_runtime::{ErrorKind, Limits, grammar};

#[derive(Debug, PartialEq)]
struct Point(u8, u8);

fn which() -> &'static str {
    "outer"
}

mod nested {
    #![forbid(dead_code)]

    #[expect(non_upper_case_globals, reason = "it must not capture a name in the generated code")]
    const input: u8 = 7;

    fn which() -> &'static str {
        "inner"
    }

    earley_runtime::grammar! {
        pub grammar paths;
        use std::collections::BTreeSet;

        pub Point -> super::Point ::= "p" => { super::Point(input, 0) };
        pub Doubled -> super::super::super::Point ::= "p" => { super::super::super::Point(1, 2) };
        pub Which -> [&'static str; 3] ::= "w" => { [which(), self::which(), super::which()] };
        pub Function -> fn(&str) -> &str ::= "t" => { str::trim };
        pub Array -> [u8; 3 & 1] ::= "a" => { [1] };
        pub Set -> BTreeSet<char> ::= mut all:.* => { all.push('!'); all.into_iter().collect() };
        pub Swapped -> (char, char) ::= (a, b):Pair => { (b, a) };
                Pair -> (char, char) ::= a:. b:. Unread?;
        Unread -> u8 ::= "?" => { 0 };
        #[allow(unused_rules)]
        Unused -> u8 ::= "?" => { 0 };
    }
}

#[test]
fn paths_mean_what_they_mean_beside_the_macro() {
    assert_eq!(nested::paths::point("p"), Ok(Point(7, 0)));
    assert_eq!(nested::paths::which("w"), Ok(["inner", "inner", "outer"]));
    assert_eq!(nested::paths::doubled("p"), Ok(Point(1, 2)));
}

#[test]
fn types_imports_and_patterns() {
    assert_eq!(nested::paths::function("t").unwrap()(" a "), "a");
    assert_eq!(nested::paths::array("a"), Ok([1]));
    assert_eq!(nested::paths::set("bab").unwrap().into_iter().collect::<String>(), "!ab");
    assert_eq!(nested::paths::swapped("xy"), Ok(('y', 'x')));
}

grammar! {
    grammar inferred;
    pub If -> u8 ::= s:$(.*) =>? { if s.is_empty() { Ok(0) } else { Ok(s.parse()?) } };
    pub Match -> u8 ::= s:$(.*) =>? { match s { "" => Ok(0), _ => Ok(s.parse()?) } };
    pub Return -> u8 ::= s:$(.*) =>? { if s.is_empty() { return Ok(0); } Ok(s.parse()?) };
    pub Root -> super::Point ::= "p" => { Point(0, 0) };
}

#[test]
fn an_action_whose_results_are_all_ok_needs_no_error_type() {
    for parse in [inferred::r#if, inferred::r#match, inferred::r#return] {
        assert_eq!((parse(""), parse("12")), (Ok(0), Ok(12)));
        assert_eq!(parse("x").unwrap_err().to_string(), "line 1, column 1: invalid digit found in string");
    }
    assert_eq!(inferred::root("p"), Ok(Point(0, 0)));
}

#[derive(Debug, PartialEq)]
enum Failure {
    Syntax(earley_runtime::Error),
    Number(ParseIntError),
    Zero(std::ops::Range<usize>),
}

impl From<earley_runtime::Error> for Failure {
    fn from(error: earley_runtime::Error) -> Self {
        Self::Syntax(error)
    }
}

impl From<ParseIntError> for Failure {
    fn from(error: ParseIntError) -> Self {
        Self::Number(error)
    }
}

grammar! {
    grammar compiler<'a, T>(names: &mut Vec<String>, count: &'a Cell<u8>) where T: From<u8>;
    #![error(Failure)]
    #![longest_match]
    #![skip(W)]

    pub Items -> Vec<(usize, T, &'a Cell<u8>)> ::= Commas(Item);
    Item -> (usize, T, &'a Cell<u8>) ::= name:Name "=" n:Number => { count.set(count.get() + 1); (name, n.into(), count) };
    Commas(X) -> Vec<X> ::= items:X ** "," ","?;
    #[token] Name -> usize ::= s:$(['a'..='z']+) => { names.push(s.to_owned()); names.len() };
    #[token] Number -> u8 ::= at:@ "0" =>? { Err(Failure::Zero(at)) } | s:$(['1'..='9']+) =>? { s.parse() };
    W ::= " "+;
}

#[test]
fn actions_share_the_arguments_and_run_only_after_the_whole_input_matched() {
    let (mut names, count) = (Vec::new(), Cell::new(0));
    assert_eq!(compiler::items("a = 1, bc = 22,", &mut names, &count), Ok(vec![(1, 1_u64, &count), (2, 22, &count)]));
    assert!(
        matches!(compiler::items::<u8>("d = 1, e", &mut names, &count), Err(Failure::Syntax(error)) if error.offset() == 8)
    );
    assert_eq!((names.join(" "), count.get()), ("a bc".to_owned(), 2));
}

#[test]
fn actions_fail_with_the_users_error() {
    let failure = |text| compiler::items::<u8>(text, &mut Vec::new(), &Cell::new(0)).unwrap_err();
    assert_eq!(failure("a = 0"), Failure::Zero(4..5));
    assert_eq!(failure("a = 999"), Failure::Number("999".parse::<u8>().unwrap_err()));
}

grammar! {
    grammar sums;
    #![allow(ambiguity)]
    #![skip(W)]
    pub E -> i32 ::= a:E "-" b:E => { a - b } | d:$(['0'..='9']) =>? { d.parse() };
    pub Other -> () ::= "x";
    W ::= " "+;
}

grammar! {
    grammar owned(total: u32, step: impl Fn(u32) -> u32);
    pub Totals -> Vec<u32> ::= Step*;
    Step -> u32 ::= "+" => { total = step(total); total };
}

#[test]
fn an_argument_may_be_a_value_that_the_actions_change() {
    assert_eq!(owned::totals("+++", 1, |total| 2 * total), Ok(vec![2, 4, 8]));
}

#[test]
fn limits_can_be_set() {
    let long = "1-".repeat(1000) + "1";
    assert_eq!(sums::e_with_limits("3-1", Limits::new().with_memory(4000)), Ok(2));
    assert_eq!(sums::e_with_limits(&long, Limits::new().with_memory(4000)).unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn a_parser_runs_on_any_tree_of_a_forest() {
    let forest = sums::GRAMMAR.forest("9 - 4 - 2 - 1").unwrap();
    let mut values: Vec<i32> = forest.trees().map(|tree| sums::e_from_tree(&tree).unwrap()).collect();
    assert_eq!(Ok(values[0]), sums::e("9 - 4 - 2 - 1"));
    values.sort_unstable();
    assert_eq!(values, [2, 4, 6, 6, 8]);
}

#[test]
fn a_tree_of_another_rule_or_grammar_is_refused() {
    let message = "expected a tree of this grammar that starts at";
    assert!(sums::other_from_tree(&sums::GRAMMAR.parse("1").unwrap()).unwrap_err().to_string().contains(message));
    assert!(sums::e_from_tree(&inferred::GRAMMAR.parse("1").unwrap()).unwrap_err().to_string().contains(message));
}
