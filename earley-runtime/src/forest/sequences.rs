//! Sets of sequences of children, as a minimal deterministic automaton that reads right to left.
//!
//! Each sequence has exactly one path, however many derivations gave it, so paths can be counted.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::graph::{ChoiceId, Graph, NodeId, Term};
use super::recording::Budget;
use crate::error::{Exceeded, bytes_of};
use crate::id_table::{IdTable, hash_words, word};

/// A set of sequences. Its edges lead to sets with lower numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SetId(pub u32);

impl SetId {
    /// Holds the empty sequence alone.
    pub const NO_CHILDREN: Self = Self(0);
}

/// A last child, and all that may stand before it.
pub(super) type Edge = (NodeId, SetId);

#[derive(Clone, Debug)]
pub(super) struct Sequences {
    /// Where each set's edges end, and whether it holds the empty sequence.
    sets: Vec<(u32, bool)>,
    edges: Vec<Edge>,
}

impl Sequences {
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    /// Sorted by node, with one edge for each.
    #[inline]
    pub fn edges(&self, set: SetId) -> &[Edge] {
        let first = set.0.checked_sub(1).map_or(0, |previous| self.sets[previous as usize].0);
        &self.edges[first as usize..self.sets[set.0 as usize].0 as usize]
    }

    #[inline]
    pub fn holds_empty(&self, set: SetId) -> bool {
        self.sets[set.0 as usize].1
    }
}

/// A set that is being gathered.
#[derive(Clone, Copy)]
struct Pending {
    goal: Goal,
    /// How many of a choice's pairs are gathered.
    progress: usize,
    first_edge: usize,
    holds_empty: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Goal {
    /// The sequences of a set, each followed by those of a choice.
    Append(SetId, ChoiceId),
    Union(SetId, SetId),
}

pub(super) struct Determinizer<'a> {
    graph: &'a Graph,
    budget: &'a mut Budget,
    sequences: Sequences,
    index: IdTable,
    /// Most choices are only ever appended to nothing.
    of_choice: Vec<Option<SetId>>,
    reached: BTreeMap<Goal, SetId>,
    pending: Vec<Pending>,
    gathered: Vec<Edge>,
}

impl<'a> Determinizer<'a> {
    /// The graph's choices must form no cycle.
    pub fn new(graph: &'a Graph, budget: &'a mut Budget) -> Self {
        let mut determinizer = Self {
            graph,
            budget,
            sequences: Sequences { sets: Vec::new(), edges: Vec::new() },
            index: IdTable::default(),
            of_choice: alloc::vec![None; graph.choices.len()],
            reached: BTreeMap::new(),
            pending: Vec::new(),
            gathered: Vec::new(),
        };
        determinizer.intern(0, true);
        determinizer
    }

    pub fn finish(self) -> Sequences {
        self.sequences
    }

    pub fn set_of(&mut self, term: Term) -> Result<SetId, Exceeded> {
        loop {
            match self.append(SetId::NO_CHILDREN, term) {
                Ok(set) => return Ok(set),
                Err(goal) => self.reach(goal)?,
            }
        }
    }

    /// Works on a goal. One that needs another puts it on the stack, and is tried again afterwards.
    fn reach(&mut self, goal: Goal) -> Result<(), Exceeded> {
        self.begin(goal);
        while let Some(mut pending) = self.pending.pop() {
            let edges_before = self.gathered.len();
            let outcome = self.gather(&mut pending);
            let steps = 1 + self.gathered.len() - edges_before;
            match outcome.and_then(|()| self.unite_equal_nodes(pending.first_edge)) {
                Ok(()) => {
                    let set = self.intern(pending.first_edge, pending.holds_empty);
                    match pending.goal {
                        Goal::Append(SetId::NO_CHILDREN, choice) => self.of_choice[choice.0 as usize] = Some(set),
                        goal => drop(self.reached.insert(goal, set)),
                    }
                }
                Err(needed) => {
                    self.pending.push(pending);
                    self.begin(needed);
                }
            }
            let sets = bytes_of(&self.sequences.edges) + bytes_of(&self.sequences.sets) + self.index.memory();
            self.budget
                .spend(steps, sets + 2 * self.reached.len() * size_of::<(Goal, SetId)>() + bytes_of(&self.gathered))?;
        }
        Ok(())
    }

    fn begin(&mut self, goal: Goal) {
        let mut pending = Pending { goal, progress: 0, first_edge: self.gathered.len(), holds_empty: false };
        if let Goal::Union(first, second) = goal {
            self.include(first, &mut pending);
            self.include(second, &mut pending);
        }
        self.pending.push(pending);
    }

    fn include(&mut self, set: SetId, pending: &mut Pending) {
        self.gathered.extend_from_slice(self.sequences.edges(set));
        pending.holds_empty |= self.sequences.holds_empty(set);
    }

    fn gather(&mut self, pending: &mut Pending) -> Result<(), Goal> {
        let Goal::Append(before, choice) = pending.goal else { return Ok(()) };
        for &[left, right] in &self.graph.pairs(choice)[pending.progress..] {
            let before = self.append(before, left)?;
            if let Term::Node(node) = right {
                self.gathered.push((node, before));
            } else {
                let whole = self.append(before, right)?;
                self.include(whole, pending);
            }
            pending.progress += 1;
        }
        Ok(())
    }

    #[inline]
    fn append(&mut self, before: SetId, term: Term) -> Result<SetId, Goal> {
        match term {
            Term::Empty | Term::Open => Ok(before),
            Term::Node(node) => {
                self.gathered.push((node, before));
                Ok(self.intern(self.gathered.len() - 1, false))
            }
            Term::Choice(choice) => {
                let goal = Goal::Append(before, choice);
                let known = if before == SetId::NO_CHILDREN {
                    self.of_choice[choice.0 as usize]
                } else {
                    self.reached.get(&goal).copied()
                };
                known.ok_or(goal)
            }
        }
    }

    /// Leaves one gathered edge for each node.
    fn unite_equal_nodes(&mut self, first_edge: usize) -> Result<(), Goal> {
        let edges = &mut self.gathered[first_edge..];
        edges.sort_unstable();
        let mut needed = None;
        let mut kept = 0_usize;
        for index in 0..edges.len() {
            let (node, before) = edges[index];
            if let Some(last) = edges[..kept].last_mut().filter(|last| last.0 == node) {
                let goal = Goal::Union(last.1.min(before), last.1.max(before));
                if let Some(&union) = if last.1 == before { Some(&before) } else { self.reached.get(&goal) } {
                    last.1 = union;
                    continue;
                }
                needed = needed.or(Some(goal));
            }
            edges[kept] = (node, before);
            kept += 1;
        }
        self.gathered.truncate(first_edge + kept);
        needed.map_or(Ok(()), Err)
    }

    /// Makes a set of the edges gathered from `first_edge` on.
    fn intern(&mut self, first_edge: usize, holds_empty: bool) -> SetId {
        let (sequences, edges) = (&mut self.sequences, &self.gathered[first_edge..]);
        let hash = hash_words(edges.iter().map(|&(node, before)| word(node.0, before.0)).chain([holds_empty.into()]));
        let is_same =
            |known: usize| sequences.edges(SetId(known as u32)) == edges && sequences.sets[known].1 == holds_empty;
        let id = self.index.find_or_insert(hash, sequences.len() as u32, is_same).unwrap_or_else(|| {
            sequences.edges.extend_from_slice(edges);
            sequences.sets.push((sequences.edges.len() as u32, holds_empty));
            sequences.len() as u32 - 1
        });
        self.gathered.truncate(first_edge);
        SetId(id)
    }
}
