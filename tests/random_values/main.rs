//! Compiles seeded random typed grammars as one program, which checks each value against the tree.
//!
//! Every action records all that it is given. `EARLEY_TEST_SCALE` multiplies the number of grammars.

use std::fmt::Write;
use std::path::Path;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const RULES: usize = 4;

/// An expression with a binding on every part, and without any.
struct Written {
    typed: String,
    plain: String,
}

struct Generator<'a> {
    random: &'a mut TestRng,
    has_lookaheads: bool,
    /// The rules that the rule at hand may use.
    callees: std::ops::Range<usize>,
}

impl Generator<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn terminal(&mut self) -> Written {
        let text = ["\"a\"", "\"b\"", "\"c\"", "\"ab\"", "['a' | 'b']", "$(\"a\" | \"bc\")"][self.below(6)];
        Written { typed: text.into(), plain: text.into() }
    }

    fn expression(&mut self, depth: usize) -> Written {
        let kind = self.below(if depth == 0 { 5 } else { 11 });
        if kind < 2 || (kind < 5 && self.callees.is_empty()) {
            return self.terminal();
        } else if kind < 5 {
            let name = format!("R{}", self.callees.start + self.below(self.callees.len()));
            return Written { typed: name.clone(), plain: name };
        }
        let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
        let (typed, plain) = match kind {
            5..=7 => {
                let sign = ["?", "*", "+", "{2}"][self.below(4)];
                (format!("(x:{}){sign}", a.typed), format!("({}){sign}", a.plain))
            }
            8 => (format!("(x:{} y:{})", a.typed, b.typed), format!("({} {})", a.plain, b.plain)),
            9 => (
                format!("(x:{} => {{ (Some(x), None) }} | y:{} => {{ (None, Some(y)) }})", a.typed, b.typed),
                format!("({} | {})", a.plain, b.plain),
            ),
            // The type of an argument with an action is not known.
            _ if a.typed.contains("=>") => return a,
            _ => (format!("_Pair({}, \"c\")", a.typed), format!("({} \"c\")", a.plain)),
        };
        Written { typed, plain }
    }

    fn alternative(&mut self, rule: usize, number: usize, elements: &[Written]) -> Written {
        let not_before = (self.has_lookaheads && self.below(3) == 0).then(|| ['a', 'b', 'c'][self.below(3)]);
        let (mut typed, mut parts) = ("at:@".to_owned(), "\"\"".to_owned());
        for (index, element) in elements.iter().enumerate() {
            write!(typed, " x{index}:{}", element.typed).unwrap();
            parts = format!("({parts}, x{index})");
        }
        let lookahead = not_before.map(|next| format!("!{next:?}")).unwrap_or_default();
        write!(typed, " \"\" {lookahead} => {{ Value::of(\"R{rule}\", {number}, at, {not_before:?}, {parts}) }}")
            .unwrap();
        Written {
            typed,
            plain: elements.iter().map(|element| format!("{} ", element.plain)).collect::<String>() + "\"\"",
        }
    }

    /// One alternative is a terminal, so that every rule matches something.
    fn body(&mut self, rule: usize, may_be_empty: bool) -> Written {
        let mut bodies = vec![vec![self.terminal()]];
        for _ in 0..=self.below(2) {
            let mut elements: Vec<Written> = (0..self.below(4)).map(|_| self.expression(2)).collect();
            elements.extend((!may_be_empty).then(|| self.terminal()));
            let place = self.below(bodies.len() + 1);
            bodies.insert(place, elements);
        }
        let levels =
            if self.callees.contains(&rule) && self.below(4) == 0 { vec!["\"c\"", "\"b\""] } else { Vec::new() };
        let first_level = bodies.len();
        let written = |text: &str| Written { typed: text.into(), plain: text.into() };
        bodies.extend(
            levels.iter().map(|sign| vec![written(&format!("R{rule}")), written(sign), written(&format!("R{rule}"))]),
        );
        let mut body = written("");
        for (number, elements) in bodies.iter().enumerate() {
            let bar = if number == 0 {
                ""
            } else if number < first_level {
                " | "
            } else {
                " || "
            };
            let alternative = self.alternative(rule, number, elements);
            body =
                Written { typed: body.typed + bar + &alternative.typed, plain: body.plain + bar + &alternative.plain };
        }
        body
    }
}

/// The items for one grammar, and an expression for its `Case`.
fn case(number: usize, random: &mut TestRng) -> (String, String) {
    let (is_longest, skips) = (number.is_multiple_of(3), number.is_multiple_of(2));
    let mut generator = Generator { random, has_lookaheads: number % 5 < 2 && !is_longest, callees: 0..RULES };
    let first_token = 1 + generator.below(RULES);
    let mut source = "#![allow(ambiguity, cycles, unused_rules)] ".to_owned();
    let mut twin = source.clone();
    source += if is_longest { "#![longest_match] " } else { "" };
    source += if skips { "#![skip(W)] " } else { "" };
    for rule in 0..RULES {
        // Under longest match, a token is regular and not empty.
        let is_terminal = is_longest && rule >= first_token;
        generator.callees = if is_terminal { rule + 1..RULES } else { 0..RULES };
        let (Written { typed, plain }, mark) =
            (generator.body(rule, !is_terminal), if rule >= first_token { "#[token]" } else { "" });
        write!(source, "\n{mark} {} R{rule} -> Value ::= {typed};", if rule == 0 { "pub" } else { "" }).unwrap();
        write!(twin, "\npub R{rule} ::= {plain};").unwrap();
    }
    source += "\n_Pair(X, Y) -> (X, Y) ::= X Y; W ::= \" \"+;";
    let has_lookaheads = generator.has_lookaheads;
    let tokens: Vec<String> = (first_token..RULES).map(|rule| format!("R{rule}")).collect();
    (
        format!("grammar! {{ grammar g{number}; {source} }}\n"),
        format!(
            "Case {{ source: {source:?}, grammar: g{number}::GRAMMAR, parse: |text| g{number}::r0(text), from_tree: |tree| g{number}::r0_from_tree(tree), tokens: &{tokens:?}, \
             twin: grammar! {{ {twin} }}, has_lookaheads: {has_lookaheads} }},\n"
        ),
    )
}

#[test]
fn values_are_what_the_tree_says() {
    let count = 30 * std::env::var("EARLEY_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[13; 32]);
    let (items, cases): (String, String) = (0..count).map(|number| case(number, &mut random)).unzip();
    let checks = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/random_values/checks.rs");
    let program = format!(
        "#[path = {checks:?}] mod checks;\nuse checks::*;\nuse earley_runtime::grammar;\n{items}\n\
         fn main() {{ let values: usize = [{cases}].iter().map(Case::check).sum(); println!(\"{{values}} values\"); assert!(values > 50 * {count}); }}"
    );
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random_values.rs");
    std::fs::write(&path, program).unwrap();
    trybuild::TestCases::new().pass(path);
}
