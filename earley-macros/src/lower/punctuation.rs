//! Works out what each sign and keyword does in the grammar, so that errors can name the likeliest first.
//!
//! After `f(a`, some thirty terminals can stand, and the one that was forgotten is `)`. The rules tell them
//! apart: `+` follows a left recursion, so it is an operator. `then` stands in the middle of an alternative,
//! so it is required. And every `)` has a `(` before it, so the two are a pair.

use std::collections::{BTreeSet, HashMap};

use super::plain::{Rank, Terminal};
use crate::check::Facts;
use crate::model::graph::Components;
use crate::model::{Alternative, Expr, ExprKind, Grammar, Interner, RuleId, spelled};

/// An index into the texts of a grammar's literals.
type Sign = usize;

/// A rule's right-hand side, with only what matters here.
enum Shape {
    Sign(Sign),
    Rule(RuleId),
    Choice(Vec<Vec<Shape>>),
    /// Optional or repeated.
    Loop(Vec<Shape>),
    Other,
}

#[derive(Default)]
pub struct Punctuation {
    texts: Interner<String>,
    /// The sign of each terminal, by the name that errors give it.
    signs: HashMap<String, Sign>,
    /// The alternatives of each rule outside tokens.
    rules: Vec<Vec<Vec<Shape>>>,
    operators: BTreeSet<Sign>,
    required: BTreeSet<Sign>,
    leading: BTreeSet<Sign>,
    /// For each opener and each closer, the closer.
    pairs: HashMap<Sign, Sign>,
}

fn for_each_sequence<'a>(sequence: &'a [Shape], visit: &mut impl FnMut(&'a [Shape])) {
    visit(sequence);
    for shape in sequence {
        match shape {
            Shape::Choice(alternatives) => alternatives.iter().for_each(|it| for_each_sequence(it, visit)),
            Shape::Loop(body) => for_each_sequence(body, visit),
            _ => {}
        }
    }
}

impl Punctuation {
    pub fn new(grammar: &Grammar, facts: &Facts) -> Self {
        let mut it = Self { rules: grammar.ids().map(|_| Vec::new()).collect(), ..Self::default() };
        for id in grammar.phrases() {
            it.rules[id.0] = it.choice(&grammar[id].alternatives, grammar);
        }
        it.find_roles(facts);
        if grammar.is_longest_match {
            it.find_pairs(facts);
        }
        it
    }

    pub fn rank(&self, Terminal { name, literal, .. }: &Terminal) -> Rank {
        let Some(sign) = self.signs.get(name) else { return if literal.is_none() { Rank::Token } else { Rank::Other } };
        match self.texts[*sign].as_str() {
            _ if self.pairs.get(sign) == Some(sign) => Rank::Closer,
            ")" | "]" | "}" => Rank::Closer,
            ";" => Rank::Terminator,
            "," => Rank::Separator,
            _ if self.operators.contains(sign) => Rank::Operator,
            _ if !self.required.contains(sign) => Rank::Other,
            _ if self.leading.contains(sign) => Rank::RequiredOrLeading,
            _ => Rank::Required,
        }
    }

    /// A number from 1 that an opener and its closer share, or 0.
    pub fn pair(&self, name: &str) -> usize {
        self.signs.get(name).and_then(|sign| self.pairs.get(sign)).map_or(0, |closer| 1 + closer)
    }

    fn choice(&mut self, alternatives: &[Alternative], grammar: &Grammar) -> Vec<Vec<Shape>> {
        let sequence = |it: &Alternative| it.exprs().flat_map(|expr| self.shapes(expr, grammar)).collect();
        alternatives.iter().map(sequence).collect()
    }

