//! Removes the states from which no sentence can be finished, so that errors come at the exact offset.
//!
//! A lookahead at the end of a rule can doom a state for one caller and not for another. Such a rule is
//! copied for each kind of caller.

use super::automaton::{Automaton, Guard, MoveKind, State, Workspace};
use super::classes::{ClassSet, END};
use super::network::Network;
use crate::lower::Refusal;
use crate::lower::plain::PlainId;
use crate::model::{Interner, graph, limits};

/// A set of kinds of lookahead. Two classes are of a kind if no guard tells them apart.
type Kinds = u128;

const MOST_CONTEXT_STATES: usize = 2_000_000;

fn each_kind(mut kinds: Kinds) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let kind = (kinds != 0).then(|| kinds.trailing_zeros() as usize)?;
        kinds &= kinds - 1;
        Some(kind)
    })
}

struct Viability<'a> {
    network: &'a Network,
    kind_of_class: Vec<usize>,
    kind_count: usize,
    of_guard: Vec<Kinds>,
    /// For each state and each kind that follows its rule, the kinds that can come next at the state.
    next: Vec<Vec<Kinds>>,
}

/// A rule and the kinds that can follow it.
type Context = (usize, Kinds);

/// `Ok(None)` if every state can be finished wherever it is reached.
pub fn without_dead_ends(network: &Network, workspace: &Workspace<'_>) -> Result<Option<Network>, Refusal> {
    let mut viability = Viability::new(network, workspace)?;
    viability.solve();

    let at_end = 1 << viability.kind_of_class[END];
    let mut contexts: Interner<Context> = Interner::default();
    let entries: Vec<usize> = network.entries.iter().map(|entry| contexts.intern((entry.0, at_end))).collect();
    let mut alive: Vec<Vec<bool>> = Vec::new();
    let mut callees: Vec<Vec<usize>> = Vec::new();
    let mut size = 0;
    while let Some(&(rule, following)) = contexts.get(alive.len()) {
        let states = network.rules[rule].clone();
        let calls = network.states[states.clone()]
            .iter()
            .flat_map(|state| &state.moves)
            .filter_map(|edge| Some((edge.callee()?.0, viability.next_at(edge.target, following))));
        callees.push(calls.map(|context| contexts.intern(context)).collect());
        // A call that nothing can follow is dropped with its target, whatever its callee is like.
        alive.push(states.map(|state| following == 0 || viability.next_at(state, following) != 0).collect());
        size += network.rules[rule].len();
        if size > MOST_CONTEXT_STATES {
            return Err(Refusal::too_large(MOST_CONTEXT_STATES, "states to follow its lookaheads from rule to rule"));
        }
    }
    if !alive.iter().flatten().any(|&is_alive| !is_alive) {
        return Ok(None);
    }

    let copy_of = alike_contexts(&contexts, &alive, &callees);
    let mut automata = vec![None; contexts.len()];
    for (context, &(rule, _)) in contexts.iter().enumerate() {
        automata[copy_of[context]].get_or_insert_with(|| {
            let mut callees = callees[context].iter().map(|&callee| copy_of[callee]);
            specialize(network, rule, &alive[context], &mut callees)
        });
    }
    let automata: Vec<Automaton> = automata.into_iter().map(Option::unwrap_or_default).collect();
    let entries: Vec<PlainId> = entries.into_iter().map(|entry| PlainId(copy_of[entry])).collect();
    Ok(Some(Network::new(&automata, &entries, network.start_count)))
}

/// Numbers the contexts so that those which need the same copy of a rule get the same number.
fn alike_contexts(contexts: &[Context], alive: &[Vec<bool>], callees: &[Vec<usize>]) -> Vec<usize> {
    let mut shapes = Interner::default();
    let mut copy_of: Vec<usize> =
        contexts.iter().zip(alive).map(|(&(rule, _), alive)| shapes.intern((rule, alive))).collect();
    let mut copy_count = shapes.len();
    loop {
        let mut finer = Interner::default();
        let key = |context: usize| {
            (copy_of[context], callees[context].iter().map(|&callee| copy_of[callee]).collect::<Vec<_>>())
        };
        copy_of = (0..contexts.len()).map(|context| finer.intern(key(context))).collect();
        if std::mem::replace(&mut copy_count, finer.len()) == finer.len() {
            return copy_of;
        }
    }
}

