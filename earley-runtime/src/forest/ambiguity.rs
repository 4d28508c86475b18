//! Says where an input has several readings, and what they are.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::Range;

use super::count::TreeCount;
use super::packed::Packed;
use super::symbols::{SymbolId, Symbols};
use crate::error::Position;
use crate::text::{Abridged, RuleName};
use crate::tree::flat::Span;

const MOST_READINGS: usize = 4;
const MOST_CHILDREN_SHOWN: usize = 6;

/// A rule that matches one span in several ways: by different alternatives, or with different children.
///
/// It displays as a heading and one line for each of the first readings.
#[derive(Clone, PartialEq, Eq)]
pub struct Ambiguity<'i> {
    input: &'i [u8],
    rule: &'static str,
    span: Span,
    position: Position,
    count: TreeCount,
    readings: Vec<Reading>,
}

/// One way in which the rule of an [`Ambiguity`] matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    alternative: usize,
    children: Vec<(&'static str, Span)>,
}

impl Reading {
    /// The rule's alternative, from 0.
    pub fn alternative(&self) -> usize {
        self.alternative
    }

    /// The rule name and the span of each child.
    pub fn children(&self) -> impl Iterator<Item = (&'static str, Range<usize>)> {
        self.children.iter().map(|&(name, span)| (name, span.range()))
    }
}

impl Ambiguity<'_> {
    /// The rule's name.
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// The bytes that the rule matches.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    /// How many readings there are at this node, whatever lies inside its children.
    pub fn count(&self) -> TreeCount {
        self.count
    }

    /// The first four readings, or as many as there are.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    fn write_reading(&self, f: &mut Formatter<'_>, reading: &Reading) -> fmt::Result {
        let children = &reading.children;
        // A long list is shown from just before the first child where the readings part.
        let is_shared =
            |&index: &usize| self.readings.iter().all(|other| other.children.get(index) == children.get(index));
        let shared = (0..children.len()).take_while(is_shared).count();
        let first = shared.saturating_sub(1).min(children.len().saturating_sub(MOST_CHILDREN_SHOWN));
        let shown = &children[first..children.len().min(first + MOST_CHILDREN_SHOWN)];

        write!(f, "\n  alternative {}:{}", reading.alternative, if first > 0 { " …" } else { "" })?;
        let text = |start, end| Abridged(&self.input[Span { start, end }.ending_by(self.span.end).range()]);
        let mut written = if first > 0 { shown[0].1.start } else { self.span.start };
        for &(name, span) in shown {
            if written < span.start.min(self.span.end) {
                write!(f, " {}", text(written, span.start))?;
            }
            write!(f, " {}({})", RuleName(name), text(span.start, span.end))?;
            written = span.end;
        }
        if first + shown.len() < children.len() {
            f.write_str(" …")
        } else if written < self.span.end || children.is_empty() {
            write!(f, " {}", text(written, self.span.end))
        } else {
            Ok(())
        }
    }
}

impl Display for Ambiguity<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Position { line, column, .. } = self.position;
        let text = Abridged(&self.input[self.span()]);
        write!(f, "line {line}, column {column}: {} matches {text} in ", RuleName(self.rule))?;
        match self.count {
            TreeCount::Exact(count) => write!(f, "{count} ways")?,
            TreeCount::TooMany => f.write_str("more ways than can be counted")?,
            TreeCount::Infinite => f.write_str("infinitely many ways, by repeating an empty match")?,
        }
        self.readings.iter().try_for_each(|reading| self.write_reading(f, reading))?;
        if self.count > TreeCount::Exact(self.readings.len() as u128) { f.write_str("\n  …") } else { Ok(()) }
    }
}

impl Debug for Ambiguity<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Ambiguity({self})")
    }
}

pub(super) fn find_ambiguities<'i>(packed: &Packed<'i>) -> Vec<Ambiguity<'i>> {
    let symbols = Symbols::new(packed);
    // Children follow their parents, so reversing puts the inner of two equal spans first.
    let mut found: Vec<_> = symbols.ids().rev().filter_map(|symbol| ambiguity_at(&symbols, symbol)).collect();
    found.sort_by_key(|ambiguity| ambiguity.span.start);
    let mut position = Position::START;
    for ambiguity in &mut found {
        let passed = &packed.subject.bytes[position.offset as usize..ambiguity.span.start as usize];
        position.pass(passed, &packed.subject.tables.alphabet);
        ambiguity.position = position;
    }
    found.sort_by_key(|ambiguity| ambiguity.span.len());
    found
}

fn ambiguity_at<'i>(symbols: &Symbols<'_, 'i>, symbol: SymbolId) -> Option<Ambiguity<'i>> {
    let subject = symbols.packed.subject;
    let counts = symbols
        .nodes(symbol)
        .map(|node| if node.is_endless { TreeCount::Infinite } else { symbols.path_count(node.children) });
    let count = counts.reduce(TreeCount::plus).filter(|&count| count > TreeCount::Exact(1))?;
    let readings = symbols.nodes(symbol).flat_map(|node| {
        symbols.paths(node.children).map(move |children| Reading {
            alternative: subject.alternative(node.label, node.span),
            children: children
                .into_iter()
                .map(|child| (symbols.name(child), symbols.span(child).ending_by(node.span.end)))
                .collect(),
        })
    });
    Some(Ambiguity {
        input: subject.bytes,
        rule: symbols.name(symbol),
        span: symbols.span(symbol),
        position: Position::START,
        count,
        readings: readings.take(MOST_READINGS).collect(),
    })
}

/// All ambiguities of one rule. It displays as their number, and the shortest of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AmbiguousRule<'i> {
    count: usize,
    shortest: Ambiguity<'i>,
}

impl<'i> AmbiguousRule<'i> {
    /// The rule's name.
    pub fn rule(&self) -> &'static str {
        self.shortest.rule
    }

    /// Over how many spans it has several readings.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The first of the shortest of them.
    pub fn shortest(&self) -> &Ambiguity<'i> {
        &self.shortest
    }
}

impl Display for AmbiguousRule<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let places = if self.count == 1 { "place" } else { "places" };
        write!(f, "{} is ambiguous in {} {places}, such as {}", RuleName(self.rule()), self.count, self.shortest)
    }
}

/// The ambiguities come shortest first.
pub(super) fn by_rule(ambiguities: Vec<Ambiguity<'_>>) -> Vec<AmbiguousRule<'_>> {
    let mut rules = BTreeMap::new();
    for shortest in ambiguities {
        rules.entry(shortest.rule).or_insert(AmbiguousRule { count: 0, shortest }).count += 1;
    }
    let mut rules: Vec<_> = rules.into_values().collect();
    rules.sort_by_key(|rule| core::cmp::Reverse(rule.count));
    rules
}
