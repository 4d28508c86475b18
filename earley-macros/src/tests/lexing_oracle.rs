//! States the three rules of longest match by brute force.
//!
//! Each set of terminals that match one text gets a letter. The grammar is rewritten over those letters, so
//! that the other oracles can say what can stand, and what the trees are.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::language_oracle::Oracle;
use super::patterns::{Pattern, is_run};
use super::random::{BLANK, Expr, Kind, Level, Rules};

const MOST_KINDS: usize = 20;

pub struct LexingOracle {
    terminals: Vec<Expr>,
    skipped: Vec<&'static Pattern>,
    /// The sets of terminals, in the order of their letters.
    kinds: Vec<BTreeSet<usize>>,
    pub lexed: Rules,
    viable: HashMap<String, bool>,
}

#[derive(Default)]
pub struct Lexed {
    /// A letter for each terminal, and a blank for each match of a skipped rule.
    pub letters: String,
    pub spans: Vec<Range<usize>>,
    /// Which skipped rule each blank stands for.
    pub skipped: Vec<usize>,
    /// Where nothing that can stand matches.
    pub stuck_at: Option<usize>,
}

fn matches(terminal: &Expr, text: &str, next: Option<char>, ignores_minus: bool) -> bool {
    match *terminal {
        Expr::Literal(literal) => text == literal,
        Expr::Class(letters) => text.len() == 1 && letters.contains(text),
        Expr::Difference(letters, word) => is_run(text, letters) && (ignores_minus || text != word),
        Expr::Pattern(it) => (it.matches)(text, next) || (ignores_minus && it.taken_away.contains(&text)),
        _ => unreachable!("not a terminal"),
    }
}

fn collect_terminals(rules: &Rules, expr: &Expr, seen: &mut BTreeSet<usize>, terminals: &mut Vec<Expr>) {
    let parts: Vec<&Expr> = match expr {
        Expr::Literal("") => Vec::new(),
        Expr::Rule(rule) => rules.rules[*rule].1.iter().flatten().filter(|_| !seen.contains(rule)).collect(),
        Expr::Group(alternatives) => alternatives.iter().flatten().collect(),
        Expr::Repeat(item, ..) | Expr::Peek(_, item) => vec![item],
        Expr::List(item, separator) => vec![item, separator],
        _ => return terminals.push(expr.clone()),
    };
    if let Expr::Rule(rule) = expr {
        seen.insert(*rule);
    }
    parts.into_iter().for_each(|part| collect_terminals(rules, part, seen, terminals));
}

fn letter(kind: usize) -> char {
    char::from(b'A' + kind as u8)
}

impl LexingOracle {
    /// `None` if there are too many kinds of lexeme for the other oracles.
    pub fn new(rules: &Rules, longest_lexeme: usize) -> Option<Self> {
        let Level::Terminals(skipped) = rules.level.clone() else { unreachable!("not under longest match") };
        let mut terminals = Vec::new();
        collect_terminals(rules, &Expr::Rule(0), &mut BTreeSet::new(), &mut terminals);
        let mut oracle = Self { terminals, skipped, kinds: Vec::new(), lexed: rules.clone(), viable: HashMap::new() };
        let mut kinds = BTreeSet::new();
        for text in &rules.inputs(longest_lexeme)[1..] {
            kinds.extend([None, Some('b'), Some('+')].map(|next| oracle.matching(text, next)));
        }
        oracle.kinds = kinds.into_iter().filter(|kind| !kind.is_empty()).collect();
        let rewrite =
            |(kind, alternatives): &(Kind, Vec<Vec<Expr>>)| (*kind, oracle.rewritten_all(rules, alternatives));
        oracle.lexed = Rules {
            rules: rules.rules.iter().map(rewrite).collect(),
            skips: true,
            letters: (0..oracle.kinds.len().min(MOST_KINDS)).map(letter).collect::<String>().leak(),
            level: Level::Lexed,
        };
        (oracle.kinds.len() <= MOST_KINDS).then_some(oracle)
    }

    fn matching(&self, text: &str, next: Option<char>) -> BTreeSet<usize> {
        (0..self.terminals.len()).filter(|&index| matches(&self.terminals[index], text, next, false)).collect()
    }

