//! Spells the terminals of a grammar under longest match, by walks through the lexer's automaton.

use alloc::vec::Vec;

use super::characters::Characters;
use super::random::Random;
use super::{Speller, Walker};
use crate::lexer::{Lexicon, closing_text};
use crate::tables::{ClassId, Kind, LexState, Mark, Matcher, Outcome};

pub(super) struct Terminals {
    lexicon: Lexicon,
    characters: Characters,
    /// The edges of each state.
    edges: Vec<Vec<(ClassId, LexState)>>,
    /// For each kind that has been spelled: the fewest bytes from each state to one of its matches.
    distances: Vec<Vec<u64>>,
    /// The state and the kind that the last lexeme ended with, unless it was irregular.
    last: Option<(LexState, Kind)>,
    /// Whether a walk leaves out the skipped text that it seems to need, which the context may allow.
    pub is_dense: bool,
    /// Under `#![indentation]`, how many blocks are open.
    depth: usize,
    is_at_line_start: bool,
}

const FAR: u64 = u32::MAX as u64;

fn has_kind(outcome: Outcome, kind: Kind) -> bool {
    outcome.terminal == Some(kind) || outcome.skipped == Some(kind)
}

impl Terminals {
    pub fn new(lexicon: Lexicon) -> Self {
        let Lexicon { lexer, tables, .. } = lexicon;
        let edges_of = |state| {
            tables.alphabet.classes().filter_map(|class| Some((class, lexer.next(LexState(state), class)?))).collect()
        };
        Self {
            lexicon,
            characters: Characters::new(&tables.alphabet),
            edges: (0..lexer.state_count).map(edges_of).collect(),
            distances: alloc::vec![Vec::new(); lexer.kinds.len()],
            last: None,
            is_dense: false,
            depth: 0,
            is_at_line_start: true,
        }
    }

    /// What may match in a state, whatever comes next.
    fn outcomes(&self, state: LexState) -> impl Iterator<Item = (ClassId, Outcome)> + use<> {
        let Lexicon { lexer, tables, .. } = self.lexicon;
        let others = tables.alphabet.classes().filter(move |_| lexer.looks_ahead(state));
        [ClassId::END].into_iter().chain(others).map(move |class| (class, lexer.outcome(state, class)))
    }

    /// An irregular terminal of the kind that the state triggers, and a class before which it does.
    fn trigger(&self, state: LexState, kind: Kind) -> Option<(ClassId, Matcher)> {
        let lexer = self.lexicon.lexer;
        self.outcomes(state).find_map(|(class, outcome)| {
            let mut irregulars = lexer.list(outcome.triggers).map(|index| lexer.irregular(index));
            irregulars.find(|it| lexer.list(it.prospects).any(|it| it == kind.0)).map(|it| (class, it.matcher))
        })
    }

    /// A trigger counts as a match only for a kind that has no other.
    fn distances_to(&self, kind: Kind) -> Vec<u64> {
        let states = || (0..self.lexicon.lexer.state_count).map(LexState);
        let matches = |state| self.outcomes(state).any(|(_, outcome)| has_kind(outcome, kind));
        let is_regular = states().any(matches);
        let is_goal = |state| if is_regular { matches(state) } else { self.trigger(state, kind).is_some() };
        let mut distances: Vec<u64> = states().map(|state| if is_goal(state) { 0 } else { FAR }).collect();
        let mut is_settled = false;
        while !core::mem::replace(&mut is_settled, true) {
            for (state, edges) in self.edges.iter().enumerate().rev() {
                let by_edge = edges
                    .iter()
                    .map(|&(class, next)| self.characters.narrowest(class) + distances[usize::from(next.0)]);
                if let Some(nearer) = by_edge.min().filter(|&nearer| nearer < distances[state]) {
                    (distances[state], is_settled) = (nearer, false);
                }
            }
        }
        distances
    }

