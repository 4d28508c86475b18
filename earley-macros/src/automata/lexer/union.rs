//! Runs all lexemes side by side in one automaton, with marks that say which of them match.

use crate::automata::automaton::{Automaton, Guard, Move, MoveKind, State, Workspace};
use crate::automata::classes::ClassSet;
use crate::automata::determinize::{Cap, WideStates, determinize};
use crate::automata::minimize::minimize;
use crate::automata::optimize::splice;
use crate::lower::Refusal;
use crate::lower::lexicon::{Closer, LexemeId, Lexicon};
use crate::lower::plain::{LabelId, PlainId};
use crate::model::{CloserPiece, limits};

/// What a move of the automaton says, before the lookaheads of its guard.
#[derive(Clone, Copy, Debug)]
pub enum Mark {
    Matches(LexemeId),
    /// An irregular terminal, by its index, is beyond the automaton from here on.
    Triggers(usize),
    EndsSegment,
}

#[derive(Clone, Debug)]
pub struct Irregular {
    pub lexeme: LexemeId,
    pub matcher: Matcher,
}

#[derive(Clone, Debug)]
pub enum Matcher {
    /// An index into [`Union::nested_entries`].
    Nested(usize),
    /// The state where each segment of the opener starts, and the closer.
    Closer(Vec<usize>, Vec<CloserPiece>),
}

#[derive(Default)]
pub struct Union {
    /// State 0 starts all lexemes. The segments of openers follow the states that it reaches.
    pub automaton: Automaton,
    /// The label of a move is an index into these.
    pub marks: Vec<Mark>,
    pub irregulars: Vec<Irregular>,
    pub nested_entries: Vec<PlainId>,
}

impl Union {
    pub fn new(lexicon: &Lexicon, automata: &[Automaton], workspace: &mut Workspace<'_>) -> Result<Self, Refusal> {
        let mut union = Self::default();
        let mut closers = Vec::new();
        for (index, lexeme) in lexicon.lexemes.iter().enumerate() {
            union.add_body(LexemeId(index), lexeme.body, automata, workspace);
            for closer in &lexeme.closers {
                closers.push((union.irregulars.len(), closer));
                union.add_opener(LexemeId(index), closer, automata);
            }
        }
        union.automaton = reduced(&union.automaton, workspace)?;
        for (irregular, closer) in closers {
            let starts = closer.segments.iter().map(|segment| union.add_segment(&automata[segment.0], workspace));
            union.irregulars[irregular].matcher =
                Matcher::Closer(starts.collect::<Result<_, _>>()?, closer.pieces.clone());
        }
        if union.automaton.len() * workspace.alphabet.class_count > limits::CELLS {
            return Err(Refusal::too_large(limits::CELLS, "cells in its lexer (states times kinds of character)"));
        }
        Ok(union)
    }

    /// Adds a state that has only the mark.
    fn marked_state(automaton: &mut Automaton, marks: &mut Vec<Mark>, mark: Mark) -> usize {
        let (state, target) = (automaton.add_state(), automaton.add_state());
        automaton.states[target].accept = Guard::ALWAYS;
        automaton.states[state].moves.push(Move {
            kind: MoveKind::Close(LabelId(marks.len())),
            guard: Guard::ALWAYS,
            target,
        });
        marks.push(mark);
        state
    }

    fn add_irregular(&mut self, lexeme: LexemeId, matcher: Matcher) -> usize {
        self.irregulars.push(Irregular { lexeme, matcher });
        Self::marked_state(&mut self.automaton, &mut self.marks, Mark::Triggers(self.irregulars.len() - 1))
    }

    /// The outermost level of nesting is followed, so that a plain comment needs no other matcher.
    fn add_body(&mut self, lexeme: LexemeId, body: PlainId, automata: &[Automaton], workspace: &mut Workspace<'_>) {
        let shallow = splice(&automata[body.0], |_, callee| Some(&automata[callee.0]), limits::EXACT_STATES);
        let end = Self::marked_state(&mut self.automaton, &mut self.marks, Mark::Matches(lexeme));
        let start = self.automaton.embed(shallow.as_ref().unwrap_or(&automata[body.0]), end);
        self.automaton.jump(0, Guard::ALWAYS, start);
        if !self.automaton.states[start..].iter().any(State::has_calls) {
            return;
        }
        let target = self.add_irregular(lexeme, Matcher::Nested(self.nested_entries.len()));
        self.nested_entries.push(body);
        for edge in self.automaton.states[start..].iter_mut().flat_map(|state| &mut state.moves) {
            if let Some(callee) = edge.callee() {
                let first = workspace.guard(first_classes(callee, automata, workspace.alphabet.class_count));
                *edge = Move { kind: MoveKind::Jump, guard: workspace.both(edge.guard, first), target };
            }
        }
    }

    fn add_opener(&mut self, lexeme: LexemeId, closer: &Closer, automata: &[Automaton]) {
        let end = self.add_irregular(lexeme, Matcher::Closer(Vec::new(), Vec::new()));
        let start = closer.segments.iter().rfold(end, |then, segment| self.automaton.embed(&automata[segment.0], then));
        self.automaton.jump(0, Guard::ALWAYS, start);
    }

    fn add_segment(&mut self, segment: &Automaton, workspace: &mut Workspace<'_>) -> Result<usize, Refusal> {
        let mut marked = Automaton::default();
        let end = Self::marked_state(&mut marked, &mut self.marks, Mark::EndsSegment);
        let start = marked.embed(segment, end);
        marked.jump(0, Guard::ALWAYS, start);
        let first = self.automaton.len();
        let states = reduced(&marked, workspace)?.states;
        self.automaton.states.extend(states.iter().map(|state| state.retargeted(|target| Some(first + target))));
        Ok(first)
    }
}

fn reduced(automaton: &Automaton, workspace: &mut Workspace<'_>) -> Result<Automaton, Refusal> {
    let cap = Cap::exact(automaton);
    let deterministic = determinize(automaton, cap, WideStates::Merge, workspace)
        .ok_or_else(|| Refusal::too_large(limits::EXACT_STATES, "states to tell its terminals apart"))?;
    Ok(minimize(deterministic, cap.work, workspace))
}

/// What a rule that nests can begin with. No such rule is ever empty.
fn first_classes(rule: PlainId, automata: &[Automaton], class_count: usize) -> ClassSet {
    let mut first = ClassSet::none(class_count);
    let mut seen = std::collections::HashSet::new();
    let mut open = vec![(rule, 0)];
    while let Some((rule, index)) = open.pop() {
        if seen.insert((rule, index)) {
            let state = &automata[rule.0].states[index];
            state.scans.iter().for_each(|scan| first.insert_range(scan.first, scan.last));
            open.extend(state.moves.iter().map(|edge| edge.callee().map_or((rule, edge.target), |callee| (callee, 0))));
        }
    }
    first
}
