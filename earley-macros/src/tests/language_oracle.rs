//! Decides by brute force what a random grammar matches: a fixpoint over all pairs of positions.

use std::cell::Cell;

use super::random::{BLANK, Expr, Kind, Rules};

/// A set of positions, as bits.
pub type Positions = u32;

pub fn each(positions: Positions) -> impl Iterator<Item = usize> {
    (0..Positions::BITS as usize).filter(move |position| positions >> position & 1 == 1)
}

pub struct Oracle<'a> {
    rules: &'a Rules,
    /// At each position: the next character, or `None` at the end, and the positions after it.
    positions: Vec<(Option<char>, Positions)>,
    starts: Positions,
    /// For each rule and position, where the rule can end.
    ends: Vec<Vec<Positions>>,
    /// Where the rule at hand began, if it has `#[no_skip]`.
    joined_from: Cell<Option<usize>>,
}

impl<'a> Oracle<'a> {
    /// Position `k` follows `k` characters of the text.
    pub fn of_text(rules: &'a Rules, text: &str) -> Self {
        Self::new(rules, text, vec![None])
    }

    /// For a text that may go on: after it, there is a position for each thing that can come next.
    ///
    /// A difference or a longest match depends on the path taken, so with those this is not exact.
    fn of_prefix(rules: &'a Rules, text: &str) -> Self {
        Self::new(rules, text, rules.alphabet().map(Some).chain([None]).collect())
    }

    fn new(rules: &'a Rules, text: &str, afterwards: Vec<Option<char>>) -> Self {
        let length = text.chars().count();
        let at =
            |position: usize| if position < length { 1 << position } else { ((1 << afterwards.len()) - 1) << length };
        let positions: Vec<_> = text
            .chars()
            .map(Some)
            .chain(afterwards.iter().copied())
            .zip(1..)
            .map(|(next, after)| (next, at(after)))
            .collect();
        let mut oracle = Self {
            rules,
            starts: at(0),
            ends: vec![vec![0; positions.len()]; rules.rules.len()],
            positions,
            joined_from: Cell::new(None),
        };
        loop {
            let ends_of = |(kind, alternatives): &(Kind, Vec<Vec<Expr>>)| {
                (0..oracle.positions.len())
                    .inspect(|&from| oracle.joined_from.set((*kind == Kind::Joined).then_some(from)))
                    .map(|from| oracle.choice(alternatives, 1 << from, *kind == Kind::Token))
                    .collect()
            };
            let ends: Vec<Vec<Positions>> = rules.rules.iter().map(ends_of).collect();
            if std::mem::replace(&mut oracle.ends, ends) == oracle.ends {
                oracle.joined_from.set(None);
                return oracle;
            }
        }
    }

    pub fn accepts(&self) -> bool {
        let ends = self.expr(&Expr::Rule(0), self.after_blanks(self.starts), false);
        each(ends).any(|end| self.positions[end].0.is_none())
    }

    pub fn is_sentence(rules: &Rules, text: &str) -> bool {
        Oracle::of_text(rules, text).accepts()
    }

    pub fn is_prefix(rules: &Rules, text: &str) -> bool {
        Oracle::of_prefix(rules, text).accepts()
    }

    fn next_is(&self, position: usize, letters: &str) -> bool {
        self.positions[position].0.is_some_and(|next| letters.contains(next))
    }

    fn scan(&self, from: Positions, letters: &str) -> Positions {
        each(from)
            .filter(|&position| self.next_is(position, letters))
            .fold(0, |after, position| after | self.positions[position].1)
    }

    fn not_before(&self, from: Positions, letters: &str) -> Positions {
        each(from).filter(|&position| !self.next_is(position, letters)).fold(0, |kept, position| kept | 1 << position)
    }

    fn literal(&self, from: Positions, text: &str) -> Positions {
        text.chars().fold(from, |from, letter| self.scan(from, &letter.to_string()))
    }

    fn closure(&self, mut reached: Positions, step: impl Fn(Positions) -> Positions) -> Positions {
        while step(reached) & !reached != 0 {
            reached |= step(reached);
        }
        reached
    }

    /// No lexeme of these grammars starts with a blank, so all blanks that follow are skipped.
    pub fn after_blanks(&self, from: Positions) -> Positions {
        let blank = BLANK.to_string();
        if self.rules.skips {
            self.not_before(self.closure(from, |from| self.scan(from, &blank)), &blank)
        } else {
            from
        }
    }

    pub fn choice(&self, alternatives: &[Vec<Expr>], from: Positions, in_token: bool) -> Positions {
        alternatives
            .iter()
            .fold(0, |ends, exprs| ends | exprs.iter().fold(from, |from, expr| self.expr(expr, from, in_token)))
    }

