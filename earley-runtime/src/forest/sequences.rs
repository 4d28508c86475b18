//! Sets of sequences of children, as a minimal deterministic automaton that reads right to left.
//!
//! Each sequence has exactly one path, however many derivations gave it, so paths can be counted.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use crate::chart::graph::{ChoiceId, Graph, NodeId, Term};
use crate::chart::parser::Budget;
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
    /// How many of a choice's pairs, or of a set's edges, are gathered.
    progress: usize,
    first_edge: usize,
    holds_empty: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Goal {
    /// The sequences of a set, each followed by those of a choice.
    Append(SetId, ChoiceId),
    /// The sequences of a set, each followed by those of another.
    Concatenate(SetId, SetId),
    Union(SetId, SetId),
}

pub(super) struct Determinizer<'a> {
    graph: &'a Graph,
    budget: &'a mut Budget,
    sequences: Sequences,
    index: IdTable,
    /// Most choices are only ever appended to nothing.
    of_choice: Vec<Option<SetId>>,
    /// The one other set that each choice is appended to pair by pair, which keeps deep nesting linear.
    /// For any further one the choice's own set is used, or the work could grow exponentially.
    appended_to: Vec<Option<SetId>>,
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
            appended_to: alloc::vec![None; graph.choices.len()],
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
            let mut steps = 1;
            match self.gather(&mut pending) {
                Ok(()) => {
                    steps += self.gathered.len() - pending.first_edge;
                    self.conclude(pending);
                }
                Err(needed) => {
                    steps += self.gathered.len() - edges_before;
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

    /// Makes the set of a goal whose edges are all gathered, unless it needs unions first.
    fn conclude(&mut self, pending: Pending) {
        let needed = self.unite_equal_nodes(pending.first_edge);
        if !needed.is_empty() {
            self.pending.push(pending);
            return needed.into_iter().for_each(|union| self.begin(union));
        }
        let set = self.intern(pending.first_edge, pending.holds_empty);
        match pending.goal {
            Goal::Append(SetId::NO_CHILDREN, choice) => self.of_choice[choice.0 as usize] = Some(set),
            goal => drop(self.reached.insert(goal, set)),
        }
    }

    fn begin(&mut self, goal: Goal) {
        let mut pending = Pending { goal, progress: 0, first_edge: self.gathered.len(), holds_empty: false };
        match goal {
            Goal::Union(first, second) => [first, second].into_iter().for_each(|set| self.include(set, &mut pending)),
            Goal::Concatenate(before, set) if self.sequences.holds_empty(set) => self.include(before, &mut pending),
            _ => {}
        }
        self.pending.push(pending);
    }

    fn include(&mut self, set: SetId, pending: &mut Pending) {
        self.gathered.extend_from_slice(self.sequences.edges(set));
        pending.holds_empty |= self.sequences.holds_empty(set);
    }

    fn gather(&mut self, pending: &mut Pending) -> Result<(), Goal> {
        match pending.goal {
            Goal::Append(before, choice) => self.gather_pairs(before, choice, pending),
            Goal::Concatenate(before, set) => {
                while let Some(&(node, rest)) = self.sequences.edges(set).get(pending.progress) {
                    self.gathered.push((node, self.concatenation(before, rest)?));
                    pending.progress += 1;
                }
                Ok(())
            }
            Goal::Union(..) => Ok(()),
        }
    }

    fn gather_pairs(&mut self, before: SetId, choice: ChoiceId, pending: &mut Pending) -> Result<(), Goal> {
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
            Term::Choice(choice) => match self.of_choice[choice.0 as usize] {
                Some(own) if before == SetId::NO_CHILDREN => Ok(own),
                _ if before != SetId::NO_CHILDREN
                    && *self.appended_to[choice.0 as usize].get_or_insert(before) == before =>
                {
                    self.outcome(Goal::Append(before, choice))
                }
                Some(own) => self.concatenation(before, own),
                None => Err(Goal::Append(SetId::NO_CHILDREN, choice)),
            },
        }
    }

    fn concatenation(&self, before: SetId, set: SetId) -> Result<SetId, Goal> {
        if set == SetId::NO_CHILDREN { Ok(before) } else { self.outcome(Goal::Concatenate(before, set)) }
    }

    fn outcome(&self, goal: Goal) -> Result<SetId, Goal> {
        self.reached.get(&goal).copied().ok_or(goal)
    }

    /// Leaves one gathered edge for each node, or returns the unions that would halve the rest.
    fn unite_equal_nodes(&mut self, first_edge: usize) -> BTreeSet<Goal> {
        let mut needed = BTreeSet::new();
        loop {
            let edges = &mut self.gathered[first_edge..];
            edges.sort_unstable();
            let (count, mut kept) = (edges.len(), 0_usize);
            let mut awaits_partner = false;
            for index in 0..count {
                let (node, before) = edges[index];
                let partner =
                    edges[..kept].last_mut().filter(|last| last.0 == node && (awaits_partner || last.1 == before));
                awaits_partner = partner.is_none();
                if let Some((_, other)) = partner {
                    let goal = Goal::Union(before.min(*other), before.max(*other));
                    if let Some(union) = if *other == before { Some(before) } else { self.reached.get(&goal).copied() }
                    {
                        *other = union;
                        continue;
                    }
                    needed.insert(goal);
                }
                edges[kept] = (node, before);
                kept += 1;
            }
            self.gathered.truncate(first_edge + kept);
            if kept == count || !needed.is_empty() {
                return needed;
            }
        }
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