    /// A lexeme that is at most `spare` bytes longer than the shortest, and how it ends.
    fn spell(&mut self, kind: Kind, spare: u64, random: &mut Random<'_>) -> (Vec<u8>, Option<(LexState, Kind)>) {
        if self.distances[usize::from(kind.0)].is_empty() {
            self.distances[usize::from(kind.0)] = self.distances_to(kind);
        }
        let distance = |state: LexState| self.distances[usize::from(kind.0)][usize::from(state.0)];
        let (mut text, mut state) = (Vec::new(), LexState::START);
        let longest = distance(state).min(FAR - 1) + random.below(spare.min(8) + 1);
        while distance(state) > 0 || (distance(LexState::START) > 0 && random.below(4) > 0) {
            let room = |&(class, next): &(ClassId, LexState)| {
                longest.checked_sub(text.len() as u64 + self.characters.narrowest(class) + distance(next))
            };
            let fitting: Vec<_> =
                self.edges[usize::from(state.0)].iter().filter_map(|edge| Some((*edge, room(edge)?))).collect();
            let Some(&((class, next), room)) = fitting.get(random.index_below(fitting.len())) else { break };
            self.characters.write(class, room, random, &mut text);
            state = next;
        }
        let is_regular = self.outcomes(state).any(|(_, outcome)| has_kind(outcome, kind));
        match self.trigger(state, kind).filter(|_| !is_regular) {
            None => return (text, Some((state, kind))),
            Some((next, Matcher::Closer { segments, pieces })) => {
                text.extend(
                    closing_text(self.lexicon, &text, next, [segments, pieces], &mut |_| Ok(())).unwrap_or_default(),
                );
            }
            Some((_, Matcher::Nested { entry })) => {
                let machine = &self.lexicon.lexer.nested;
                let budget = machine.shortest(entry) + spare.min(8);
                let mut walker = Walker::new(machine, Characters::new(self.lexicon.alphabet()));
                text = walker.walk(entry, budget, budget, budget, random).unwrap_or_default();
            }
        }
        (text, None)
    }

    /// Whether a lexeme that ended in this way would be read otherwise if `next` came straight after it.
    fn runs_into(&self, end: Option<(LexState, Kind)>, next: &[u8]) -> bool {
        let lexer = self.lexicon.lexer;
        end.zip(self.lexicon.alphabet().read(next)).is_some_and(|((state, kind), (class, _))| {
            lexer.next(state, class).is_some() || !has_kind(lexer.outcome(state, class), kind)
        })
    }

    fn write_mark(&mut self, mark: Mark, text: &mut Vec<u8>) {
        match mark {
            Mark::Newline => text.push(b'\n'),
            Mark::Indent => self.depth += 1,
            Mark::Dedent => self.depth = self.depth.saturating_sub(1),
        }
        (self.last, self.is_at_line_start) = (None, true);
    }

    /// Skipped text to go before `next`, short if need be. It is empty if the grammar skips nothing.
    fn gap(&mut self, next: &[u8], spare: u64, random: &mut Random<'_>) -> Vec<u8> {
        let lexer = self.lexicon.lexer;
        let mut kinds: Vec<Kind> = lexer.skipped_kinds().collect();
        kinds.sort_by_key(|&kind| lexer.width(kind));
        let mut gap = Vec::new();
        for attempt in 0..if kinds.is_empty() { 0 } else { 8 } {
            let kind =
                Some(kinds[random.index_below(kinds.len())]).filter(|&kind| lexer.width(kind) <= spare && attempt < 4);
            let (text, end) = self.spell(kind.unwrap_or(kinds[0]), 0, random);
            gap = text;
            let ends_line = lexer.has_layout() && gap.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
            if !ends_line && !self.runs_into(self.last, &gap) && !self.runs_into(end, next) {
                break;
            }
        }
        gap
    }
}

impl Speller for Terminals {
    fn narrowest(&self, class: ClassId) -> u64 {
        let (kind, is_spaced) = self.lexicon.lexer.kind_of(class);
        self.lexicon.lexer.width(kind) + u64::from(is_spaced)
    }

    fn write(&mut self, class: ClassId, spare: u64, random: &mut Random<'_>, text: &mut Vec<u8>) {
        if let Some(mark) = self.lexicon.lexer.mark(class) {
            return self.write_mark(mark, text);
        }
        let (kind, is_spaced) = self.lexicon.lexer.kind_of(class);
        // Half of the room is left for the gaps that the tables know nothing of.
        let (lexeme, end) = self.spell(kind, spare / 2, random);
        let is_needed = self.runs_into(self.last, &lexeme);
        if core::mem::take(&mut self.is_at_line_start) && self.lexicon.lexer.has_layout() {
            text.resize(text.len() + self.depth, b' ');
        } else if is_spaced
            || (!self.lexicon.lexer.has_spaced && !self.is_dense && (is_needed || (spare > 8 && random.below(4) == 0)))
        {
            text.extend(self.gap(&lexeme, spare / 2, random));
        }
        text.extend(lexeme);
        self.last = end;
    }

    fn safer_twin(&self, class: ClassId) -> Option<ClassId> {
        let (lexer, (kind, is_spaced)) = (self.lexicon.lexer, self.lexicon.lexer.kind_of(class));
        let (state, _) =
            self.last.filter(|_| lexer.has_spaced && !is_spaced && !self.is_dense && class != ClassId::END)?;
        let leads_to_kind = |next: LexState| lexer.list(lexer.prospects(next)).any(|it| it == kind.0);
        let runs_on = |&(first, next): &(ClassId, LexState)| lexer.next(state, first).is_some() && leads_to_kind(next);
        self.edges[0].iter().any(runs_on).then(|| lexer.class(kind, true))
    }

    fn restart(&mut self) {
        (self.last, self.depth, self.is_at_line_start) = (None, 0, true);
    }
}
