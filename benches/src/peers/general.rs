//! The other Earley parsers, gearley and bnf, which build their grammars at run time.

use std::collections::BTreeMap;

use cfg::Symbol;
use cfg::earley::Grammar;
use gearley::forest::{Bocage, Forest, NullForest};
use gearley::grammar::InternalGrammar;
use gearley::recognizer::Recognizer;

use crate::race::TimedParser;

/// Rules, the start first. In a production, a word is a rule or else a set of bytes, one of which stands there.
pub type Productions = &'static [(&'static str, &'static [&'static str])];

/// Left-recursive, which suits these parsers best. They take any byte above ASCII, and skip checking UTF-8.
pub const JSON: Productions = &[
    ("text", &["ws value ws"]),
    ("value", &["{ ws }", "{ members }", "[ ws ]", "[ items ]", "string", "number", "t r u e", "f a l s e", "n u l l"]),
    ("members", &["member", "members , member"]),
    ("member", &["ws string ws : ws value ws"]),
    ("items", &["ws value ws", "items , ws value ws"]),
    ("string", &["\" chars \""]),
    ("chars", &["", "chars PLAIN", "chars \\ \"\\/bfnrt", "chars \\ u hex hex hex hex"]),
    ("hex", &["0123456789abcdefABCDEF"]),
    ("number", &["unsigned", "- unsigned"]),
    ("unsigned", &["decimal", "decimal eE digits", "decimal eE +- digits"]),
    ("decimal", &["whole", "whole . digits"]),
    ("whole", &["0123456789", "123456789 digits"]),
    ("digits", &["0123456789", "digits 0123456789"]),
    ("ws", &["", "ws BLANK"]),
];
pub const ARITHMETIC: Productions = &[
    ("sum", &["product", "sum +- product"]),
    ("product", &["factor", "product */ factor"]),
    ("factor", &["digits", "( sum )"]),
    ("digits", &["0123456789", "digits 0123456789"]),
];
pub const BALANCED: Productions = &[("A", &["", "0 A 1"])];
pub const PALINDROMES: Productions = &[("P", &["", "ab", "a P a", "b P b"])];
pub const PAIRS: Productions = &[("S", &["S S", "a"])];
pub const TRIPLES: Productions = &[("S", &["S S S", "S S b", "a"])];

fn bytes_of(word: &str) -> Vec<u8> {
    match word {
        "BLANK" => b" \t\n\r".to_vec(),
        "PLAIN" => (0x20..=0xFF).filter(|byte| !b"\"\\".contains(byte)).collect(),
        _ => word.bytes().collect(),
    }
}

/// Each production once for each way to choose from its sets, so that a set costs no rule of its own.
fn spelled_out<T: Clone>(production: &str, choices: impl Fn(&str) -> Vec<T>) -> Vec<Vec<T>> {
    production.split_whitespace().map(choices).fold(vec![Vec::new()], |begun, choices| {
        begun
            .iter()
            .flat_map(|symbols| choices.iter().map(|choice| [&symbols[..], std::slice::from_ref(choice)].concat()))
            .collect()
    })
}

pub struct Gearley {
    grammar: InternalGrammar,
    of_byte: [Symbol; 256],
    /// The terminal of the bytes that no rule has. gearley must not be given it.
    stray: Symbol,
}

/// gearley looks ahead only if it is told the next token. Which moment is best depends on the grammar.
#[derive(Clone, Copy, PartialEq)]
enum Hint {
    Never,
    BeforeScan,
    AfterScan,
}

impl Gearley {
    pub fn new(productions: Productions) -> Self {
        let mut grammar = Grammar::new();
        let rules: BTreeMap<&str, Symbol> = productions.iter().map(|&(name, _)| (name, grammar.sym())).collect();
        let words = productions.iter().flat_map(|(_, bodies)| *bodies).flat_map(|body| body.split_whitespace());
        let sets: Vec<Vec<u8>> = words.filter(|word| !rules.contains_key(word)).map(bytes_of).collect();
        // Bytes that no set tells apart share a terminal.
        let mut terminals = BTreeMap::new();
        let of_byte: [Symbol; 256] = std::array::from_fn(|byte| {
            *terminals
                .entry(sets.iter().map(|set| set.contains(&(byte as u8))).collect::<Vec<_>>())
                .or_insert_with(|| grammar.sym())
        });
        let choices = |word: &str| {
            let mut symbols: Vec<Symbol> = rules.get(word).map_or_else(
                || bytes_of(word).iter().map(|&byte| of_byte[usize::from(byte)]).collect(),
                |&rule| vec![rule],
            );
            symbols.sort();
            symbols.dedup();
            symbols
        };
        for &(name, bodies) in productions {
            for symbols in bodies.iter().flat_map(|body| spelled_out(body, choices)) {
                grammar.rule(rules[name]).rhs(symbols);
            }
        }
        grammar.set_start(rules[productions[0].0]);
        Self { grammar: InternalGrammar::from_grammar(&grammar), of_byte, stray: of_byte[0] }
    }

    fn accepts<F: Forest<LeafValue: Default>>(&self, forest: F, input: &str, hint: Hint) -> bool {
        let mut recognizer = Recognizer::new(&self.grammar, forest);
        let mut tokens = input.bytes().map(|byte| self.of_byte[usize::from(byte)]).peekable();
        while let Some(token) = tokens.next() {
            if token == self.stray || tokens.peek() == Some(&self.stray) {
                return false;
            }
            recognizer.begin_earleme();
            if hint == Hint::BeforeScan {
                recognizer.lookahead_hint(tokens.peek().copied());
            }
            recognizer.scan(token, Default::default());
            if hint == Hint::AfterScan {
                recognizer.lookahead_hint(tokens.peek().copied());
            }
            if !recognizer.end_earleme() {
                return false;
            }
        }
        recognizer.is_finished()
    }

    pub fn recognizers<'a>(&'a self, input: &'a str) -> [TimedParser<'a>; 3] {
        [Hint::Never, Hint::BeforeScan, Hint::AfterScan]
            .map(|hint| TimedParser::checked("gearley", input, move |input| self.accepts(NullForest, input, hint)))
    }

    pub fn forests<'a>(&'a self, input: &'a str) -> [TimedParser<'a>; 2] {
        [Hint::BeforeScan, Hint::AfterScan].map(|hint| {
            TimedParser::checked("gearley", input, move |input| self.accepts(Bocage::new(&self.grammar), input, hint))
        })
    }
}

/// For ASCII input.
pub fn bnf_grammar(productions: Productions) -> bnf::Grammar {
    let choices = |word: &str| match productions.iter().any(|&(name, _)| name == word) {
        true => vec![bnf::Term::Nonterminal(word.to_owned())],
        false => bytes_of(word)
            .into_iter()
            .filter(u8::is_ascii)
            .map(|byte| bnf::Term::Terminal(char::from(byte).into()))
            .collect(),
    };
    let expression = |terms: Vec<bnf::Term>| {
        bnf::Expression::from_parts(if terms.is_empty() { vec![bnf::Term::Terminal(String::new())] } else { terms })
    };
    let production = |&(name, bodies): &(&str, &[&str])| {
        let expressions = bodies.iter().flat_map(|body| spelled_out(body, choices)).map(expression);
        bnf::Production::from_parts(bnf::Term::Nonterminal(name.to_owned()), expressions.collect())
    };
    bnf::Grammar::from_parts(productions.iter().map(production).collect())
}
