//! Lists the trees of an input by brute force, straight from their definition.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::language_oracle::{Oracle, each};
use super::random::{Expr, Kind, Rules};

/// A rule, and its start and end in characters.
pub type Symbol = (usize, usize, usize);

/// How far a match has come: its children, the end of its last lexeme, and where the next one may start.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Match {
    children: Vec<Symbol>,
    end: usize,
    next: usize,
}

/// A tree in pre-order: each node's symbol, alternative and number of children.
pub type Tree = Vec<(Symbol, usize, usize)>;

const MOST_CHILDREN: usize = 7;
const MOST_MATCHES: usize = 300;
const MOST_TREES: usize = 200;

pub struct TreeOracle<'a> {
    rules: &'a Rules,
    language: Oracle<'a>,
    /// For each rule and start: its alternatives with what they match.
    matches: BTreeMap<(usize, usize), BTreeSet<(usize, Match)>>,
    /// The rules and starts that had too many matches to keep, or use a hidden rule that had.
    cut_short: BTreeSet<(usize, usize)>,
    length: usize,
    /// Whether the rule at hand has `#[no_skip]`.
    is_joined: bool,
}

impl<'a> TreeOracle<'a> {
    pub fn new(rules: &'a Rules, text: &str) -> Self {
        let length = text.chars().count();
        let mut oracle = Self {
            rules,
            language: Oracle::of_text(rules, text),
            matches: BTreeMap::new(),
            cut_short: BTreeSet::new(),
            length,
            is_joined: false,
        };
        for start in (0..=length).rev() {
            while (0..rules.rules.len()).filter(|&rule| oracle.update(rule, start)).count() > 0 {}
        }
        oracle
    }

    /// Whether the lists are whole. Repeated empty nodes make them endless.
    pub fn is_complete(&self) -> bool {
        self.cut_short.is_empty()
    }

    fn update(&mut self, rule: usize, start: usize) -> bool {
        let (kind, alternatives) = &self.rules.rules[rule];
        let mut found = BTreeSet::new();
        let mut is_cut = false;
        for (index, exprs) in alternatives.iter().enumerate() {
            let begun = Match { children: Vec::new(), end: start, next: start };
            let matches = match kind {
                Kind::Token => {
                    each(self.language.token_ends(rule, index, start)).map(|end| self.moved(&begun, end)).collect()
                }
                _ => {
                    self.is_joined = *kind == Kind::Joined;
                    self.sequence(exprs, BTreeSet::from([begun]), &mut is_cut)
                }
            };
            found.extend(matches.into_iter().map(|matched| (index, matched)));
        }
        self.cut_short.extend(is_cut.then_some((rule, start)));
        let known = self.matches.entry((rule, start)).or_default();
        let before = known.len();
        known.extend(found.into_iter().take(if self.cut_short.is_empty() { usize::MAX } else { 0 }));
        known.len() > before
    }

    fn moved(&self, from: &Match, end: usize) -> Match {
        if end == from.next {
            from.clone()
        } else {
            Match { end, next: self.language.after_blanks(1 << end).ilog2() as usize, ..from.clone() }
        }
    }

    fn may_follow(&self, from: &Match, to: &Match) -> bool {
        !self.is_joined || from.end == from.next || to.next == from.next
    }

    fn sequence(&self, exprs: &[Expr], from: BTreeSet<Match>, is_cut: &mut bool) -> BTreeSet<Match> {
        exprs.iter().fold(from, |from, expr| self.expr(expr, &from, is_cut))
    }

    fn expr(&self, expr: &Expr, from: &BTreeSet<Match>, is_cut: &mut bool) -> BTreeSet<Match> {
        let mut reached: BTreeSet<Match> = match expr {
            Expr::Rule(rule) => from
                .iter()
                .flat_map(|from| self.calls(*rule, from).into_iter().filter(|to| self.may_follow(from, to)))
                .collect(),
            Expr::Group(alternatives) => {
                alternatives.iter().flat_map(|exprs| self.sequence(exprs, from.clone(), is_cut)).collect()
            }
            Expr::List(item, separator) => {
                self.closure(self.expr(item, from, is_cut), &[(**separator).clone(), (**item).clone()], None, is_cut)
            }
            Expr::Repeat(item, min, max) => {
                let least = (0..*min).fold(from.clone(), |from, _| self.expr(item, &from, is_cut));
                self.closure(least, std::slice::from_ref(item), max.map(|max| max - min), is_cut)
            }
            _ => from
                .iter()
                .flat_map(|from| {
                    each(self.language.terminal_ends(expr, 1 << from.next, false))
                        .map(|end| self.moved(from, end))
                        .filter(|to| self.may_follow(from, to))
                })
                .collect(),
        };
        if reached.len() > MOST_MATCHES || reached.iter().any(|matched| matched.children.len() > MOST_CHILDREN) {
            *is_cut = true;
            reached.clear();
        }
        reached
    }

