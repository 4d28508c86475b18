//! Finds the places where the preferred tree never ends a node, so that `parse` need not try.
//!
//! In JSON's published grammar, the blanks in `[  [` can go to the node of either bracket. Take a tree in
//! which the first node stops before a blank, and whatever comes next takes that blank but would do
//! just as well without it. Moving the blank over gives another tree, with a longer earlier child, and so a
//! better one. If that holds for all that can come next, the first node is best never ended before a blank.

use super::automaton::{Guard, Move, MoveKind, Scan, State, Workspace};
use super::classes::ClassSet;
use super::lookahead::Lookahead;
use super::network::Network;
use crate::lower::plain::Label;

pub struct Greed {
    /// As if the scans that can be done without were not there.
    needed: Lookahead,
}

fn makes_node(edge: &Move, labels: &[Label]) -> bool {
    edge.guard == Guard::ALWAYS && matches!(edge.kind, MoveKind::Close(label) if !labels[label.0].transparent)
}

fn loops(state: &State, index: usize) -> impl Iterator<Item = &Scan> {
    state.scans.iter().filter(move |scan| scan.target == index)
}

/// Whether `state` has every edge that `other` has.
fn covers(state: &State, other: &State) -> bool {
    let has_scan = |scan: &Scan| {
        state.scans.iter().any(|own| own.target == scan.target && own.first <= scan.first && scan.last <= own.last)
    };
    let has_move = |edge: &Move| {
        state.moves.iter().any(|own| (own.kind, own.guard, own.target) == (edge.kind, edge.guard, edge.target))
    };
    (other.accept == Guard::NEVER || other.accept == state.accept)
        && other.moves.iter().all(has_move)
        && other.scans.iter().all(has_scan)
}

impl Greed {
    /// `None` if no node ends in a loop.
    pub fn new(network: &Network, labels: &[Label], lookahead: &Lookahead, workspace: &Workspace<'_>) -> Option<Self> {
        let is_candidate = |(index, state): (usize, &State)| {
            loops(state, index).next().is_some() && state.moves.iter().any(|edge| makes_node(edge, labels))
        };
        if !network.states.iter().enumerate().any(is_candidate) {
            return None;
        }
        let skips = |states: &std::ops::Range<usize>| {
            network.states[states.clone()].iter().flat_map(|it| &it.moves).any(|edge| edge.kind == MoveKind::Skip)
        };
        let skips: Vec<bool> = network.rules.iter().map(skips).collect();
        let mut reduced = network.clone();
        for index in network.real_states() {
            let state = &network.states[index];
            // A guard would see another character once one is moved, and skipped text is in no node.
            let has_guard = state.accept > Guard::ALWAYS || state.moves.iter().any(|edge| edge.guard != Guard::ALWAYS);
            if has_guard || skips[network.rule_of[index]] {
                let viable = lookahead.viable(index, network).ranges();
                reduced.states[index].scans =
                    viable.into_iter().map(|(first, last)| Scan { first, last, target: index }).collect();
            } else {
                reduced.states[index].scans.retain(|scan| !covers(state, &network.states[scan.target]));
            }
        }
        Some(Self { needed: Lookahead::new(&reduced, workspace) })
    }

    /// The lookaheads before which the move, of the state with this index, is never preferred.
    pub fn outranked(
        &self,
        index: usize,
        edge: &Move,
        network: &Network,
        labels: &[Label],
        class_count: usize,
    ) -> ClassSet {
        let mut looping = ClassSet::none(class_count);
        if makes_node(edge, labels) {
            loops(&network.states[index], index).for_each(|scan| looping.insert_range(scan.first, scan.last));
        }
        looping.without(&self.needed.viable(edge.target, network))
    }
}
