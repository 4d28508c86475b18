//! The subset construction. It also resolves jumps, and folds their guards into the edges after them.
//!
//! In `"if" | "in"`, two items would scan the `i`. One state for the pair leaves one item. Calls and marks count as
//! letters here, so only readings that have made the same calls and nodes are merged. The result can be
//! exponentially large, so a cap on states and work lets the caller keep the automaton as it was.

use std::collections::HashMap;

use super::automaton::{Automaton, Guard, Hints, Move, MoveKind, Scan, State, Workspace};
use super::classes::ClassSet;
use crate::model::limits;

/// What a construction may cost before it gives up.
#[derive(Clone, Copy)]
pub struct Cap {
    pub states: usize,
    pub work: usize,
}

impl Cap {
    /// For an automaton that a filter needs, and that therefore must be deterministic.
    pub fn exact(automaton: &Automaton) -> Self {
        Self { states: automaton.len() + limits::EXACT_STATES, work: limits::AUTOMATON_WORK / 4 }
    }
}

/// A state of the input automaton, and the lookaheads with which it is reached, in one word.
type Member = u64;

fn member_of(state: usize, guard: Guard) -> Member {
    (state as u64) << 32 | u64::from(guard.0)
}

fn state_of(member: Member) -> usize {
    (member >> 32) as usize
}

fn guard_of(member: Member) -> Guard {
    Guard(member as u32)
}

/// What to do with a state that scans nearly everything, such as the inside of a comment, when it shares a
/// subset. It outlives the other members, so it can multiply the states by all that they go on to.
#[derive(Clone, Copy, PartialEq)]
pub enum WideStates {
    Merge,
    /// If it scans this many classes, reach it by a jump. That costs an item while both readings live.
    KeepApart(u32),
}

pub fn determinize(
    automaton: &Automaton,
    cap: Cap,
    wide_states: WideStates,
    workspace: &mut Workspace<'_>,
) -> Option<Automaton> {
    let work_limit = workspace.work + cap.work;
    let width = |state: &State| state.scans.iter().map(|scan| scan.last + 1 - scan.first).sum::<u32>();
    let is_kept_apart = |state: &State| matches!(wide_states, WideStates::KeepApart(least) if width(state) >= least);
    let mut subsets = Subsets {
        is_kept_apart: automaton.states.iter().map(is_kept_apart).collect(),
        states: &automaton.states,
        workspace,
        members: Vec::new(),
        by_members: HashMap::new(),
        by_kernel: HashMap::new(),
        by_sole_state: vec![None; automaton.len()],
        reached_with: vec![Guard::NEVER; automaton.len()],
    };
    subsets.of_kernel(&[0]);
    let mut states = Vec::new();
    while let Some(members) = subsets.members.get_mut(states.len()).map(std::mem::take) {
        states.push(subsets.merged(&members));
        if subsets.members.len() > cap.states || subsets.workspace.work > work_limit {
            return None;
        }
    }
    Some(Automaton { states })
}

struct Subsets<'a, 'w> {
    states: &'a [State],
    is_kept_apart: Vec<bool>,
    workspace: &'a mut Workspace<'w>,
    members: Vec<Vec<Member>>,
    by_members: HashMap<Vec<Member>, usize>,
    /// Caches by the states that an edge leads to, before jumps are followed.
    by_kernel: HashMap<Vec<usize>, usize>,
    by_sole_state: Vec<Option<usize>>,
    /// All `NEVER` between two closures.
    reached_with: Vec<Guard>,
}

impl Subsets<'_, '_> {
    fn of_kernel(&mut self, kernel: &[usize]) -> usize {
        let known = if let [only] = *kernel { self.by_sole_state[only] } else { self.by_kernel.get(kernel).copied() };
        if let Some(subset) = known {
            return subset;
        }
        let members = self.closure(kernel);
        let subset = self.of_members(members);
        match *kernel {
            [only] => self.by_sole_state[only] = Some(subset),
            _ => drop(self.by_kernel.insert(kernel.to_vec(), subset)),
        }
        subset
    }

    fn of_members(&mut self, members: Vec<Member>) -> usize {
        *self.by_members.entry(members).or_insert_with_key(|members| {
            self.members.push(members.clone());
            self.members.len() - 1
        })
    }

    /// Whether another member scans a class that `own` does.
    fn has_rival(&self, own: Member, members: &[Member]) -> bool {
        let scanned = |member: Member| {
            let mut classes = ClassSet::none(self.workspace.alphabet.class_count);
            self.states[state_of(member)].scans.iter().for_each(|scan| classes.insert_range(scan.first, scan.last));
            classes.and(self.workspace.classes(guard_of(member)))
        };
        let own_classes = scanned(own);
        members.iter().any(|&other| other != own && !scanned(other).and(&own_classes).is_empty())
    }