    fn shapes(&mut self, expr: &Expr, grammar: &Grammar) -> Vec<Shape> {
        let (name, literal) = match &expr.kind {
            ExprKind::Lookahead(_) | ExprKind::Span => return Vec::new(),
            ExprKind::Capture(inner) => return self.shapes(inner, grammar),
            ExprKind::Group(alternatives) => {
                let mut choice = self.choice(alternatives, grammar);
                return if choice.len() == 1 { choice.remove(0) } else { vec![Shape::Choice(choice)] };
            }
            ExprKind::Repeat(repeat) => {
                let parts = repeat.separator.iter().chain([&repeat.item]);
                let again = Shape::Loop(parts.flat_map(|part| self.shapes(part, grammar)).collect());
                // A list counts as its first item and a loop. Copying a compound item would be exponential.
                let first = repeat.item.rule().filter(|_| repeat.separator.is_some()).map(Shape::Rule);
                return first.into_iter().chain([again]).collect();
            }
            ExprKind::Literal(literal) => (literal.written.clone(), Some(expr)),
            &ExprKind::Reference { rule: Some(id), .. } if !grammar[id].is_token => return vec![Shape::Rule(id)],
            &ExprKind::Reference { rule: Some(id), .. } => match &grammar[id].alternatives[..] {
                [only] => (spelled(grammar[id].plain_name()), only.only()),
                _ => return vec![Shape::Other],
            },
            _ => return vec![Shape::Other],
        };
        let Some(ExprKind::Literal(literal)) = literal.map(|it| &it.kind) else { return vec![Shape::Other] };
        let sign = literal.text().filter(|text| !text.is_empty()).map(|text| self.texts.intern(text));
        self.signs.extend(sign.map(|sign| (name, sign)));
        sign.map(Shape::Sign).into_iter().collect()
    }

    /// The signs that a shape begins with, if it is one, or a choice or a rule of them.
    fn first_signs(&self, shape: Option<&Shape>) -> Vec<Sign> {
        let alternatives = match shape {
            Some(&Shape::Sign(sign)) => return vec![sign],
            Some(Shape::Choice(alternatives)) => alternatives,
            Some(Shape::Rule(id)) if self.rules[id.0].iter().all(|it| it.len() == 1) => &self.rules[id.0],
            _ => return Vec::new(),
        };
        alternatives
            .iter()
            .filter_map(|it| if let Some(&Shape::Sign(sign)) = it.first() { Some(sign) } else { None })
            .collect()
    }

    fn find_roles(&mut self, facts: &Facts) {
        let first_rule = |it: &Vec<Shape>| if let Some(Shape::Rule(id)) = it.first() { Some(id.0) } else { None };
        let corners: Vec<Vec<usize>> =
            self.rules.iter().map(|rule| rule.iter().filter_map(first_rule).collect()).collect();
        let left_recursions = Components::new(&corners);
        let (mut operators, mut required, mut leading) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for (rule, alternatives) in self.rules.iter().enumerate() {
            for alternative in alternatives {
                let is_left_recursive =
                    first_rule(alternative).is_some_and(|it| left_recursions.of[it] == left_recursions.of[rule]);
                let is_right_recursive =
                    matches!(alternative[..], [Shape::Rule(_), _, .., Shape::Rule(last)] if last.0 == rule);
                if is_left_recursive || is_right_recursive {
                    operators.extend(self.first_signs(alternative.get(1)));
                }
                leading.extend(self.first_signs(alternative.first()));
                for_each_sequence(alternative, &mut |sequence| {
                    for neighbours in sequence.windows(2) {
                        match neighbours {
                            [_, Shape::Sign(sign)] => _ = required.insert(*sign),
                            // As in `Term (("+" | "-") Term)*`.
                            [Shape::Rule(id), Shape::Loop(body)]
                                if facts.recursions.of[id.0] == facts.recursions.of[rule] =>
                            {
                                operators.extend(
                                    self.first_signs(
                                        body.first().filter(|_| matches!(body.last(), Some(Shape::Rule(_)))),
                                    ),
                                );
                            }
                            _ => {}
                        }
                    }
                });
            }
        }
        (self.operators, self.required, self.leading) = (operators, required, leading);
    }

