//! FIRST and FOLLOW sets, nullability, and the shortest way to finish each state.

use super::automaton::{Guard, Workspace};
use super::classes::{Alphabet, ClassSet, END};
use super::network::{Network, RETURN};
use crate::model::graph;

pub struct Lookahead {
    /// For each state, the classes that it can scan next before its rule ends.
    pub first: Vec<ClassSet>,
    /// For each state, the lookaheads before which its rule can end with no further scan.
    pub nullable: Vec<ClassSet>,
    /// For each rule, what can come after it.
    pub follow: Vec<ClassSet>,
}

impl Lookahead {
    pub fn new(network: &Network, workspace: &Workspace<'_>) -> Self {
        let none = ClassSet::none(workspace.alphabet.class_count);
        let mut sets =
            Self { first: Vec::new(), nullable: Vec::new(), follow: vec![none.clone(); network.rules.len()] };
        for state in &network.states {
            let mut first = none.clone();
            state.scans.iter().for_each(|scan| first.insert_range(scan.first, scan.last));
            sets.first.push(first);
            sets.nullable.push(workspace.classes(state.accept).clone());
        }
        sets.follow_moves(network, workspace);
        sets.find_follow(network, workspace.classes(Guard::ALWAYS));
        sets
    }

    fn follow_moves(&mut self, network: &Network, workspace: &Workspace<'_>) {
        let with_moves = network.real_states().rev().filter(|&state| !network.states[state].moves.is_empty());
        graph::fixpoint(&network.dependents(false), with_moves, |state| {
            let mut grew = false;
            for edge in &network.states[state].moves {
                let mut open = workspace.classes(edge.guard).clone();
                if let Some(start) = edge.callee().map(|callee| network.start_of(callee)) {
                    let in_callee = open.and(&self.first[start]);
                    grew |= self.first[state].add(&in_callee);
                    open = open.and(&self.nullable[start]);
                }
                if !open.is_empty() {
                    let (first, nullable) = (open.and(&self.first[edge.target]), open.and(&self.nullable[edge.target]));
                    grew |= self.first[state].add(&first) | self.nullable[state].add(&nullable);
                }
            }
            grew
        });
    }

    fn find_follow(&mut self, network: &Network, anything: &ClassSet) {
        network.entries[network.start_count..].iter().for_each(|entry| self.follow[entry.0].clone_from(anything));
        network.entries.iter().for_each(|entry| self.follow[entry.0].insert(END));
        let mut calls_to = vec![Vec::new(); network.rules.len()];
        let mut callees = vec![Vec::new(); network.rules.len()];
        for (state, &caller) in network.states.iter().zip(&network.rule_of) {
            for (callee, resume) in state.moves.iter().filter_map(|edge| Some((edge.callee()?.0, edge.target))) {
                calls_to[callee].push(resume);
                callees[caller].push(callee);
            }
        }
        graph::fixpoint(&callees, 0..network.rules.len(), |rule| {
            let mut grew = false;
            for &resume in &calls_to[rule] {
                let next = self.viable(resume, network);
                grew |= self.follow[rule].add(&next);
            }
            grew
        });
    }

    /// The lookaheads with which a state can get anywhere.
    pub fn viable(&self, state: usize, network: &Network) -> ClassSet {
        let mut viable = self.nullable[state].and(&self.follow[network.rule_of[state]]);
        viable.add(&self.first[state]);
        viable
    }
}

/// For each state, the fewest bytes that finish its rule if no guard is in the way.
pub fn shortest_ends(network: &Network, alphabet: &Alphabet) -> Vec<u32> {
    let mut shortest = vec![u32::MAX; network.states.len()];
    shortest[RETURN] = 0;
    graph::fixpoint(&network.dependents(true), network.real_states().rev(), |index| {
        let state = &network.states[index];
        let mut least = if state.accept == Guard::NEVER { u32::MAX } else { 0 };
        for scan in &state.scans {
            let narrowest = alphabet.widths[scan.first as usize..=scan.last as usize].iter().min();
            least = least.min(shortest[scan.target].saturating_add(narrowest.copied().unwrap_or(1)));
        }
        for edge in &state.moves {
            least = least.min(network.states_after(edge).fold(0, |sum: u32, next| sum.saturating_add(shortest[next])));
        }
        std::mem::replace(&mut shortest[index], least) != least
    });
    shortest
}
