//! Works out which nodes a rule can still make of all that it has matched.
//!
//! The runtime needs this to tell which of two items with the same future will give the preferred tree. In
//! the middle of `Word`, for one, it is sure that a node will begin where the rule did.

use std::collections::BTreeSet;

use super::automaton::{Guard, MoveKind};
use super::network::{Network, RETURN};
use crate::lower::plain::{Label, LabelId};
use crate::model::graph;

pub const MOST_LABELS: usize = 3;
const MOST_ENDINGS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ending {
    /// A node that shows in the tree is among them.
    Visible,
    /// These transparent nodes, outermost first.
    Transparent(Vec<LabelId>),
    /// Skipped text, or more than the tables tell apart.
    Unknown,
}

/// The ways in which each state's rule can end. There are none if one of them is unknown.
pub fn endings(network: &Network, labels: &[Label]) -> Vec<Vec<Ending>> {
    let successors: Vec<Vec<usize>> = network.states.iter().map(|state| state.targets().collect()).collect();
    let own = |accepts: bool| accepts.then_some(Ending::Transparent(Vec::new())).into_iter().collect();
    let mut endings: Vec<BTreeSet<Ending>> = network
        .states
        .iter()
        .enumerate()
        .map(|(index, it)| own(it.accept != Guard::NEVER || index == RETURN))
        .collect();
    graph::fixpoint(&graph::reversed(&successors), network.real_states().rev(), |index| {
        let (state, mut all) = (&network.states[index], endings[index].clone());
        if all.contains(&Ending::Unknown) {
            return false;
        }
        let mut scanned: Vec<usize> = state.scans.iter().map(|scan| scan.target).collect();
        scanned.dedup();
        all.extend(scanned.into_iter().flat_map(|target| &endings[target]).cloned());
        for edge in &state.moves {
            all.extend(endings[edge.target].iter().map(|ending| match (edge.kind, ending) {
                (MoveKind::Skip, _) | (_, Ending::Unknown) => Ending::Unknown,
                (MoveKind::Close(label), _) if !labels[label.0].transparent => Ending::Visible,
                (MoveKind::Close(_), Ending::Transparent(outer)) if outer.len() == MOST_LABELS => Ending::Unknown,
                (MoveKind::Close(label), Ending::Transparent(outer)) => {
                    Ending::Transparent([outer, &[label][..]].concat())
                }
                _ => ending.clone(),
            }));
        }
        if all.len() > MOST_ENDINGS {
            all.insert(Ending::Unknown);
        }
        std::mem::replace(&mut endings[index], all).len() < endings[index].len()
    });
    endings
        .into_iter()
        .map(|all| if all.contains(&Ending::Unknown) { Vec::new() } else { all.into_iter().collect() })
        .collect()
}
