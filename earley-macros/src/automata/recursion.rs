//! Removes or narrows the calls that a rule makes to itself.

use super::automaton::{Automaton, Guard, Move, MoveKind, State};
use crate::lower::plain::PlainId;
use crate::model::graph;

/// Turns left recursion and tail recursion into loops, or gives `None` if there is neither.
///
/// `R ::= A | R B | C R | R D R` has the language of `C* A (B | D C* A)*`. A loop for left recursion
/// keeps trees right too, since a mark makes a node of all that the rule has matched so far.
pub fn as_loops(automaton: &Automaton, rule: PlainId) -> Option<Automaton> {
    let calls_itself = |edge: &Move| edge.callee() == Some(rule);
    let is_left = |edge: &Move| calls_itself(edge) && edge.guard == Guard::ALWAYS;
    let makes_nodes = automaton.has_marks();
    let is_tail = |edge: &Move| calls_itself(edge) && !makes_nodes && automaton.states[edge.target].is_final();
    if !automaton.states[0].moves.iter().any(is_left) && !automaton.moves().any(is_tail) {
        return None;
    }

    let mut looped = automaton.with_fresh_start();
    let continuations: Vec<usize> =
        looped.states[0].moves.extract_if(.., |edge| is_left(edge)).map(|edge| edge.target).collect();
    for index in 0..looped.len() {
        for edge in
            looped.states[index].moves.iter_mut().filter(|edge| is_tail(&Move { target: edge.target - 1, ..**edge }))
        {
            *edge = Move { kind: MoveKind::Jump, target: 0, ..*edge };
        }
        for &continuation in &continuations {
            looped.jump(index, looped.states[index].accept, continuation);
        }
    }
    Some(looped)
}

/// Splits a rule that nests between brackets into a shell and cores, which get ids from `first_core` on.
///
/// A core runs from a state that calls to the scan after which no call can follow. The shell is all
/// else, and can be inlined. Then a value without nesting costs no call, and the blanks around one merge
/// with the caller's blanks.
pub fn peel(automaton: &Automaton, first_core: PlainId) -> Option<(Automaton, Vec<Automaton>)> {
    const MOST_CORES: usize = 8;
    let states = &automaton.states;
    let successors = automaton.successors();
    let may_call =
        graph::reachable(&graph::reversed(&successors), (0..states.len()).filter(|&state| states[state].has_calls()));
    let until_call: Vec<Vec<usize>> = successors
        .iter()
        .zip(states)
        .map(|(next, state)| if state.has_calls() { Vec::new() } else { next.clone() })
        .collect();
    let mut entries = graph::post_order(&until_call, [0]);
    entries.retain(|&state| states[state].has_calls());
    if automaton.has_marks() || states[0].has_calls() || entries.len() > MOST_CORES {
        return None;
    }

    let mut shell = automaton.clone();
    let mut cores = Vec::new();
    for entry in entries {
        let inside = graph::reachable(&successors, [entry]);
        let inside =
            || states.iter().enumerate().filter(|&(state, _)| inside[state] && may_call[state]).map(|(_, state)| state);
        let exit = inside().flat_map(State::targets).find(|&target| !may_call[target])?;
        let has_one_bracket = inside().all(|state| {
            state.accept == Guard::NEVER
                && state.moves.iter().all(|edge| may_call[edge.target])
                && state.scans.iter().all(|scan| may_call[scan.target] || scan.target == exit)
        });
        if !has_one_bracket {
            return None;
        }

        let mut core = automaton.clone();
        core.states[exit] = State { accept: Guard::ALWAYS, ..State::default() };
        let call =
            Move { kind: MoveKind::Call(PlainId(first_core.0 + cores.len())), guard: Guard::ALWAYS, target: exit };
        shell.states[entry] = State { moves: vec![call], ..State::default() };
        cores.push(core.part_from(entry, |_| true));
    }
    Some((shell.part_from(0, |_| true), cores))
}