fn specialize(network: &Network, rule: usize, alive: &[bool], callees: &mut impl Iterator<Item = usize>) -> Automaton {
    let first = network.rules[rule].start;
    let copy = |state: &State| {
        let mut copy = state.retargeted(|target| Some(target - first));
        for (edge, callee) in copy.moves.iter_mut().filter(|edge| edge.callee().is_some()).zip(&mut *callees) {
            edge.kind = MoveKind::Call(PlainId(callee));
        }
        copy
    };
    let automaton = Automaton { states: network.states[network.rules[rule].clone()].iter().map(copy).collect() };
    if alive[0] { automaton.part_from(0, |state| alive[state]) } else { Automaton::default() }
}

impl<'a> Viability<'a> {
    fn new(network: &'a Network, workspace: &Workspace<'_>) -> Result<Self, Refusal> {
        let mut guards: Vec<Guard> = network
            .states
            .iter()
            .flat_map(|state| state.moves.iter().map(|edge| edge.guard).chain([state.accept]))
            .collect();
        guards.sort_unstable();
        guards.dedup();
        let mut kinds = Interner::default();
        let mut kind_of_class = vec![0; workspace.alphabet.class_count];
        for class in workspace.alphabet.lookaheads().iter() {
            kind_of_class[class] = kinds
                .intern(guards.iter().map(|&guard| workspace.classes(guard).contains(class)).collect::<Vec<bool>>());
        }
        if kinds.len() > limits::LOOKAHEAD_KINDS {
            return Err(Refusal::too_large(
                limits::LOOKAHEAD_KINDS,
                "kinds of character for its lookaheads to tell apart",
            ));
        }
        let kinds_of = |classes: &ClassSet| classes.iter().fold(0, |kinds, class| kinds | 1 << kind_of_class[class]);
        let mut of_guard = vec![0; guards.last().map_or(0, |last| last.0 as usize + 1)];
        guards.iter().for_each(|&guard| of_guard[guard.0 as usize] = kinds_of(workspace.classes(guard)));
        Ok(Self {
            network,
            kind_of_class,
            kind_count: kinds.len(),
            of_guard,
            next: vec![vec![0; kinds.len()]; network.states.len()],
        })
    }

    fn next_at(&self, state: usize, following: Kinds) -> Kinds {
        each_kind(following).fold(0, |next, kind| next | self.next[state][kind])
    }

    fn solve(&mut self) {
        let network = self.network;
        let scanned_by_target = |state: &State| {
            let mut scanned: Vec<(usize, Kinds)> = Vec::new();
            for scan in &state.scans {
                let kinds = self.kind_of_class[scan.first as usize..=scan.last as usize]
                    .iter()
                    .fold(0, |kinds, kind| kinds | 1 << kind);
                match scanned.iter_mut().find(|known| known.0 == scan.target) {
                    Some(known) => known.1 |= kinds,
                    None => scanned.push((scan.target, kinds)),
                }
            }
            scanned
        };
        let scanned: Vec<_> = network.states.iter().map(scanned_by_target).collect();
        graph::fixpoint(&network.dependents(true), network.real_states().rev(), |index| {
            let state = &network.states[index];
            let mut grew = false;
            for following in 0..self.kind_count {
                let mut next = self.of_guard[state.accept.0 as usize] & 1 << following;
                for &(target, kinds) in &scanned[index] {
                    next |= if self.next[target][following] != 0 { kinds } else { 0 };
                }
                for edge in &state.moves {
                    let after = self.next[edge.target][following];
                    next |= self.of_guard[edge.guard.0 as usize]
                        & edge.callee().map_or(after, |callee| self.next_at(network.start_of(callee), after));
                }
                grew |= std::mem::replace(&mut self.next[index][following], next) != next;
            }
            grew
        });
    }
}
