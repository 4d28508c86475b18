//! Decides where the lexer's quick loop may do without asking the parser.
//!
//! The quick loop runs until no terminal can go on, and takes what matches there. That is right unless a
//! shorter match might have to stand in for it. In `a+b`, nothing shorter than `a` or `+` matches, so the
//! parser gets them unasked. `==` has `=` to fall back on, so it is asked first. And where a terminal such
//! as `[^ '"']*` could run on and on past a shorter match, the careful scan takes over.

use super::kinds::{Kinds, Outcome};
use crate::automata::Settings;
use crate::automata::automaton::Automaton;
use crate::automata::classes::{ClassSet, UNDECODED};
use crate::lower::lexicon::LexemeId;
use crate::model::graph::{self, Components};

/// What the quick loop does on a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    /// It goes on in this state.
    None(usize),
    Decode,
    /// It leaves the lexeme to the careful scan, which goes on in this state if there is one.
    Careful(Option<usize>),
    /// This skipped rule ends here.
    Skipped(LexemeId),
    /// A terminal of this kind ends here. If it cannot stand, nothing can.
    Sure(usize),
    Doubtful(usize),
}

pub fn cells(
    automaton: &Automaton,
    kinds: &Kinds,
    word_classes: &ClassSet,
    has_spaced: bool,
    settings: Settings,
) -> Vec<Vec<(Exit, usize)>> {
    let fallbacks = Fallbacks::new(automaton, kinds, word_classes);
    let is_unbounded = unbounded_states(automaton);
    let always_stands =
        |state: usize| !has_spaced && kinds.prospects[state].iter().any(|kind| kind >= kinds.first_skipped);
    let may_run_astray = |state: usize, class: usize, next: usize| {
        is_unbounded[next]
            && kinds.prospects[next] != kinds.prospects[state]
            && !always_stands(next)
            && fallbacks.after(state, class).iter().any(|kind| !kinds.prospects[next].contains(kind))
    };
    let stop = |state: usize, outcome: &Outcome| match *outcome {
        Outcome { terminal: 0, skipped: None, .. } => Exit::Careful(None),
        Outcome { terminal: 0, skipped: Some(rule), .. } => Exit::Skipped(rule),
        Outcome { terminal, skipped: None, .. } if fallbacks.before[state].iter().all(|kind| kind == terminal) => {
            Exit::Sure(terminal)
        }
        Outcome { terminal, .. } => Exit::Doubtful(terminal),
    };
    let row = |(state, outcomes): (usize, &Vec<usize>)| {
        let mut next = vec![None; outcomes.len()];
        automaton.states[state]
            .scans
            .iter()
            .for_each(|scan| next[scan.first as usize..=scan.last as usize].fill(Some(scan.target)));
        let mut last_stop = None;
        let cell = |(class, &index): (usize, &usize)| {
            let outcome = &kinds.outcomes[index];
            let exit = match next[class] {
                _ if class == UNDECODED => Exit::Decode,
                next if !settings.has_quick_lexer || !outcome.triggers.is_empty() => Exit::Careful(next),
                Some(next) if next != state && may_run_astray(state, class, next) => Exit::Careful(Some(next)),
                Some(next) => Exit::None(next),
                None => {
                    last_stop.take_if(|&mut (known, _)| known != index);
                    last_stop.get_or_insert_with(|| (index, stop(state, outcome))).1
                }
            };
            (exit, index)
        };
        outcomes.iter().enumerate().map(cell).collect()
    };
    kinds.outcome_at.iter().enumerate().map(row).collect()
}

/// The states from which a lexeme can be of any length.
fn unbounded_states(automaton: &Automaton) -> Vec<bool> {
    let successors = automaton.successors();
    let components = Components::new(&successors);
    let is_on_cycle =
        |&state: &usize| successors[state].iter().any(|&next| components.of[next] == components.of[state]);
    graph::reachable(&graph::reversed(&successors), (0..successors.len()).filter(is_on_cycle))
}

/// The shorter matches that a longer one leaves open: all but those that end inside a word.
struct Fallbacks<'a> {
    kinds: &'a Kinds,
    word_classes: &'a ClassSet,
    /// Whether each state is reached by word characters alone.
    ends_in_word: Vec<bool>,
    /// For each state, the kinds of those on the ways to it.
    before: Vec<ClassSet>,
}

impl<'a> Fallbacks<'a> {
    fn new(automaton: &Automaton, kinds: &'a Kinds, word_classes: &'a ClassSet) -> Self {
        let mut ends_in_word = vec![true; automaton.len()];
        for scan in automaton.states.iter().flat_map(|state| &state.scans) {
            ends_in_word[scan.target] &= (scan.first..=scan.last).all(|class| word_classes.contains(class as usize));
        }
        let before = vec![ClassSet::none(kinds.lexemes.len()); automaton.len()];
        let mut fallbacks = Self { kinds, word_classes, ends_in_word, before };
        let mut open: std::collections::BTreeSet<usize> = (0..automaton.len()).collect();
        while let Some(state) = open.pop_first() {
            for scan in &automaton.states[state].scans {
                let mut classes: Vec<usize> = (scan.first as usize..=scan.last as usize).collect();
                classes.dedup_by_key(|&mut class| (kinds.outcome_at[state][class], word_classes.contains(class)));
                for class in classes {
                    let after = fallbacks.after(state, class);
                    open.extend(fallbacks.before[scan.target].add(&after).then_some(scan.target));
                }
            }
        }
        fallbacks
    }

    fn after(&self, state: usize, class: usize) -> ClassSet {
        let mut after = self.before[state].clone();
        if !(self.ends_in_word[state] && self.word_classes.contains(class)) {
            self.kinds
                .of_outcome(&self.kinds.outcomes[self.kinds.outcome_at[state][class]])
                .for_each(|kind| after.insert(kind));
        }
        after
    }
}
