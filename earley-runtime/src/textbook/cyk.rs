//! The Cocke-Younger-Kasami algorithm.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display, Formatter};
use core::ops::Range;

use super::Error;
use super::cnf::{Production, Rule, convert};
use super::error::Steps;
use super::source::{characters, verdict};
use crate::Grammar;
use crate::text::{Quoted, RuleName};

const LONGEST_INPUT: usize = 200;
const MOST_STEPS: usize = 1_000_000_000;

/// Fills the table of `text` for the grammar's [Chomsky normal form](super::cnf).
///
/// # Errors
///
/// If the conversion is refused, or `text` is not UTF-8, or it has more than 200 characters, or it
/// takes more than a billion steps.
pub fn cyk(grammar: &Grammar, text: impl AsRef<[u8]>) -> Result<CykTable, Error> {
    let text = characters(text.as_ref(), LONGEST_INPUT)?;
    let rules = convert(grammar)?;
    let length = text.len();
    let cuts = length.pow(3) / 6 + length;
    Steps::up_to(MOST_STEPS).take(cuts.saturating_mul(rules.iter().map(|rule| rule.productions.len()).sum()))?;

    let mut table = CykTable { rules, text, rows: Vec::new() };
    for width in 1..=length {
        let row = (0..=length - width).map(|start| table.rules_deriving(start..start + width)).collect();
        table.rows.push(row);
    }
    Ok(table)
}

/// A bit for each rule.
#[derive(Clone, Debug)]
struct RuleSet(Vec<u64>);

impl RuleSet {
    fn contains(&self, rule: usize) -> bool {
        self.0[rule / 64] >> (rule % 64) & 1 == 1
    }
}

/// For each stretch of an input, the rules that derive it. It displays as a triangle, and the verdict.
#[derive(Clone, Debug)]
pub struct CykTable {
    rules: Vec<Rule>,
    text: Vec<char>,
    /// By length less one, and then by start.
    rows: Vec<Vec<RuleSet>>,
}

impl CykTable {
    /// Whether the input is a sentence.
    pub fn accepted(&self) -> bool {
        match self.text.len() {
            0 => self.rules[0].productions.contains(&Production::Empty),
            length => self.derives(0, 0..length),
        }
    }

    /// The rules that derive `length` characters from `start`, in alphabetical order.
    pub fn cell(&self, start: usize, length: usize) -> Vec<&str> {
        let cell = length.checked_sub(1).and_then(|row| self.rows.get(row)?.get(start));
        let members = self.rules.iter().enumerate().filter(|&(index, _)| cell.is_some_and(|cell| cell.contains(index)));
        let mut names: Vec<&str> = members.map(|(_, rule)| rule.name.as_str()).collect();
        names.sort_unstable();
        names
    }

    /// The shared forest as a grammar, if the input is a sentence. `A_2_5` is rule `A` over bytes 2..5.
    pub fn to_grammar(&self) -> Option<String> {
        if !self.accepted() {
            return None;
        }
        let offset =
            |position: usize| self.text[..position].iter().map(|character| character.len_utf8()).sum::<usize>();
        let name = |(rule, start, end): (usize, usize, usize)| {
            RuleName(&format!("{}_{}_{}", self.rules[rule].name, offset(start), offset(end))).to_string()
        };
        let mut open = VecDeque::from([(0, 0, self.text.len())]);
        let mut seen = BTreeSet::new();
        let mut grammar = String::new();
        while let Some(node @ (rule, start, end)) = open.pop_front() {
            let mut productions = Vec::new();
            for &production in &self.rules[rule].productions {
                if self.matches_text(production, start..end) {
                    productions.push(Quoted(String::from_iter(&self.text[start..end]).as_bytes()).to_string());
                }
                for halves in self.cuts(production, start..end) {
                    productions.push(halves.map(name).join(" "));
                    open.extend(halves.into_iter().filter(|&half| seen.insert(half)));
                }
            }
            grammar += &format!("{} ::= {};\n", name(node), productions.join(" | "));
        }
        Some(grammar)
    }

    fn derives(&self, rule: usize, span: Range<usize>) -> bool {
        self.rows[span.len() - 1][span.start].contains(rule)
    }

    fn matches_text(&self, production: Production, span: Range<usize>) -> bool {
        match (production, &self.text[span]) {
            (Production::Character(expected), &[character]) => expected.matches(character),
            (production, text) => production == Production::Empty && text.is_empty(),
        }
    }

    /// The ways in which a pair derives the span: each half as a rule, a start and an end.
    fn cuts(
        &self,
        production: Production,
        Range { start, end }: Range<usize>,
    ) -> impl Iterator<Item = [(usize, usize, usize); 2]> {
        (start + 1..end).filter_map(move |cut| match production {
            Production::Pair(left, right) if self.derives(left, start..cut) && self.derives(right, cut..end) => {
                Some([(left, start, cut), (right, cut, end)])
            }
            _ => None,
        })
    }

    /// The cells of all shorter spans must be filled.
    fn rules_deriving(&self, span: Range<usize>) -> RuleSet {
        let mut bits = alloc::vec![0; self.rules.len().div_ceil(64)];
        for (index, rule) in self.rules.iter().enumerate() {
            let derives = |&production: &Production| {
                self.matches_text(production, span.clone()) || self.cuts(production, span.clone()).next().is_some()
            };
            bits[index / 64] |= u64::from(rule.productions.iter().any(derives)) << (index % 64);
        }
        RuleSet(bits)
    }
}

impl Display for CykTable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let length = self.text.len();
        let cell = |start, width| {
            self.cell(start, width).into_iter().map(|name| RuleName(name).to_string()).collect::<Vec<_>>().join(" ")
        };
        let row = |width: usize| {
            [width.to_string()].into_iter().chain((0..=length - width).map(|start| cell(start, width))).collect()
        };
        let input = self.text.iter().map(|&character| Quoted(String::from(character).as_bytes()).to_string());
        let mut lines: Vec<Vec<String>> = (1..=length).rev().map(row).collect();
        lines.push([String::new()].into_iter().chain(input).collect());

        let widest = |column: usize| {
            lines.iter().filter_map(|line| line.get(column)).map(|text| text.chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..=length).map(widest).collect();
        for line in lines.iter().filter(|_| length > 0) {
            for (text, width) in line.iter().zip(&widths) {
                write!(f, " {text}{} |", " ".repeat(width - text.chars().count()))?;
            }
            writeln!(f)?;
        }
        f.write_str(verdict(self.accepted()))
    }
}
