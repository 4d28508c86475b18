//! Precedence levels, against an independent precedence-climbing parser.

mod support;

use earley_runtime::{Limits, TreeCount, grammar};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

grammar! {
    grammar operators;

    pub E -> String ::=
           "x"                              => { "x".to_owned() }
         | "(" E ")"
        || a:E "[" b:E "]"                  => { format!("({a}[{b}])") }
        || #[right] a:E "^" b:E             => { format!("({a}^{b})") }
        || "-" a:E                          => { format!("(-{a})") }
        || a:E "*" b:E                      => { format!("({a}*{b})") }
        || a:E "!"                          => { format!("({a}!)") }
        || a:E "+" b:E                      => { format!("({a}+{b})") }
         | a:E "-" b:E                      => { format!("({a}-{b})") }
        || #[nonassoc] a:E "<" b:E          => { format!("({a}<{b})") }
        || "~" a:E                          => { format!("(~{a})") }
        || #[right] a:E "?" b:E ":" c:E     => { format!("({a}?{b}:{c})") };
}

/// Reads `operators` the way a hand-written parser would. Levels count from the tightest.
struct Climber<'a>(std::iter::Peekable<std::str::Chars<'a>>);

impl Climber<'_> {
    const LOOSEST: u8 = 9;

    fn enclosed(&mut self, close: char) -> Option<String> {
        self.up_to(Self::LOOSEST).filter(|_| self.0.next() == Some(close))
    }

    fn up_to(&mut self, limit: u8) -> Option<String> {
        let mut left = match self.0.next()? {
            'x' => "x".to_owned(),
            '(' => self.enclosed(')')?,
            '-' => format!("(-{})", self.up_to(2)?),
            '~' => format!("(~{})", self.up_to(7)?),
            _ => return None,
        };
        let level = |sign: char| {
            ["[", "^", "", "*", "!", "+-", "<", "", "?"]
                .iter()
                .position(|signs| signs.contains(sign))
                .map(|at| at as u8 + 1)
        };
        let mut previous = None;
        while let Some(sign) = self.0.next_if(|&sign| level(sign).is_some_and(|level| level <= limit)) {
            left = match sign {
                '<' if previous == Some('<') => return None,
                '[' => format!("({left}[{}])", self.enclosed(']')?),
                '!' => format!("({left}!)"),
                '?' => format!("({left}?{}:{})", self.enclosed(':')?, self.up_to(9)?),
                '^' => format!("({left}^{})", self.up_to(2)?),
                _ => format!("({left}{sign}{})", self.up_to(level(sign)? - 1)?),
            };
            previous = Some(sign);
        }
        Some(left)
    }
}

fn climb(text: &str) -> Option<String> {
    let mut climber = Climber(text.chars().peekable());
    climber.up_to(Climber::LOOSEST).filter(|_| climber.0.next().is_none())
}

fn expressions() -> impl Strategy<Value = String> {
    Just("x".to_owned()).prop_recursive(6, 24, 2, |e| {
        let infix = prop::sample::select(&['^', '*', '+', '-', '<'][..]);
        prop_oneof![
            6 => (e.clone(), infix, e.clone()).prop_map(|(a, sign, b)| format!("{a}{sign}{b}")),
            3 => (prop::sample::select(&['-', '~'][..]), e.clone()).prop_map(|(sign, a)| format!("{sign}{a}")),
            2 => e.clone().prop_map(|a| format!("{a}!")),
            1 => e.clone().prop_map(|a| format!("({a})")),
            1 => (e.clone(), e.clone()).prop_map(|(a, b)| format!("{a}[{b}]")),
            1 => (e.clone(), e.clone(), e).prop_map(|(a, b, c)| format!("{a}?{b}:{c}")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2_000, rng_seed: RngSeed::Fixed(1970), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_one_tree_is_that_of_precedence_climbing(text in expressions()) {
        let expected = climb(&text);
        prop_assert_eq!(operators::GRAMMAR.recognize(&text).is_ok(), expected.is_some());
        let count = operators::GRAMMAR.forest(&text).ok().map(|forest| forest.count());
        prop_assert_eq!(count, expected.as_ref().map(|_| TreeCount::Exact(1)));
        prop_assert_eq!(operators::e(&text).ok(), expected);
    }
}

#[test]
fn loose_prefix_and_postfix_operators() {
    for (text, expected) in [
        ("--x", "(-(-x))"),
        ("x^-x", "(x^(-x))"),
        ("-x^x", "(-(x^x))"),
        ("x*~x+x", "(x*(~(x+x)))"),
        ("x*x!*x", "(((x*x)!)*x)"),
    ] {
        assert_eq!(operators::e(text).unwrap(), expected);
    }
    assert_eq!(operators::e("x<x<x").unwrap_err().offset(), 3);
}

#[test]
fn trees_show_the_rule_and_no_chain_of_levels() {
    let tree = operators::GRAMMAR.parse("x+x*x").unwrap();
    assert_eq!(tree.to_string(), r#"(E (E "x") "+" (E (E "x") "*" (E "x")))"#);
    assert_eq!(tree.walk().map(|node| node.alternative()).collect::<Vec<_>>(), [7, 0, 5, 0, 0]);
}

#[test]
fn long_chains_are_linear() {
    let grammar = operators::GRAMMAR.with_limits(Limits::new().with_work(1_000, 400));
    for link in ["x+", "x^", "-", "~", "x*~", "x^-", "x?x:", "x!*"] {
        let input = link.repeat(5_000) + "x";
        assert_eq!(grammar.recognize(&input), Ok(()), "{link}");
        assert_eq!(grammar.parse(&input).map(|tree| tree.root().span()), Ok(0..input.len()), "{link}");
    }
}

#[test]
fn levels_may_put_a_rule_inside_itself_over_the_same_span() {
    let finite = grammar! { #![allow(cycles)] E ::= "n" || E "!" || E; };
    let forest = finite.forest("n").unwrap();
    assert_eq!((forest.count().exact(), forest.trees().count()), (Some(2), 2));

    let needed = grammar! { #![allow(cycles)] E ::= "n" | P || #[nonassoc] E "<" E; P ::= E; };
    assert_eq!(needed.parse("n<n").unwrap().to_string(), r#"(E (E "n") "<" (E "n"))"#);
    let tree = needed.parse("n<n<n").unwrap();
    assert_eq!(tree.to_string(), r#"(E (E (P (E (E "n") "<" (E "n")))) "<" (E "n"))"#);
    let trees: Vec<_> = needed.forest("n<n<n").unwrap().trees().collect();
    assert_eq!(trees[0], tree);
    assert!(trees.iter().any(|tree| tree.to_string() == r#"(E (E "n") "<" (E (P (E (E "n") "<" (E "n")))))"#));
}