    /// Where one alternative of a token can end, before any blanks.
    pub fn token_ends(&self, rule: usize, alternative: usize, from: usize) -> Positions {
        let exprs = &self.rules.rules[rule].1[alternative];
        let ends = self.choice(std::slice::from_ref(exprs), 1 << from, true);
        let longest = ends & !(self.choice(&self.rules.rules[rule].1, 1 << from, true) >> 1);
        match exprs[..] {
            _ if !self.rules.has_lexical_rules() => ends,
            _ => longest & self.with_keywords(exprs, 1 << from),
        }
    }

    /// Where a whole alternative of a token can end, if a word that is all of it may not run on.
    fn with_keywords(&self, exprs: &[Expr], from: Positions) -> Positions {
        match exprs {
            [Expr::Literal(word)] if !word.is_empty() => self.not_before(self.literal(from, word), "abé"),
            [Expr::Group(alternatives)] => {
                alternatives.iter().fold(0, |ends, exprs| ends | self.with_keywords(exprs, from))
            }
            _ => self.choice(&[exprs.to_vec()], from, true),
        }
    }

    /// Where a terminal can end, before any blanks. Every literal here is a word, and so a keyword.
    pub fn terminal_ends(&self, expr: &Expr, from: Positions, in_token: bool) -> Positions {
        match *expr {
            Expr::Literal(word) if self.rules.skips && !in_token && !word.is_empty() => {
                self.not_before(self.literal(from, word), "abé")
            }
            Expr::Literal(text) => self.literal(from, text),
            Expr::Class(letters) => self.scan(from, letters),
            Expr::Not(letters) => self.not_before(from, letters),
            Expr::Peek(is_wanted, ref class) => {
                let sees = |&position: &usize| (self.terminal_ends(class, 1 << position, true) != 0) == is_wanted;
                each(from).filter(sees).fold(0, |kept, position| kept | 1 << position)
            }
            Expr::Until(closer) => {
                let first_end =
                    |from| (from..self.positions.len()).map(|at| self.literal(1 << at, closer)).find(|&end| end != 0);
                each(from).filter_map(first_end).fold(0, |all, end| all | end)
            }
            Expr::Difference(letters, word) => {
                let ends = |from| {
                    self.closure(self.scan(from, letters), |from| self.scan(from, letters)) & !self.literal(from, word)
                };
                each(from).fold(0, |all, from| all | ends(1 << from))
            }
            _ => unreachable!("not a terminal"),
        }
    }

    /// After skipped text inside a `#[no_skip]` rule, an element can only be empty.
    fn expr(&self, expr: &Expr, from: Positions, in_token: bool) -> Positions {
        let is_atom = !(in_token || matches!(expr, Expr::Group(_) | Expr::List(..) | Expr::Repeat(..)));
        let Some(start) = self.joined_from.get().filter(|_| is_atom) else {
            return self.unjoined(expr, from, in_token);
        };
        let allowed = |at: usize| {
            if at > start && self.positions[at - 1].0 == Some(BLANK) && self.positions[at - 1].1 == 1 << at {
                1 << at
            } else {
                Positions::MAX
            }
        };
        each(from).fold(0, |ends, at| ends | self.unjoined(expr, 1 << at, false) & allowed(at))
    }

    fn unjoined(&self, expr: &Expr, from: Positions, in_token: bool) -> Positions {
        let again = |expr, from| self.expr(expr, from, in_token);
        match expr {
            &Expr::Rule(rule) if self.rules.rules[rule].0 == Kind::Token && self.rules.skips => {
                let ends = each(from).flat_map(|from| {
                    (0..self.rules.rules[rule].1.len()).map(move |alternative| self.token_ends(rule, alternative, from))
                });
                self.after_blanks(ends.fold(0, |all, ends| all | ends))
            }
            &Expr::Rule(rule) => each(from).fold(0, |ends, from| ends | self.ends[rule][from]),
            Expr::Group(alternatives) => self.choice(alternatives, from, in_token),
            Expr::List(item, separator) => self.closure(again(item, from), |from| again(item, again(separator, from))),
            Expr::Repeat(item, min, max) => {
                let least = (0..*min).fold(from, |from, _| again(item, from));
                match max {
                    Some(max) => (*min..*max).fold(least, |reached, _| reached | again(item, reached)),
                    None => self.closure(least, |from| again(item, from)),
                }
            }
            _ if in_token => self.terminal_ends(expr, from, true),
            _ => self.after_blanks(self.terminal_ends(expr, from, false)),
        }
    }
}
