//! Differences, and longest and shortest matches, as products of deterministic automata.
//!
//! For `Word - "if"`, the automaton of `"if"` runs beside that of `Word`, and `Word` may end only where the
//! other does not. A lexeme under `#![skip]` runs beside itself in the same way, to learn before which
//! characters it may stop.

use super::automaton::{Automaton, Guard, Hints, Move, MoveKind, Scan, State, Workspace};
use super::classes::ClassSet;
use super::determinize::{Cap, WideStates, determinize};
use super::minimize::trim;
use crate::lower::plain::{Filter, Hint, PlainId};
use crate::model::{Interner, limits};

fn too_large() -> String {
    format!(
        "a difference, an `until`, or a token under `#![skip]` or longest match, needs a deterministic automaton, \
         and this one has more than {} states, which is the limit",
        limits::EXACT_STATES
    )
}

/// The rules that a filter may take as operands.
#[derive(Clone, Copy)]
pub struct Finished<'a> {
    pub automata: &'a [Automaton],
    /// Whether a rule still has a call that only its size kept from being inlined.
    pub hides_parts: &'a [bool],
}

pub fn apply_filter(
    rule: PlainId,
    filter: Filter,
    finished: Finished<'_>,
    workspace: &mut Workspace<'_>,
) -> Result<Automaton, String> {
    let deterministic = |rule: PlainId, may_call: bool| {
        let is_allowed = |edge: &Move| may_call && edge.kind != MoveKind::Jump;
        let automaton = &finished.automata[rule.0];
        (!finished.hides_parts[rule.0] && automaton.moves().all(is_allowed)).then_some(automaton).ok_or_else(too_large)
    };
    match filter {
        Filter::NonEmpty => {
            let mut automaton = deterministic(rule, true)?.with_fresh_start();
            automaton.states[0].accept = Guard::NEVER;
            Ok(automaton)
        }
        Filter::OnlyEmpty => Ok(Automaton {
            states: vec![State { accept: deterministic(rule, true)?.states[0].accept, ..State::default() }],
        }),
        Filter::Without { other, is_whole } => {
            let other = deterministic(other, false)?;
            let ends = |own: &State, beside: &State, _: &mut Workspace<'_>| match beside.accept {
                Guard::NEVER => Ending::before(own.accept),
                _ => Ending { is_taken_away: true, ..Ending::default() },
            };
            let rest = product(deterministic(rule, false)?, other, ends, workspace)?;
            if is_whole && rest.states[0].is_dead() {
                return Err("this takes away all that the left operand of `-` matches".to_owned());
            }
            Ok(rest)
        }
        Filter::All => deterministic(rule, true).cloned(),
        Filter::Shortest => {
            let mut automaton = deterministic(rule, false)?.clone();
            automaton
                .states
                .iter_mut()
                .filter(|state| state.accept != Guard::NEVER)
                .for_each(|state| state.scans.clear());
            Ok(trim(&automaton))
        }
        Filter::Longest { lexeme, shape, word_chars } => {
            let lexeme = with_calls_as_symbols(deterministic(lexeme, true)?, workspace)?;
            let shape = with_calls_as_symbols(deterministic(shape, true)?, workspace)?;
            let word_chars =
                ClassSet::of_ranges(workspace.alphabet.class_count, &workspace.alphabet.of_set[word_chars.0]);
            let stops = |own: &State, beside: &State, workspace: &mut Workspace<'_>| {
                stops(own, beside, &shape, &word_chars, workspace)
            };
            let stopping = product(&lexeme, &shape, stops, workspace)?;
            product(deterministic(rule, true)?, &stopping, ending_of_both, workspace)
        }
    }
}

/// The lookaheads before which a state may end: those of a guard, and some more if a second look allows.
#[derive(Default)]
struct Ending {
    accept: Guard,
    /// The next character, and the one after it.
    second_looks: Vec<(Guard, Guard)>,
    is_taken_away: bool,
}

impl Ending {
    fn before(accept: Guard) -> Self {
        Self { accept, ..Self::default() }
    }
}

