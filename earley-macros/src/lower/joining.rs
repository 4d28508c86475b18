//! Lowers `#[no_skip]`.
//!
//! A gap belongs to the lexeme before it. In `#[no_skip] Call ::= Path "(" ")"`, the gap before `(` is thus
//! the last one inside `Path`, which other callers still want. So `Path` is split in two: its *solid*
//! matches, which have text and lose their last gap, and its empty ones. Over terminals it is the lexer
//! that skips, and a guard against skipped text stands after each solid element but the last.

use super::phrases::Scope;
use super::plain::{Filter, Plain, PlainId};
use super::{Context, Instance, Lowerer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Solid,
    Empty,
}

fn choice(parts: impl IntoIterator<Item = Option<Plain>>) -> Option<Plain> {
    let parts: Vec<Plain> = parts.into_iter().flatten().collect();
    (!parts.is_empty()).then_some(Plain::Choice(parts))
}

impl Lowerer<'_> {
    fn joins(&self, scope: Scope<'_>) -> bool {
        scope.context == Context::Phrase && self.grammar[scope.rule].is_joined && self.grammar.has_gaps()
    }

    pub(super) fn joined_element(&mut self, element: Plain, scope: Scope<'_>) -> Plain {
        if !self.joins(scope) {
            return element;
        }
        let guard = self.guard_against_skipping();
        self.with_last_gap(&element, Plain::Gap(Box::new(guard)))
    }

    pub(super) fn joined_alternative(&mut self, body: Plain, scope: Scope<'_>) -> Plain {
        if !self.joins(scope) {
            return body;
        }
        let gap = self.gap(scope.context);
        self.with_last_gap(&body, gap)
    }

    fn with_last_gap(&mut self, plain: &Plain, gap: Plain) -> Plain {
        choice([self.solid(plain).map(|solid| solid.then(gap)), self.empty(plain)]).unwrap_or(Plain::NOTHING)
    }

    /// A rule that is a part already is not split again.
    fn part_of(&mut self, rule: PlainId, part: Part) -> Option<Plain> {
        match self.unlowered.binary_search_by_key(&rule, |&(_, id)| id).map(|index| self.unlowered[index].0) {
            Ok(Instance::Part(_, own)) => (own == part).then_some(Plain::Call(rule)),
            _ => Some(Plain::Call(self.instance(Instance::Part(rule, part)))),
        }
    }

    pub(super) fn part_body(&mut self, rule: PlainId, part: Part) -> Plain {
        let body = self.program.rules[rule.0].clone();
        if part == Part::Solid { self.solid(&body) } else { self.empty(&body) }.unwrap_or(Plain::NOTHING)
    }

    /// A lexeme that can be empty has been split by its extent already, so each filter is of one part.
    fn empty(&mut self, plain: &Plain) -> Option<Plain> {
        match *plain {
            Plain::Filtered(_, Filter::OnlyEmpty, _) | Plain::Not(_) | Plain::Hint(_) | Plain::Close(_) => {
                Some(plain.clone())
            }
            Plain::Scan(..) | Plain::Filtered(..) | Plain::Skip => None,
            Plain::Gap(_) | Plain::Repeat { max: Some(0), .. } => Some(Plain::EMPTY),
            Plain::Call(rule) => self.part_of(rule, Part::Empty),
            Plain::Sequence(ref parts) => self.all_empty(parts),
            Plain::Choice(ref parts) => choice(parts.iter().map(|part| self.empty(part))),
            Plain::Repeat { ref item, ref separator, min, max } => match (self.empty(item), self.empty(separator)) {
                (Some(item), Some(separator)) => {
                    Some(Plain::Repeat { item: item.into(), separator: separator.into(), min, max })
                }
                (once, _) => choice([(min == 0).then_some(Plain::EMPTY), once.filter(|_| min <= 1)]),
            },
        }
    }

    fn all_empty(&mut self, parts: &[Plain]) -> Option<Plain> {
        parts.iter().map(|part| self.empty(part)).collect::<Option<_>>().map(Plain::Sequence)
    }

    fn solid(&mut self, plain: &Plain) -> Option<Plain> {
        match *plain {
            Plain::Filtered(_, Filter::OnlyEmpty, _) | Plain::Repeat { max: Some(0), .. } => None,
            Plain::Scan(..) | Plain::Filtered(..) => Some(plain.clone()),
            Plain::Call(rule) => self.part_of(rule, Part::Solid),
            Plain::Sequence(ref parts) => self.solid_sequence(parts),
            Plain::Choice(ref parts) => choice(parts.iter().map(|part| self.solid(part))),
            Plain::Repeat { ref item, ref separator, min, max } => {
                let further = (**separator).clone().then((**item).clone());
                let (least, most) = (min.saturating_sub(1), max.map(|max| max - 1));
                let alone = self.solid(item).zip(self.empty(&further.clone().repeated(least, most)));
                let later = self.solid_copies(&further, least, most).map(|rest| (**item).clone().then(rest));
                choice([alone.map(|(first, rest)| first.then(rest)), later])
            }
            Plain::Not(_) | Plain::Gap(_) | Plain::Hint(_) | Plain::Close(_) | Plain::Skip => None,
        }
    }

    /// One way for each part that can be the last with text.
    fn solid_sequence(&mut self, parts: &[Plain]) -> Option<Plain> {
        let mut ways = Vec::new();
        for last in (0..parts.len()).rev() {
            let Some(after) = self.all_empty(&parts[last + 1..]) else { break };
            ways.push(
                self.solid(&parts[last]).map(|solid| Plain::Sequence(parts[..last].to_vec()).then(solid).then(after)),
            );
        }
        choice(ways)
    }

    fn solid_copies(&mut self, item: &Plain, min: u32, max: Option<u32>) -> Option<Plain> {
        let solid = self.solid(item).filter(|_| max != Some(0))?;
        let Some(empty) = self.empty(item) else {
            return Some(item.clone().repeated(min.saturating_sub(1), max.map(|max| max - 1)).then(solid));
        };
        // One way for each number of copies before the last with text. From `min` on they are all alike.
        let way = |before: u32| {
            let most_before = if max.is_none() && before == min { None } else { Some(before) };
            let after = empty.clone().repeated(min.saturating_sub(before + 1), max.map(|max| max - 1 - before));
            Some(item.clone().repeated(before, most_before).then(solid.clone()).then(after))
        };
        choice((0..max.unwrap_or(min + 1)).map(way))
    }
}