    fn letters_of(&self, terminals: &[&Expr]) -> &'static str {
        let written: Vec<String> = terminals.iter().map(|terminal| format!("{terminal:?}")).collect();
        let has_one =
            |&kind: &usize| self.kinds[kind].iter().any(|&it| written.contains(&format!("{:?}", self.terminals[it])));
        (0..self.kinds.len()).filter(has_one).map(letter).collect::<String>().leak()
    }

    fn rewritten_all(&self, rules: &Rules, alternatives: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
        alternatives.iter().map(|exprs| exprs.iter().map(|expr| self.rewritten(rules, expr)).collect()).collect()
    }

    fn rewritten(&self, rules: &Rules, expr: &Expr) -> Expr {
        let again = |expr: &Expr| Box::new(self.rewritten(rules, expr));
        match expr {
            Expr::Literal("") | Expr::Rule(_) => expr.clone(),
            Expr::Group(alternatives) => Expr::Group(self.rewritten_all(rules, alternatives)),
            Expr::Repeat(item, min, max) => Expr::Repeat(again(item), *min, *max),
            Expr::List(item, separator) => Expr::List(again(item), again(separator)),
            Expr::Peek(is_wanted, operand) => {
                let terminals = if let Expr::Rule(token) = **operand {
                    rules.rules[token].1.iter().flatten().collect()
                } else {
                    vec![&**operand]
                };
                Expr::Peek(*is_wanted, Box::new(Expr::Class(self.letters_of(&terminals))))
            }
            _ => {
                let least = usize::from(!matches(expr, "", None, false));
                Expr::Repeat(Box::new(Expr::Class(self.letters_of(&[expr]))), least, Some(1))
            }
        }
    }

    fn is_viable(&mut self, letters: String) -> bool {
        *self.viable.entry(letters).or_insert_with_key(|letters| Oracle::is_prefix(&self.lexed, letters))
    }

    /// The letter for a text after `before`, if it matches something that can stand there.
    fn standing(&mut self, before: &str, text: &str, next: Option<char>) -> Option<(char, Option<usize>)> {
        let matching = self.matching(text, next);
        let terminal = self.kinds.iter().position(|kind| *kind == matching).map(letter);
        if let Some(letter) = terminal.filter(|letter| self.is_viable(format!("{before}{letter}"))) {
            return Some((letter, None));
        }
        let rule = self.skipped.iter().position(|rule| (rule.matches)(text, next))?;
        let is_free = self.lexed.rules.iter().all(|(kind, _)| *kind != Kind::Joined);
        let can_stand = is_free
            || Oracle::is_sentence(&self.lexed, before)
            || self.lexed.letters.chars().any(|letter| self.is_viable(format!("{before}{BLANK}{letter}")));
        can_stand.then_some((BLANK, Some(rule)))
    }

    /// Whether something that can stand after `before` begins with `text`, and is a little longer.
    pub fn is_begun(&mut self, before: &str, text: &str, endings: &[String]) -> bool {
        let nexts = [None, Some('b')];
        endings
            .iter()
            .any(|ending| nexts.iter().any(|&next| self.standing(before, &format!("{text}{ending}"), next).is_some()))
    }

    pub fn lex(&mut self, input: &str) -> Lexed {
        let next = |at: usize| input[at..].chars().next();
        let is_word = |at: usize| next(at).is_some_and(char::is_alphabetic);
        let (mut lexed, mut start) = (Lexed::default(), 0);
        while start < input.len() {
            let has_shape = |end: usize| {
                self.terminals.iter().any(|terminal| matches(terminal, &input[start..end], next(end), true))
                    || self.skipped.iter().any(|rule| (rule.matches)(&input[start..end], next(end)))
            };
            let furthest = (start + 1..=input.len()).rfind(|&end| has_shape(end)).unwrap_or(start);
            let mut ends =
                (start + 1..=furthest).rev().filter(|&end| end == furthest || !(is_word(end - 1) && is_word(end)));
            let longest =
                ends.find_map(|end| Some((end, self.standing(&lexed.letters, &input[start..end], next(end))?)));
            let Some((end, (letter, skipped))) = longest else { return Lexed { stuck_at: Some(start), ..lexed } };
            lexed.letters.push(letter);
            lexed.spans.push(start..end);
            lexed.skipped.extend(skipped);
            start = end;
        }
        lexed
    }
}