    fn find_pairs(&mut self, facts: &Facts) {
        let (mut users, mut closers) = (vec![BTreeSet::new(); self.texts.len()], BTreeSet::new());
        for (rule, alternatives) in self.rules.iter().enumerate() {
            for alternative in alternatives {
                for_each_sequence(alternative, &mut |sequence| {
                    signs_in(sequence).for_each(|sign| _ = users[sign].insert(rule));
                    // Brackets come first, so that the `(` of a function is not taken to open its `end`.
                    closers.extend(match *sequence {
                        [_, .., Shape::Sign(last)] if matches!(self.texts[last].as_str(), ")" | "]" | "}") => {
                            Some((0, last))
                        }
                        [_, .., Shape::Sign(last)] => Some((1, last)),
                        // As in `"repeat" block "until" exp`.
                        [Shape::Sign(_), Shape::Rule(_), Shape::Sign(word), _] => {
                            self.texts[word].starts_with(char::is_alphabetic).then_some((2, word))
                        }
                        _ => None,
                    });
                });
            }
        }
        for (_, closer) in closers {
            if !self.pairs.contains_key(&closer) && !matches!(self.texts[closer].as_str(), ";" | ",") {
                let mut pairing = Pairing { closer, openers: BTreeSet::new(), closing_rules: BTreeSet::new() };
                if pairing.settle(self, &users, facts) {
                    self.pairs.extend(pairing.openers.into_iter().chain([closer]).map(|sign| (sign, closer)));
                }
            }
        }
    }
}

fn signs_in(sequence: &[Shape]) -> impl Iterator<Item = Sign> {
    sequence.iter().filter_map(|shape| if let Shape::Sign(sign) = *shape { Some(sign) } else { None })
}

/// A search for the signs that open what one sign closes, as `do`, `if` and `function` do for Lua's `end`.
struct Pairing {
    closer: Sign,
    openers: BTreeSet<Sign>,
    /// The rules that leave the opener to their callers.
    closing_rules: BTreeSet<usize>,
}

impl Pairing {
    /// Openers less closers, or `None` if that differs from one match to another.
    fn balance(&self, sequence: &[Shape]) -> Option<i32> {
        let of_shape = |shape: &Shape| match shape {
            Shape::Sign(sign) => Some(i32::from(self.openers.contains(sign)) - i32::from(*sign == self.closer)),
            Shape::Rule(id) => Some(-i32::from(self.closing_rules.contains(&id.0))),
            Shape::Choice(alternatives) => self.common_balance(alternatives),
            Shape::Loop(body) => self.balance(body).filter(|&balance| balance == 0),
            Shape::Other => Some(0),
        };
        sequence.iter().map(of_shape).sum()
    }

    fn common_balance(&self, alternatives: &[Vec<Shape>]) -> Option<i32> {
        alternatives.iter().map(|it| self.balance(it)).reduce(|a, b| a.filter(|_| a == b)).unwrap_or(Some(0))
    }

    /// Adds openers for as long as something lacks one, and says whether every sentence is then balanced.
    fn settle(&mut self, grammar: &Punctuation, users: &[BTreeSet<usize>], facts: &Facts) -> bool {
        const MOST_ROUNDS: usize = 32;
        let mut rules = users[self.closer].clone();
        for _ in 0..MOST_ROUNDS {
            // The sequence with the fewest signs to choose from is the surest.
            let mut choices = BTreeSet::new();
            for alternative in rules.iter().flat_map(|&rule| &grammar.rules[rule]) {
                for_each_sequence(alternative, &mut |sequence| {
                    if self.balance(sequence) == Some(-1) {
                        let before = sequence.split(|it| self.balance(std::slice::from_ref(it)) == Some(-1)).next();
                        let is_free = |sign: &Sign| !grammar.pairs.contains_key(sign) && !self.openers.contains(sign);
                        let free: Vec<Sign> = signs_in(before.unwrap_or_default()).filter(is_free).collect();
                        choices.extend(free.first().map(|&first| (free.len(), first)));
                    }
                });
            }
            let balance = |&rule: &usize| self.common_balance(&grammar.rules[rule]);
            let is_new_closing = |rule: &usize| balance(rule) == Some(-1) && !self.closing_rules.contains(rule);
            if let Some(&(_, opener)) = choices.first() {
                self.openers.insert(opener);
                rules.extend(&users[opener]);
            } else if let Some(rule) = rules.iter().copied().find(is_new_closing) {
                self.closing_rules.insert(rule);
                rules.extend(&facts.callers[rule]);
            } else {
                let is_balanced = |rule: &usize| balance(rule) == Some(-i32::from(self.closing_rules.contains(rule)));
                return !self.openers.is_empty() && rules.iter().all(is_balanced);
            }
        }
        false
    }
}