    /// Follows jumps, and keeps the states that do something besides jumping.
    fn closure(&mut self, kernel: &[usize]) -> Vec<Member> {
        let mut open: Vec<(usize, Guard)> = kernel.iter().map(|&state| (state, Guard::ALWAYS)).collect();
        let mut reached = Vec::new();
        while let Some((state, guard)) = open.pop() {
            self.workspace.work += 1;
            let before = self.reached_with[state];
            let guard = self.workspace.either(before, guard);
            if guard == before {
                continue;
            }
            self.reached_with[state] = guard;
            if before == Guard::NEVER {
                reached.push(state);
            }
            for edge in &self.states[state].moves {
                if matches!(edge.kind, MoveKind::Jump) {
                    open.push((edge.target, self.workspace.both(guard, edge.guard)));
                }
            }
        }
        let mut members = Vec::with_capacity(reached.len());
        for index in reached {
            let (state, guard) = (&self.states[index], std::mem::take(&mut self.reached_with[index]));
            let only_jumps = state.scans.is_empty() && state.accept == Guard::NEVER && state.hints == Hints::default();
            if !(only_jumps && state.moves.iter().all(|edge| matches!(edge.kind, MoveKind::Jump))) {
                members.push(member_of(index, guard));
            }
        }
        members.sort_unstable();
        members
    }

    fn merged(&mut self, members: &[Member]) -> State {
        let mut subset = State::default();
        let (mut scans, mut moves, mut hints) = (Vec::new(), Vec::new(), Vec::new());
        let mut scanning_members = 0;
        for &member in members {
            let (state, guard) = (&self.states[state_of(member)], guard_of(member));
            if self.is_kept_apart[state_of(member)] && self.has_rival(member, members) {
                let target = self.of_members(vec![member_of(state_of(member), Guard::ALWAYS)]);
                subset.moves.push(Move { kind: MoveKind::Jump, guard, target });
                continue;
            }
            let scans_before = scans.len();
            if guard == Guard::ALWAYS {
                scans.extend_from_slice(&state.scans);
            } else {
                state.scans.iter().for_each(|&scan| push_within(scan, self.workspace.ranges(guard), &mut scans));
            }
            scanning_members += usize::from(scans.len() > scans_before);
            if scans.len() > scans_before || state.scans.is_empty() || state.accept != Guard::NEVER {
                hints
                    .extend((state.hints != Hints::default()).then(|| self.workspace.hints_within(state.hints, guard)));
            } else if self.workspace.has_gaps {
                // What a guard rules out here, such as a name after `let`, can still stand after a blank.
                hints.push(self.workspace.parted(state.hints));
            }
            for edge in state.moves.iter().filter(|edge| !matches!(edge.kind, MoveKind::Jump)) {
                moves.push((edge.kind, self.workspace.both(guard, edge.guard), edge.target));
            }
            if state.accept != Guard::NEVER {
                let accept = self.workspace.both(guard, state.accept);
                subset.accept = self.workspace.either(subset.accept, accept);
            }
        }
        self.workspace.work += members.len() + scans.len() + moves.len();
        subset.hints = self.workspace.all_hints(&mut hints);

        if scanning_members > 1 {
            self.merge_scans(&scans, &mut subset);
        } else {
            scans
                .into_iter()
                .for_each(|scan| subset.push_scan(Scan { target: self.of_kernel(&[scan.target]), ..scan }));
        }
        moves.sort_unstable();
        moves.dedup();
        for alike in moves.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|alike| alike[0].1 != Guard::NEVER) {
            let kernel: Vec<usize> = alike.iter().map(|&(.., target)| target).collect();
            subset.moves.push(Move { kind: alike[0].0, guard: alike[0].1, target: self.of_kernel(&kernel) });
        }
        subset
    }

    /// Sweeps over the classes, keeping the scans that cover the current one.
    fn merge_scans(&mut self, scans: &[Scan], subset: &mut State) {
        let mut by_first: Vec<u64> =
            scans.iter().zip(0..).map(|(scan, index)| u64::from(scan.first) << 32 | index).collect();
        by_first.sort_unstable();
        let mut waiting = by_first.into_iter().map(|key| scans[key as u32 as usize]).peekable();
        let mut active: Vec<Scan> = Vec::new();
        let mut kernel = Vec::new();
        let mut first = 0;
        while let Some(next) = if active.is_empty() { waiting.peek().map(|scan| scan.first) } else { Some(first) } {
            first = next;
            while let Some(scan) = waiting.next_if(|scan| scan.first == first) {
                active.push(scan);
            }
            let mut last = waiting.peek().map_or(u32::MAX, |scan| scan.first - 1);
            kernel.clear();
            for scan in &active {
                last = last.min(scan.last);
                kernel.push(scan.target);
            }
            self.workspace.work += kernel.len();
            kernel.sort_unstable();
            kernel.dedup();
            subset.push_scan(Scan { first, last, target: self.of_kernel(&kernel) });
            active.retain(|scan| scan.last > last);
            first = last + 1;
        }
    }
}

fn push_within(scan: Scan, ranges: &[(u32, u32)], scans: &mut Vec<Scan>) {
    for &(first, last) in &ranges[ranges.partition_point(|&(_, last)| last < scan.first)..] {
        if first > scan.last {
            break;
        }
        scans.push(Scan { first: first.max(scan.first), last: last.min(scan.last), ..scan });
    }
}
