//! Finds the states where Leo's optimisation applies when trees are built.

use super::automaton::{Guard, MoveKind};
use super::network::Network;
use crate::model::graph::Components;

const LONGEST_CLOSING: usize = 256;

/// The states that a right-recursive call resumes in, if they can only make nodes and then complete.
pub fn closing_states(network: &Network) -> Vec<usize> {
    let mut tail_callees = vec![Vec::new(); network.rules.len()];
    let mut tail_calls = Vec::new();
    for (state, &caller) in network.states.iter().zip(&network.rule_of) {
        for edge in &state.moves {
            if let Some(callee) = edge.callee().filter(|_| only_closes(network, edge.target)) {
                tail_callees[caller].push(callee.0);
                tail_calls.push((caller, callee.0, edge.target));
            }
        }
    }
    let recursions = Components::new(&tail_callees);
    let recursive =
        tail_calls.into_iter().filter(|&(caller, callee, _)| recursions.of[caller] == recursions.of[callee]);
    let mut states: Vec<usize> = recursive.map(|(.., resume)| resume).collect();
    states.sort_unstable();
    states.dedup();
    states
}

fn only_closes(network: &Network, mut index: usize) -> bool {
    let mut callers = Vec::new();
    for _ in 0..LONGEST_CLOSING {
        let state = &network.states[index];
        index = match state.moves[..] {
            [] if state.is_final() => match callers.pop() {
                Some(resume) => resume,
                None => return true,
            },
            [only] if only.guard == Guard::ALWAYS && state.accept == Guard::NEVER && state.scans.is_empty() => {
                match only.kind {
                    MoveKind::Call(callee) => {
                        callers.push(only.target);
                        network.start_of(callee)
                    }
                    MoveKind::Jump | MoveKind::Close(_) => only.target,
                    MoveKind::Skip | MoveKind::SecondLook(_) => return false,
                }
            }
            _ => return false,
        };
    }
    false
}
