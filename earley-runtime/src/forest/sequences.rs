//! Sets of sequences of children, as a minimal deterministic automaton that reads right to left.
//!
//! With `List ::= _some _some; _some ::= X*;`, the children `X X` have three derivations and are one tree.
//! Here each sequence has exactly one path, however many derivations gave it, so paths can be counted. The
//! sets are made from the graph's choices by unions and concatenations, on a stack of goals.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use crate::chart::budget::Budget;
use crate::chart::graph::{ChoiceId, Graph, NodeId, Term};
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

#[derive(Clone, Copy, Debug)]
struct Set {
    page: u32,
    first_edge: u32,
    edge_count: u32,
    holds_empty: bool,
}

/// A page never grows past this many edges, unless one set needs more, so that no spare room doubles the peak.
const PAGE: usize = 1 << 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Sequences {
    sets: Vec<Set>,
    pages: Vec<Vec<Edge>>,
    edge_count: usize,
}

impl Sequences {
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    fn memory(&self) -> usize {
        bytes_of(&self.sets) + self.edge_count * size_of::<Edge>()
    }

    /// Sorted by node, with one edge for each.
    #[inline]
    pub fn edges(&self, set: SetId) -> &[Edge] {
        let Set { page, first_edge, edge_count, .. } = self.sets[set.0 as usize];
        &self.pages[page as usize][first_edge as usize..][..edge_count as usize]
    }

    #[inline]
    pub fn holds_empty(&self, set: SetId) -> bool {
        self.sets[set.0 as usize].holds_empty
    }

    pub fn add(&mut self, edges: &[Edge], holds_empty: bool) -> SetId {
        if self.pages.last().is_none_or(|page| page.len() + edges.len() > PAGE) {
            self.pages.last_mut().into_iter().for_each(Vec::shrink_to_fit);
            self.pages.push(Vec::with_capacity(if self.pages.is_empty() { 0 } else { PAGE.max(edges.len()) }));
        }
        let page = self.pages.len() - 1;
        self.sets.push(Set {
            page: page as u32,
            first_edge: self.pages[page].len() as u32,
            edge_count: edges.len() as u32,
            holds_empty,
        });
        self.pages[page].extend_from_slice(edges);
        self.edge_count += edges.len();
        SetId(self.sets.len() as u32 - 1)
    }
}

/// A choice with more pairs than this is freed once its set is made, so that the two are never all held at once.
const LARGEST_KEPT: usize = 4;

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
    graph: &'a mut Graph,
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
    /// The graph's choices must form no cycle. Large ones are emptied once they are read.
    pub fn new(graph: &'a mut Graph, budget: &'a mut Budget) -> Self {
        budget.held -= graph.memory();
        let choice_count = graph.choice_count();
        let mut determinizer = Self {
            graph,
            budget,
            sequences: Sequences::default(),
            index: IdTable::default(),
            of_choice: alloc::vec![None; choice_count],
            appended_to: alloc::vec![None; choice_count],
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
            let sets = self.graph.memory() + self.sequences.memory() + self.index.memory();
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
            Goal::Append(SetId::NO_CHILDREN, choice) => {
                self.of_choice[choice.0 as usize] = Some(set);
                if self.graph.pairs(choice).len() > LARGEST_KEPT {
                    self.graph.set_pairs(choice, []);
                    self.appended_to[choice.0 as usize].get_or_insert(SetId::NO_CHILDREN);
                }
            }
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
        while let Some([left, right]) = self.graph.pair(choice, pending.progress) {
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
            Term::Empty | Term::Open(_) => Ok(before),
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
        let is_same = |known: usize| {
            sequences.edges(SetId(known as u32)) == edges && sequences.sets[known].holds_empty == holds_empty
        };
        let known = self.index.find_or_insert(hash, sequences.len() as u32, is_same);
        let id = known.map_or_else(|| sequences.add(edges, holds_empty), SetId);
        self.gathered.truncate(first_edge);
        id
    }
}
