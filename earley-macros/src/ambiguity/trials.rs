//! Parses a text that may be ambiguous, and keeps one finding for each cause.

use std::ops::Range;

use super::chart::Chart;
use super::readings::{Node, Nodes, Readings};
use super::routes::{LONGEST, Routes};
use super::spelling::{Outline, PLAIN, Sentence, Speller};
use super::{Budget, Class, lexing};
use crate::check::Checked;
use crate::model::{Grammar, Lint, RuleId};

/// What two readings must differ in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Trees,
    Bindings,
}

/// A sentence, and the place where two of its readings part.
#[derive(Debug)]
pub struct Finding {
    pub aim: Aim,
    /// An index into the start rules.
    pub start: usize,
    pub sentence: Vec<u8>,
    pub readings: [Reading; 2],
    /// Whether `parse` is known to take the first.
    pub is_ranked: bool,
    /// For each of them, the first node that the other lacks.
    pub innermost: Vec<(RuleId, Range<usize>)>,
    /// The tokens that only one of them has.
    pub tokens: Vec<(RuleId, Range<usize>)>,
}

#[derive(Debug)]
pub struct Reading {
    pub rule: RuleId,
    pub alternative: usize,
    pub span: Range<usize>,
    pub children: Vec<(RuleId, Range<usize>)>,
    /// Each name with its text. The items of a list follow the whole, under the same name.
    pub bindings: Vec<(String, Range<usize>)>,
}

impl Finding {
    pub fn rule(&self) -> RuleId {
        self.readings[0].rule
    }

    /// The text that the readings are of.
    pub fn span(&self) -> Range<usize> {
        let [first, second] = self.readings.each_ref().map(|reading| &reading.span);
        first.start.min(second.start)..first.end.max(second.end)
    }

    /// The lesser makes the better example.
    pub fn rank(&self) -> (usize, usize, Vec<usize>) {
        let plainness = |byte: &u8| PLAIN.iter().position(|it| it == byte).unwrap_or(PLAIN.len());
        (self.span().len(), self.sentence.len(), self.sentence.iter().map(plainness).collect())
    }

    /// The two rules that the same text is first taken for, and the sign before it. In C, a name after `(` is
    /// a type or a value, whichever operator follows. A rule for blanks is one cause wherever it stands.
    fn confusion(&self) -> Option<(RuleId, RuleId, Option<&u8>)> {
        let [(first, own), (second, other)] = &self.innermost[..] else { return None };
        if first == second && [own, other].iter().all(|&span| self.sentence[span.clone()].trim_ascii().is_empty()) {
            return Some((*first, *first, None));
        }
        let before = self.sentence[..own.start].trim_ascii_end().last();
        (first != second && own == other).then_some((*first.min(second), *first.max(second), before))
    }

    /// Whether one reading is just a use of the other finding's rule, which holds an operator of this one's.
    fn is_helped_by(&self, other: &Self, grammar: &Grammar) -> bool {
        grammar[other.rule()].callees().contains(&self.rule().0)
            && self.readings.iter().any(|reading| matches!(reading.children[..], [(only, _)] if only == other.rule()))
    }

    fn has_cause_of(&self, other: &Self, grammar: &Grammar) -> bool {
        grammar[self.rule()].plain_name() == grammar[other.rule()].plain_name()
            || self.confusion().is_some_and(|it| other.confusion() == Some(it))
            || self.is_helped_by(other, grammar)
            || other.is_helped_by(self, grammar)
    }
}

pub struct Trials<'a> {
    pub checked: &'a Checked,
    pub routes: &'a Routes<'a>,
    pub speller: &'a Speller<'a>,
    pub aim: Aim,
    pub findings: &'a mut Vec<Finding>,
}

impl<'a> Trials<'a> {
    pub const FEW_LETTERS: usize = 12;
    const SHORT: usize = 6;

