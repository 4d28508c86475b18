//! Random grammars, in a form of their own that the oracles read and the macro does not.

use std::fmt::{self, Display, Formatter};

use earley_runtime::Grammar;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::load::load;
use super::patterns::{HELPERS, Pattern, SKIPPED, TOKENS};
use crate::automata::Settings;

/// One letter takes two bytes, so that offsets and chunks meet the inside of a character.
const LETTERS: &str = "abé";
/// What `#![skip]` skips, in runs.
pub const BLANK: char = ' ';
const RULE_COUNT: usize = 4;

#[derive(Clone, Debug)]
pub enum Expr {
    Literal(&'static str),
    Class(&'static str),
    Not(&'static str),
    Rule(usize),
    Group(Vec<Vec<Expr>>),
    Repeat(Box<Expr>, usize, Option<usize>),
    List(Box<Expr>, Box<Expr>),
    /// A repeated class, less a literal.
    Difference(&'static str, &'static str),
    Until(&'static str),
    /// A lookahead of a class or a terminal, and whether it is wanted.
    Peek(bool, Box<Expr>),
    /// An alternative of a token under longest match.
    Pattern(&'static Pattern),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Visible,
    Hidden,
    Token,
    /// Visible, with `#[no_skip]`.
    Joined,
}

#[derive(Clone)]
pub struct Rules {
    pub rules: Vec<(Kind, Vec<Vec<Expr>>)>,
    pub skips: bool,
    pub letters: &'static str,
    pub level: Level,
}

/// What the rules read.
#[derive(Clone)]
pub enum Level {
    Characters,
    /// Under longest match, with these skipped rules.
    Terminals(Vec<&'static Pattern>),
    /// Under `#![indentation]`. The literals `N`, `I` and `D` stand for its marks.
    Lines,
    /// A letter for each kind of lexeme, to which the lexical rules do not apply again.
    Lexed,
}

/// How much of the notation a grammar may use. Each takes in those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Notation {
    Bnf,
    Ebnf,
    Lookahead,
    Difference,
}

fn expr(notation: Notation) -> BoxedStrategy<Expr> {
    let class = || select(&["a", "b", "ab", "bé", "abé"][..]);
    let literal = || select(&["", "", "a", "a", "b", "b", "é", "ab", "aa"][..]);
    let mut leaves = vec![
        (5, literal().prop_map(Expr::Literal).boxed()),
        (1, class().prop_map(Expr::Class).boxed()),
        (5, (0..RULE_COUNT).prop_map(Expr::Rule).boxed()),
    ];
    if notation >= Notation::Lookahead {
        leaves.push((2, class().prop_map(Expr::Not).boxed()));
        leaves.push((1, class().prop_map(|class| Expr::Peek(true, Box::new(Expr::Class(class)))).boxed()));
    }
    if notation >= Notation::Difference {
        leaves.push((1, select(&["a", "ab", "aa"][..]).prop_map(Expr::Until).boxed()));
        leaves.push((1, (class(), literal()).prop_map(|(class, word)| Expr::Difference(class, word)).boxed()));
    }
    let leaf = proptest::strategy::Union::new_weighted(leaves).boxed();
    if notation == Notation::Bnf { leaf } else { compound(leaf) }
}

fn compound(leaf: BoxedStrategy<Expr>) -> BoxedStrategy<Expr> {
    let item = prop_oneof![3 => leaf.clone(), 1 => vec(vec(leaf.clone(), 1..3), 1..3).prop_map(Expr::Group)];
    let bounds = select(&[(0, Some(1)), (0, None), (1, None), (2, Some(2)), (1, Some(3)), (2, None)][..]);
    prop_oneof![
        8 => item.clone(),
        3 => (item.clone(), bounds).prop_map(|(item, (min, max))| Expr::Repeat(Box::new(item), min, max)),
        1 => (item, leaf).prop_map(|(item, separator)| Expr::List(Box::new(item), Box::new(separator))),
    ]
    .boxed()
}

pub fn grammars(notation: Notation) -> impl Strategy<Value = Rules> {
    let kinds: &[Kind] = if notation == Notation::Bnf {
        &[Kind::Visible]
    } else {
        &[Kind::Visible, Kind::Visible, Kind::Hidden, Kind::Token]
    };
    vec((select(kinds), vec(vec(expr(notation), 1..4), 1..4)), RULE_COUNT).prop_map(|mut rules| {
        rules[0].0 = Kind::Visible;
        Rules { rules, skips: false, letters: LETTERS, level: Level::Characters }
    })
}

/// Grammars with `#![skip]`. Their tokens use no rule, and no literal is a keyword unless it stands alone.
pub fn skipping_grammars() -> impl Strategy<Value = Rules> {
    fn without_rules(expr: &mut Expr) {
        match expr {
            Expr::Rule(_) => *expr = Expr::Class("ab"),
            Expr::Group(alternatives) => alternatives.iter_mut().flatten().for_each(without_rules),
            Expr::Repeat(item, ..) => without_rules(item),
            Expr::List(item, separator) => [item, separator].into_iter().for_each(|part| without_rules(part)),
            _ => {}
        }
    }
    (grammars(Notation::Ebnf), 0..2 * RULE_COUNT).prop_map(|(mut grammar, joined)| {
        if let Some((kind @ Kind::Visible, _)) = grammar.rules.get_mut(joined) {
            *kind = Kind::Joined;
        }
        grammar
            .rules
            .iter_mut()
            .filter(|(kind, _)| *kind == Kind::Token)
            .flat_map(|(_, alternatives)| alternatives.iter_mut().flatten())
            .for_each(without_rules);
        Rules { skips: true, ..grammar }
    })
}

/// Grammars under `#![longest_match]`: three rules, and then two tokens. The last is never empty.
pub fn longest_match_grammars() -> impl Strategy<Value = Rules> {
    let terminal = prop_oneof![
    5 => select(&["a", "b", "ab", "+", "+", "++", "a+", "+b", " "][..]).prop_map(Expr::Literal),
    1 => select(&["ab", "b+"][..]).prop_map(Expr::Class),
    1 => Just(Expr::Difference("ab", "a")),
    3 => Just(Expr::Rule(4)),
    ];
    let leaf = prop_oneof![
    8 => terminal.clone(),
    2 => Just(Expr::Rule(3)),
    4 => (0..3_usize).prop_map(Expr::Rule),
    1 => Just(Expr::Literal("")),
    1 => (any::<bool>(), terminal).prop_map(|(is_wanted, terminal)| Expr::Peek(is_wanted, Box::new(terminal))),
    ];
    let kind = select(&[Kind::Visible, Kind::Visible, Kind::Visible, Kind::Hidden, Kind::Joined][..]);
    let phrases = vec((kind, vec(vec(compound(leaf.boxed()), 1..4), 1..4)), 3);
    let token = |first: usize| vec((first..TOKENS.len()).prop_map(|index| vec![Expr::Pattern(&TOKENS[index])]), 1..3);
    let skipped = vec((0..SKIPPED.len()).prop_map(|index| &SKIPPED[index]), 0..3);
    (phrases, token(0), token(1), skipped).prop_map(|(mut rules, first, second, skipped)| {
        if rules[0].0 == Kind::Hidden {
            rules[0].0 = Kind::Visible;
        }
        rules.extend([(Kind::Token, first), (Kind::Token, second)]);
        Rules { rules, skips: true, letters: "ab+", level: Level::Terminals(skipped) }
    })
}

/// Grammars under `#![indentation]`, with marks both where lines have them and anywhere else.
pub fn indented_grammars() -> impl Strategy<Value = Rules> {
    let sequence = |exprs: Vec<Expr>| Expr::Group(vec![exprs]);
    let (rule, literal) = (|| (0..RULE_COUNT).prop_map(Expr::Rule), Expr::Literal);
    let leaf = prop_oneof![
        3 => select(&["a", "a", "", "N", "I", "D"][..]).prop_map(literal),
        3 => rule(),
        3 => Just(sequence(vec![literal("a"), literal("N")])),
        2 => rule().prop_map(move |it| sequence(vec![literal("a"), literal("N"), literal("I"), it, literal("D")])),
    ];
    let kind = select(&[Kind::Visible, Kind::Visible, Kind::Hidden][..]);
    vec((kind, vec(vec(compound(leaf.boxed()), 1..3), 1..4)), RULE_COUNT).prop_map(move |mut rules| {
        rules[0].0 = Kind::Visible;
        rules[0].1.push(vec![literal("("), Expr::Repeat(Box::new(literal("a")), 0, None), literal(")"), literal("N")]);
        Rules { rules, skips: true, letters: "a()\n#", level: Level::Lines }
    })
}

impl Rules {
    pub fn name(&self, rule: usize) -> String {
        format!("{}{}", if self.rules[rule].0 == Kind::Hidden { "_" } else { "" }, ["S", "A", "B", "C", "D"][rule])
    }

    /// `None` if the macro refuses the grammar for a rule that derives nothing.
    pub fn load(&self, settings: Settings) -> Option<Grammar> {
        load(&self.to_string(), settings)
            .inspect_err(|message| assert!(message.contains("derives nothing"), "{message}"))
            .ok()
    }

    /// The same rules under longest match, with no token, and with literals of one letter for terminals.
    pub fn of_single_letters(mut self) -> Self {
        fn simplify(expr: &mut Expr) {
            match expr {
                Expr::Literal(text) | Expr::Class(text) => *expr = Expr::Literal(["", "a", "+", "é", "-"][text.len()]),
                Expr::Group(alternatives) => alternatives.iter_mut().flatten().for_each(simplify),
                Expr::Repeat(item, ..) => simplify(item),
                Expr::List(item, separator) => [item, separator].into_iter().for_each(|part| simplify(part)),
                _ => {}
            }
        }
        for (kind, alternatives) in &mut self.rules {
            *kind = if *kind == Kind::Token { Kind::Visible } else { *kind };
            alternatives.iter_mut().flatten().for_each(simplify);
        }
        Self { skips: true, letters: "a+-", level: Level::Terminals(vec![&SKIPPED[0]]), ..self }
    }

    /// Every text of up to `longest` characters.
    pub fn inputs(&self, longest: usize) -> Vec<String> {
        let mut inputs = vec![String::new()];
        let mut next = 0;
        while inputs[next].chars().count() < longest {
            inputs.extend(self.alphabet().map(|letter| format!("{}{letter}", inputs[next])).collect::<Vec<_>>());
            next += 1;
        }
        inputs
    }

    pub fn alphabet(&self) -> impl Iterator<Item = char> + use<> {
        self.letters.chars().chain(self.has_lexical_rules().then_some(BLANK))
    }

    pub fn has_lexical_rules(&self) -> bool {
        self.skips && !matches!(self.level, Level::Lexed)
    }

    fn written(&self, expr: &Expr) -> String {
        let class = |letters: &str| {
            format!("[{}]", letters.chars().map(|letter| format!("{letter:?}")).collect::<Vec<_>>().join(" | "))
        };
        match expr {
            Expr::Literal("N") if matches!(self.level, Level::Lines) => "NEWLINE".to_owned(),
            Expr::Literal("I") if matches!(self.level, Level::Lines) => "INDENT".to_owned(),
            Expr::Literal("D") if matches!(self.level, Level::Lines) => "DEDENT".to_owned(),
            Expr::Literal(text) => format!("{text:?}"),
            Expr::Class(letters) => class(letters),
            Expr::Not(letters) => format!("!{}", class(letters)),
            Expr::Rule(rule) => self.name(*rule),
            Expr::Until(closer) => format!("until({closer:?})"),
            Expr::Peek(is_wanted, operand) => {
                format!("{}{}", if *is_wanted { '&' } else { '!' }, self.written(operand))
            }
            Expr::Pattern(pattern) => pattern.written.to_owned(),
            Expr::Group(alternatives) => format!("({})", self.choice(alternatives)),
            Expr::Repeat(item, min, max) => {
                format!("{}{{{min},{}}}", self.written(item), max.map(|max| max.to_string()).unwrap_or_default())
            }
            Expr::List(item, separator) => format!("({} ++ {})", self.written(item), self.written(separator)),
            Expr::Difference(letters, word) => format!("({}+ - {word:?})", class(letters)),
        }
    }

    fn choice(&self, alternatives: &[Vec<Expr>]) -> String {
        let sequence = |exprs: &Vec<Expr>| exprs.iter().map(|expr| self.written(expr)).collect::<Vec<_>>().join(" ");
        alternatives.iter().map(sequence).collect::<Vec<_>>().join(" | ")
    }
}

impl Display for Rules {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (rule, (kind, alternatives)) in self.rules.iter().enumerate() {
            write!(
                f,
                "{}{} ::= {}; ",
                match kind {
                    Kind::Token => "#[token] ",
                    Kind::Joined => "#[no_skip] ",
                    _ => "",
                },
                self.name(rule),
                self.choice(alternatives)
            )?;
        }
        if matches!(self.level, Level::Lines) {
            f.write_str(r##"#![indentation(except("(" ")"))] #![skip(Note)] Note ::= "#" [^ '\n']*;"##)?;
        }
        let Level::Terminals(skipped) = &self.level else {
            return if self.skips { write!(f, "#![skip(Blank)] Blank ::= {BLANK:?}+;") } else { Ok(()) };
        };
        write!(f, "#![longest_match] {HELPERS}")?;
        skipped
            .iter()
            .enumerate()
            .try_for_each(|(index, it)| write!(f, " #![skip(W{index})] W{index} ::= {};", it.written))
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