    fn closure(
        &self,
        mut reached: BTreeSet<Match>,
        step: &[Expr],
        times: Option<usize>,
        is_cut: &mut bool,
    ) -> BTreeSet<Match> {
        for _ in 0..times.unwrap_or(usize::MAX) {
            let before = reached.len();
            reached.extend(self.sequence(step, reached.clone(), is_cut));
            if reached.len() == before {
                break;
            }
        }
        reached
    }

    fn calls(&self, rule: usize, from: &Match) -> Vec<Match> {
        let call = |(_, callee): &(usize, Match)| {
            let own = [(rule, from.next, callee.end)];
            let children = if self.rules.rules[rule].0 == Kind::Hidden { &callee.children[..] } else { &own };
            Match { children: [&from.children, children].concat(), ..self.moved(from, callee.end) }
        };
        self.matches.get(&(rule, from.next)).into_iter().flatten().map(call).collect()
    }

    pub fn root(&self) -> Option<Symbol> {
        let start = self.language.after_blanks(1).ilog2() as usize;
        self.matches[&(0, start)]
            .iter()
            .find(|(_, matched)| matched.next == self.length)
            .map(|(_, matched)| (0, start, matched.end))
    }

    /// The alternatives and children of a symbol, the preferred ones first.
    pub fn readings(&self, (rule, start, end): Symbol) -> Vec<(usize, Vec<Symbol>)> {
        let matches = self.matches[&(rule, start)].iter().filter(|(_, matched)| matched.end == end);
        let mut readings: Vec<_> =
            matches.map(|(alternative, matched)| (*alternative, matched.children.clone())).collect();
        let is_plain = self.rules.rules.iter().all(|(kind, alternatives)| {
            *kind != Kind::Hidden
                && alternatives
                    .iter()
                    .flatten()
                    .all(|expr| matches!(expr, Expr::Literal(_) | Expr::Class(_) | Expr::Rule(_)))
        });
        readings.sort_by_cached_key(|(alternative, children)| {
            let lengths: Vec<_> =
                children.iter().filter(|_| is_plain).map(|&(_, start, end)| Reverse(end - start)).collect();
            // Where children may be absent or may move, the manual's finer rule decides.
            let runs = children.split_inclusive(|&(_, start, end)| start < end);
            let mut extents: Vec<_> = runs
                .map(|run| match run[run.len() - 1] {
                    (_, start, end) if start < end => (start, run.len() - 1, Reverse(end)),
                    _ => (usize::MAX, run.len(), Reverse(0)),
                })
                .collect();
            extents.push((usize::MAX, 0, Reverse(0)));
            (*alternative, lengths, extents, children.iter().map(|&(rule, start, _)| (start, rule)).collect::<Vec<_>>())
        });
        readings
    }

    /// The number of trees, or `None` for infinitely many.
    pub fn count(&self, symbol: Symbol, known: &mut BTreeMap<Symbol, Option<u128>>) -> Option<u128> {
        if let Some(&count) = known.get(&symbol) {
            return count;
        }
        known.insert(symbol, None);
        let count = self
            .readings(symbol)
            .iter()
            .map(|(_, children)| children.iter().map(|&child| self.count(child, known)).product::<Option<u128>>())
            .sum();
        known.insert(symbol, count);
        count
    }

    /// The first few trees without a cycle, in order of preference, and whether those are all.
    pub fn trees(&self, symbol: Symbol, ancestors: &[Symbol]) -> (Vec<Tree>, bool) {
        let (mut trees, mut is_all) = (Vec::new(), true);
        let lineage = [ancestors, &[symbol]].concat();
        for (alternative, children) in self
            .readings(symbol)
            .into_iter()
            .filter(|(_, children)| !children.iter().any(|child| lineage.contains(child)))
        {
            if trees.len() > MOST_TREES {
                return (trees, false);
            }
            let mut begun = vec![vec![(symbol, alternative, children.len())]];
            for child in children {
                let (subtrees, are_all) = self.trees(child, &lineage);
                is_all &= are_all && begun.len() * subtrees.len() <= MOST_TREES;
                begun = begun
                    .iter()
                    .flat_map(|tree| subtrees.iter().map(move |subtree| [&tree[..], subtree].concat()))
                    .take(MOST_TREES)
                    .collect();
            }
            trees.extend(begun);
        }
        (trees, is_all)
    }
}