/// Where a lexeme may stop: not before a character with which its `shape`, now in the state `beside`, would match.
fn stops(
    own: &State,
    beside: &State,
    shape: &Automaton,
    word_chars: &ClassSet,
    workspace: &mut Workspace<'_>,
) -> Ending {
    let class_count = workspace.alphabet.class_count;
    let (mut barred, mut second_looks) = (ClassSet::none(class_count), Vec::new());
    for scan in &beside.scans {
        let (classes, accept) =
            (ClassSet::of_ranges(class_count, &[(scan.first, scan.last)]), shape.states[scan.target].accept);
        if accept == Guard::NEVER {
            continue;
        }
        // What `-` has taken away holds a lexeme back only inside a word, or if something longer can match.
        let is_whole = own.scans.is_empty() && own.moves.is_empty();
        barred.add(&if is_whole { classes.and(word_chars) } else { classes.clone() });
        // Outside words, a longer match that its lookahead rules out does not count.
        let (next, second) =
            (classes.without(word_chars), workspace.classes(Guard::ALWAYS).without(workspace.classes(accept)));
        if !(is_whole || next.is_empty() || second.is_empty()) {
            second_looks.push((workspace.guard(next), workspace.guard(second)));
        }
    }
    Ending {
        accept: workspace.guard(workspace.classes(Guard::ALWAYS).without(&barred)),
        second_looks,
        is_taken_away: false,
    }
}

fn ending_of_both(own: &State, beside: &State, workspace: &mut Workspace<'_>) -> Ending {
    let second_look = |edge: &Move| match edge.kind {
        MoveKind::SecondLook(second) => Some((workspace.both(own.accept, edge.guard), second)),
        _ => None,
    };
    let second_looks = beside.moves.iter().filter_map(second_look).collect();
    Ending { accept: workspace.both(own.accept, beside.accept), second_looks, is_taken_away: false }
}

/// Drops the guards of calls, so that a call leads to one state as a character does.
fn with_calls_as_symbols(automaton: &Automaton, workspace: &mut Workspace<'_>) -> Result<Automaton, String> {
    let mut unguarded = automaton.clone();
    if automaton.moves().all(|edge| edge.guard == Guard::ALWAYS) {
        return Ok(unguarded);
    }
    unguarded.states.iter_mut().flat_map(|state| &mut state.moves).for_each(|edge| edge.guard = Guard::ALWAYS);
    determinize(&unguarded, Cap::exact(automaton), WideStates::Merge, workspace).ok_or_else(too_large)
}

/// Runs `other` beside `body`. Where `body` can end, the two states together say how it `ends`.
fn product(
    body: &Automaton,
    other: &Automaton,
    ends: impl Fn(&State, &State, &mut Workspace<'_>) -> Ending,
    workspace: &mut Workspace<'_>,
) -> Result<Automaton, String> {
    let stuck = State::default();
    let mut pairs = Interner::starting_with([(0, Some(0))]);
    let (mut states, mut pending_ends) = (Vec::new(), Vec::new());
    while let Some(&(own, beside)) = pairs.get(states.len()) {
        let (own, beside) = (&body.states[own], beside.map_or(&stuck, |state: usize| &other.states[state]));
        let mut state = State { hints: own.hints, ..State::default() };
        if own.accept != Guard::NEVER {
            let Ending { accept, second_looks, is_taken_away } = ends(own, beside, workspace);
            if is_taken_away && own.hints != Hints::default() && !states.is_empty() {
                let reserved = workspace.hint(Hint::Reserved);
                state.hints = workspace.all_hints(&mut vec![own.hints, reserved]);
            }
            state.accept = accept;
            // An empty match has one place in a gap, whatever follows.
            pending_ends
                .extend(second_looks.into_iter().filter(|_| !states.is_empty()).map(|looks| (states.len(), looks)));
        }
        for scan in &own.scans {
            let mut first = scan.first;
            while first <= scan.last {
                let (last, next) = match beside.scans.get(beside.scans.partition_point(|along| along.last < first)) {
                    Some(along) if along.first <= first => (along.last, Some(along.target)),
                    Some(along) => (along.first - 1, None),
                    None => (scan.last, None),
                };
                state.push_scan(Scan { first, last: last.min(scan.last), target: pairs.intern((scan.target, next)) });
                first = last + 1;
            }
        }
        for edge in &own.moves {
            let next = beside.moves.iter().find(|along| along.kind == edge.kind).map(|along| along.target);
            state.moves.push(Move { target: pairs.intern((edge.target, next)), ..*edge });
        }
        workspace.work += 1 + state.scans.len();
        states.push(state);
        if pairs.len() > limits::EXACT_STATES {
            return Err(too_large());
        }
    }
    let target = states.len();
    states.push(State { accept: Guard::ALWAYS, ..State::default() });
    for (from, (guard, second)) in pending_ends.into_iter().filter(|(_, (next, _))| *next != Guard::NEVER) {
        states[from].moves.push(Move { kind: MoveKind::SecondLook(second), guard, target });
    }
    Ok(trim(&Automaton { states }))
}
