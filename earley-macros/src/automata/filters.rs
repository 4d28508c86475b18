//! Differences and longest matches, as products of deterministic automata.

use super::automaton::{Automaton, Guard, Move, MoveKind, Scan, State, Workspace};
use super::determinize::{Cap, WideStates, determinize};
use super::minimize::trim;
use crate::lower::plain::{Filter, PlainId};
use crate::model::{Interner, limits};

fn too_large() -> String {
    format!(
        "a difference, or a token under `#![skip]`, needs a deterministic automaton, \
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
            let allowed = |state: &State| if state.accept == Guard::NEVER { Guard::ALWAYS } else { Guard::NEVER };
            let rest = product(deterministic(rule, false)?, other, |state, _| allowed(state), workspace)?;
            if is_whole && rest.states[0].is_dead() {
                return Err("this takes away all that the left operand of `-` matches".to_owned());
            }
            Ok(rest)
        }
        Filter::LongestOf(shape) => {
            let shape = &with_calls_as_symbols(deterministic(shape, true)?, workspace)?;
            let allowed = |state: &State, workspace: &mut Workspace<'_>| {
                let still_matching = state.scans.iter().filter(|scan| shape.states[scan.target].accept != Guard::NEVER);
                workspace.guard_against(&still_matching.map(|scan| (scan.first, scan.last)).collect::<Vec<_>>())
            };
            product(deterministic(rule, true)?, shape, allowed, workspace)
        }
    }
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

/// Runs `other` beside `body`, which may then end only before the lookaheads that the other's state has `allowed`.
fn product(
    body: &Automaton,
    other: &Automaton,
    allowed: impl Fn(&State, &mut Workspace<'_>) -> Guard,
    workspace: &mut Workspace<'_>,
) -> Result<Automaton, String> {
    let stuck = State::default();
    let mut pairs = Interner::starting_with([(0, Some(0))]);
    let mut states = Vec::new();
    while let Some(&(own, beside)) = pairs.get(states.len()) {
        let (own, beside) = (&body.states[own], beside.map_or(&stuck, |state: usize| &other.states[state]));
        let mut state = State { hints: own.hints, ..State::default() };
        if own.accept != Guard::NEVER {
            let allowed = allowed(beside, workspace);
            state.accept = workspace.both(own.accept, allowed);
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
    Ok(trim(&Automaton { states }))
}