    fn chart(&self, start: usize) -> Chart<'a> {
        Chart::new(self.routes, start, !self.checked.facts.cycles.is_empty())
    }

    /// Says whether it is ambiguous, in some spelling.
    pub fn try_outline(&mut self, start: usize, outline: &Outline, budget: &mut Budget) -> bool {
        let mut texts = self.speller.texts(outline);
        texts.dedup();
        outline.classes.len() <= LONGEST && texts.iter().any(|text| self.try_text(start, text, budget))
    }

    fn try_text(&mut self, start: usize, text: &[Class], budget: &mut Budget) -> bool {
        let mut chart = self.chart(start);
        budget.spend(4);
        let spans = match self.speller.lexer() {
            Some(lexer) => lexing::read(lexer, text, &mut chart, budget),
            None => text.iter().zip(0..).map(|(&class, at)| chart.read(class, budget).then_some(at..at + 1)).collect(),
        };
        let Some((spans, trees)) = spans.and_then(|spans| Some((spans, chart.two_trees(budget)?))) else {
            return false;
        };
        budget.spend(10 * text.len());
        let sentence = self.speller.sentence(text, &spans);
        let Some(pair) = self.parting(&chart.readings, trees, &sentence) else {
            // If the trees differ, the search for trees has the say.
            return chart.readings.parting(trees, true).is_some();
        };
        let inner = spans.get(pair[0].start.min(pair[1].start)..pair[0].end.max(pair[1].end)).unwrap_or_default();
        let part = inner.first().zip(inner.last()).map_or(text, |(first, last)| &text[first.start..last.end]);
        self.keep(self.finding(start, sentence, &chart.readings, trees, pair));
        // The ambiguous part alone makes a better example, if it is a sentence.
        if part.len() < text.len() {
            self.try_text(start, part, budget);
        }
        true
    }

    pub fn try_all_short_texts(&mut self, budget: &mut Budget) {
        for length in 0..=Self::SHORT {
            for start in 0..self.checked.grammar.starts.len() {
                if budget.is_spent() || self.try_endings(start, &mut Vec::new(), length, &mut self.chart(start), budget)
                {
                    return;
                }
            }
        }
    }

    fn try_endings(
        &mut self,
        start: usize,
        text: &mut Vec<Class>,
        length: usize,
        chart: &mut Chart<'_>,
        budget: &mut Budget,
    ) -> bool {
        let has_lexer = self.speller.lexer().is_some();
        if text.len() == length {
            let is_promising = has_lexer || chart.two_trees(budget).is_some();
            return is_promising && self.try_text(start, text, budget) && !self.findings.is_empty();
        }
        // Over characters the chart goes along, and rules out whole beginnings.
        self.speller.letters.iter().any(|&class| {
            !budget.is_spent() && (has_lexer || chart.read(class, budget)) && {
                text.push(class);
                let is_found = self.try_endings(start, text, length, chart, budget);
                text.pop();
                if !has_lexer {
                    chart.unread();
                }
                is_found
            }
        })
    }

    /// Where the trees part, if they differ in just what the search aims at.
    fn parting(&self, readings: &Readings, trees: [Nodes; 2], sentence: &Sentence) -> Option<[Node; 2]> {
        match (self.aim, readings.parting(trees, true)) {
            (Aim::Trees, parting) => parting,
            (Aim::Bindings, Some(_)) => None,
            (Aim::Bindings, None) => readings.parting(trees, false).filter(|pair| {
                let text = |(label, start, end): (usize, usize, usize)| {
                    (
                        &self.routes.machine.labels[label].binding,
                        &sentence.bytes[sentence.spans[start].start..sentence.spans[end - 1].end],
                    )
                };
                readings.bindings(pair[0]).into_iter().map(text).ne(readings.bindings(pair[1]).into_iter().map(text))
            }),
        }
    }

    fn finding(
        &self,
        start: usize,
        sentence: Sentence,
        readings: &Readings,
        trees: [Nodes; 2],
        pair: [Node; 2],
    ) -> Finding {
        let Sentence { bytes, spans } = sentence;
        let span = |start: usize, end: usize| {
            let first = spans.get(start).map_or(bytes.len(), |span| span.start);
            first..if start == end { first } else { spans[end - 1].end }
        };
        let place = |node: &Node| (node.rule, span(node.start, node.end));
        let reading = |node: Node| Reading {
            rule: node.rule,
            alternative: node.alternative,
            span: span(node.start, node.end),
            children: readings.visible(node.children).iter().map(place).collect(),
            bindings: readings
                .bindings(node)
                .into_iter()
                .map(|(label, start, end)| {
                    (self.routes.machine.labels[label].binding.clone().unwrap_or_default(), span(start, end))
                })
                .collect(),
        };
        let [first, second] = pair.map(|node| readings.descendants(node));
        let [only_first, only_second] = [(&first, &second), (&second, &first)]
            .map(|(own, other)| own.iter().filter(|node| !other.contains(node)).collect::<Vec<_>>());
        let innermost = only_first.first().into_iter().chain(only_second.first()).map(|node| place(node)).collect();
        let tokens = only_first.into_iter().chain(only_second).filter(|node| self.checked.grammar[node.rule].is_token);
        let is_ranked =
            self.checked.facts.cycles.is_empty() || (readings.cycles(trees[0]) == 0 && readings.cycles(trees[1]) > 0);
        let (readings, tokens) = (pair.map(reading), tokens.map(place).collect());
        Finding { aim: self.aim, start, readings, is_ranked, innermost, tokens, sentence: bytes }
    }

    fn keep(&mut self, finding: Finding) {
        let grammar = &self.checked.grammar;
        if grammar[finding.rule()].allowed.contains(&Lint::Ambiguity) {
            return;
        }
        let has_same_cause = |known: &Finding| known.has_cause_of(&finding, grammar);
        if !self.findings.iter().any(|known| has_same_cause(known) && known.rank() <= finding.rank()) {
            self.findings.retain(|known| !has_same_cause(known));
            self.findings.push(finding);
        }
    }
}
