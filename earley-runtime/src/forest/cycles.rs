//! Removes the cycles among a graph's choices, which come from repeating an empty match.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::components::for_each_component;
use crate::chart::graph::{ChoiceId, Graph, Term};

fn choice(term: Term) -> Option<u32> {
    if let Term::Choice(id) = term { Some(id.0) } else { None }
}

/// Cuts the cycles, and says for each choice whether it had infinitely many sequences.
pub(super) fn cut_cycles(graph: &mut Graph) -> Vec<bool> {
    let count = graph.choice_count();
    let mut has_nodes = alloc::vec![false; count];
    let mut is_endless = alloc::vec![false; count];
    let mut replacements = Vec::new();
    let pairs_of = |id| graph.pairs(ChoiceId(id));
    let parts_of = |id| pairs_of(id).flatten();

    for_each_component(
        count,
        0..count as u32,
        |id| parts_of(id).filter_map(choice),
        |members| {
            let bears =
                |has_nodes: &[bool], term| choice(term).map_or(term != Term::Empty, |id| has_nodes[id as usize]);
            let (mut any_nodes, mut any_endless, mut is_cycle) = (false, false, members.len() > 1);
            for term in members.iter().flat_map(|&id| parts_of(id)) {
                any_nodes |= bears(&has_nodes, term);
                any_endless |= choice(term).is_some_and(|id| is_endless[id as usize]);
                is_cycle |= choice(term) == Some(members[0]);
            }
            members.iter().for_each(|&id| has_nodes[id as usize] = any_nodes);
            if is_cycle {
                let inside: BTreeSet<u32> = members.iter().copied().collect();
                let is_inside = |term| choice(term).is_some_and(|id| inside.contains(&id));
                let pairs = || members.iter().flat_map(|&id| pairs_of(id));
                let adds_nodes = |[a, b]: [Term; 2]| {
                    (is_inside(a) && bears(&has_nodes, b)) || (is_inside(b) && bears(&has_nodes, a))
                };
                if pairs().any(adds_nodes) {
                    any_endless = true;
                    keep_well_founded(graph, inside, &mut replacements);
                } else {
                    // Going round adds nothing, so all members have the same sequences.
                    let exits = pairs().filter(|&[a, b]| !is_inside(a) && !is_inside(b)).collect();
                    let same_as_first = [Term::Choice(ChoiceId(members[0])), Term::Empty];
                    replacements.push((members[0], exits));
                    replacements.extend(members[1..].iter().map(|&id| (id, alloc::vec![same_as_first])));
                }
            }
            members.iter().for_each(|&id| is_endless[id as usize] = any_endless);
        },
    );

    for (id, pairs) in replacements {
        graph.set_pairs(ChoiceId(id), pairs);
    }
    is_endless
}

/// Settles the members in rounds, each with the pairs that use only those of earlier rounds.
fn keep_well_founded(graph: &Graph, mut unsettled: BTreeSet<u32>, replacements: &mut Vec<(u32, Vec<[Term; 2]>)>) {
    while !unsettled.is_empty() {
        let is_settled = |&term: &Term| choice(term).is_none_or(|part| !unsettled.contains(&part));
        let usable = |id| graph.pairs(ChoiceId(id)).filter(|pair| pair.iter().all(is_settled)).collect::<Vec<_>>();
        let round: Vec<_> =
            unsettled.iter().map(|&id| (id, usable(id))).filter(|(_, pairs)| !pairs.is_empty()).collect();
        round.iter().for_each(|(id, _)| _ = unsettled.remove(id));
        replacements.extend(round);
    }
}
