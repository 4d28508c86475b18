//! Drops the states that lead nowhere, and merges those that cannot be told apart.

use std::collections::HashMap;

use super::automaton::{Automaton, Guard, MoveKind, State, Workspace};
use crate::model::graph;

/// Without the states that cannot be reached, or cannot reach acceptance.
pub fn trim(automaton: &Automaton) -> Automaton {
    let is_useful = useful_states(automaton, &graph::reversed(&automaton.successors()));
    if is_useful[0] { automaton.part_from(0, |state| is_useful[state]) } else { Automaton::default() }
}

fn useful_states(automaton: &Automaton, predecessors: &graph::Graph) -> Vec<bool> {
    graph::reachable(predecessors, (0..automaton.len()).filter(|&state| automaton.states[state].accept != Guard::NEVER))
}

/// The smallest equivalent of a deterministic automaton, unless finding it takes more than `work`.
pub fn minimize(automaton: Automaton, work: usize, workspace: &mut Workspace<'_>) -> Automaton {
    let predecessors = graph::reversed(&automaton.successors());
    if useful_states(&automaton, &predecessors).contains(&false) {
        let trimmed = trim(&automaton);
        return if trimmed.len() == 1 { trimmed } else { minimize(trimmed, work, workspace) };
    }
    let Some(block_of) = refine(&automaton, &predecessors, workspace.work + work, workspace) else { return automaton };
    let mut number = vec![None; automaton.len()];
    let mut representatives = Vec::new();
    for (state, &block) in block_of.iter().enumerate() {
        number[block].get_or_insert_with(|| {
            representatives.push(state);
            representatives.len() - 1
        });
    }
    if representatives.len() == automaton.len() {
        return automaton;
    }
    Automaton {
        states: representatives
            .into_iter()
            .map(|state| automaton.states[state].retargeted(|target| number[block_of[target]]))
            .collect(),
    }
}

/// Splits one block of all states until it is stable. A round looks only at the states whose targets
/// have just moved to a new block, so a long chain takes linear time.
fn refine(
    automaton: &Automaton,
    predecessors: &graph::Graph,
    work_limit: usize,
    workspace: &mut Workspace<'_>,
) -> Option<Vec<usize>> {
    let mut block_of = vec![0; automaton.len()];
    let mut sizes = vec![automaton.len()];
    let mut suspects: Vec<usize> = (0..automaton.len()).collect();
    let mut is_suspect = vec![false; automaton.len()];
    while !suspects.is_empty() {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut group_of_signature = HashMap::new();
        for state in suspects.drain(..) {
            is_suspect[state] = false;
            if sizes[block_of[state]] > 1 {
                let signature = signature(&automaton.states[state], block_of[state], &block_of);
                workspace.work += signature.len() / 2;
                let group = *group_of_signature.entry(signature).or_insert(groups.len());
                groups.resize(groups.len().max(group + 1), Vec::new());
                groups[group].push(state);
            }
        }
        // If all of a block's states are suspects, its largest group stays, and costs no further round.
        groups.sort_by_key(Vec::len);
        for group in groups {
            let block = block_of[group[0]];
            if group.len() == sizes[block] {
                continue;
            }
            sizes[block] -= group.len();
            sizes.push(group.len());
            for state in group {
                block_of[state] = sizes.len() - 1;
                suspects.extend(
                    predecessors[state].iter().filter(|&&from| !std::mem::replace(&mut is_suspect[from], true)),
                );
            }
        }
        if workspace.work > work_limit {
            return None;
        }
    }
    Some(block_of)
}

/// Equal for two states of a block if they do the same, as far as the blocks tell.
fn signature(state: &State, block: usize, block_of: &[usize]) -> Vec<u32> {
    let mut words = Vec::with_capacity(4 + 4 * state.moves.len() + 3 * state.scans.len());
    words.extend_from_slice(&[block as u32, state.accept.0, state.hints.0, state.moves.len() as u32]);
    for edge in &state.moves {
        let (kind, operand) = match edge.kind {
            MoveKind::Jump => (0, 0),
            MoveKind::Call(callee) => (1, callee.0),
            MoveKind::Close(label) => (2, label.0),
            MoveKind::Skip => (3, 0),
            MoveKind::SecondLook(guard) => (4, guard.0 as usize),
        };
        words.extend_from_slice(&[kind, operand as u32, edge.guard.0, block_of[edge.target] as u32]);
    }
    let first_scan = words.len();
    for scan in &state.scans {
        let target = block_of[scan.target] as u32;
        match &mut words[first_scan..] {
            [.., last, previous] if *previous == target && *last + 1 == scan.first => *last = scan.last,
            _ => words.extend_from_slice(&[scan.first, scan.last, target]),
        }
    }
    words
}
