//! The automata that a machine's entries reach, with all their states in one list.

use std::ops::Range;

use super::automaton::{Automaton, Move, MoveKind, State};
use crate::lower::plain::PlainId;
use crate::model::graph;

/// Has nothing left to match.
pub const RETURN: usize = 1;
/// That, and the state before it, which waits for the start rule.
const RESERVED: usize = 2;

/// Calls refer to `rules`. A rule comes before those that it can begin with, except in a cycle.
#[derive(Clone)]
pub struct Network {
    pub states: Vec<State>,
    /// The states of each rule. The first is its start.
    pub rules: Vec<Range<usize>>,
    pub rule_of: Vec<usize>,
    pub entries: Vec<PlainId>,
    /// How many entries must match up to the end of the input. Any character may follow the others.
    pub start_count: usize,
}

impl Network {
    pub fn new(automata: &[Automaton], entries: &[PlainId], start_count: usize) -> Self {
        let calls: Vec<Vec<usize>> =
            automata.iter().map(|automaton| automaton.callees().map(|callee| callee.0).collect()).collect();
        let used = graph::post_order(&calls, entries.iter().map(|entry| entry.0));
        let mut first_calls = vec![Vec::new(); automata.len()];
        used.iter().for_each(|&rule| first_calls[rule] = first_callees(&automata[rule]));
        let order: Vec<usize> = graph::post_order(&first_calls, used).into_iter().rev().collect();
        let mut number = vec![PlainId(0); automata.len()];
        order.iter().enumerate().for_each(|(index, &rule)| number[rule] = PlainId(index));

        let entries = entries.iter().map(|entry| number[entry.0]).collect();
        let mut network = Self {
            states: vec![State::default(); RESERVED],
            rules: Vec::new(),
            rule_of: vec![0; RESERVED],
            entries,
            start_count,
        };
        for rule in order {
            let first = network.states.len();
            for state in &automata[rule].states {
                let mut state = state.retargeted(|target| Some(first + target));
                state.moves.iter_mut().for_each(|edge| {
                    edge.kind = edge.callee().map_or(edge.kind, |callee| MoveKind::Call(number[callee.0]))
                });
                network.states.push(state);
                network.rule_of.push(network.rules.len());
            }
            network.rules.push(first..network.states.len());
        }
        network
    }

    pub fn real_states(&self) -> Range<usize> {
        RESERVED..self.states.len()
    }

    pub fn start_of(&self, rule: PlainId) -> usize {
        self.rules[rule.0].start
    }

    /// Whether nothing but a prediction of its rule leads to the state.
    pub fn is_only_predicted(&self, state: usize) -> bool {
        let rule = self.rule_of[state];
        let own_states = &self.states[self.rules[rule].clone()];
        state == self.rules[rule].start
            && !self.entries.contains(&PlainId(rule))
            && own_states.iter().flat_map(State::targets).all(|target| target != state)
    }

    /// The states that a move goes through: its target, and a callee's start.
    pub fn states_after(&self, edge: &Move) -> impl Iterator<Item = usize> + use<> {
        [edge.target].into_iter().chain(edge.callee().map(|callee| self.start_of(callee)))
    }

    /// For each state, those whose moves go through it, and also those that scan into it if `with_scans`.
    pub fn dependents(&self, with_scans: bool) -> Vec<Vec<usize>> {
        let mut dependents = vec![Vec::new(); self.states.len()];
        for (index, state) in self.states.iter().enumerate() {
            let scanned = state.scans.iter().filter(|_| with_scans).map(|scan| scan.target);
            for next in scanned.chain(state.moves.iter().flat_map(|edge| self.states_after(edge))) {
                if dependents[next].last() != Some(&index) {
                    dependents[next].push(index);
                }
            }
        }
        dependents
    }
}

/// The rules that may be called before anything is scanned.
fn first_callees(automaton: &Automaton) -> Vec<usize> {
    let without_scans: Vec<Vec<usize>> = automaton
        .states
        .iter()
        .map(|state| state.moves.iter().filter(|edge| edge.callee().is_none()).map(|edge| edge.target).collect())
        .collect();
    let states = graph::post_order(&without_scans, [0]);
    states
        .into_iter()
        .flat_map(|state| &automaton.states[state].moves)
        .filter_map(Move::callee)
        .map(|callee| callee.0)
        .collect()
}
